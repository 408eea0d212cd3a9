package dev.plumb.probability.rare;

import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Margin;
import dev.plumb.probability.SubsetSimulation;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for every region in which a margin fails, by independent subset simulations, and keeps a design point for
 * each. Some descend the margin itself. The others descend how far a point must be stretched from the origin before it
 * fails, which a margin's units and plateaus cannot mislead.
 */
public final class FailureSearch {
    /** Descents of the margin in each round, and of the stretch; heuristic. */
    private static final int DESCENTS = 6;

    private static final int STRETCHED = 2;
    /** The bounds on the points of a descent, and the fewest for which the stretch is affordable; heuristic. */
    private static final int MIN_POINTS = 32;

    private static final int MAX_POINTS = 1024;
    private static final int MIN_STRETCHED = 256;
    /** The most levels of a descent, which reach {@link EmulatedStatistic#RAREST}. */
    private static final int MAX_LEVELS = 16;
    /** The most that a point is stretched, and the halvings that find how much; heuristic. */
    private static final double MAX_STRETCH = 16;

    static final int HALVINGS = 8;
    /** Descents of the stretch that find this many times as much show that the margin misleads; heuristic. */
    private static final double MISLED = 2;
    /** Failing points that each descent hands on; heuristic. */
    private static final int KEPT = 64;
    /** Design points closer than this are one, and there are at most this many; heuristic. */
    private static final double SAME = 0.7;

    private static final int MAX_CENTRES = 512;
    /** The most searches for design points in a round; heuristic. */
    private static final int STARTS = 96;
    /** The failing points of a descent are worth about one independent point in this many; heuristic. */
    private static final double ALIKE = 8;

    /** What a task found, and its runs. */
    private record Spent<T>(T found, long runs) implements Serializable {}

    private final Margin margin;
    private final int dimension;
    private final long seed;
    private final Fanout fanout;
    private final List<SubsetSimulation> descents = new ArrayList<>();
    private final List<SubsetSimulation> stretched = new ArrayList<>();
    private final List<double[]> centres = new ArrayList<>();
    private Matrix failing;
    private long runs;
    private int rounds;

    public FailureSearch(Margin margin, int dimension, long seed, Fanout fanout) {
        this.margin = margin;
        this.dimension = dimension;
        this.seed = seed;
        this.fanout = fanout;
        this.failing = Matrix.zeros(0, dimension);
    }

    long runs() {
        return runs;
    }

    /**
     * The failure probability, roughly. A descent that misses a region finds too little, so it is that of the kind
     * that finds more.
     */
    double rough() {
        return Math.max(mean(descents), mean(stretched));
    }

    private static double mean(List<SubsetSimulation> found) {
        return found.stream()
                .mapToDouble(SubsetSimulation::probability)
                .average()
                .orElse(0);
    }

    /** Whether the margin's own descents miss much that the others find. */
    boolean misleads() {
        return mean(stretched) > MISLED * mean(descents);
    }

    /** The descents that reached a failure: of the margin, unless that misleads. */
    List<SubsetSimulation> descents() {
        return misleads() ? stretched : descents;
    }

    /** Failing points from one more round of descents, which take at most this many runs. */
    public List<SubsetSimulation> round(long allowance) {
        int levels = descents.stream()
                .mapToInt(descent -> descent.levels().size() + 2)
                .max()
                .orElse(MAX_LEVELS);
        int count = (int)
                Vectors.clamp(allowance / ((DESCENTS + STRETCHED * HALVINGS / 4.0) * levels), MIN_POINTS, MAX_POINTS);
        int tasks = count >= MIN_STRETCHED
                ? DESCENTS + STRETCHED
                : (int) Vectors.clamp((double) allowance / count / levels, 1, DESCENTS);
        int size = dimension;
        long stream = RandomStreams.derive(seed, "descents", rounds++);
        long share = allowance / (tasks > DESCENTS ? DESCENTS + STRETCHED * HALVINGS / 4 : tasks);
        List<Spent<SubsetSimulation>> found = fanout.map("subset simulation", margin, tasks, (shared, task) -> {
            boolean plain = task < DESCENTS;
            Margin.Counted counted = new Margin.Counted(shared, plain ? share : share * HALVINGS / 4);
            return new Spent<>(
                    SubsetSimulation.descend(
                            plain ? counted : normals -> stretches(counted, normals),
                            size,
                            plain ? count : count / 5,
                            EmulatedStatistic.RAREST,
                            0,
                            new Gaussians(stream, "descent", task)),
                    counted.runs());
        });

        runs += found.stream().mapToLong(Spent::runs).sum();
        found.stream()
                .limit(DESCENTS)
                .map(Spent::found)
                .filter(SubsetSimulation::reached)
                .forEach(descents::add);
        found.stream()
                .skip(DESCENTS)
                .map(Spent::found)
                .filter(SubsetSimulation::reached)
                .forEach(stretched::add);
        return found.stream()
                .map(Spent::found)
                .filter(SubsetSimulation::reached)
                .toList();
    }

