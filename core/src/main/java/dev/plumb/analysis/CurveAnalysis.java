package dev.plumb.analysis;

import dev.plumb.emulator.EmulatedCurve;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.problem.expression.CurveFormula;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.LearntCurve;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The bands of a study's curves at one design, and of each formula of them that a goal sets a limit on.
 *
 * <p>An input's share of the variance is its first-order Sobol index, by the estimator of A. Saltelli and others, "Variance
 * based sensitivity analysis of model output", Computer Physics Communications 181 (2010), 259-270. A field counts as one input.
 */
public record CurveAnalysis(Curves curves, List<Curves.Limit> limits, long seed) {
    /** Draws for the bands: no more than this, and no more values in all than that, but at least these few; heuristic. */
    private static final int MAX_DRAWS = 4000;

    private static final int MAX_VALUES = 1_000_000;
    private static final int MIN_DRAWS = 500;

    /** Shares are found for no more inputs than this; heuristic. */
    private static final int MAX_INPUTS = 20;

    /** Draws over which an emulator's error is averaged; heuristic. */
    private static final int ERROR_DRAWS = 64;

    /** For the limits in these events. */
    public static CurveAnalysis of(Curves curves, List<Requirement> requirements, long seed) {
        Map<String, Curves.Limit> limits = new LinkedHashMap<>();
        requirements.stream()
                .flatMap(one -> one.event().parts().stream())
                .forEach(part -> curves.limit(part).ifPresent(limit -> limits.put(part.toString(), limit)));
        return new CurveAnalysis(curves, List.copyOf(limits.values()), seed);
    }

    private int draws() {
        return Math.max(
                MIN_DRAWS,
                Math.min(MAX_DRAWS, MAX_VALUES / Math.max(1, curves.points().size())));
    }

    /** From runs of a cheap model, no more than some number. */
    public List<CurveBands> ofModel(Simulation simulation, double[] design, long runs) {
        Evaluator evaluator = new Evaluator(simulation).design(design);
        int width = simulation.ownColumns().size();
        UnaryOperator<Matrix> rows = normals -> {
            evaluator.prefetch(normals.rows(), i -> evaluator.normals(normals.row(i)));
            return Matrix.ofRows(
                    IntStream.range(0, normals.rows())
                            .mapToObj(i -> Arrays.copyOf(
                                    evaluator.normals(normals.row(i)).runOrNan(), width))
                            .toList(),
                    width);
        };
        return sampled(
                simulation,
                rows,
                runs >= (long) draws() * (MAX_INPUTS + 2) ? Optional.of(rows) : Optional.empty(),
                (int) Math.min(draws(), runs),
                Map.of());
    }

