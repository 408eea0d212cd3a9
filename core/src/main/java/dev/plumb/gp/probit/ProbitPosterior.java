package dev.plumb.gp.probit;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * What {@link ExpectationPropagation} learns of the latent function f under one kernel. At a point whose covariances
 * with the trials are k, f has the mean k' weights, and its prior variance less |whitening k|².
 *
 * @param whitening a lower triangle
 * @param ceiling the probability of success where f is large
 */
record ProbitPosterior(
        BoundaryKernel kernel,
        Matrix points,
        double[] weights,
        Matrix whitening,
        double ceiling,
        double logMarginalLikelihood)
        implements Serializable {
    /** Nodes of the midpoint rule that corrects for uneven sampling; heuristic. */
    private static final int NODES = 48;

    /**
     * The probability of success at each row.
     *
     * @param oddsFactor the odds of success among all trials, over the odds among those that were fitted
     */
    double[] probability(Matrix at, double oddsFactor) {
        Matrix cross = kernel.between(points, at);
        double[] mean = cross.transposeTimes(weights);
        double[] explained = squaredColumnNorms(Cholesky.lowerTimes(whitening, cross));
        double[] variance = Vectors.of(at.rows(), i -> Math.max(0, kernel.between(at, i, at, i) - explained[i]));
        if (oddsFactor == 1) {
            return Vectors.of(at.rows(), i -> ceiling * Normal.cdf(mean[i] / Math.sqrt(1 + variance[i])));
        }
        // The odds are corrected for each value of f, before averaging over f. The corrected probability rises with f
        // from 0 to top, so its average is top times the chance that f exceeds a threshold drawn from that curve.
        double top = withOdds(ceiling, oddsFactor);
        double[] thresholds =
                Vectors.of(NODES, k -> Normal.probit(withOdds(top * (k + 0.5) / NODES, 1 / oddsFactor) / ceiling));
        return Vectors.of(at.rows(), i -> {
            double sd = Math.max(Double.MIN_NORMAL, Math.sqrt(variance[i]));
            double sum = 0;
            for (double threshold : thresholds) {
                sum += Normal.cdf((mean[i] - threshold) / sd);
            }
            return top * sum / NODES;
        });
    }

    private static double withOdds(double probability, double factor) {
        return probability * factor / (probability * factor + 1 - probability);
    }

    /** For each column, the score statistic for adding a multiple of it to f: large if it explains what f does not. */
    double[] scores(Matrix columns) {
        double[] slope = columns.transposeTimes(weights);
        double[] information = squaredColumnNorms(Cholesky.lowerTimes(whitening, columns));
        return Vectors.of(slope.length, k -> information[k] > 0 ? slope[k] * slope[k] / information[k] : 0);
    }

    private static double[] squaredColumnNorms(Matrix matrix) {
        double[] sums = new double[matrix.columns()];
        for (int i = 0; i < matrix.rows(); i++) {
            for (int j = 0; j < sums.length; j++) {
                sums[j] += matrix.get(i, j) * matrix.get(i, j);
            }
        }
        return sums;
    }
}
