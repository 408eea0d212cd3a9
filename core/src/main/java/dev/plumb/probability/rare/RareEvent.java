package dev.plumb.probability.rare;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Average;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Margin;
import dev.plumb.probability.ModelMargin;
import dev.plumb.probability.Moments;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.StatisticsAccumulator;
import dev.plumb.probability.SubsetSimulation;
import dev.plumb.probability.TailProbability;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Relation;
import dev.plumb.problem.Simulation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Estimates a failure probability of a cheap model, by whichever method needs fewest runs. Plain draws serve a common
 * failure, and rays a rare one in few inputs. Otherwise subset simulations find the failing regions. Importance
 * sampling at their design points then serves, but only once fresh descents find nothing that it would miss; if they
 * keep doing so, subset simulation gives the estimate.
 */
public final class RareEvent {
    /** The relative standard error that leaves an estimate within 3% almost surely. */
    public static final double FINE = 0.006;
    /** Plain draws that are tried first; heuristic. */
    private static final int PILOT = 16_384;
    /** The hits among them from which the chance is known well enough to plan with; heuristic. */
    private static final int HITS = 30;
    /** Plain draws or rays are taken without more ado if they need no more runs than this; heuristic. */
    private static final double FEW_RUNS = 3e6;
    /** About how many runs one ray takes; heuristic. */
    private static final int RUNS_PER_RAY = 25;
    /** The largest chance that rays are used for, and about the share of it that their scans leave out; heuristic. */
    private static final double MOST_FOR_RAYS = 0.1;

    private static final double UNSCANNED = 1e-4;
    /**
     * With more design points than this, others may be hiding, so this many rounds in a row must find none; heuristic.
     */
    private static final int FEW_CENTRES = 10;

    private static final int CLEAN_ROUNDS = 3;
    /** The most rounds of descents, and the share of the runs that each may take; heuristic. */
    private static final int ROUNDS = 16;

    private static final double ROUND_SHARE = 0.12;
    /**
     * A failing point is missed by a density that gives it this many times the weight that an ideal one would;
     * heuristic.
     */
    private static final double MISSED = 300;
    /** And this many times the usual weight; heuristic. */
    private static final double OUTLYING = 40;
    /** Weighing a draw by this many parts of a density costs about as much as a run; heuristic. */
    private static final double PARTS_PER_RUN = 25;
    /** A draw with such a weight is sought out if it is this share of its block; heuristic. */
    private static final double DOMINANT = 0.3;
    /** A method may miss this share of fresh failing points; heuristic. */
    private static final double NEGLIGIBLE = 0.004;
    /** The fewest independent blocks, and the bounds on the draws in one; heuristic. */
    private static final int BLOCKS = 16;

    private static final int MIN_BLOCK = 16;
    private static final int MAX_BLOCK = 8192;
    /** Runs that are kept for the design point, as a share of all; heuristic. */
    private static final double POLISH_SHARE = 0.03;

    /** One block's estimate. */
    @FunctionalInterface
    private interface Block extends Serializable {
        Share estimate(Margin margin, long seed, int index);
    }

    /**
     * What a block found.
     *
     * @param missed failing points that its density all but missed, and that count for much of its estimate
     */
    private record Share(double estimate, List<double[]> missed) implements Serializable {}

    private final ModelMargin margin;
    private final int dimension;
    private final double precision;
    private final long allowance;
    private final long seed;
    private final Fanout fanout;
    private final FailureSearch search;
    private long runs = ModelMargin.SCALING_RUNS;
    private double undefined;

    /**
     * Prepares an estimate.
     *
     * @param precision the relative standard error to aim for
     * @param allowance the most runs
     */
    public RareEvent(
            Simulation simulation,
            double[] design,
            Requirement requirement,
            double precision,
            long allowance,
            long seed,
            Fanout fanout) {
        this.margin = ModelMargin.of(simulation, design, requirement);
        this.dimension = simulation.random().size();
        this.precision = precision;
        this.allowance = allowance;
        this.seed = seed;
        this.fanout = fanout;
        this.search = new FailureSearch(margin, dimension, seed, fanout);
    }