    /** The log of the factor by which each point must be stretched to fail; below zero if it fails as it is. */
    static double[] stretches(Function<Matrix, double[]> margin, Matrix normals) {
        double[] own = margin.apply(normals);
        double[] logs = Vectors.filled(own.length, Math.log(MAX_STRETCH));
        for (int halving = 1; halving <= HALVINGS; halving++) {
            double step = Math.scalb(Math.log(MAX_STRETCH), -halving);
            double[] factors = Vectors.of(own.length, i -> Math.exp(logs[i] - step));
            double[] there =
                    margin.apply(Matrix.of(own.length, normals.columns(), (i, k) -> factors[i] * normals.get(i, k)));
            Arrays.setAll(logs, i -> there[i] < 0 ? logs[i] - step : logs[i]);
        }
        return Vectors.of(own.length, i -> own[i] < 0 ? -1 : logs[i]);
    }

    /** A few of each descent's failing points. */
    public Matrix sample(List<SubsetSimulation> found) {
        return Matrix.stack(Stream.concat(
                        Stream.of(Matrix.zeros(0, dimension)),
                        found.stream()
                                .map(descent -> descent.points()
                                        .pickRows(RandomStreams.subset(
                                                descent.points().rows(),
                                                KEPT,
                                                RandomStreams.of(seed, "kept", rounds)))))
                .toList());
    }

    /** Takes in some failing points, and seeks design points from some of them, within this many runs. */
    public void learn(Matrix all, Matrix starts, long allowance) {
        failing = Matrix.stack(List.of(failing, all));
        int count = (int) Vectors.clamp((double) allowance / DesignPoint.cost(dimension), 1, STARTS);
        Matrix picked =
                starts.pickRows(RandomStreams.subset(starts.rows(), count, RandomStreams.of(seed, "starts", rounds)));
        int tasks = Math.min(DESCENTS, picked.rows());
        for (Spent<List<double[]>> found : fanout.map("design points", margin, tasks, (shared, task) -> {
            Margin.Counted counted = new Margin.Counted(shared, allowance / tasks);
            List<double[]> ends = IntStream.range(0, picked.rows())
                    .filter(i -> i % tasks == task)
                    .mapToObj(i -> new DesignPoint(counted).near(picked.row(i)))
                    .toList();
            return new Spent<>(ends, counted.runs());
        })) {
            runs += found.runs();
            found.found().forEach(this::addCentre);
        }
    }

    private void addCentre(double[] point) {
        OptionalInt same = IntStream.range(0, centres.size())
                .filter(c -> Vectors.norm(Vectors.plus(point, -1, centres.get(c))) < SAME)
                .findFirst();
        if (same.isEmpty() && centres.size() < MAX_CENTRES) {
            centres.add(point);
        } else if (same.isPresent() && Vectors.norm(point) < Vectors.norm(centres.get(same.getAsInt()))) {
            centres.set(same.getAsInt(), point);
        }
    }

    /** The most likely of the design points. Empty if no failure was found. */
    public Optional<double[]> nearest() {
        return centres.stream().min(Comparator.comparingDouble(Vectors::norm));
    }

    /**
     * With a part for each design point. A part moves towards the mean of its failing points, as far as their number
     * justifies (James and Stein's rule), since in many inputs that mean can be far from the design point.
     */
    ImportanceDensity density() {
        Matrix known = Matrix.ofRows(centres, dimension);
        Map<Integer, List<Integer>> clusters = IntStream.range(0, failing.rows())
                .boxed()
                .collect(Collectors.groupingBy(i -> ImportanceDensity.nearest(failing, i, known)));
        List<int[]> members = IntStream.range(0, known.rows())
                .mapToObj(c -> clusters.getOrDefault(c, List.of()).stream()
                        .mapToInt(i -> i)
                        .toArray())
                .toList();
        return ImportanceDensity.at(
                Matrix.ofRows(
                        IntStream.range(0, known.rows())
                                .mapToObj(c -> {
                                    if (members.get(c).length == 0) {
                                        return known.row(c);
                                    }
                                    double[] move = Vectors.plus(
                                            failing.pickRows(members.get(c)).columnMeans(), -1, known.row(c));
                                    double noise = dimension * Math.min(1, ALIKE / members.get(c).length);
                                    return Vectors.plus(
                                            known.row(c), Math.max(0, 1 - noise / Vectors.dot(move, move)), move);
                                })
                                .toList(),
                        dimension),
                members.stream().mapToDouble(rows -> rows.length).toArray());
    }
}
