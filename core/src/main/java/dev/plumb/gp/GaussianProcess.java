package dev.plumb.gp;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;

/**
 * What is believed of an unknown function after seeing data: a mean and a variance at any point, and how the errors at
 * two points go together.
 *
 * <p>C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, chapter 2.
 */
public interface GaussianProcess {
    /** The function's mean at some points, and the variance of that mean's error. */
    record Prediction(double[] mean, double[] variance) {}

    /** The prediction at each row. */
    Prediction at(Matrix points);

    /** The means alone, which may cost far less. */
    default double[] mean(Matrix points) {
        return at(points).mean();
    }

    /** The covariance of the errors between each pair of rows. */
    Matrix covariance(Matrix points);

    /** The same as correlations. */
    default Matrix correlation(Matrix points) {
        Matrix covariance = covariance(points);
        double[] sd = Vectors.of(points.rows(), i -> Math.sqrt(Math.max(Double.MIN_NORMAL, covariance.get(i, i))));
        return Matrix.of(
                sd.length,
                sd.length,
                (i, j) -> i == j ? 1 : Vectors.clamp(covariance.get(i, j) / (sd[i] * sd[j]), -1, 1));
    }
}
