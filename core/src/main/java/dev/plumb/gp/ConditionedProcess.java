package dev.plumb.gp;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A kernel conditioned on some centres. With k the covariances between a point and the centres, the mean is weights . k,
 * and the variance is scale times (prior variance - |removed k|² + |restored k|²).
 *
 * @param removed a lower triangle
 * @param restored a lower triangle; empty unless the centres are inducing points
 * @param rounding the share of the prior variance that the subtraction cannot resolve, and so always leaves
 */
public record ConditionedProcess(
        Kernel kernel, Matrix centres, double[] weights, Matrix removed, Matrix restored, double scale, double rounding)
        implements GaussianProcess {
    /** Points that are predicted at a time, so that their covariances stay in the cache; heuristic. */
    private static final int PART = 128;

    @Override
    public double[] mean(Matrix points) {
        return joined(parts(points).map(part -> kernel.weightedSums(centres, weights, part)));
    }

    @Override
    public Prediction at(Matrix points) {
        List<Prediction> parts = parts(points)
                .map(part -> from(kernel.between(centres, part), kernel.variances(part)))
                .toList();
        return new Prediction(
                joined(parts.stream().map(Prediction::mean)),
                joined(parts.stream().map(Prediction::variance)));
    }

    private static Stream<Matrix> parts(Matrix points) {
        return points.rows() <= PART
                ? Stream.of(points)
                : IntStream.iterate(0, from -> from < points.rows(), from -> from + PART)
                        .mapToObj(from -> points.rowRange(from, Math.min(points.rows(), from + PART)));
    }

    private static double[] joined(Stream<double[]> parts) {
        return Matrix.stack(parts.map(Matrix::ofColumn).toList()).data();
    }

    /** The prediction from the points' covariances with the centres, a column for each, and their prior variances. */
    public Prediction from(Matrix cross, double[] prior) {
        double[] less = Cholesky.lowerTimes(removed, cross).squaredLengths();
        double[] more = Cholesky.lowerTimes(restored, cross).squaredLengths();
        return new Prediction(
                cross.transposeTimes(weights),
                Vectors.of(prior.length, i -> scale * Math.max(rounding * prior[i], prior[i] - less[i] + more[i])));
    }

    @Override
    public Matrix covariance(Matrix points) {
        Matrix cross = kernel.between(centres, points);
        Matrix less = Cholesky.lowerTimes(removed, cross);
        Matrix posterior = kernel.between(points, points);
        for (int i = 0; i < posterior.rows(); i++) {
            posterior.add(i, i, rounding * posterior.get(i, i));
        }
        posterior.addScaled(-1, less.transposeTimes(less));
        if (restored.rows() > 0) {
            Matrix more = Cholesky.lowerTimes(restored, cross);
            posterior.addScaled(1, more.transposeTimes(more));
        }
        return posterior.scaled(scale);
    }
}
