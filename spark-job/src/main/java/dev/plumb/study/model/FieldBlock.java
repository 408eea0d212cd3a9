package dev.plumb.study.model;

import dev.plumb.gp.Correlations;
import dev.plumb.io.table.CurveCells;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.KarhunenLoeve;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.EmpiricalQuantiles;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.LearntLaw;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.problem.expression.Formula;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads a random field: a Gaussian one from its mean, sd and kernel, or any from a table of measured curves. */
final class FieldBlock {
    /** The most points, since the expansion costs their cube; heuristic. */
    private static final int MAX_POINTS = 2001;

    /** Modes are kept until they leave less than this share of the variance. */
    private static final double ROUNDING = 1e-9;

    /** An emulator learns the modes that hold all but this share of the variance, and at most this many; heuristic. */
    private static final double LEFT_AS_NOISE = 1e-3;

    private static final int MAX_LEADING = 12;

    /** A budget of up to this many runs goes to an emulator. */
    private static final int FEW_RUNS = 2000;

    private static final Distribution NORMAL = new LawSpec(
                    LawSpec.Kind.NORMAL, Map.of(), Map.of("mean", new double[] {0}, "sd", new double[] {1}), List.of())
            .law();
    private static final Distribution SEED = new LawSpec(LawSpec.Kind.SEED, Map.of(), Map.of(), List.of()).law();

    private enum Kernel {
        SQUARED_EXPONENTIAL,
        EXPONENTIAL,
        MATERN
    }

    private FieldBlock() {}

    /** Reads a field, and adds its inputs to some others. */
    static RandomField read(Study study, String name, StudySection section, RandomInputs.Builder inputs) {
        Axis axis = CurveBlock.along(section, CurveBlock.axes(study));
        InputException.require(
                axis.size() <= MAX_POINTS,
                "the number of points of the field " + Text.quote(name),
                "at most " + MAX_POINTS,
                axis.size());
        return section.has("file")
                ? measured(study, name, axis, section.allowing("distribution", "along", "file"), inputs)
                : gaussian(
                        study,
                        name,
                        axis,
                        section.allowing("distribution", "along", "mean", "sd", "length", "kernel"),
                        inputs);
    }

    private static RandomField gaussian(
            Study study, String name, Axis axis, StudySection section, RandomInputs.Builder inputs) {
        double[] sd = profile(study, section, "sd", axis);
        InputException.require(
                Vectors.min(sd) >= 0 && Vectors.max(sd) > 0, section.name("sd"), "above 0", Vectors.min(sd));
        double length = section.number("length");
        InputException.require(length > 0, section.name("length"), "above 0", length);
        int size = axis.size();
        double[] squared = Matrix.of(size, size, (i, j) -> Math.pow((axis.at()[i] - axis.at()[j]) / length, 2))
                .data();
        double[] correlations =
                switch (section.choice("kernel", Kernel.SQUARED_EXPONENTIAL)) {
                    case SQUARED_EXPONENTIAL -> Correlations.smooth(squared);
                    case EXPONENTIAL -> Correlations.rough(0, squared);
                    case MATERN -> Correlations.rough(2, squared);
                };
        KarhunenLoeve expansion = KarhunenLoeve.of(
                Matrix.of(size, size, (i, j) -> sd[i] * sd[j] * correlations[i * size + j]), axis.weights());
        int count = needed(expansion, ROUNDING);
        StudySection root = study.unrecorded();
        boolean emulated = !root.has("model")
                || root.child("model").has("command")
                || root.number("budget", Double.POSITIVE_INFINITY) <= FEW_RUNS;
        RandomField field = new RandomField(
                name,
                axis,
                profile(study, section, "mean", axis),
                expansion.modes().columnRange(0, count),
                emulated ? leading(expansion) : count);
        IntStream.range(0, field.inputs().size())
                .forEach(k -> inputs.add(field.inputs().get(k), k < field.leading() ? NORMAL : SEED));
        return field;
    }

    /** How many modes leave no more than a share of the variance. */
    private static int needed(KarhunenLoeve expansion, double share) {
        double[] variances = expansion.variances();
        double allowed = share * Arrays.stream(variances).sum();
        int count = variances.length;
        for (double left = variances[count - 1]; count > 1 && left <= allowed; left += variances[count - 1]) {
            count--;
        }
        return count;
    }

    private static int leading(KarhunenLoeve expansion) {
        return Math.min(MAX_LEADING, needed(expansion, LEFT_AS_NOISE));
    }

    /** A number, or a formula of the axis, at each point. */
    private static double[] profile(Study study, StudySection section, String key, Axis axis) {
        if (!section.isText(key)) {
            return Vectors.filled(axis.size(), section.number(key));
        }
        Formula formula = Formula.of(study.inScope(section.text(key)));
        double[] values = Vectors.of(
                axis.size(),
                i -> formula.value(Vectors.pick(
                        new double[] {axis.at()[i]}, formula.sources(List.of(axis.name()), "the field's axis"))));
        Arrays.stream(values)
                .forEach(value -> InputException.require(
                        Double.isFinite(value), section.name(key), "finite all along the axis", value));
        return values;
    }

    /** The leading modes' weights get a joint law like that of a table's columns, which need not be normal. */
    private static RandomField measured(
            Study study, String name, Axis axis, StudySection section, RandomInputs.Builder inputs) {
        Table table = study.table(study.location(section, "file"));
        Matrix curves =
                CurveCells.of(table, name, axis.name(), Optional.of(axis)).values();
        IntStream.range(0, curves.rows())
                .filter(i -> Arrays.stream(curves.row(i)).anyMatch(Double::isNaN))
                .findFirst()
                .ifPresent(i -> {
                    throw new InputException(
                            table.source() + ", row " + table.rows().get(i).number() + ": the curve " + Text.quote(name)
                                    + " has a gap or ends short of its axis");
                });
        InputException.require(
                curves.rows() >= Runs.FEWEST,
                "the number of curves in " + table.source(),
                "at least " + Runs.FEWEST,
                curves.rows());
        InputException.require(
                Vectors.norm(curves.centred().data()) > 0,
                "the spread of the curves in " + table.source(),
                "above 0",
                0);
        KarhunenLoeve expansion = KarhunenLoeve.of(curves.covariance(), axis.weights());
        RandomField field = new RandomField(
                name,
                axis,
                curves.columnMeans(),
                expansion.modes().columnRange(0, needed(expansion, ROUNDING)),
                Math.min(leading(expansion), curves.rows() / 3));
        double[] weights = axis.weights();
        Matrix scores = curves.centred()
                .times(Matrix.of(
                        axis.size(),
                        field.leading(),
                        (i, k) ->
                                weights[i] * field.modes().get(i, k) / expansion.variances()[k]));
        IntStream.range(0, field.inputs().size())
                .forEach(k -> inputs.add(
                        field.inputs().get(k),
                        k < field.leading()
                                ? LawSpec.learnt(scores.column(k), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)
                                : SEED));
        inputs.learnt(
                field.inputs().subList(0, field.leading()),
                places -> LearntLaw.ofScores(
                        places,
                        Matrix.ofColumns(
                                IntStream.range(0, places.length)
                                        .mapToObj(k -> EmpiricalQuantiles.scores(scores.column(k)))
                                        .toList(),
                                scores.rows())));
        return field;
    }
}
