package dev.plumb.gp;

import dev.plumb.numeric.Matrix;

/** The prior covariance of a {@link GaussianProcess}. Points are the rows of a matrix. */
public interface Kernel {
    /** The covariance of each row of {@code left} with each row of {@code right}. */
    Matrix between(Matrix left, Matrix right);

    /** For each row of {@code right}, the sum of its covariances with the rows of {@code left}, each times a weight. */
    default double[] weightedSums(Matrix left, double[] weights, Matrix right) {
        return between(left, right).transposeTimes(weights);
    }

    /** The covariance of each row with itself. */
    double[] variances(Matrix points);
}