    /** From an emulator of each curve, fitted to some runs. With nothing random, a run at the design itself serves. */
    public List<CurveBands> ofRuns(Simulation simulation, List<Run> runs, double[] design) {
        List<String> columns = simulation.ownColumns();
        InputSpace space = InputSpace.of(simulation);
        Matrix rows = simulation.rows(runs);
        int[] here = IntStream.range(0, rows.rows())
                .filter(i -> Arrays.equals(design, Arrays.copyOf(rows.row(i), design.length)))
                .toArray();
        if (!simulation.isRandom() && here.length > 0) {
            return bands(columns, rows.pickRows(here), Map.of(), formula -> Map.of());
        }
        CurveModel model = CurveModel.of(simulation.model()).orElseThrow();
        Map<String, EmulatedCurve> emulated = new LinkedHashMap<>();
        Map<String, double[]> errors = new HashMap<>();
        Matrix probes = space.at(
                design,
                space.common(new Gaussians(seed, "curve errors", 0)
                        .matrix(ERROR_DRAWS, space.random().size())));
        for (String name : curves.names().stream()
                .filter(one ->
                        model.fields().stream().noneMatch(field -> field.name().equals(one)))
                .toList()) {
            Matrix own = curves.formula(name).orElseThrow().values(columns, rows);
            int[] whole = IntStream.range(0, own.rows())
                    .filter(i -> Double.isFinite(Arrays.stream(own.row(i)).sum()
                            + Arrays.stream(Vectors.pick(rows.row(i), space.visible()))
                                    .sum()))
                    .limit(EmulatorFitter.MAX_RUNS)
                    .toArray();
            if (whole.length >= Runs.FEWEST_MEASURED) {
                EmulatedCurve curve =
                        EmulatedCurve.of(space, rows.pickRows(whole).columnRange(0, space.size()), own.pickRows(whole));
                emulated.put(name, curve);
                errors.put(name, curve.errors(probes));
            }
        }
        Function<BiFunction<EmulatedCurve, Matrix, Matrix>, UnaryOperator<Matrix>> source = predictor -> normals -> {
            Matrix inputs = space.at(design, space.common(normals));
            Matrix all = Matrix.ofRows(
                    IntStream.range(0, inputs.rows())
                            .mapToObj(i -> model.begun(inputs.row(i)))
                            .toList(),
                    columns.size());
            emulated.forEach((name, curve) -> {
                Matrix own = predictor.apply(curve, inputs);
                int first = columns.indexOf(curves.axis(name).columns(name).get(0));
                IntStream.range(0, own.rows())
                        .forEach(i ->
                                System.arraycopy(own.row(i), 0, all.data(), i * all.columns() + first, own.columns()));
            });
            return all;
        };
        return sampled(
                simulation,
                source.apply((curve, inputs) -> curve.draws(inputs, new Gaussians(seed, "curve noise", 0))),
                Optional.of(source.apply(EmulatedCurve::curves)),
                draws(),
                errors);
    }

    /** From a table's runs: their designs, and each curve in a row for each. */
    public List<CurveBands> ofTable(
            Runs runs, Map<String, Matrix> values, double[] design, FitSettings settings, Fanout fanout) {
        int count = draws();
        List<String> columns = new ArrayList<>(runs.space().names());
        Matrix rows = Matrix.of(count, design.length, (i, k) -> design[k]);
        Map<String, double[]> errors = new HashMap<>();
        for (Map.Entry<String, Matrix> curve : values.entrySet()) {
            Matrix own = curve.getValue();
            int[] whole = IntStream.range(0, own.rows())
                    .filter(i -> Double.isFinite(Arrays.stream(own.row(i)).sum()))
                    .toArray();
            if (whole.length >= Runs.FEWEST) {
                LearntCurve learnt = LearntCurve.of(
                        runs.space(), runs.designs().pickRows(whole), own.pickRows(whole), settings, fanout);
                Matrix draws = learnt.draws(design, count);
                columns.addAll(curves.axis(curve.getKey()).columns(curve.getKey()));
                rows = rows.beside(draws);
                errors.put(curve.getKey(), learnt.errors(design, draws.columnMeans()));
            }
        }
        // Each curve is learnt alone, so a formula of several has no band.
        return new CurveAnalysis(
                        curves,
                        limits.stream()
                                .filter(limit -> limit.curve().sources().size() <= 1)
                                .toList(),
                        seed)
                .bands(columns, rows, errors, formula -> Map.of());
    }

