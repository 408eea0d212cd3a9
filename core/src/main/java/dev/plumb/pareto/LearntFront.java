package dev.plumb.pareto;

import dev.plumb.active.ActiveLearning;
import dev.plumb.active.EmulatorLearner;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.search.predicted.ChanceOfRunning;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The front of a costly model, from a budget of runs.
 *
 * @param runs every run, in order
 */
public record LearntFront(PredictedFront predicted, Fit fit, List<Run> runs) {
    /** The last runs may miss the emulator by this many standard errors; heuristic. */
    private static final double REFUTED = 3;

    /** With at most this many points. No runs are set aside for a check, since each batch tests the fit before it. */
    public static LearntFront run(
            LearningLoop loop,
            Campaign campaign,
            Tradeoff tradeoff,
            int points,
            FitSettings fitting,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        Simulation simulation = campaign.simulation();
        DesignSpace space = simulation.spaceWithin(tradeoff.first().constraints());
        List<Run> runs = new ArrayList<>(campaign.adoptEarlier());
        int most = Math.min(loop.budget(), Math.min(EmulatorFitter.MAX_RUNS, runs.size() + LearnSearch.MAX_STEERED));
        campaign.expect(most);
        Matrix plan = LearnSearch.plan(simulation, space, loop.initial(), settings.seed());
        runs.addAll(journal.time(
                "runs", () -> campaign.runOrAdopt(plan.rowRange(Math.min(plan.rows(), runs.size()), plan.rows()))));
        campaign.riskFailures();
        EmulatorLearner learner = new EmulatorLearner(
                simulation,
                InputSpace.of(simulation),
                tradeoff.names(),
                fitting.assumptions(),
                settings.seed(),
                fanout);
        new ActiveLearning(most, loop.batch())
                .extend(runs, campaign, new FrontRule(learner, simulation, tradeoff, most, settings), journal);
        EmulatorSurrogate surrogate = new EmulatorSurrogate(
                learner.table(runs),
                learner.finalFit(runs, loop.budget(), most, journal),
                fitting.assumptions(),
                new double[0]);
        if (learner.surprise() > REFUTED) {
            journal.warn("the last runs missed the emulator by " + Text.number(learner.surprise(), 2)
                    + " standard errors; its intervals are widened for that, but more runs would be safer");
        }
        learner.failures()
                .filter(region -> region.countsAgainst() && !region.varies())
                .ifPresent(region -> journal.warn(
                        "the failed runs show no pattern, so the front's probabilities are for runs that do not fail"));
        Optional<ChanceOfRunning> running = learner.failures()
                .map(region ->
                        ChanceOfRunning.of(region, learner.inputs(runs, true).columnRange(0, space.size())));
        return new LearntFront(
                PredictedFront.find(
                        surrogate, running, learner.failures(), space, tradeoff, points, settings, fanout, journal),
                new Fit(surrogate, surrogate.validations(), "it steered the runs"),
                runs);
    }
}