    public long runs() {
        return runs + search.runs();
    }

    /** The share of plain draws that gave no result. */
    public double undefined() {
        return undefined;
    }

    private long left() {
        return Math.max(0, (long) (allowance * (1 - POLISH_SHARE)) - runs());
    }

    public EventReliability estimate() {
        Matrix pilot = new Gaussians(seed, "pilot", 0)
                .matrix(dimension == 0 ? 1 : (int) Vectors.clamp(allowance / 20.0, MIN_BLOCK, PILOT), dimension);
        double[] values = margin.at(pilot);
        runs += values.length;
        undefined = Arrays.stream(values)
                .map(value -> Math.abs(value) == ModelMargin.UNDEFINED ? 1 : 0)
                .average()
                .orElseThrow();
        Matrix failing = pilot.pickRows(
                IntStream.range(0, values.length).filter(i -> values[i] < 0).toArray());
        if (dimension == 0) {
            return new EventReliability(
                    margin.requirement().text(), Estimate.exact(failing.rows()), new double[0], "exact");
        }
        double share = (double) failing.rows() / values.length;
        if (failing.rows() >= HITS
                && needed(1 / share - 1) <= Math.max(FEW_RUNS / dimension, PILOT * BLOCKS)
                && needed(1 / share - 1) <= left()) {
            search.learn(failing, failing, left() / 50);
            return plain(share);
        }
        List<SubsetSimulation> found = search.round((long) (ROUND_SHARE * left()));
        Matrix fresh = Matrix.stack(
                List.of(search.sample(found), failing.rowRange(0, Math.min(failing.rows(), MAX_BLOCK / BLOCKS))));
        if (fresh.rows() == 0) {
            return plain(0);
        }
        search.learn(fresh, fresh, left() / 20);
        double rough = failing.rows() >= HITS ? share : Math.max(share / HITS, search.rough());
        return byRays(rough, fresh)
                .or(() -> byImportance(rough))
                .orElseGet(() -> failing.rows() >= HITS || search.descents().isEmpty() ? plain(share) : bySubsets());
    }

    /** The samples that reach the precision, if each has this variance over the square of its mean. */
    private double needed(double relativeVariance) {
        return relativeVariance / (precision * precision);
    }

    private EventReliability plain(double share) {
        int size = dimension;
        double wanted = share > 0 ? needed(Math.max(1, 1 / share - 1)) : FEW_RUNS / size;
        int count = (int) Vectors.clamp(Math.min(wanted, (double) left()) / BLOCKS, 1, MAX_BLOCK);
        int blocks = (int) Math.max(1, Math.min(Math.min(wanted, Integer.MAX_VALUE / 2.0), (double) left()) / count);
        long stream = seed;
        long hits = fanout.reduce(
                "plain draws",
                margin,
                blocks,
                (shared, block) -> Arrays.stream(shared.at(new Gaussians(stream, "plain", block).matrix(count, size)))
                        .filter(value -> value < 0)
                        .count(),
                Long::sum);
        runs += (long) blocks * count;
        return result(
                StatisticsAccumulator.binomial(hits, (long) blocks * count).value(), "plain draws", false);
    }

