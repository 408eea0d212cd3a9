package dev.plumb.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One part of a {@link GaussianMixture}. Each coordinate is normal, given the standard normals behind those before it. Its mean is linear in
 * those, and in a bent component quadratic, so that a few components follow a thin, curved ridge.
 *
 * @param lower the linear terms, and on the diagonal the sds; with no bends, the Cholesky factor of the covariance
 * @param bends a row for each coordinate, and a column for each product of two normals; no columns if it is straight
 */
public record MixtureComponent(double logWeight, double[] mean, Matrix lower, Matrix bends) implements Serializable {
    /** Each variance is raised by this share against rounding. */
    private static final double JITTER = 1e-10;

    /** A bend goes no further than this many standard normals; heuristic. */
    private static final double REACH = 8;

    /** A point with less weight than this plays no part in a bend. */
    private static final double SLIGHT = 1e-6;

    static MixtureComponent straight(double logWeight, double[] mean, Matrix covariance) {
        return new MixtureComponent(logWeight, mean, factor(covariance).lower(), Matrix.zeros(mean.length, 0));
    }

    private static Cholesky factor(Matrix products) {
        for (double jitter = JITTER; ; jitter *= 100) {
            double share = jitter;
            Optional<Cholesky> factor = Cholesky.of(Matrix.of(
                    products.rows(),
                    products.rows(),
                    (i, j) -> products.get(i, j) + (i == j ? share * (products.get(i, i) + JITTER) : 0)));
            if (factor.isPresent() || jitter > 1) {
                return factor.orElseThrow();
            }
        }
    }

    /** The most likely one for some weighted points. */
    static MixtureComponent fit(double logWeight, Matrix points, double[] weights, boolean bent) {
        double sum = Arrays.stream(weights).sum();
        if (bent) {
            int[] near = IntStream.range(0, weights.length)
                    .filter(i -> weights[i] > SLIGHT)
                    .toArray();
            return bent(
                    logWeight, points.pickRows(near), Vectors.of(near.length, i -> Math.sqrt(weights[near[i]] / sum)));
        }
        double[] mean = Vectors.in(sum, points.transposeTimes(weights));
        double[] roots = Vectors.of(weights.length, i -> Math.sqrt(weights[i] / sum));
        Matrix gaps = Matrix.of(points.rows(), mean.length, (i, k) -> roots[i] * (points.get(i, k) - mean[k]));
        return straight(logWeight, mean, gaps.transposeTimes(gaps));
    }

    /** By least squares for each coordinate in turn, with the roots of the points' weights. */
    private static MixtureComponent bent(double logWeight, Matrix points, double[] roots) {
        int size = points.columns();
        MixtureComponent own = new MixtureComponent(
                logWeight, new double[size], Matrix.zeros(size, size), Matrix.zeros(size, products(size - 1)));
        Matrix normals = Matrix.zeros(points.rows(), size);
        for (int k = 0; k < size; k++) {
            Matrix terms = Matrix.zeros(points.rows(), 1 + k + products(k));
            double[] values = new double[points.rows()];
            for (int p = 0; p < values.length; p++) {
                values[p] = roots[p] * points.get(p, k);
                terms.set(p, 0, roots[p]);
                for (int j = 0; j < k; j++) {
                    terms.set(p, 1 + j, roots[p] * normals.get(p, j));
                    for (int i = 0; i <= j; i++) {
                        terms.set(p, 1 + k + products(j) + i, roots[p] * product(normals.data(), p * size, i, j));
                    }
                }
            }
            double[] fitted = factor(terms.transposeTimes(terms)).solve(terms.transposeTimes(values));
            double[] misses = Vectors.plus(values, -1, terms.times(fitted));
            double sd = Math.hypot(Vectors.norm(misses), JITTER);
            own.mean[k] = fitted[0];
            System.arraycopy(fitted, 1, own.lower.data(), k * size, k);
            own.lower.set(k, k, sd);
            System.arraycopy(fitted, 1 + k, own.bends.data(), k * own.bends.columns(), products(k));
            for (int p = 0; p < values.length; p++) {
                normals.set(p, k, misses[p] / (roots[p] * sd));
            }
        }
        return own;
    }

    private static int products(int normals) {
        return normals * (normals + 1) / 2;
    }

    /** Of two normals, less its mean. */
    private static double product(double[] normals, int offset, int i, int j) {
        return within(normals[offset + i]) * within(normals[offset + j]) - (i == j ? 1 : 0);
    }

    private static double within(double z) {
        return z > REACH ? REACH : z < -REACH ? -REACH : z;
    }

    /** How many numbers its last coordinate's mean takes. */
    static int terms(int size, boolean bent) {
        return size + (bent ? products(size - 1) : 0);
    }

    public boolean isBent() {
        return bends.columns() > 0;
    }

    /** How many numbers were fitted, its weight included. */
    int parameters() {
        return 1
                + IntStream.rangeClosed(1, mean.length)
                        .map(size -> terms(size, isBent()) + 1)
                        .sum();
    }

    /** The log of its weight times its density, less a constant. The scratch is as long as a point. */
    double logDensity(double[] data, int offset, double[] scratch) {
        double squares = 0;
        double product = 1;
        for (int k = 0; k < mean.length; k++) {
            scratch[k] = (data[offset + k] - centre(k, scratch, 0)) / lower.get(k, k);
            squares += scratch[k] * scratch[k];
            product *= lower.get(k, k);
        }
        return logWeight - squares / 2 - Math.log(product);
    }

    /** The mean of one coordinate, given the standard normals behind those before it, from an offset on. */
    double centre(int coordinate, double[] normals, int offset) {
        double sum = mean[coordinate];
        for (int j = 0; j < coordinate; j++) {
            sum += lower.get(coordinate, j) * normals[offset + j];
            for (int i = 0; i <= j && isBent(); i++) {
                sum += bends.get(coordinate, products(j) + i) * product(normals, offset, i, j);
            }
        }
        return sum;
    }

    /** The point for some standard normals. */
    double[] at(double[] normals) {
        return Vectors.of(mean.length, k -> centre(k, normals, 0) + lower.get(k, k) * normals[k]);
    }
}
