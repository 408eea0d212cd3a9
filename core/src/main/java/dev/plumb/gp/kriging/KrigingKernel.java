package dev.plumb.gp.kriging;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.Kernel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;

/**
 * The covariance of a {@link Kriging} model: a constant, a slope along each input, and a curved part with a length
 * scale for each.
 *
 * @param rough whether the curved part is Matérn 5/2, and not squared-exponential
 * @param curved its variance
 * @param rates one over each length scale
 * @param slopes the variance of each slope
 * @param singles none, or for each input a curved part in it alone (D. Duvenaud, H. Nickisch and C. E. Rasmussen,
 *     "Additive Gaussian processes", NeurIPS 2011)
 */
public record KrigingKernel(boolean rough, double curved, double[] rates, double[] slopes, List<Single> singles)
        implements Kernel, Serializable {
    /** The order of Matérn 5/2 in {@link Correlations}. */
    private static final int MATERN = 2;

    /** The variance of a curved part in one input, and one over its length scale. */
    public record Single(double variance, double rate) implements Serializable {}

    /** The squared distances in one input, on the scale of its own part. */
    double[] squaredDistances(int input, Matrix left, Matrix right) {
        return new KrigingKernel(rough, 0, new double[] {singles.get(input).rate()}, slopes, List.of())
                .squaredDistances(left.columnRange(input, input + 1), right.columnRange(input, input + 1));
    }

    /** As |a|² + |b|² - 2 a.b, which is one matrix product. */
    double[] squaredDistances(Matrix left, Matrix right) {
        int size = rates.length;
        Matrix rows = Matrix.zeros(left.rows(), size + 2);
        for (int i = 0; i < left.rows(); i++) {
            double length = 0;
            for (int k = 0; k < size; k++) {
                double stretched = left.get(i, k) * rates[k];
                rows.set(i, k, -2 * stretched);
                length += stretched * stretched;
            }
            rows.set(i, size, length);
            rows.set(i, size + 1, 1);
        }
        Matrix columns = Matrix.zeros(size + 2, right.rows());
        for (int j = 0; j < right.rows(); j++) {
            double length = 0;
            for (int k = 0; k < size; k++) {
                double stretched = right.get(j, k) * rates[k];
                columns.set(k, j, stretched);
                length += stretched * stretched;
            }
            columns.set(size, j, 1);
            columns.set(size + 1, j, length);
        }
        double[] all = rows.times(columns).data();
        for (int j = 0; j < all.length; j++) {
            all[j] = Math.abs(all[j]);
        }
        return all;
    }

    double[] correlations(double[] squared) {
        return rough ? Correlations.rough(MATERN, squared) : Correlations.smooth(squared);
    }

    /** The derivative of a correlation by the squared distance. */
    double correlationSlope(double squared, double correlation) {
        if (!rough) {
            return -correlation / 2;
        }
        double r = Math.sqrt(5 * squared);
        return -5.0 / 6 * (1 + r) * correlation / (1 + r + r * r / 3);
    }

    @Override
    public Matrix between(Matrix left, Matrix right) {
        return between(left, right, correlations(squaredDistances(left, right)));
    }

    Matrix between(Matrix left, Matrix right, double[] correlations) {
        Matrix weighted = left.copy();
        for (int i = 0; i < left.rows(); i++) {
            for (int k = 0; k < slopes.length; k++) {
                weighted.set(i, k, left.get(i, k) * slopes[k]);
            }
        }
        Matrix matrix = weighted.times(right.transpose());
        double[] out = matrix.data();
        for (int j = 0; j < out.length; j++) {
            out[j] += 1 + curved * correlations[j];
        }
        for (int k = 0; k < singles.size(); k++) {
            matrix.addScaled(
                    singles.get(k).variance(),
                    new Matrix(matrix.rows(), matrix.columns(), correlations(squaredDistances(k, left, right))));
        }
        return matrix;
    }

    @Override
    public double[] variances(Matrix points) {
        double[] variances = Vectors.filled(
                points.rows(),
                1 + curved + singles.stream().mapToDouble(Single::variance).sum());
        for (int k = 0; k < slopes.length; k++) {
            for (int j = 0; j < variances.length; j++) {
                variances[j] += slopes[k] * points.get(j, k) * points.get(j, k);
            }
        }
        return variances;
    }
}
