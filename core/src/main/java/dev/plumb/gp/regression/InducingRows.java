package dev.plumb.gp.regression;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * A process that is seen through its values at a few rows: the fully independent training conditional approximation (FITC). All that a table says of it is a pair of sums over the rows, so a table of any length can be read in parts, anywhere.
 *
 * <p>E. Snelson and Z. Ghahramani, "Sparse Gaussian processes using pseudo-inputs", Advances in Neural Information Processing Systems 18, 2006. Unlike that paper, the inducing rows are not optimised.
 *
 * @param removed the inverse Cholesky factor of the centres' covariances
 */
public record InducingRows(CovarianceFunction covariance, Matrix centres, Matrix removed) implements Serializable {
    /** Rows handled at a time, which bounds the memory. At a power of two, a column would fall in one set of the cache. */
    private static final int CHUNK = 496;

    /** The share of the largest variance that is added to the centres' diagonal; heuristic. */
    private static final double JITTER = 1e-11;

    /**
     * What some rows say of the whitened values at the centres.
     *
     * @param information their precision; only the upper triangle counts
     * @param pull their precision times their mean
     */
    public record Sums(Matrix information, double[] pull) implements Serializable {
        /** Adds in place. */
        public Sums merge(Sums other) {
            information.addScaled(1, other.information);
            return new Sums(information, Vectors.plus(pull, 1, other.pull));
        }
    }

    /** Some rows' sums, and the rows with their noise raised by the variance that the centres leave out. */
    public record Reading(Sums sums, TrainingData rows) implements Serializable {}

    static InducingRows of(CovarianceFunction covariance, Matrix centres) {
        double jitter = JITTER * Vectors.max(covariance.variances(new Points(centres)));
        return new InducingRows(
                covariance,
                centres,
                GpRegression.factor(covariance.between(centres, centres), Vectors.filled(centres.rows(), jitter))
                        .inverseFactor());
    }

    /** Those of a process that has been fitted. */
    public static InducingRows of(GpPosterior process) {
        return process.restored().rows() > 0
                ? new InducingRows(process.covariance(), process.centres(), process.removed())
                : of(process.covariance(), process.centres());
    }

    /** Reads some rows. */
    public Reading read(Matrix inputs, double[] targets, Noise noiseOf) {
        int m = centres.rows();
        Points own = new Points(centres);
        double[] noise = new double[targets.length];
        Matrix information = Matrix.zeros(m, m);
        double[] pull = new double[m];
        for (int from = 0; from < targets.length; from += CHUNK) {
            int first = from;
            Points points = new Points(inputs.rowRange(from, Math.min(targets.length, from + CHUNK)));
            Matrix cross = covariance.between(own, points);
            Matrix features = Cholesky.lowerTimes(removed, cross);
            double[] left = Vectors.plus(covariance.variances(points), -1, features.squaredLengths());
            double[] doubt = covariance.trend().doubt(points.values());
            double[] given = noiseOf.rows(from, cross);
            for (int i = 0; i < left.length; i++) {
                noise[from + i] = given[i] + doubt[i] + Math.max(0, left[i]);
            }
            double[] roots = Vectors.of(left.length, i -> 1 / Math.sqrt(noise[first + i]));
            Matrix weighted = LowRankCovariance.byRow(features, roots);
            Cholesky.addUpperProduct(weighted, weighted, information);
            pull = Vectors.plus(
                    pull, 1, weighted.transposeTimes(Vectors.of(roots.length, i -> targets[first + i] * roots[i])));
        }
        return new Reading(new Sums(information, pull), new TrainingData(inputs, targets, noise));
    }

    /** The noise of rows, which may depend on an earlier fit's mean there. */
    @FunctionalInterface
    public interface Noise {
        /** The variances of the rows from {@code first} on, whose covariances with the centres are these columns. */
        double[] rows(int first, Matrix cross);
    }

    public GpPosterior posterior(Sums sums, double scale) {
        Cholesky precision = GpRegression.factor(sums.information(), Vectors.filled(centres.rows(), 1));
        return new GpPosterior(
                covariance,
                centres,
                removed.transposeTimes(precision.solve(sums.pull())),
                removed,
                Cholesky.lowerTimes(precision.inverseFactor(), removed),
                scale);
    }

    /** For each row that has been read into a posterior, its leave-one-out residual and that residual's variance. */
    static Matrix leftOut(GpPosterior process, TrainingData rows) {
        Points own = new Points(process.centres());
        Matrix out = Matrix.zeros(rows.size(), 2);
        for (int from = 0; from < rows.size(); from += CHUNK) {
            Matrix cross = process.covariance()
                    .between(own, new Points(rows.inputs().rowRange(from, Math.min(rows.size(), from + CHUNK))));
            double[] fitted = cross.transposeTimes(process.weights());
            double[] leverage = Cholesky.lowerTimes(process.restored(), cross).squaredLengths();
            for (int i = 0; i < fitted.length; i++) {
                double kept = Math.max(1e-9, 1 - leverage[i] / rows.noise()[from + i]);
                out.set(from + i, 0, (rows.targets()[from + i] - fitted[i]) / kept);
                out.set(from + i, 1, rows.noise()[from + i] / kept);
            }
        }
        return out;
    }
}
