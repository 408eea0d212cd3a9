package dev.plumb.search.learn;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningPolicy;
import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.active.Trial;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.FitSettings;
import java.util.List;
import java.util.Optional;

/**
 * The runs to make next for a model that Plumb does not run itself. They come from the same {@link Learner} as those of
 * the method learn.
 *
 * @param inputs a row for each run
 * @param planned how many of them, from the first, belong to the first plan
 */
public record Suggestions(Matrix inputs, int planned) {

    /** The budget by which the first plan is sized; heuristic. */
    private static final int USUAL_BUDGET = 60;

    /**
     * As many as the settings ask for, from any number of finished runs. Fewer only if no others would teach anything.
     *
     * @param simulation whose model is never called
     * @param ofFront the rule to follow in place of the usual ones, for several objectives
     */
    public static Suggestions of(
            Simulation simulation,
            Tradeoff tradeoff,
            Optional<NextRunRule> ofFront,
            List<Run> finished,
            FitSettings fitting,
            SearchSettings searching,
            Fanout fanout) {
        Goal goal = tradeoff.first();
        LearningTask task = new LearningTask(
                simulation, simulation.spaceWithin(goal.constraints()), goal, fitting, searching, fanout);
        LearningCurve curve = new LearningCurve(Campaign.of(simulation, fanout), goal);
        Matrix pending = searching.pending();
        int total = finished.size() + pending.rows() + searching.suggestions();
        boolean emulates = LearnSearch.emulates(simulation, goal, fitting.estimator())
                && (LearnSearch.needsEmulator(simulation)
                        || total
                                <= Math.min(
                                        EmulatorFitter.MAX_RUNS,
                                        finished.size() + LearningPolicy.OPTIMUM.maxSteered()));
        Learner learner = new Learner(
                new LearningState(
                        simulation,
                        InputSpace.of(simulation).covering(finished),
                        tradeoff.names(),
                        fitting.assumptions(),
                        LearningPolicy.BY_HAND,
                        searching.seed(),
                        fanout),
                ofFront.orElseGet(() ->
                        emulates ? new EmulatorRule(task, Policies.DEFAULT, curve) : new ImprovementRule(task, curve)),
                FirstRuns.after(
                        finished,
                        pending,
                        simulation,
                        task.space(),
                        LearningLoop.of(USUAL_BUDGET, simulation, true).runs(),
                        searching.seed()),
                Integer.MAX_VALUE,
                0);
        learner.add(pending, true);
        int planned = Math.min(learner.planned(), searching.suggestions());
        List<double[]> rows = learner.askFor(searching.suggestions()).stream()
                .map(Trial::inputs)
                .toList();
        return new Suggestions(Matrix.ofRows(rows, simulation.inputCount()), Math.min(planned, rows.size()));
    }
}