    /**
     * The failing points show how many rays it takes, since those through them carry the whole variance. They also show
     * whether rays, which look at whole radii first, would step over a thin region.
     */
    private Optional<EventReliability> byRays(double rough, Matrix failing) {
        Requirement requirement = margin.requirement();
        if (!margin.simulation().random().continuous()
                || requirement.event().parts().stream().anyMatch(part -> part.relation() == Relation.EQUAL)
                || rough > MOST_FOR_RAYS
                || left() < 2L * RUNS_PER_RAY * failing.rows()) {
            return Optional.empty();
        }
        Margin.Counted counted = new Margin.Counted(margin, left());
        double[] masses = Vectors.of(
                failing.rows(),
                i -> RegularizedGamma.Q.value(
                        dimension / 2.0,
                        Math.pow(Vectors.norm(new DesignPoint(counted).drawnIn(failing.row(i), DesignPoint.ROUGH)), 2)
                                / 2));
        double[] lengths = Vectors.of(failing.rows(), i -> Vectors.norm(failing.row(i)));
        double[] beyond =
                counted.apply(Matrix.of(failing.rows(), dimension, (i, k) -> failing.get(i, k) * (1 + 1 / lengths[i])));
        runs += counted.runs();
        double count = needed(Math.max(1, Vectors.mean(masses) / rough));
        if (!(count * RUNS_PER_RAY <= Math.min(2 * FEW_RUNS, left() / 2.0))
                || (double) Arrays.stream(beyond).filter(value -> value >= 0).count() > NEGLIGIBLE * beyond.length) {
            return Optional.empty();
        }
        Average average = new TailProbability(
                        margin.simulation(),
                        requirement.event(),
                        requirement.side() > 0,
                        requirement.side(),
                        rough,
                        dimension)
                .estimate(margin.design(), false, (int) count, seed, left() / 2.0, fanout);
        runs += average.evaluations();
        return average.standardError() <= 2 * precision * average.value() && average.value() > 0
                ? Optional.of(result(
                        Estimate.normal(
                                average.value(), Math.max(average.standardError(), UNSCANNED * average.value())),
                        "rays",
                        true))
                : Optional.empty();
    }

    private Optional<EventReliability> byImportance(double first) {
        int clean = 0;
        for (int round = 0; round < ROUNDS && left() > allowance / 3; round++) {
            ImportanceDensity density = search.density();
            Matrix fresh = search.sample(search.round((long) (ROUND_SHARE * left())));
            double[] ratios = density.ratios(fresh);
            double rough = Math.max(first, search.rough());
            boolean few = density.shares().length <= FEW_CENTRES + 2;
            // In a corner even a good density gives high weights, so the usual weight sets the bar if that is
            // affordable.
            double usual = ratios.length == 0 ? 0 : Vectors.quantile(ratios, 0.5);
            double bar = Math.max(
                    MISSED * rough,
                    needed(usual / rough) * (1 + density.shares().length / PARTS_PER_RUN) < left() / 4.0
                            ? OUTLYING * usual
                            : 0);
            Matrix missed = fresh.pickRows(IntStream.range(0, ratios.length)
                    .filter(i -> ratios[i] > bar)
                    .toArray());
            clean = missed.rows() <= (few ? NEGLIGIBLE * ratios.length : 0) ? clean + 1 : 0;
            if (clean >= (few ? 1 : CLEAN_ROUNDS)) {
                List<double[]> outliers = new ArrayList<>();
                Estimate found = weighed(
                        density,
                        Math.max(
                                1,
                                Arrays.stream(ratios)
                                        .map(ratio -> Math.min(bar, ratio) / rough)
                                        .average()
                                        .orElse(1)),
                        round < ROUNDS / 2 ? bar : Double.POSITIVE_INFINITY,
                        outliers);
                if (outliers.isEmpty() || left() <= allowance / 3) {
                    return Optional.of(result(found, "importance sampling", false));
                }
                missed = Matrix.ofRows(outliers, dimension);
                clean = 0;
            }
            if (clean == 0) {
                search.learn(fresh, missed, left() / 20);
            }
        }
        return Optional.empty();
    }

    /**
     * Importance sampling, whose draws have about this relative variance. It ends early if it meets points whose
     * weight is over a bar.
     */
    private Estimate weighed(ImportanceDensity density, double variance, double bar, List<double[]> outliers) {
        int count = (int) Vectors.clamp(
                Math.min(needed(variance), (double) left()) / BLOCKS - 2.0 * density.shares().length,
                MIN_BLOCK,
                MAX_BLOCK);
        return inBlocks(
                "importance sampling", count + 2L * density.shares().length, outliers, (shared, stream, index) -> {
                    ImportanceDensity.Draws draws = density.draw(count, stream);
                    double[] values = shared.at(draws.points());
                    int[] failing = IntStream.range(0, values.length)
                            .filter(i -> values[i] < 0)
                            .toArray();
                    double sum = Arrays.stream(Vectors.pick(draws.weights(), failing))
                            .sum();
                    return new Share(
                            sum,
                            Arrays.stream(failing)
                                    .filter(i -> draws.weights()[i] > Math.max(bar / count, DOMINANT * sum))
                                    .mapToObj(draws.points()::row)
                                    .toList());
                });
    }

