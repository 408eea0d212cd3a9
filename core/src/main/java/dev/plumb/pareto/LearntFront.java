package dev.plumb.pareto;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningPolicy;
import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.active.RunBudget;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.InputSpace;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import java.util.List;

/**
 * The front of a costly model, from a budget of runs.
 *
 * @param runs every run, in order
 */
public record LearntFront(PredictedFront predicted, Fit fit, List<Run> runs) {

    /** The rule that steers the runs. */
    public static NextRunRule rule(Simulation simulation, Tradeoff tradeoff, SearchSettings settings) {
        return new FrontRule(simulation, tradeoff, settings);
    }

    /** With at most this many points. No runs are set aside for a check, since each batch tests the fit before it. */
    public static LearntFront run(
            RunBudget loop,
            Campaign campaign,
            Tradeoff tradeoff,
            int points,
            FitSettings fitting,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        Simulation simulation = campaign.simulation();
        DesignSpace space = simulation.spaceWithin(tradeoff.first().constraints());
        FirstRuns start = FirstRuns.of(campaign, space, loop, settings.seed());
        LearningState state = new LearningState(
                simulation,
                InputSpace.of(simulation).covering(start.earlier()),
                tradeoff.names(),
                fitting.assumptions(),
                LearningPolicy.FRONT,
                settings.seed(),
                fanout);
        Learner learner = new Learner(state, new FrontRule(simulation, tradeoff, settings), start, loop.budget(), 0);
        new RunLoop(learner, campaign, journal).start().run(loop.batch());

        EmulatorSurrogate surrogate = journal.time("fits", state::surrogate);
        learner.warnIfRefuted("last", journal);
        PredictedFront front =
                PredictedFront.find(surrogate, state.failures(), space, tradeoff, points, settings, fanout, journal);
        learner.noteBudgetLeft(true, journal);
        return new LearntFront(front, new Fit(surrogate, surrogate.validations(), "it steered the runs"), state.runs());
    }
}
