package dev.plumb.gp.kriging;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.Kernel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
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

    double[] squaredDistances(Matrix left, Matrix right) {
        int m = right.rows();
        double[] all = new double[left.rows() * m];
        double[][] stretched = new double[rates.length][];
        for (int k = 0; k < rates.length; k++) {
            stretched[k] = right.column(k);
            for (int j = 0; j < m; j++) {
                stretched[k][j] *= rates[k];
            }
        }
        double[] sums = new double[m];
        for (int i = 0; i < left.rows(); i++) {
            Arrays.fill(sums, 0);
            for (int k = 0; k < rates.length; k++) {
                addSquares(left.get(i, k) * rates[k], stretched[k], sums);
            }
            System.arraycopy(sums, 0, all, i * m, m);
        }
        return all;
    }

    private static void addSquares(double centre, double[] values, double[] sums) {
        for (int j = 0; j < sums.length; j++) {
            double gap = values[j] - centre;
            sums[j] += gap * gap;
        }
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
        Matrix matrix = Matrix.of(left.rows(), left.columns(), (i, k) -> left.get(i, k) * slopes[k])
                .times(right.transpose());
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
