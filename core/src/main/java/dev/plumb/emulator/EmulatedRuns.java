package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.expression.Formula;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The runs that an emulator predicts at some designs, each with every one of some draws in turn. Each output is
 * predicted once, when it is first needed.
 */
final class EmulatedRuns {
    /** The step of a difference on a warp's scale. */
    private static final double STEP = 1e-5;

    /** The standard errors to each side over which an output with levels is differenced; heuristic. */
    private static final double SECANT = 2;

    private final Emulator emulator;
    private final Matrix normals;
    private final Matrix inputs;
    private final double standardErrors;
    private final List<String> columns;
    private final Map<Integer, Band> bands = new HashMap<>();
    private final Map<Integer, double[]> centres = new HashMap<>();

    /**
     * Prepares the runs.
     *
     * @param common the random inputs that go with the normals
     * @param standardErrors how many each band spans to either side
     */
    EmulatedRuns(Emulator emulator, Matrix designs, Matrix normals, Matrix common, double standardErrors) {
        this.emulator = emulator;
        this.normals = normals;
        this.inputs = Matrix.stack(IntStream.range(0, designs.rows())
                .mapToObj(i -> emulator.space().at(designs.row(i), common))
                .toList());
        this.standardErrors = standardErrors;
        this.columns = emulator.columns();
    }

    double standardErrors() {
        return standardErrors;
    }

    Matrix inputs() {
        return inputs;
    }

    private Formula formula(String quantity) {
        return Formula.of(columns.contains(quantity) ? Formula.quoted(quantity) : quantity);
    }

    /** The outputs that a quantity is made of. */
    int[] outputs(String quantity) {
        return Arrays.stream(sources(quantity))
                .map(column -> column - inputs.columns())
                .filter(output -> output >= 0)
                .toArray();
    }

    private int[] sources(String quantity) {
        return formula(quantity).sources(columns, "an input or a response");
    }

    /**
     * An input, an output, or a formula of those. The ends of a formula's band add up what each output's band can do.
     */
    Band band(String quantity) {
        if (columns.contains(quantity)) {
            return column(columns.indexOf(quantity));
        }
        List<Band> parts =
                Arrays.stream(sources(quantity)).mapToObj(this::column).toList();
        double[] centre = values(quantity, parts, -1, new double[0]);
        Band band = new Band(centre.clone(), centre, centre.clone());
        for (int k = 0; k < parts.size() && standardErrors > 0; k++) {
            double[] low = values(quantity, parts, k, parts.get(k).lower());
            double[] high = values(quantity, parts, k, parts.get(k).upper());
            for (int j = 0; j < centre.length; j++) {
                band.lower()[j] += Math.min(0, Math.min(low[j], high[j]) - centre[j]);
                band.upper()[j] += Math.max(0, Math.max(low[j], high[j]) - centre[j]);
            }
        }
        return band;
    }

    /** A formula at its parts' predictions, but for one part, which takes other values. */
    private double[] values(String quantity, List<Band> parts, int changed, double[] others) {
        Formula formula = formula(quantity);
        double[] arguments = new double[parts.size()];
        return Vectors.of(inputs.rows(), j -> {
            Arrays.setAll(
                    arguments, k -> k == changed ? others[j] : parts.get(k).centre()[j]);
            return formula.value(arguments);
        });
    }

    private Band column(int column) {
        OutputLevels levels = emulator.levels(columns.get(column));
        return levels.any() ? smooth(column).through(levels::of) : smooth(column);
    }

    /** As {@link #band}, but an output is neither rounded nor clipped, so that it keeps a slope everywhere. */
    Band smooth(String quantity) {
        return columns.contains(quantity) ? smooth(columns.indexOf(quantity)) : band(quantity);
    }

    private Band smooth(int column) {
        return column < inputs.columns()
                ? Band.exact(inputs.column(column))
                : bands.computeIfAbsent(column - inputs.columns(), this::predict);
    }

    /** A quantity at each draw, for its mean. A rounded output is blurred by its error, which gives it a slope. */
    double[] forMean(String quantity) {
        OutputLevels levels = emulator.levels(quantity);
        if (levels.step() == 0) {
            return band(quantity).centre();
        }
        EmulatedOutput output = emulator.outputs().get(emulator.names().indexOf(quantity));
        double[] smooth = smooth(quantity).centre();
        double[] variance = prediction(output, true).variance();
        return Vectors.of(smooth.length, j -> levels.blurred(smooth[j], output.size() * Math.sqrt(variance[j])));
    }

