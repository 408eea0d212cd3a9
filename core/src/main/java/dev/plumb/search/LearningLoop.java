package dev.plumb.search;

import dev.plumb.active.LearningPolicy;
import dev.plumb.active.RunBudget;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Internal;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Simulation;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.search.learn.Policies;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Optimises a costly model within a fixed budget of runs. It runs a space-filling plan, then batches where they can
 * most improve the answer, and last some fresh runs that check it. An emulator steers where it can, and then also
 * chooses the random inputs and may stop early.
 *
 * <p>The idea is that of D. R. Jones, M. Schonlau and W. J. Welch, "Efficient global optimization of expensive
 * black-box functions", Journal of Global Optimization 13 (1998), 455-492. Unlike that paper it allows noise and
 * constraints, and runs in batches.
 *
 * @param initial runs in the first plan
 * @param batch runs between fits
 * @param check runs at the answer
 */
public record LearningLoop(int budget, int initial, int batch, int check) {
    /** The fewest runs that check the answer of a random model; heuristic. */
    private static final int MIN_CHECK = 3;

    /** One run in this many goes to the check; heuristic. */
    private static final int BUDGET_PER_CHECK = 10;

    /** At most one run in this many goes to an emulator's first plan; heuristic. */
    private static final int BUDGET_PER_PLAN = 5;

    /** Batches after the first plan; heuristic. */
    private static final int BATCHES = 10;

    /** The same for an emulator, and the most runs that check one; heuristic. */
    private static final int EMULATOR_BATCHES = 30;

    private static final int MAX_EMULATOR_CHECK = 10;

    /**
     * What the loop found.
     *
     * @param runs every run in order, the checks last
     * @param checked the answer as the fresh runs see it; a constraint is unmet only if they refute it
     * @param checkRuns how many there were
     * @param tested whether those runs were placed to test an emulator, which has since learnt from them
     * @param history the answer after each fit
     * @param chanceOfRunning at the answer, learnt from every run; empty if none failed
     */
    public record Outcome(
            List<Run> runs,
            Fit fit,
            SurrogateSearch search,
            Optimum checked,
            @Internal int checkRuns,
            @Internal boolean tested,
            @Internal History history,
            @Internal OptionalDouble chanceOfRunning) {
        @Internal
        public Outcome {}

        public Outcome(List<Run> runs, Fit fit, SurrogateSearch search, Optimum checked) {
            this(runs, fit, search, checked, 0, false, new History(List.of()), OptionalDouble.empty());
        }

        /**
         * The predicted figures, but the check's wherever it refutes a constraint or finds the objective infinitely
         * bad.
         */
        public Optimum optimum() {
            Optimum predicted = search.optimum();
            if (!Arrays.equals(predicted.design(), checked.design())) {
                return predicted;
            }
            return new Optimum(
                    predicted.design(),
                    Double.isInfinite(checked.objective().estimate()) ? checked.objective() : predicted.objective(),
                    IntStream.range(0, predicted.constraints().size())
                            .mapToObj(c -> {
                                Optimum.Verdict verdict =
                                        predicted.constraints().get(c);
                                return checked.constraints().get(c).satisfied()
                                        ? verdict
                                        : checked.constraints().get(c);
                            })
                            .toList(),
                    predicted.worstAt());
        }
    }

    public LearningLoop {
        InputException.require(check >= 1, "learn.check", "at least 1", check);
        InputException.require(
                budget >= Runs.FEWEST + check,
                "budget",
                "at least " + (Runs.FEWEST + check) + " for the method learn",
                budget);
        InputException.require(
                initial >= Runs.FEWEST && initial <= budget - check,
                "learn.initial",
                "from " + Runs.FEWEST + " to " + (budget - check),
                initial);
        InputException.require(batch >= 1, "learn.batch", "at least 1", batch);
    }

    /**
     * A tenth of the budget for the check, or one run if nothing is random; half for the plan; the rest in ten batches.
     * These shares are heuristic.
     */
    public static LearningLoop of(int budget, boolean random) {
        int check = random ? Math.max(MIN_CHECK, budget / BUDGET_PER_CHECK) : 1;
        int initial = Math.max(Runs.FEWEST, budget / 2);
        return new LearningLoop(
                budget, initial, Math.max(2, (budget - check - initial + (BATCHES - 1)) / BATCHES), check);
    }

    /**
     * A small first plan and small batches, which suit an emulator: two runs for each input, but at most a fifth of the
     * budget, and some thirty batches. These numbers are heuristic.
     */
    public static LearningLoop of(int budget, Simulation simulation, boolean noisy) {
        int most = Math.min(budget, LearningPolicy.OPTIMUM.maxSteered());
        int inputs =
                simulation.space().free().length + InputSpace.of(simulation).visible().length;
        int check = noisy || simulation.isRandom() || new Scenarios(simulation.space()).any()
                ? Math.max(MIN_CHECK, Math.min(MAX_EMULATOR_CHECK, most / BUDGET_PER_CHECK))
                : 1;
        return new LearningLoop(
                budget,
                Math.max(Runs.FEWEST, Math.min(2 * (inputs + 1), budget / BUDGET_PER_PLAN)),
                Math.max(1, most / EMULATOR_BATCHES),
                check);
    }

    @Internal
    public RunBudget runs() {
        return new RunBudget(budget, initial, batch, check);
    }

    public Outcome run(
            Campaign campaign,
            Goal goal,
            FitSettings fitting,
            SearchSettings searching,
            Fanout fanout,
            Journal journal) {
        return new LearnSearch(runs(), Policies.DEFAULT, campaign, goal, fitting, searching, fanout, journal).run();
    }
}
