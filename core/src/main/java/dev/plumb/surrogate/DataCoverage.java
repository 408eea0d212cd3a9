package dev.plumb.surrogate;

import dev.plumb.numeric.Eigen;
import dev.plumb.numeric.GaussianKernel;
import dev.plumb.numeric.KernelSums;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Tells whether a design is close enough to the runs for a prediction to be trusted: it must lie within a radius of
 * some run. Distance is Mahalanobis distance among the designs, so a design that breaks a relation which all the runs
 * keep (a mix that does not add up, say) is far from them.
 *
 * <p>The radius starts as the 0.9 quantile of the distance from a run to its nearest neighbour, and is enlarged until
 * its ball has eight times the volume.
 *
 * @param whitening takes features to coordinates with unit covariance
 * @param points the distinct designs in those coordinates
 */
public record DataCoverage(FeatureEncoder encoding, Matrix whitening, Matrix points, double radius)
        implements Serializable {
    /** The factor by which the ball's volume is enlarged; heuristic. */
    private static final double VOLUME = 8;

    /** The quantile of the nearest-neighbour distances that the radius starts from; heuristic. */
    private static final double LONELY = 0.9;

    /** The most runs whose nearest neighbour is sought; heuristic. */
    private static final int PROBES = 400;

    /** The least variance of a direction, so that exactly collinear designs can be whitened; heuristic. */
    private static final double THINNEST = 1e-6;

    /** Of the runs that measured the rarest response. */
    public static DataCoverage of(Runs all) {
        Runs runs = IntStream.range(0, all.responses().size())
                .mapToObj(all::measured)
                .min(Comparator.comparingInt(rows -> rows.length))
                .filter(rows -> rows.length < all.size())
                .map(all::pick)
                .orElse(all);
        FeatureEncoder encoding = FeatureEncoder.of(all);
        Matrix features = encoding.features(runs.designs());
        Eigen eigen = Netlib.eigen(features.covariance());
        Matrix whitening = eigen.map(variance -> 1 / Math.sqrt(Math.max(THINNEST, variance)));
        Set<List<Double>> seen = new HashSet<>();
        Matrix points = features.pickRows(IntStream.range(0, runs.size())
                        .filter(i -> seen.add(Vectors.key(features.row(i))))
                        .toArray())
                .times(whitening);
        int[] probes = RandomStreams.subset(points.rows(), PROBES, RandomStreams.of(0, "support", 0));
        double[] gaps = Vectors.of(
                probes.length,
                p -> Math.sqrt(Vectors.min(Vectors.of(
                        points.rows(),
                        j -> j == probes[p]
                                ? Double.POSITIVE_INFINITY
                                : points.squaredDistance(probes[p], points, j)))));
        double radius = points.rows() == 1
                ? 1
                : Vectors.quantile(gaps, LONELY) * Math.pow(VOLUME, 1.0 / Math.max(2, eigen.rank(THINNEST)));
        return new DataCoverage(encoding, whitening, points, Math.max(radius, 1e-6));
    }

    /** Each design's distance to the nearest run, in radii: above 1, a prediction there is not to be trusted. */
    public double[] distance(Matrix designs) {
        // So narrow a kernel sees the nearest run alone.
        double bandwidth = radius / 50;
        KernelSums sums = new GaussianKernel(points, Matrix.zeros(points.rows(), 0), bandwidth)
                .sums(encoding.features(designs).times(whitening));
        return Vectors.of(designs.rows(), i -> Math.sqrt(Math.max(0, -2 * sums.logWeight(i))) * bandwidth / radius);
    }
}
