package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.Kriging;
import dev.plumb.gp.kriging.OutputWarp;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.ValueRange;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The emulator of one output. Its predictions are on the scale of its {@link #warp}.
 *
 * @param noise the standard deviation of what the inputs do not explain
 * @param caution the factor on the process's standard errors
 * @param shift added to each prediction
 * @param floor a standard error that is added to each, in quadrature
 * @param levels to which a prediction is rounded and clipped
 * @param reading if the output is better read off an emulated curve, that reading; the process then only stands by
 * @param agreement of each coarser level, if the simulator has any. Every prediction is of the last
 */
public record EmulatedOutput(
        String name,
        Coordinates coordinates,
        Kriging process,
        double noise,
        double caution,
        double shift,
        double floor,
        OutputLevels levels,
        List<CurveReading> reading,
        List<Agreement> agreement)
        implements Serializable {

    public OutputWarp warp() {
        return reading.isEmpty() ? process.warp() : reading.get(0).warp();
    }

    /** Its errors hold all that the curve's emulator cannot explain, so it has no noise. */
    EmulatedOutput readOff(CurveReading curve) {
        return new EmulatedOutput(name, coordinates, process, 0, caution, 0, 0, levels, List.of(curve), agreement);
    }

    EmulatedOutput among(List<Agreement> coarser, double widening) {
        return new EmulatedOutput(name, coordinates, process, noise, widening, shift, floor, levels, reading, coarser);
    }

    /** The depth at which the process holds a level's runs; -1 if it does not. */
    private int depth(Fidelity fidelity, int rank) {
        return rank == fidelity.last()
                ? 0
                : agreement.stream()
                        .filter(one -> one.rank() == rank)
                        .mapToInt(Agreement::depth)
                        .findFirst()
                        .orElse(-1);
    }

    /** The share of the last level's variance at some inputs that a run there at one level would remove. */
    public double worth(double[] inputs, Fidelity fidelity, int rank) {
        int depth = depth(fidelity, rank);
        if (depth < 0) {
            return 0;
        }
        Matrix twice = coordinates.features(Matrix.ofRows(List.of(inputs, inputs), inputs.length));
        Matrix both = process.covariance(process.levels().isEmpty() ? twice : twice.beside(Matrix.ofColumn(0, depth)));
        double share =
                both.get(0, 1) * both.get(0, 1) / both.get(0, 0) / (both.get(1, 1) + process.noiseVariance(depth));
        return share > 0 ? Math.min(1, share) : 0;
    }

    /** Each run's error when it is predicted from the others, on the warp's scale; of the last level alone. */
    public double[] heldOutResiduals() {
        double[] all = process.heldOutResiduals();
        return Arrays.copyOfRange(all, process.levels().isEmpty() ? 0 : process.sites().length, all.length);
    }

    public double[] mean(Matrix inputs) {
        double[] own = reading.isEmpty()
                ? process.mean(coordinates.features(inputs))
                : reading.get(0).mean(inputs);
        return Arrays.stream(
                        reading.isEmpty() || Double.isFinite(Arrays.stream(own).sum())
                                ? own
                                : bare(inputs).mean())
                .map(value -> value + shift)
                .toArray();
    }

    /** Before any caution. Where a curve gives no reading, as when it never crosses a level, the process stands in. */
    GaussianProcess.Prediction bare(Matrix inputs) {
        GaussianProcess.Prediction own = reading.isEmpty()
                ? process.at(coordinates.features(inputs))
                : reading.get(0).at(inputs);
        for (int i = 0; !reading.isEmpty() && i < inputs.rows(); i++) {
            if (!Double.isFinite(own.mean()[i] + own.variance()[i])) {
                own.mean()[i] = warp().apply(process.warp()
                        .restore(process.mean(coordinates.features(inputs.rowRange(i, i + 1)))[0]));
                own.variance()[i] = 1;
            }
        }
        return own;
    }

    public GaussianProcess.Prediction at(Matrix inputs) {
        GaussianProcess.Prediction own = bare(inputs);
        return new GaussianProcess.Prediction(
                Vectors.of(inputs.rows(), i -> own.mean()[i] + shift),
                Vectors.of(inputs.rows(), i -> caution * caution * own.variance()[i] + floor * floor));
    }

    public Matrix covariance(Matrix inputs) {
        Matrix own = reading.isEmpty()
                ? process.covariance(coordinates.features(inputs))
                : reading.get(0).covariance(inputs);
        return Matrix.of(own.rows(), own.rows(), (i, j) -> caution * caution * own.get(i, j) + floor * floor);
    }

    /** A prediction in the output's own units, rounded and clipped. */
    public double restore(double warped) {
        return levels.of(warp().restore(warped));
    }

    /** About the spread of the output over the runs. */
    public double size() {
        return Math.abs(warp().restore(0.5) - warp().restore(-0.5));
    }

    /** The same output within a range that the user gave. */
    EmulatedOutput within(ValueRange other) {
        return new EmulatedOutput(
                name, coordinates, process, noise, caution, shift, floor, levels.within(other), reading, agreement);
    }

    /** Some values less their predictions. A value that stands for an interval is taken at its nearest point. */
    double[] residuals(Matrix inputs, double[] values) {
        double[] mean = mean(inputs);
        return Vectors.of(values.length, i -> {
            OutputLevels.Stretch behind =
                    isLevelled() ? levels.behind(values[i]) : new OutputLevels.Stretch(values[i], values[i]);
            return Vectors.clamp(mean[i], warp().apply(behind.lower()), warp().apply(behind.upper())) - mean[i];
        });
    }

    /** Whether it was fitted as the smooth function behind its levels. */
    boolean isLevelled() {
        return process.hasIntervals();
    }

    /** How much a run at each row would tell of all the rows, if it gives only a level: nothing where that is foregone. */
    double[] worthOfLevels(Matrix inputs) {
        GaussianProcess.Prediction predicted = at(inputs);
        Matrix correlation = process.correlation(coordinates.features(inputs));
        return Vectors.of(inputs.rows(), j -> {
            OutputLevels.Stretch expected = levels.behind(restore(predicted.mean()[j]));
            DoubleUnaryOperator below =
                    end -> Normal.cdf((warp().apply(end) - predicted.mean()[j])
                            / Math.sqrt(predicted.variance()[j]));
            double foregone = below.applyAsDouble(expected.upper()) - below.applyAsDouble(expected.lower());
            return Math.min(0.5, 1 - foregone) * correlation.rowProduct(j, correlation);
        });
    }

    /** Each run's prediction from the others, in the output's own units. */
    public double[] heldOut(double[] values) {
        if (!reading.isEmpty()) {
            return reading.get(0).heldOut();
        }
        if (isLevelled()) {
            return Arrays.stream(process.heldOutMeans()).map(this::restore).toArray();
        }
        double[] residuals = heldOutResiduals();
        return Vectors.of(values.length, i -> restore(warp().apply(values[i]) - residuals[i]));
    }

    EmulatedOutput withPending(Matrix inputs, Fidelity fidelity) {
        double[] depths = Vectors.of(inputs.rows(), i -> depth(fidelity, fidelity.rank(inputs.row(i))));
        Matrix points = process.levels().isEmpty()
                ? coordinates.features(inputs)
                : coordinates.features(inputs).beside(Matrix.ofColumn(depths));
        return new EmulatedOutput(
                name,
                coordinates,
                process.withPending(points.pickRows(IntStream.range(0, depths.length)
                        .filter(i -> depths[i] >= 0)
                        .toArray())),
                noise,
                caution,
                shift,
                floor,
                levels,
                reading.stream().map(own -> own.withPending(inputs)).toList(),
                agreement);
    }

    /**
     * Moved by its mean error at some fresh runs, and with Student's error of that mean besides its own: a few runs say
     * nothing of inputs far from them.
     */
    EmulatedOutput corrected(Matrix inputs, double[] values) {
        double[] residuals = residuals(inputs, values);
        int count = residuals.length;
        double error = count < 2
                ? noise + Math.abs(residuals[0]) * (coordinates.column().length > coordinates.ofDesign() ? 1 : 0)
                : TDistribution.of(count - 1.0).inverseCumulativeProbability(Normal.cdf(Normal.Z95))
                        / Normal.Z95
                        * Vectors.sd(residuals)
                        / Math.sqrt(count);
        return new EmulatedOutput(
                name,
                coordinates,
                process,
                noise,
                caution,
                Vectors.mean(residuals),
                Math.hypot(floor, error),
                levels,
                reading,
                agreement);
    }

    /**
     * The factor by which errors are widened for having tuned a hyperparameter for each input on these runs;
     * heuristic.
     */
    public double tuning() {
        return tuning(process.weights().length, process);
    }

    static double tuning(int runs, Kriging process) {
        return Math.sqrt(runs
                / Math.max(
                        runs / 4.0,
                        runs
                                - 2.0
                                - process.kernel().rates().length
                                - process.kernel().ridge().length
                                - 2 * process.kernel().singles().size()));
    }
}
