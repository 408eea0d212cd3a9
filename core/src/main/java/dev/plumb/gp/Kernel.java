package dev.plumb.gp;

import dev.plumb.numeric.Matrix;

/** The prior covariance of a {@link GaussianProcess}. Points are the rows of a matrix. */
public interface Kernel {
    /** The covariance of each row of {@code left} with each row of {@code right}. */
    Matrix between(Matrix left, Matrix right);

    /** The covariance of each row with itself. */
    double[] variances(Matrix points);
}