    private EventReliability bySubsets() {
        // Only the levels go to the tasks.
        List<SubsetSimulation> descents = search.descents().stream()
                .map(one -> new SubsetSimulation(one.points().rowRange(0, 0), one.probability(), true, one.levels()))
                .toList();
        boolean stretched = search.misleads();
        long levels =
                descents.stream().mapToLong(descent -> descent.cost(1)).max().orElseThrow()
                        * (stretched ? 1 + FailureSearch.HALVINGS : 1);
        int count = (int) Vectors.clamp((double) left() / levels / BLOCKS, MIN_BLOCK, MAX_BLOCK);
        return result(
                inBlocks(
                        "subset simulation",
                        levels * count,
                        new ArrayList<>(),
                        (shared, stream, index) -> new Share(
                                descents.get(index % descents.size())
                                        .repeat(
                                                stretched
                                                        ? normals -> FailureSearch.stretches(shared::at, normals)
                                                        : shared::at,
                                                count,
                                                new Gaussians(stream, "subsets", 0)),
                                List.of())),
                "subset simulation",
                false);
    }

    /**
     * Adds blocks, each of at most this many runs, until their mean is precise, the runs are spent, or they have found
     * points that were missed.
     */
    private Estimate inBlocks(String stage, long cost, List<double[]> missed, Block block) {
        List<Share> found = new ArrayList<>();
        Moments moments = Moments.EMPTY;
        long stream = seed;
        for (double wanted = BLOCKS; wanted >= 1 && (found.isEmpty() || left() >= cost); ) {
            int first = found.size();
            int count = (int) Math.max(1, Math.min(wanted, (double) left() / (double) cost));
            found.addAll(fanout.map(
                    stage,
                    margin,
                    count,
                    (shared, index) -> block.estimate(
                            shared, RandomStreams.derive(stream, "block", first + index), first + index)));
            runs += cost * count;
            moments = Moments.of(found.stream().mapToDouble(Share::estimate).toArray(), found.size());
            found.subList(first, found.size()).forEach(share -> missed.addAll(share.missed()));
            double more =
                    (moments.mean() > 0 ? needed(moments.variance()) / Math.pow(moments.mean(), 2) : 2.0 * found.size())
                            - found.size();
            wanted = more <= 0 || !missed.isEmpty() ? 0 : Vectors.clamp(more, BLOCKS / 2.0, 4.0 * found.size());
        }
        if (found.size() < 2 || moments.mean() == 0) {
            return new Estimate(moments.mean(), 0, 1);
        }
        // The blocks' estimates are skewed, which an interval on the log scale allows for.
        double factor =
                Math.exp(TDistribution.of(found.size() - 1.0).inverseCumulativeProbability(Normal.cdf(Normal.Z95))
                        * moments.standardError()
                        / moments.mean());
        return new Estimate(moments.mean(), moments.mean() / factor, moments.mean() * factor);
    }

    /**
     * With the design point. Runs with no result, if they are left out, are taken out of the whole unless that has been
     * done.
     */
    private EventReliability result(Estimate value, String method, boolean conditional) {
        double whole = margin.simulation().ignoresFailures() && !conditional ? 1 - undefined : 1;
        Margin.Counted counted = new Margin.Counted(margin, Math.max(0, allowance - runs()));
        double[] point = search.nearest()
                .map(start -> new DesignPoint(counted).polished(start, new Gaussians(seed, "design point", 0)))
                .orElse(new double[0]);
        runs += counted.runs();
        DoubleUnaryOperator share = part -> whole > 0 ? Vectors.clamp(part / whole, 0, 1) : 1;
        return new EventReliability(
                margin.requirement().text(),
                new Estimate(
                        share.applyAsDouble(value.estimate()),
                        share.applyAsDouble(value.lower()),
                        share.applyAsDouble(value.upper())),
                point,
                method);
    }
}
