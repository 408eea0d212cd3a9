package dev.plumb.probability;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.hipparchus.random.SobolSequenceGenerator;

/**
 * A mixture of normal distributions from which to draw points in place of the standard one, so that many fall in a rare
 * region. One part is the standard normal itself and one is a wider one, which bounds the weights and finds what the
 * others miss: T. Hesterberg, "Weighted average importance sampling and defensive mixture distributions",
 * Technometrics 37 (1995), 185-194.
 *
 * @param centres a row for each part
 */
public record ImportanceDensity(Matrix centres, double[] widths, double[] shares) implements Serializable {
    /** A tail rarer than this gets draws of its own; heuristic. */
    public static final double RARE = 0.03;
    /** The usual least points of the subset simulation that finds a tail; heuristic. */
    public static final int PARTICLES = 400;

    /** The shares of the standard and the wide parts; heuristic. */
    private static final double STANDARD = 0.125;

    private static final double WIDE = 0.125;

    /** The most clusters, and the points that each needs for each dimension; heuristic. */
    private static final int MAX_CLUSTERS = 8;

    private static final int POINTS_PER_DIMENSION = 2;

    /** Rounds of Lloyd's k-means; heuristic. */
    private static final int ROUNDS = 5;

    /** Beyond this many dimensions Sobol points are no better than random ones; heuristic. */
    private static final int MAX_SOBOL_DIMENSION = 200;

    private static final Map<Integer, List<double[]>> SOBOL = new ConcurrentHashMap<>();

    /**
     * Points with their weights.
     *
     * @param points a row for each
     * @param weights whose sum over a region estimates its probability
     */
    public record Draws(Matrix points, double[] weights) implements Serializable {}

    public static ImportanceDensity standard(int dimension) {
        return new ImportanceDensity(Matrix.zeros(1, dimension), new double[] {1}, new double[] {1});
    }

    /** Whether this is the standard normal alone; every other density has that part and more. */
    public boolean isStandard() {
        return shares.length == 1;
    }

    /**
     * For the lower tail of a function of standard normals, which a subset simulation seeks out. It is the standard
     * normal itself, unless that tail is rare.
     *
     * @param tail the chance of the tail that matters, or the least that is worth following
     * @param belowZero whether the tail is where the function is below zero, whatever its chance turns out to be
     * @param particles the points of the simulation
     */
    public static ImportanceDensity forTail(
            Function<Matrix, double[]> margin,
            int dimension,
            double tail,
            boolean belowZero,
            int particles,
            long seed) {
        if (dimension == 0 || tail >= RARE) {
            return standard(dimension);
        }
        SubsetSimulation descent = SubsetSimulation.descend(
                margin,
                dimension,
                particles,
                tail,
                belowZero ? 0 : Double.NEGATIVE_INFINITY,
                new Gaussians(seed, "tail", 0));
        return descent.probability() >= RARE ? standard(dimension) : around(descent.points());
    }

