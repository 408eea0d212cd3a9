package dev.plumb.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A mixture of normal distributions with full covariances, which can follow separate modes and curved ridges. */
public record GaussianMixture(List<Component> components) implements Serializable {
    /** Rounds of expectation-maximisation end when the mean log density gains less than this, or after this many; heuristic. */
    private static final double SETTLED = 5e-4;

    private static final int MAX_ROUNDS = 60;

    /** Each variance is raised by this share against rounding. */
    private static final double JITTER = 1e-10;

    /** A quantile is sought to this relative error in its tail, in at most this many steps. */
    private static final double PRECISION = 1e-9;

    private static final int MAX_STEPS = 60;

    /** A component that is this many e-folds less likely than another plays no part in a quantile. */
    private static final double NEGLIGIBLE = 30;

    /** One normal distribution, with the Cholesky factor of its covariance. */
    public record Component(double logWeight, double[] mean, Matrix lower) implements Serializable {
        /** The log of its weight times its density, less a constant. The scratch is as long as a point. */
        private double logDensity(double[] data, int offset, double[] scratch) {
            double squares = 0;
            double product = 1;
            for (int k = 0; k < mean.length; k++) {
                scratch[k] = (data[offset + k] - centre(k, scratch)) / lower.get(k, k);
                squares += scratch[k] * scratch[k];
                product *= lower.get(k, k);
            }
            return logWeight - squares / 2 - Math.log(product);
        }

        /** The mean of one coordinate, given the standard normals behind those before it. */
        private double centre(int coordinate, double[] normals) {
            double sum = mean[coordinate];
            for (int j = 0; j < coordinate; j++) {
                sum += lower.get(coordinate, j) * normals[j];
            }
            return sum;
        }
    }

    /** One normal distribution. */
    public static GaussianMixture of(double[] mean, Matrix covariance) {
        return new GaussianMixture(List.of(component(0, mean, covariance)));
    }

    private static Component component(double logWeight, double[] mean, Matrix covariance) {
        for (double jitter = JITTER; ; jitter *= 100) {
            double share = jitter;
            Optional<Cholesky> factor = Cholesky.of(Matrix.of(
                    mean.length,
                    mean.length,
                    (i, j) -> covariance.get(i, j) + (i == j ? share * (covariance.get(i, i) + JITTER) : 0)));
            if (factor.isPresent() || jitter > 1) {
                return new Component(logWeight, mean, factor.orElseThrow().lower());
            }
        }
    }

    /**
     * Fits standardised points with up to this many components. Each is split in two along its longest axis, and all are refitted, while the
     * Bayesian information criterion gains.
     */
    public static GaussianMixture fit(Matrix points, int most) {
        GaussianMixture mixture = of(points.columnMeans(), points.covariance());
        GaussianMixture best = mixture;
        double least = mixture.criterion(points);
        for (int size = 2, misses = 0;
                size <= most && misses < 2 && points.rows() >= 2 * size * fewest(points);
                size *= 2) {
            mixture = mixture.split().refitted(points);
            double criterion = mixture.criterion(points);
            misses = criterion < least ? 0 : misses + 1;
            best = criterion < least ? mixture : best;
            least = Math.min(least, criterion);
        }
        return best;
    }

    /** The fewest points that a component may rest on. */
    private static int fewest(Matrix points) {
        return 3 * points.columns() + 4;
    }

    private double criterion(Matrix points) {
        int size = points.columns();
        return components.size() * (size + 1) * (size + 2) / 4.0 * Math.log(points.rows())
                - Arrays.stream(logDensities(points)).sum();
    }

    private GaussianMixture split() {
        return new GaussianMixture(components.stream()
                .flatMap(one -> {
                    Matrix covariance = one.lower().times(one.lower().transpose());
                    Eigen eigen = Netlib.eigen(covariance.copy());
                    double[] axis = eigen.vectors().column(0);
                    // The two halves of a normal distribution lie this far from its mean.
                    double[] step =
                            Vectors.plus(new double[axis.length], Math.sqrt(2 / Math.PI * eigen.values()[0]), axis);
                    Matrix half =
                            Matrix.of(axis.length, axis.length, (i, j) -> covariance.get(i, j) - step[i] * step[j]);
                    return Stream.of(-1, 1)
                            .map(side -> component(
                                    one.logWeight() - Math.log(2), Vectors.plus(one.mean(), side, step), half));
                })
                .toList());
    }

