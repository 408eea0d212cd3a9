package dev.plumb.numeric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A mixture of normal distributions with full covariances, which can follow separate modes and curved ridges. */
public record GaussianMixture(List<MixtureComponent> components) implements Serializable {
    /** Rounds of expectation-maximisation end when the mean log density gains less than this, or after this many; heuristic. */
    private static final double SETTLED = 5e-4;

    private static final int MAX_ROUNDS = 60;

    /** One normal distribution. */
    public static GaussianMixture of(double[] mean, Matrix covariance) {
        return new GaussianMixture(List.of(MixtureComponent.straight(0, mean, covariance)));
    }

    /**
     * Fits standardised points with up to this many components. Each is split in two along its longest axis, and all are refitted, while the
     * Bayesian information criterion gains.
     *
     * @param bending whether components may bend, where one straight one will not do
     */
    public static GaussianMixture fit(Matrix points, int most, boolean bending) {
        GaussianMixture mixture = of(points.columnMeans(), points.covariance());
        GaussianMixture best = mixture;
        double least = mixture.criterion(points);
        List<GaussianMixture> straight = new ArrayList<>(List.of(mixture));
        for (int size = 2, misses = 0;
                size <= most && misses < 2 && points.rows() >= 2 * size * fewest(points, false);
                size *= 2) {
            mixture = mixture.split().refitted(points, false);
            straight.add(mixture);
            double criterion = mixture.criterion(points);
            misses = criterion < least ? 0 : misses + 1;
            best = criterion < least ? mixture : best;
            least = Math.min(least, criterion);
        }
        return !bending || best.isNormal()
                ? best
                : Stream.concat(
                                Stream.of(best),
                                straight.stream()
                                        .filter(own ->
                                                points.rows() >= 2 * own.components.size() * fewest(points, true))
                                        .map(own -> own.refitted(points, true)))
                        .min(Comparator.comparingDouble(own -> own.criterion(points)))
                        .orElseThrow();
    }

    /** Whether it is a single normal distribution. */
    public boolean isNormal() {
        return components.size() == 1 && !components.get(0).isBent();
    }

    /** The fewest points that a component may rest on. */
    private static int fewest(Matrix points, boolean bent) {
        return 3 * MixtureComponent.terms(points.columns(), bent) + 4;
    }

    private double criterion(Matrix points) {
        return components.stream().mapToInt(MixtureComponent::parameters).sum() / 2.0 * Math.log(points.rows())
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
                            .map(side -> MixtureComponent.straight(
                                    one.logWeight() - Math.log(2), Vectors.plus(one.mean(), side, step), half));
                })
                .toList());
    }

    private GaussianMixture refitted(Matrix points, boolean bent) {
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
                    .filter(own -> Arrays.stream(own).sum() >= fewest(points, bent))
                    .toList();
            double all = kept.stream().flatMapToDouble(Arrays::stream).sum();
            mixture = new GaussianMixture(kept.stream()
                    .map(own -> MixtureComponent.fit(Math.log(Arrays.stream(own).sum() / all), points, own, bent))
                    .toList());
        }
        return mixture;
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

    /** The same with each straight component this many times as wide. */
    public GaussianMixture widened(double factor) {
        return new GaussianMixture(components.stream()
                .map(one -> new MixtureComponent(
                        one.logWeight(), one.mean(), one.lower().scaled(factor), one.bends()))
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
        return components.get(c).at(normals);
    }
}