    /** If the emulator sees no random input, a design's runs differ only in their noise, and one prediction serves them all. */
    private GaussianProcess.Prediction prediction(EmulatedOutput output, boolean withVariance) {
        int same = emulator.space().visible().length > 0 ? 1 : normals.rows();
        Matrix distinct = same == 1
                ? inputs
                : Matrix.of(inputs.rows() / same, inputs.columns(), (i, k) -> inputs.get(i * same, k));
        GaussianProcess.Prediction own = withVariance
                ? output.at(distinct)
                : new GaussianProcess.Prediction(output.mean(distinct), new double[distinct.rows()]);
        return new GaussianProcess.Prediction(
                Vectors.of(inputs.rows(), j -> own.mean()[j / same]),
                Vectors.of(inputs.rows(), j -> own.variance()[j / same]));
    }

    private Band predict(int index) {
        EmulatedOutput output = emulator.outputs().get(index);
        int normal = emulator.normalOf(index);
        double[] noise = Vectors.of(
                inputs.rows(), j -> output.noise() > 0 ? output.noise() * normals.get(j % normals.rows(), normal) : 0);
        GaussianProcess.Prediction predicted = prediction(output, standardErrors > 0);
        double[] centre = Vectors.plus(predicted.mean(), 1, noise);
        centres.put(index, centre);
        // The size of the noise is itself an estimate, from about half of the runs.
        IntFunction<double[]> side = sign -> Vectors.of(
                centre.length,
                j -> output.warp()
                        .restore(centre[j]
                                + (sign == 0
                                        ? 0
                                        : sign
                                                * standardErrors
                                                * Math.sqrt(predicted.variance()[j]
                                                        + noise[j] * noise[j] / emulator.runs()))));
        return standardErrors > 0 ? new Band(side.apply(-1), side.apply(0), side.apply(1)) : Band.exact(side.apply(0));
    }

    /** The covariance of the emulator's errors in a quantity, between the draws, to first order and in this unit. */
    Matrix covariance(String quantity, double unit) {
        Matrix sum = Matrix.zeros(inputs.rows(), inputs.rows());
        int[] sources = sources(quantity);
        List<Band> parts = Arrays.stream(sources).mapToObj(this::column).toList();
        for (int k = 0; k < sources.length; k++) {
            int index = sources[k] - inputs.columns();
            if (index >= 0) {
                EmulatedOutput output = emulator.outputs().get(index);
                double[] centre = Objects.requireNonNull(centres.get(index));
                Matrix own = output.covariance(inputs);
                // Across a step or a clip, the slope that counts is that over the width of the error.
                double[] steps = Vectors.of(
                        centre.length,
                        j -> STEP + (output.levels().any() ? SECANT * Math.sqrt(Math.max(0, own.get(j, j))) : 0));
                double[] above = values(
                        quantity, parts, k, Vectors.of(centre.length, j -> output.restore(centre[j] + steps[j])));
                double[] below = values(
                        quantity, parts, k, Vectors.of(centre.length, j -> output.restore(centre[j] - steps[j])));
                double[] slopes = Vectors.of(centre.length, j -> (above[j] - below[j]) / unit / (2 * steps[j]));
                sum.addScaled(1, Matrix.of(own.rows(), own.rows(), (i, j) -> own.get(i, j) * slopes[i] * slopes[j]));
            }
        }
        return sum;
    }

    /**
     * How much one more run at each draw would lower the errors in a quantity, summed over the draws (the integrated
     * variance).
     */
    double[] worth(String quantity) {
        int own = emulator.names().indexOf(quantity);
        if (own >= 0 && emulator.outputs().get(own).isLevelled()) {
            return emulator.outputs().get(own).worthOfLevels(inputs);
        }
        Matrix covariance = covariance(quantity, Vectors.unit(band(quantity).centre()));
        double[] noisy = Vectors.filled(inputs.rows(), 1);
        for (int index : outputs(quantity)) {
            EmulatedOutput output = emulator.outputs().get(index);
            double[] variance = output.at(inputs).variance();
            Arrays.setAll(
                    noisy,
                    j -> Math.min(
                            noisy[j],
                            variance[j] / (variance[j] + output.noise() * output.noise() + Double.MIN_NORMAL)));
        }
        return Vectors.of(
                noisy.length,
                j -> covariance.get(j, j) > 0
                        ? noisy[j] * Vectors.dot(covariance.row(j), covariance.row(j)) / covariance.get(j, j)
                        : 0);
    }
}
