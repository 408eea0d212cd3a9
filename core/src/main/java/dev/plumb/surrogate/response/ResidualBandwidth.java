package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.GaussianKernel;
import dev.plumb.numeric.KernelSums;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;

/**
 * Decides whether the residuals' distribution changes with the design, and over what distance. One distribution for all
 * designs is kept unless a local one predicts, clearly better, on which side of a few quantiles each left-out real
 * residual falls.
 */
public final class ResidualBandwidth {
    /** Bandwidths tried, in standard deviations of the features; heuristic. */
    private static final double[] CANDIDATES = {1.2, 0.7, 0.4, 0.25};

    /** The levels of those quantiles; heuristic. */
    private static final double[] LEVELS = {0.1, 0.3, 0.5, 0.7, 0.9};

    /** Standard errors by which a local distribution must win; heuristic. */
    private static final double CLEARLY = 3;

    /** The most rows that are used; heuristic. */
    private static final int MAX_ROWS = 3000;

    private ResidualBandwidth() {}

    public static double choose(Matrix allFeatures, Matrix allResiduals) {
        int[] rows = TrainingData.subset(allFeatures.rows(), MAX_ROWS);
        Matrix features = allFeatures.pickRows(rows);
        Matrix residuals = allResiduals.pickRows(rows);
        int columns = residuals.columns() * LEVELS.length;
        double[] cuts = Vectors.of(
                columns, c -> Vectors.quantile(residuals.column(c / LEVELS.length), LEVELS[c % LEVELS.length]));
        Matrix below = Matrix.of(rows.length, columns, (i, c) -> residuals.get(i, c / LEVELS.length) <= cuts[c] ? 1 : 0)
                .centred();
        double best = Double.POSITIVE_INFINITY;
        double bestGain = 0;
        for (double bandwidth : CANDIDATES) {
            KernelSums sums = new GaussianKernel(features, below, bandwidth).sums(features);
            double[] gains = Vectors.of(rows.length, i -> {
                double total = Math.exp(sums.logWeight(i));
                double gain = 0;
                for (int c = 0; c < columns; c++) {
                    // The row's own weight of 1 goes to the pooled law instead.
                    double local = sums.mean(i, c) - below.get(i, c) / total;
                    gain += local * (2 * below.get(i, c) - local);
                }
                return gain;
            });
            double gain = Vectors.mean(gains);
            if (gain > bestGain && gain > CLEARLY * Vectors.sd(gains) / Math.sqrt(rows.length)) {
                best = bandwidth;
                bestGain = gain;
            }
        }
        return best;
    }
}
