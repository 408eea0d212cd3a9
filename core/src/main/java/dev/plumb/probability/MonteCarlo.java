package dev.plumb.probability;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.execution.Evaluator;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Estimates statistics at some designs by running the model many times at each (plain Monte Carlo). Every design sees
 * the same draws, so that differences between designs are less noisy. With many designs a task takes some designs and
 * returns only their estimates, so the driver's memory does not grow with the samples; with few, a task takes some of
 * the samples.
 *
 * @param sides on which side of each statistic a failed run counts; empty if failed runs are left out
 */
public record MonteCarlo(
        Simulation simulation,
        List<Statistic> statistics,
        int samples,
        long seed,
        @Internal int[] sides) implements Serializable {
    /** Draws in each random stream; heuristic. Changing it changes seeded results. */
    private static final int BLOCK = 2048;

    /** From this many designs on, tasks share out the designs instead of the samples; heuristic. */
    private static final int MANY_DESIGNS = 64;

    /** The most tasks, unless memory calls for more; heuristic. */
    private static final int MAX_TASKS = 512;

    /** Values that one task may hold for quantiles; heuristic. */
    private static final int MAX_KEPT = 20_000_000;

    /** Designs that a task takes when there are many; heuristic. */
    private static final int DESIGNS_PER_TASK = 16;

    /** Such a task aims to hold {@link #MAX_KEPT} over this many values; heuristic. */
    private static final int MEMORY_HEADROOM = 4;

    /**
     * The estimates at one design.
     *
     * @param failed runs in which the model failed
     * @param failure why the first of them did, if that is known; else empty
     */
    public record Row(
            List<Measured> measured, long failed, @Internal String failure) implements Serializable {
        @Internal
        public Row {}

        public Row(List<Measured> measured, long failed) {
            this(measured, failed, "");
        }

        public List<Estimate> estimates() {
            return measured.stream().map(Measured::value).toList();
        }
    }

    /** Failed runs are left out of the figures. */
    public MonteCarlo(Simulation simulation, List<Statistic> statistics, int samples, long seed) {
        this(simulation, statistics, samples, seed, new int[0]);
    }

    /** For a goal's objective and constraints. Failed runs count against each, unless the simulation ignores them. */
    public static MonteCarlo of(Simulation simulation, Goal goal, int samples, long seed) {
        return new MonteCarlo(simulation, goal.statistics(), samples, seed, goal.worseSides());
    }

    @Internal
    public MonteCarlo {
        InputException.require(samples >= 1, "samples", "at least 1", samples);
        long tails = tails(statistics);
        InputException.require(
                tails * samples <= MAX_KEPT,
                "samples",
                "at most " + MAX_KEPT / Math.max(1, tails) + " with a quantile or cvar",
                samples);
        simulation = simulation.deriving(statistics);
        statistics = List.copyOf(statistics);
        samples = simulation.isRandom() ? samples : 1;
    }

    /** For a cheap model, whose runs are not kept. */
    public List<Row> at(Matrix designs, Fanout fanout) {
        if (designs.rows() < MANY_DESIGNS && (tails(statistics) == 0 || (long) samples * designs.rows() <= MAX_KEPT)) {
            int tasks = Math.min(MAX_TASKS, blocks());
            return finish(fanout.reduce(
                    "reference",
                    this,
                    tasks,
                    (job, task) -> job.accumulate(
                            designs, share(job.blocks(), task, tasks), share(job.blocks(), task + 1, tasks)),
                    MonteCarlo::merge));
        }
        long kept = tails(statistics) * samples;
        int tasks = (int) Math.min(
                designs.rows(),
                Math.max(
                        Math.min(MAX_TASKS, designs.rows() / DESIGNS_PER_TASK + 1),
                        designs.rows() * kept / (MAX_KEPT / MEMORY_HEADROOM)));
        return fanout
                .map(
                        "reference",
                        designs,
                        tasks,
                        (all, task) -> finish(accumulate(
                                all.rowRange(share(all.rows(), task, tasks), share(all.rows(), task + 1, tasks)),
                                0,
                                blocks())))
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** On the same draws, for a costly model, whose runs are stored. */
    public List<Row> at(Matrix designs, Campaign campaign) {
        Matrix draws =
                Matrix.stack(IntStream.range(0, blocks()).mapToObj(this::draws).toList());
        int count = Math.multiplyExact(designs.rows(), samples);
        List<Run> runs = campaign.run(simulation.inputs(
                Matrix.of(count, designs.columns(), (i, k) -> designs.get(i / samples, k)),
                Matrix.of(count, draws.columns(), (i, k) -> draws.get(i % samples, k))));
        return finish(IntStream.range(0, designs.rows())
                .mapToObj(d -> StatisticsAccumulator.of(
                        simulation, statistics, sides, runs.subList(d * samples, (d + 1) * samples)))
                .toList());
    }

    private int blocks() {
        return (samples - 1) / BLOCK + 1;
    }

    private static int share(int total, int part, int parts) {
        return (int) ((long) total * part / parts);
    }

    private Matrix draws(int block) {
        return simulation
                .random()
                .common(Math.min(BLOCK, samples - block * BLOCK), new Gaussians(seed, "reference", block));
    }

    private List<StatisticsAccumulator> accumulate(Matrix designs, int fromBlock, int toBlock) {
        Evaluator evaluator = new Evaluator(simulation);
        StatisticsAccumulator.Builder builder =
                new StatisticsAccumulator.Builder(simulation, statistics, sides, Math.min(BLOCK, samples));
        List<StatisticsAccumulator> accumulators =
                Stream.generate(() -> builder.take("")).limit(designs.rows()).toList();

        for (int block = fromBlock; block < toBlock; block++) {
            Matrix draws = draws(block);
            for (int d = 0; d < designs.rows(); d++) {
                runAll(evaluator.design(designs.row(d)), draws, builder);
                accumulators.get(d).merge(builder.take(evaluator.failure()));
            }
        }
        return accumulators;
    }

    private static void runAll(Evaluator evaluator, Matrix draws, StatisticsAccumulator.Builder builder) {
        evaluator.prefetch(draws.rows(), i -> evaluator.draw(draws, i));
        for (int i = 0; i < draws.rows(); i++) {
            builder.add(evaluator.draw(draws, i).runOrNan());
        }
    }

    private static List<StatisticsAccumulator> merge(
            List<StatisticsAccumulator> earlier, List<StatisticsAccumulator> later) {
        for (int d = 0; d < earlier.size(); d++) {
            earlier.get(d).merge(later.get(d));
        }
        return earlier;
    }

    private List<Row> finish(List<StatisticsAccumulator> accumulators) {
        return accumulators.stream()
                .map(accumulator -> accumulator.row(simulation.isRandom()))
                .toList();
    }

    /** How many quantiles and cvars there are. */
    private static long tails(List<Statistic> statistics) {
        return statistics.stream()
                .flatMap(statistic -> statistic.parts().stream())
                .filter(part -> part.level() > 0)
                .count();
    }
}