    /** With a part at each cluster of some points. */
    public static ImportanceDensity around(Matrix points) {
        int dimension = points.columns();
        int count = (int) Vectors.clamp((double) points.rows() / (POINTS_PER_DIMENSION * dimension), 1, MAX_CLUSTERS);
        Matrix centres = points.rowRange(0, 1);
        while (centres.rows() < count) {
            Matrix known = centres;
            centres = Matrix.stack(List.of(
                    known,
                    Matrix.ofRow(points.row(Vectors.argMin(Vectors.of(
                            points.rows(), i -> -points.squaredDistance(i, known, nearest(points, i, known))))))));
        }
        List<Matrix> clusters = List.of();
        for (int round = 0; round < ROUNDS; round++) {
            Matrix known = centres;
            clusters = IntStream.range(0, points.rows())
                    .boxed()
                    .collect(Collectors.groupingBy(i -> nearest(points, i, known), TreeMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .map(rows -> points.pickRows(rows.stream().mapToInt(i -> i).toArray()))
                    .toList();
            centres = Matrix.ofRows(clusters.stream().map(Matrix::columnMeans).toList(), dimension);
        }
        return at(centres, clusters.stream().mapToDouble(Matrix::rows).toArray());
    }

    /** With a part at each of some centres, whose clusters have these sizes. */
    public static ImportanceDensity at(Matrix centres, double[] sizes) {
        int dimension = centres.columns();
        double total = Arrays.stream(sizes).sum();
        double[] centre = centres.row(Vectors.argMin(Vectors.of(sizes.length, c -> -sizes[c])));
        double wide = Math.sqrt(1 + Vectors.dot(centre, centre) / dimension);
        return new ImportanceDensity(
                Matrix.stack(List.of(Matrix.zeros(2, dimension), centres)),
                Vectors.of(2 + sizes.length, c -> c == 1 ? wide : 1),
                // A small cluster may be small by chance, so half of the share is spread evenly.
                Vectors.of(
                        2 + sizes.length,
                        c -> c == 0
                                ? STANDARD
                                : c == 1
                                        ? WIDE
                                        : (1 - STANDARD - WIDE) * (sizes[c - 2] / total + 1.0 / sizes.length) / 2));
    }

    /** An even mixture of some densities. */
    public static ImportanceDensity mixture(List<ImportanceDensity> parts) {
        return new ImportanceDensity(
                Matrix.stack(parts.stream().map(ImportanceDensity::centres).toList()),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.widths))
                        .toArray(),
                parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.shares))
                        .map(share -> share / parts.size())
                        .toArray());
    }

    /** Which of some centres is nearest to one of some points. */
    public static int nearest(Matrix points, int row, Matrix centres) {
        return Vectors.argMin(Vectors.of(centres.rows(), c -> points.squaredDistance(row, centres, c)));
    }

    /** About this many points: for each part, Sobol points with a random shift, in opposite pairs. */
    public Draws draw(int count, long seed) {
        int dimension = centres.columns();
        if (dimension == 0) {
            return new Draws(Matrix.zeros(1, 0), new double[] {1});
        }
        UniformRandomProvider random = RandomStreams.of(seed, "importance", 0);
        int[] pairs = Arrays.stream(shares)
                .mapToInt(share -> (int) Math.ceil(share * count / 2))
                .toArray();
        List<double[]> points = new ArrayList<>();
        List<double[]> units = sobol(
                Math.min(dimension, MAX_SOBOL_DIMENSION),
                Arrays.stream(pairs).max().orElseThrow());
        for (int c = 0; c < pairs.length; c++) {

            long[] shift = random.longs(dimension)
                    .map(bits -> bits >>> (Long.SIZE - 52))
                    .toArray();
            for (int pair = 0; pair < pairs[c]; pair++) {
                double[] unit = units.get(pair);
                double[] z = Vectors.of(
                        dimension,
                        k -> Normal.quantile(((k < unit.length
                                                ? (long) (unit[k] * 0x1p52) ^ shift[k]
                                                : random.nextLong() >>> (Long.SIZE - 52))
                                        + 0.5)
                                * 0x1p-52));
                points.add(Vectors.plus(centres.row(c), widths[c], z));
                points.add(Vectors.plus(centres.row(c), -widths[c], z));
            }
        }
        Matrix all = Matrix.ofRows(points, dimension);
        return new Draws(all, weights(all, Vectors.of(pairs.length, c -> 2.0 * pairs[c])));
    }

    /** At least this many Sobol points. They are kept, since a generator reads its numbers from a file each time. */
    private static List<double[]> sobol(int dimension, int count) {
        return SOBOL.compute(
                dimension,
                (key, kept) -> kept != null && kept.size() >= count
                        ? kept
                        : Stream.generate(new SobolSequenceGenerator(dimension)::nextVector)
                                .limit(count)
                                .toList());
    }

    /** The standard normal density over this one, at each of some points. */
    public double[] ratios(Matrix points) {
        return weights(points, shares);
    }

    private double[] weights(Matrix points, double[] counts) {
        Matrix origin = Matrix.zeros(1, points.columns());
        double[] logs = Vectors.of(widths.length, c -> points.columns() * Math.log(widths[c]));
        return Vectors.of(points.rows(), i -> {
            double own = points.squaredDistance(i, origin, 0);
            double sum = 0;
            for (int c = 0; c < counts.length; c++) {
                sum += counts[c]
                        * Math.exp(
                                (own - points.squaredDistance(i, centres, c) / (widths[c] * widths[c])) / 2 - logs[c]);
            }
            return 1 / sum;
        });
    }
}
