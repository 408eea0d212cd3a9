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
 * @param ridge none, or the weights of a sum of the inputs that counts as one more, for a function that changes fastest
 *     along a slant
 * @param fine what the rest cannot follow in runs that are known to be exact
 */
public record KrigingKernel(
        boolean rough, double curved, double[] rates, double[] slopes, List<Single> singles, Fine fine, double[] ridge)
        implements Kernel, Serializable {
    /** The order of Matérn 5/2 in {@link Correlations}. */
    private static final int MATERN = 2;

    /** The variance of a curved part in one input, and one over its length scale. */
    public record Single(double variance, double rate) implements Serializable {}

    /**
     * A part with the curved part's length scales, all shortened by one factor. Between runs that lie apart it acts as
     * noise would, but the process passes through each run.
     */
    public record Fine(double variance, double factor) implements Serializable {

        public static final Fine NONE = new Fine(0, 0);

        /** Matérn 3/2, which suits kinks. */
        static final int ORDER = 1;

        double[] correlations(double[] squared) {
            return Correlations.rough(ORDER, Vectors.of(squared.length, j -> factor * factor * squared[j]));
        }
    }

    /** The squared distances in one input, on the scale of its own part. */
    double[] squaredDistances(int input, Matrix left, Matrix right) {
        return new KrigingKernel(
                        rough, 0, new double[] {singles.get(input).rate()}, slopes, List.of(), Fine.NONE, new double[0])
                .squaredDistances(left.columnRange(input, input + 1), right.columnRange(input, input + 1));
    }

    /** As |a|² + |b|² - 2 a.b, which is one matrix product. */
    double[] squaredDistances(Matrix left, Matrix right) {
        int size = rates.length + 1;
        Matrix rows = Matrix.zeros(left.rows(), size + 2);
        double[] point = new double[size];
        for (int i = 0; i < left.rows(); i++) {
            rows.set(i, size, stretch(left, i, point));
            rows.set(i, size + 1, 1);
            for (int k = 0; k < size; k++) {
                rows.set(i, k, -2 * point[k]);
            }
        }
        Matrix columns = Matrix.zeros(size + 2, right.rows());
        for (int j = 0; j < right.rows(); j++) {
            columns.set(size, j, 1);
            columns.set(size + 1, j, stretch(right, j, point));
            for (int k = 0; k < size; k++) {
                columns.set(k, j, point[k]);
            }
        }
        double[] all = rows.times(columns).data();
        for (int j = 0; j < all.length; j++) {
            all[j] = Math.abs(all[j]);
        }
        return all;
    }

    /** Writes a row in length scales, followed by its place across the ridge. Returns the squared length of that. */
    private double stretch(Matrix points, int row, double[] stretched) {
        double length = 0;
        double across = 0;
        for (int k = 0; k < rates.length; k++) {
            stretched[k] = points.get(row, k) * rates[k];
            length += stretched[k] * stretched[k];
        }
        for (int k = 0; k < ridge.length; k++) {
            across += points.get(row, k) * ridge[k];
        }
        stretched[rates.length] = across;
        return length + across * across;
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
        double[] squared = squaredDistances(left, right);
        return between(left, right, correlations(squared), fineCorrelations(squared));
    }

    /** None if there is no fine part. */
    double[] fineCorrelations(double[] squared) {
        return fine.correlations(fine.variance() > 0 ? squared : new double[0]);
    }

    Matrix between(Matrix left, Matrix right, double[] correlations, double[] fineCorrelations) {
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
        for (int j = 0; j < fineCorrelations.length; j++) {
            out[j] += fine.variance() * fineCorrelations[j];
        }
        for (int k = 0; k < singles.size(); k++) {
            matrix.addScaled(
                    singles.get(k).variance(),
                    new Matrix(matrix.rows(), matrix.columns(), correlations(squaredDistances(k, left, right))));
        }
        return matrix;
    }

    /** The constant and the slopes sum to one plane, whatever the number of rows. */
    @Override
    public double[] weightedSums(Matrix left, double[] weights, Matrix right) {
        if (fine.variance() > 0 || !singles.isEmpty()) {
            return Kernel.super.weightedSums(left, weights, right);
        }
        double[] moments = left.transposeTimes(weights);
        double constant = Arrays.stream(weights).sum();
        double[] plane = right.times(Vectors.of(slopes.length, k -> slopes[k] * moments[k]));
        double[] bent = new Matrix(left.rows(), right.rows(), correlations(squaredDistances(left, right)))
                .transposeTimes(weights);
        return Vectors.of(plane.length, j -> constant + plane[j] + curved * bent[j]);
    }

    @Override
    public double[] variances(Matrix points) {
        double[] variances = Vectors.filled(
                points.rows(),
                1
                        + curved
                        + fine.variance()
                        + singles.stream().mapToDouble(Single::variance).sum());
        for (int k = 0; k < slopes.length; k++) {
            for (int j = 0; j < variances.length; j++) {
                variances[j] += slopes[k] * points.get(j, k) * points.get(j, k);
            }
        }
        return variances;
    }
}
