package dev.plumb.gp;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;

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
    @Override
    public double[] mean(Matrix points) {
        return kernel.between(centres, points).transposeTimes(weights);
    }

    @Override
    public Prediction at(Matrix points) {
        return from(kernel.between(centres, points), kernel.variances(points));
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
