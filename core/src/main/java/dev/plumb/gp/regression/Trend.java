package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The part of a Gaussian process that is a sum of one function of each input: a slope, a square, and a short cosine
 * series that can follow a bend or a kink. It may also have some {@link Crease}s. Each array holds one standard
 * deviation for each input; zeros leave it out.
 *
 * <p>The cosines' sizes fall as a Matérn process's do, after A. Solin and S. Särkkä, "Hilbert space methods for
 * reduced-rank Gaussian process regression", Statistics and Computing 30 (2020), 419-446.
 *
 * @param decay the power of its frequency by which a cosine's size falls: 2 suits a kink, and more a smooth bend
 * @param constant the standard deviation of the mean level
 */
public record Trend(
        double constant, double[] slopes, double[] squares, double[] waves, double decay, List<Crease> creases)
        implements Serializable {
    /** Features for each input: the slope, the square and the cosines. */
    static final int FEATURES = 10;

    /** Standard deviations of an input past which its square, and a tilt along it, stop growing; heuristic. */
    public static final double REACH = 4;

    /** The cosines span this many standard deviations to each side, a little more than a uniform input's √3. */
    private static final double SPAN = 2;

    /** The inputs that it depends on. */
    int[] active() {
        return IntStream.range(0, slopes.length)
                .filter(k -> slopes[k] > 0 || squares[k] > 0 || waves[k] > 0)
                .toArray();
    }

    /** One input's features at unit size, as a row for each feature. */
    static Matrix basis(double[] values) {
        Matrix basis = Matrix.zeros(FEATURES, values.length);
        for (int i = 0; i < values.length; i++) {
            double near = Vectors.clamp(values[i], -REACH, REACH);
            basis.set(0, i, values[i]);
            basis.set(1, i, near * near - 1);
            double first = Math.cos(Math.PI * Vectors.clamp(0.5 + values[i] / (2 * SPAN), 0, 1));
            double before = 1;
            double cosine = first;
            for (int j = 2; j < FEATURES; j++) {
                double next = 2 * first * cosine - before;
                before = cosine;
                cosine = next;
                basis.set(j, i, cosine);
            }
        }
        return basis;
    }

    /** The terms of this trend that another does not have just so, and no constant. */
    Trend without(Trend other) {
        UnaryOperator<double[]> kept = sizes -> Vectors.of(
                sizes.length,
                k -> slopes[k] == other.slopes[k]
                                && squares[k] == other.squares[k]
                                && waves[k] == other.waves[k]
                                && decay == other.decay
                        ? 0
                        : sizes[k]);
        return new Trend(
                0,
                kept.apply(slopes),
                kept.apply(squares),
                kept.apply(waves),
                decay,
                creases.stream()
                        .filter(crease -> !other.creases.contains(crease))
                        .toList());
    }

    /** How many features it has, the constant included. */
    int features() {
        return 1 + FEATURES * active().length + creases.size();
    }

    private double size(int input, int feature) {
        return feature == 0
                ? slopes[input]
                : feature == 1 ? squares[input] : waves[input] * Math.exp(decay * logWavelength(feature));
    }

    /** The log of a cosine's wavelength over that of the first. */
    static double logWavelength(int feature) {
        return Math.log(2.0 / feature);
    }

    /**
     * Features whose inner products are the trend's covariances: a row for each feature, and a column for each point.
     */
    Matrix features(Points points) {
        int n = points.size();
        int[] active = active();
        Matrix features = Matrix.zeros(features(), n);
        double[] out = features.data();
        Arrays.fill(out, 0, n, constant);
        for (int row = 1; row <= FEATURES * active.length; row++) {
            int input = active[(row - 1) / FEATURES];
            int feature = (row - 1) % FEATURES;
            double size = size(input, feature);
            System.arraycopy(points.basis(input).data(), feature * n, out, row * n, n);
            for (int k = row * n; k < (row + 1) * n; k++) {
                out[k] *= size;
            }
        }
        for (int c = 0; c < creases.size(); c++) {
            double[] shape = creases.get(c).shape(points.values());
            for (int i = 0; i < n; i++) {
                features.set(1 + FEATURES * active.length + c, i, creases.get(c).size() * shape[i]);
            }
        }
        return features;
    }

    /** The variance at each point that no other point shares: see {@link Crease#doubt}. */
    double[] doubt(Matrix points) {
        double[] sum = new double[points.rows()];
        for (Crease crease : creases) {
            sum = Vectors.plus(sum, 1, crease.doubt(points));
        }
        return sum;
    }
}
