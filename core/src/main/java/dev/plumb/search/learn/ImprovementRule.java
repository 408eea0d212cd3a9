package dev.plumb.search.learn;

import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Journal;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.Runs;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rule of the method learn that takes the random inputs for noise: fit a surrogate to the runs so far, and run where
 * it expects most improvement. If too few designs have any promise, the batch is filled from a Latin hypercube. Both keep
 * away from designs that are likely to fail.
 */
final class ImprovementRule implements NextRunRule {
    /** The most designs in the grid that is searched between batches; heuristic. */
    private static final int STEERING_GRID = 4096;

    /** Risky designs are run only while under this share of the runs has failed; heuristic. */
    private static final double AFFORDABLE_FAILURES = 0.6 * Campaign.DEFAULT_FAILURE_SHARE;

    private final LearningTask task;
    private final LearningCurve curve;
    private final Deque<double[]> contenders = new ArrayDeque<>();
    private FailureModel failures = FailureModel.NONE;

    ImprovementRule(LearningTask task, LearningCurve curve) {
        this.task = task;
        this.curve = curve;
    }

    @Override
    public boolean emulates() {
        return false;
    }

    private static long stream(LearningState state) {
        return RandomStreams.derive(state.seed(), "steering", state.asked());
    }

    @Override
    public boolean update(LearningState state) {
        Runs table = task.table(state.runs());
        failures = state.failuresByDesign();
        contenders.clear();
        if (table.size() < Runs.FEWEST) {
            return false;
        }
        DesignSpace space = task.space();
        int free = Math.max(1, space.free().length);
        int points = free > DesignSpace.MOST_GRID_VARIABLES
                ? 0
                : Math.min(space.defaultGridPoints(), (int) Math.round(Math.pow(STEERING_GRID, 1.0 / free)));
        Journal quiet = Journal.silent();
        SurrogateSearch search = SurrogateSearch.run(
                Fit.unvalidated(table, task.fitting(), task.fanout(), quiet),
                failures,
                space,
                task.goal(),
                new SearchSettings(points, task.searching().confidence(), stream(state)),
                task.fanout(),
                quiet);
        curve.saw(
                state.runs().size(), search.optimum().design(), search.optimum().objective());
        Arrays.stream(affordable(search, state.runs().size()))
                .mapToObj(search.contenders().survey().designs()::row)
                .forEach(contenders::add);
        return true;
    }

    /**
     * The contenders to run. About half of those at the edge of a failing region fail, and too many failures stop a
     * study. So once many have failed, it takes the recommended design and those that are as likely to run.
     */
    private int[] affordable(SurrogateSearch search, int done) {
        double[] chance = search.contenders().survey().chanceOfRunning();
        return failures.varies() && failures.failed().rows() >= AFFORDABLE_FAILURES * done
                ? IntStream.range(0, chance.length)
                        .filter(i -> search.surveyor().ranking().limits().shortfall(chance[i]) == 0)
                        .toArray()
                : search.next(chance.length);
    }

    @Override
    public Matrix propose(LearningState state, int count) {
        Matrix pending = state.pending();
        contenders.removeIf(design -> IntStream.range(0, pending.rows())
                .anyMatch(i -> Arrays.equals(design, Arrays.copyOf(pending.row(i), design.length))));
        List<double[]> designs = Stream.generate(contenders::remove)
                .limit(Math.min(count, contenders.size()))
                .toList();
        return task.withDraws(
                Matrix.stack(List.of(
                        Matrix.ofRows(designs, task.space().size()),
                        task.spread(count - designs.size(), failures, stream(state)))),
                state.asked());
    }

    @Override
    public Matrix explore(LearningState state, int count) {
        return task.withDraws(task.spread(count, failures, stream(state)), state.asked());
    }
}
