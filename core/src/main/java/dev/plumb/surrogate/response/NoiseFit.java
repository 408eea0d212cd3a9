package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.GpMixture;
import dev.plumb.gp.regression.HyperparameterSearch;
import dev.plumb.gp.regression.Hyperparameters;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.KdOrder;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A Gaussian process for the logarithm of the noise's standard deviation, over the inputs and the predicted location,
 * since noise often follows the size of the response. It is fitted by Fisher scoring on absolute leave-one-out
 * residuals, allowing for the part of each residual that is the location's own error. Neighbouring rows are averaged
 * first, which keeps the fit small and still uses every row.
 *
 * @param heldOut each row's log standard deviation, predicted without its own group
 * @param level what is added to the process's mean
 * @param least the process's least mean at a row; {@code most} likewise
 */
record NoiseFit(GpMixture process, double level, double least, double most, double[] heldOut, boolean uneven)
        implements Serializable {
    /** The most groups into which rows are averaged; heuristic. */
    private static final int MAX_GROUPS = 100;

    /** Rounds of Fisher scoring; heuristic. */
    private static final int ROUNDS = 3;

    /** The mean absolute value of a standard normal. */
    private static final double MEAN_ABSOLUTE = Math.sqrt(2 / Math.PI);

    /** At least this share of a residual's variance is put down to noise; heuristic. */
    private static final double MIN_NOISE_SHARE = 0.2;

    /** Standardised residuals are clipped here, so that one outlier cannot dominate; heuristic. */
    private static final double MAX_RESIDUAL = 4;

    /** How far the log standard deviation may stray from its level; heuristic. */
    private static final double REACH = 8;

    /** The location's weight, against that of one input, when rows are grouped; heuristic. */
    private static final double LOCATION_WEIGHT = 2;

    /** The share of a full chain that each round runs; heuristic. */
    private static final double EFFORT = 0.1;

    /** Noise whose log varies less than this over the rows counts as even; heuristic. */
    private static final double EVEN = 0.15;

    /** A variance below this share of a known one is lost in their sum. */
    private static final double ROUNDING = 1e-12;

    /** Fits the noise of a regression on these data, beyond their known errors. */
    static NoiseFit of(TrainingData data, GpFit location, double effort) {
        int n = data.size();
        double[] residuals = location.residuals();
        Matrix inputs = data.inputs().beside(Matrix.ofColumn(Vectors.plus(data.targets(), -1, residuals)));
        int size = (n + MAX_GROUPS - 1) / MAX_GROUPS;

        int[] order = KdOrder.of(
                Matrix.of(
                        n,
                        inputs.columns(),
                        (i, k) -> inputs.get(i, k) * (k == inputs.columns() - 1 ? LOCATION_WEIGHT : 1)),
                size);
        double[] known = data.known();
        double[] logSd =
                Vectors.of(n, i -> 0.5 * Math.log(Math.max(location.noise()[i] - known[i], ROUNDING * known[i])));
        Hyperparameters start = null;
        for (int round = 1; ; round++) {
            TrainingData groups =
                    grouped(scored(inputs, residuals, Vectors.plus(location.errors(), 1, known), logSd), order, size);
            double level = weightedMean(groups);
            TrainingData centred = new TrainingData(
                    groups.inputs(), Vectors.of(groups.size(), g -> groups.targets()[g] - level), groups.noise());
            GpFit fit = GpFit.of(
                    start == null ? HyperparameterSearch.additive(centred).guess() : start, centred, EFFORT * effort);
            start = fit.last();
            double[] fitted = fit.process().mean(inputs);
            double[] atGroups = fit.process().mean(groups.inputs());
            for (int p = 0; p < n; p++) {
                int g = p / size;
                double withoutGroup = centred.targets()[g] - fit.residuals()[g] - atGroups[g];
                logSd[order[p]] = level + Vectors.clamp(fitted[order[p]] + withoutGroup, -REACH, REACH);
            }
            boolean uneven = Vectors.sd(fitted) > EVEN;
            if (!uneven || round == ROUNDS) {
                return new NoiseFit(fit.process(), level, Vectors.min(fitted), Vectors.max(fitted), logSd, uneven);
            }
        }
    }

    /** One scoring step: each row's working value of the log standard deviation, and that value's variance. */
    private static TrainingData scored(Matrix inputs, double[] residuals, double[] own, double[] logSd) {
        double[] targets = new double[logSd.length];
        double[] noise = new double[logSd.length];
        for (int i = 0; i < logSd.length; i++) {
            double variance = Math.exp(2 * logSd[i]);
            double share = Math.max(MIN_NOISE_SHARE, variance / (variance + own[i]));
            targets[i] = logSd[i]
                    + (Math.min(MAX_RESIDUAL, Math.abs(residuals[i]) / Math.sqrt(variance + own[i])) / MEAN_ABSOLUTE
                                    - 1)
                            / share;
            noise[i] = 1 / (share * share);
        }
        return new TrainingData(inputs, targets, noise);
    }

    private static TrainingData grouped(TrainingData rows, int[] order, int size) {
        int count = (rows.size() + size - 1) / size;
        int width = rows.inputs().columns();
        Matrix sums = Matrix.zeros(count, width + 2);
        for (int p = 0; p < order.length; p++) {
            double weight = 1 / rows.noise()[order[p]];
            for (int k = 0; k < width; k++) {
                sums.add(p / size, k, weight * rows.inputs().get(order[p], k));
            }
            sums.add(p / size, width, weight * rows.targets()[order[p]]);
            sums.add(p / size, width + 1, weight);
        }
        Matrix means = Matrix.of(count, width + 1, (g, k) -> sums.get(g, k) / sums.get(g, width + 1));
        return new TrainingData(
                means.columnRange(0, width),
                means.column(width),
                Vectors.of(count, g -> size / sums.get(g, width + 1)));
    }

    private static double weightedMean(TrainingData data) {
        double[] weights = Vectors.of(data.size(), i -> 1 / data.noise()[i]);
        return Vectors.dot(weights, data.targets()) / Arrays.stream(weights).sum();
    }

    /**
     * The power of this noise's variance by which to weight the location's rows. It is at most a half, as the noise is
     * only an estimate, and less when much of the residuals is the location's own error: full weights would let the fit
     * mistake a region where the response changes fast for a noisy one.
     */
    static double trust(GpFit location) {
        double[] own = location.errors();
        return Vectors.clamp(
                1 - 2.5 * Vectors.mean(Vectors.of(own.length, i -> own[i] / (own[i] + location.noise()[i]))), 0, 0.5);
    }

    /** The log standard deviation at other rows, given their inputs and locations. */
    double[] at(Matrix inputs, double[] locations) {
        double[] fitted = process.mean(inputs.beside(Matrix.ofColumn(locations)));
        return Vectors.of(fitted.length, i -> level + Vectors.clamp(fitted[i], least, most));
    }

    /** The relative noise variances of rows with these log standard deviations, to the power {@code trust}. */
    double[] weights(double[] logSd, double trust) {
        return Vectors.of(logSd.length, i -> Math.exp(2 * trust * (logSd[i] - level)));
    }
}
