package dev.plumb.gp.regression;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.Kernel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A Gaussian process's prior covariance over standardised inputs: a {@link Trend}, plus a smooth and a rough part in
 * which the inputs interact. Those two share a length scale for each input. Their size may grow exponentially along
 * each input (its tilt), since a response is often calm at one end of a range and lively at the other.
 *
 * @param smooth the standard deviation of the squared-exponential part
 * @param rough the standard deviation of the Matérn part
 * @param order of the Matérn part: 0, 1 or 2 for the smoothness 1/2, 3/2 or 5/2
 * @param rates one over each input's length scale; zero for an input that neither part depends on
 */
public record CovarianceFunction(Trend trend, double smooth, double rough, int order, double[] rates, double[] tilts)
        implements Kernel, Serializable {
    /** A squared distance below this share of the squared lengths has lost too many digits to come from a product. */
    private static final double CANCELLATION = 1e-5;

    /** Whether there is anything but the trend. */
    public boolean curved() {
        return smooth > 0 || rough > 0;
    }

    /** The points in units of the length scales: a row for each input that has one, and a column for each point. */
    Matrix stretch(Points points) {
        int[] inputs =
                IntStream.range(0, rates.length).filter(k -> rates[k] > 0).toArray();
        Matrix stretched = Matrix.zeros(inputs.length, points.size());
        for (int k = 0; k < inputs.length; k++) {
            for (int i = 0; i < points.size(); i++) {
                stretched.set(k, i, points.values().get(i, inputs[k]) * rates[inputs[k]]);
            }
        }
        return stretched;
    }

    /** The squared distance of each pair in length scales, row by row. */
    private double[] squaredDistances(Points left, Points right) {
        Matrix from = stretch(left);
        Matrix to = stretch(right);
        double[] leftLengths = from.squaredLengths();
        double[] rightLengths = to.squaredLengths();
        double[] squared = from.transposeTimes(to).data();
        for (int i = 0; i < leftLengths.length; i++) {
            for (int j = 0; j < rightLengths.length; j++) {
                double lengths = leftLengths[i] + rightLengths[j];
                double value = lengths - 2 * squared[i * rightLengths.length + j];
                squared[i * rightLengths.length + j] =
                        value > CANCELLATION * lengths ? value : squaredGap(from, i, to, j);
            }
        }
        return squared;
    }

    private static double squaredGap(Matrix from, int column, Matrix to, int otherColumn) {
        double sum = 0;
        for (int k = 0; k < from.rows(); k++) {
            double gap = from.get(k, column) - to.get(k, otherColumn);
            sum += gap * gap;
        }
        return sum;
    }

    /** The factor by which the tilts scale the smooth and rough parts at each point. */
    double[] sizes(Points points) {
        double[] tilt = points.clipped().times(tilts);
        return Vectors.of(tilt.length, i -> Math.exp(Vectors.clamp(tilt[i], -Trend.REACH, Trend.REACH)));
    }

    Matrix between(Points left, Points right) {
        Matrix matrix = trend.features(left).transposeTimes(trend.features(right));
        if (curved()) {
            double[] squared = squaredDistances(left, right);
            addCurved(
                    sizes(left),
                    sizes(right),
                    Correlations.smooth(squared),
                    Correlations.rough(order, squared),
                    matrix);
        }
        return matrix;
    }

    /**
     * Adds the smooth and rough parts to a matrix of covariances, given their correlations.
     */
    private void addCurved(
            double[] leftSizes, double[] rightSizes, double[] smoothPart, double[] roughPart, Matrix matrix) {

        double[] out = matrix.data();
        int m = rightSizes.length;
        for (int i = 0; i < leftSizes.length; i++) {
            double first = leftSizes[i] * smooth * smooth;
            double second = leftSizes[i] * rough * rough;
            for (int j = 0; j < m; j++) {
                out[i * m + j] += rightSizes[j] * (first * smoothPart[i * m + j] + second * roughPart[i * m + j]);
            }
        }
    }

    double[] variances(Points points) {
        double[] variances = trend.features(points).squaredLengths();
        double[] sizes = sizes(points);
        return Vectors.of(sizes.length, i -> variances[i] + sizes[i] * sizes[i] * (smooth * smooth + rough * rough));
    }

    @Override
    public double[] variances(Matrix points) {
        return variances(new Points(points));
    }

    @Override
    public Matrix between(Matrix left, Matrix right) {
        return between(new Points(left), new Points(right));
    }
}