    private GaussianMixture refitted(Matrix points) {
        GaussianMixture mixture = this;
        double before = Double.NEGATIVE_INFINITY;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            Matrix shares = mixture.logParts(points);
            double total = 0;
            for (int i = 0; i < points.rows(); i++) {
                double sum = Vectors.logSum(shares.row(i));
                total += sum / points.rows();
                for (int c = 0; c < shares.columns(); c++) {
                    shares.set(i, c, Math.exp(shares.get(i, c) - sum));
                }
            }
            if (Math.abs(total - before) < SETTLED) {
                break;
            }
            before = total;
            List<double[]> kept = IntStream.range(0, shares.columns())
                    .mapToObj(shares::column)
                    .filter(own -> Arrays.stream(own).sum() >= fewest(points))
                    .toList();
            double all = kept.stream().flatMapToDouble(Arrays::stream).sum();
            mixture = new GaussianMixture(
                    kept.stream().map(own -> weighted(points, own, all)).toList());
        }
        return mixture;
    }

    private static Component weighted(Matrix points, double[] weights, double all) {
        double sum = Arrays.stream(weights).sum();
        double[] mean = Vectors.in(sum, points.transposeTimes(weights));
        double[] roots = Vectors.of(weights.length, i -> Math.sqrt(weights[i] / sum));
        Matrix gaps = Matrix.of(points.rows(), mean.length, (i, k) -> roots[i] * (points.get(i, k) - mean[k]));
        return component(Math.log(sum / all), mean, gaps.transposeTimes(gaps));
    }

    private Matrix logParts(Matrix points) {
        double[] scratch = new double[points.columns()];
        return Matrix.of(
                points.rows(),
                components.size(),
                (i, c) -> components.get(c).logDensity(points.data(), i * scratch.length, scratch));
    }

    /** At each row, less the constant that a standard normal's also lacks. */
    public double[] logDensities(Matrix points) {
        Matrix parts = logParts(points);
        return Vectors.of(points.rows(), i -> Vectors.logSum(parts.row(i)));
    }

    /** The same with each component this many times as wide. */
    public GaussianMixture widened(double factor) {
        return new GaussianMixture(components.stream()
                .map(one ->
                        new Component(one.logWeight(), one.mean(), one.lower().scaled(factor)))
                .toList());
    }

    /** A draw, from a uniform number that picks its component and some standard normals. */
    public double[] draw(double uniform, double[] normals) {
        int c = 0;
        for (double left = uniform;
                c < components.size() - 1 && left >= Math.exp(components.get(c).logWeight());
                c++) {
            left -= Math.exp(components.get(c).logWeight());
        }
        return Vectors.plus(
                components.get(c).mean(), 1, components.get(c).lower().times(normals));
    }

    /**
     * A point of the mixture as a continuous function of independent standard normals. Each coordinate is a quantile of its distribution given
     * those before it: M. Rosenblatt, "Remarks on a multivariate transformation", Annals of Mathematical Statistics 23 (1952), 470-472.
     */
    public double[] fromNormals(double[] normals) {
        int count = components.size();
        if (count == 1) {
            return draw(0, normals);
        }
        double[] point = new double[normals.length];
        double[][] behind = new double[count][normals.length];
        double[] logs = Vectors.of(count, c -> components.get(c).logWeight());
        double[] weights = new double[count];
        double[] centres = new double[count];
        double[] widths = new double[count];
        for (int k = 0; k < point.length; k++) {
            // The upper tail is found as the lower one of the mirror image.
            int side = normals[k] > 0 ? -1 : 1;
            double top = logs[0];
            for (double log : logs) {
                top = Math.max(top, log);
            }
            for (int c = 0; c < count; c++) {
                weights[c] = logs[c] < top - NEGLIGIBLE ? 0 : Math.exp(logs[c] - top);
                centres[c] = side * components.get(c).centre(k, behind[c]);
                widths[c] = components.get(c).lower().get(k, k);
            }
            point[k] = side * quantile(weights, centres, widths, side * normals[k]);
            for (int c = 0; c < count && k + 1 < point.length; c++) {
                behind[c][k] = (point[k] - side * centres[c]) / widths[c];
                logs[c] -= behind[c][k] * behind[c][k] / 2 + Math.log(widths[c]);
            }
        }
        return point;
    }

    /** Newton's method on the log of the lower tail, kept between the components' own quantiles. */
    private static double quantile(double[] weights, double[] centres, double[] widths, double z) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double total = 0;
        double value = 0;
        for (int c = 0; c < weights.length; c++) {
            double own = centres[c] + widths[c] * z;
            low = weights[c] > 0 ? Math.min(low, own) : low;
            high = weights[c] > 0 ? Math.max(high, own) : high;
            total += weights[c];
            value += weights[c] * own;
        }
        value /= total;
        double wanted = total * Normal.cdf(z);
        for (int step = 0; step < MAX_STEPS && low < high && wanted > 0; step++) {
            double tail = 0;
            double density = 0;
            for (int c = 0; c < weights.length; c++) {
                double own = (value - centres[c]) / widths[c];
                if (weights[c] > 0 && own > z - 8) {
                    tail += weights[c] * (own > 8 ? 1 : Normal.cdf(own));
                    density += own > 8 ? 0 : weights[c] * Normal.density(own) / widths[c];
                }
            }
            double miss = Math.log(tail / wanted);
            double next = value - miss * tail / density;
            low = miss < 0 ? value : low;
            high = miss < 0 ? high : value;
            boolean within = next >= low && next <= high;
            value = within ? next : (low + high) / 2;
            // A step of Newton's squares the error.
            if (within && miss * miss < PRECISION) {
                break;
            }
        }
        return value;
    }
}