    /**
     * From sources of a run for each row of standard normals.
     *
     * @param smooth one with no noise, if the shares are to be found
     */
    private List<CurveBands> sampled(
            Simulation simulation,
            UnaryOperator<Matrix> source,
            Optional<UnaryOperator<Matrix>> smooth,
            int draws,
            Map<String, double[]> errors) {
        List<String> columns = simulation.ownColumns();
        int size = simulation.random().size();
        Gaussians random = new Gaussians(seed, "curve bands", 0);
        Matrix normals = random.matrix(size == 0 && errors.isEmpty() ? 1 : draws, size);
        Matrix others = random.matrix(normals.rows(), size);
        Map<String, List<Integer>> groups = groups(simulation);
        if (smooth.isEmpty()
                || groups.size() < 2
                || groups.size() > MAX_INPUTS
                || !simulation.random().independent()) {
            return bands(columns, source.apply(normals), errors, formula -> Map.of());
        }
        Matrix first = smooth.get().apply(normals);
        Matrix second = smooth.get().apply(others);
        Map<String, Matrix> swapped = new LinkedHashMap<>();
        groups.forEach((name, own) -> swapped.put(
                name,
                smooth.get()
                        .apply(Matrix.of(
                                normals.rows(), size, (i, k) -> (own.contains(k) ? others : normals).get(i, k)))));
        return bands(columns, source.apply(normals), errors, formula -> {
            Matrix one = formula.values(columns, first);
            Matrix other = formula.values(columns, second).centred();
            Map<String, double[]> shares = new LinkedHashMap<>();
            swapped.forEach((name, rows) -> {
                Matrix moved = formula.values(columns, rows);
                shares.put(
                        name,
                        Vectors.of(
                                one.columns(),
                                t -> Vectors.clamp(
                                        Vectors.dot(other.column(t), Vectors.plus(moved.column(t), -1, one.column(t)))
                                                / Vectors.dot(other.column(t), other.column(t)),
                                        0,
                                        1)));
            });
            return shares;
        });
    }

    /** The places of the normals behind each random input or field. */
    private static Map<String, List<Integer>> groups(Simulation simulation) {
        List<String> names = simulation.random().names();
        List<RandomField> fields =
                CurveModel.of(simulation.model()).orElseThrow().fields();
        return IntStream.range(0, names.size())
                .boxed()
                .collect(Collectors.groupingBy(
                        k -> fields.stream()
                                .filter(field -> field.inputs().contains(names.get(k)))
                                .map(RandomField::name)
                                .findFirst()
                                .orElse(names.get(k)),
                        LinkedHashMap::new,
                        Collectors.toList()));
    }

    private List<CurveBands> bands(
            List<String> columns,
            Matrix rows,
            Map<String, double[]> errors,
            Function<CurveFormula, Map<String, double[]>> shares) {
        Map<String, CurveFormula> shown = new LinkedHashMap<>();
        curves.names().forEach(name -> shown.put(name, curves.formula(name).orElseThrow()));
        limits.stream()
                .map(Curves.Limit::curve)
                .filter(curve -> !shown.containsValue(curve))
                .forEach(curve -> shown.put(curve.text(), curve));
        Set<String> known = Set.copyOf(columns);
        return shown.entrySet().stream()
                .filter(entry -> known.containsAll(entry.getValue().inputs()))
                .flatMap(entry -> {
                    CurveFormula formula = entry.getValue();
                    return CurveBands.of(
                            entry.getKey(),
                            formula.axis().orElseThrow(),
                            formula.values(columns, rows),
                            error(formula, columns, rows, errors),
                            limits.stream()
                                    .filter(limit -> limit.curve().equals(formula))
                                    .toList(),
                            shares.apply(formula))
                            .stream();
                })
                .toList();
    }

    /** How far a formula moves when each curve in it is moved by its own error. */
    private static double[] error(
            CurveFormula formula, List<String> columns, Matrix rows, Map<String, double[]> errors) {
        Matrix mean = Matrix.ofRow(rows.columnMeans());
        double[] centre = formula.values(columns, mean).data();
        double[] sum = new double[centre.length];
        errors.forEach((name, own) -> {
            if (formula.sources().contains(name)) {
                Matrix moved = mean.copy();
                int first = columns.indexOf(formula.axisOf(name).columns(name).get(0));
                IntStream.range(0, own.length).forEach(t -> moved.add(0, first + t, own[t]));
                double[] there = formula.values(columns, moved).data();
                Arrays.setAll(sum, t -> Math.hypot(sum[t], there[t] - centre[t]));
            }
        });
        return sum;
    }
}
