package dev.plumb.search.learn;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningState;
import dev.plumb.active.RunBudget;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.InputSpace;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.goal.SampledGoal;
import dev.plumb.surrogate.EmulatorChoice;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Optional;

/** One use of the method learn: which rule chooses the runs, which estimator is fitted to them, and when the study ends. */
public final class LearnSearch {
    private final RunBudget loop;
    private final LearningTask task;
    private final Goal goal;
    private final Journal journal;
    private final EmulatorRule emulating;
    private final ImprovementRule plain;
    private final LearningState state;
    private final Learner learner;
    private final RunLoop batches;
    private final CheckedAnswer answer;

    public LearnSearch(
            RunBudget loop,
            Policies policies,
            Campaign campaign,
            Goal goal,
            FitSettings fitting,
            SearchSettings searching,
            Fanout fanout,
            Journal journal) {
        Simulation simulation = campaign.simulation();
        simulation.deriving(goal.statistics());
        this.loop = loop;
        this.task = new LearningTask(
                simulation, simulation.spaceWithin(goal.constraints()), goal, fitting, searching, fanout);
        this.goal = goal;
        this.journal = journal;
        LearningCurve curve = new LearningCurve(campaign, goal);
        this.emulating = new EmulatorRule(task, policies, curve);
        this.plain = new ImprovementRule(task, curve);
        FirstRuns start = FirstRuns.of(campaign, task.space(), loop, searching.seed());
        this.state = new LearningState(
                simulation,
                InputSpace.of(simulation).covering(start.earlier()),
                goal.names(),
                fitting.assumptions(),
                policies.learning(),
                searching.seed(),
                fanout);
        this.learner = new Learner(state, emulating, start, loop.budget(), loop.check());
        this.batches = new RunLoop(learner, campaign, journal);
        this.answer = new CheckedAnswer(
                loop,
                task,
                state,
                learner,
                emulating,
                batches,
                new FreshRuns(campaign, goal, searching, journal),
                curve,
                journal);
    }

    /**
     * Whether a study begins with an emulator. With auto it does, unless it asks for more than means of runs whose
     * randomness is all hidden behind seeds.
     */
    public static boolean emulates(Simulation simulation, Goal goal, Estimator estimator) {
        return estimator == Estimator.EMULATOR
                || needsEmulator(simulation)
                || (estimator == Estimator.AUTO
                        && (!simulation.isRandom()
                                || InputSpace.of(simulation).visible().length > 0
                                || SampledGoal.hasOnlyMeans(goal)));
    }

    /** Whether a study has cases, intervals or levels, among which only an emulator can choose. */
    public static boolean needsEmulator(Simulation simulation) {
        return simulation.space().chosen().size() < simulation.space().size();
    }

    public LearningLoop.Outcome run() {
        if (!emulates(task.simulation(), goal, task.fitting().estimator())) {
            learner.follow(plain);
            batches.start().run(loop.batch());
            return answer.predicted(fitAsNoise());
        }
        batches.start().runUntil((int) loop.budget() / 2, loop.batch());
        if (scatterIsUnexplained()) {
            learner.follow(plain);
            batches.run(Math.max(
                    loop.batch(), LearningLoop.of((int) loop.budget(), true).batch()));
            learner.follow(emulating);
        }
        while (true) {
            batches.run(loop.batch());
            if ((!updated() || (state.inputs(state.runs()).rows() < Runs.FEWEST && !state.exhausted()))
                    && !needsEmulator(task.simulation())) {
                return answer.predicted(fitAsNoise());
            }
            EmulatorSurrogate emulated = state.surrogate();
            Fit fit = EmulatorChoice.choose(
                    emulated,
                    emulating.acquisition().answer(),
                    drawnRuns().filter(runs -> !state.isExact()).map(task::table),
                    goal.statistics(),
                    task.fitting(),
                    task.fanout(),
                    journal);
            Optional<LearningLoop.Outcome> outcome = fit.surrogate().estimator() == Estimator.EMULATOR
                    ? answer.emulated(emulated, fit)
                    : Optional.of(answer.predicted(fit));
            if (outcome.isPresent()) {
                return outcome.get();
            }
        }
    }

    private boolean updated() {
        return journal.time("steering", learner::update);
    }

    /**
     * Whether, halfway, the study should pass to the estimators that take the random inputs for noise. For means alone an
     * emulator serves as well, as long as it can steer every run.
     */
    private boolean scatterIsUnexplained() {
        boolean means = SampledGoal.hasOnlyMeans(goal);
        return task.fitting().estimator() == Estimator.AUTO
                && !learner.settled()
                && drawnRuns().isPresent()
                && !(updated() && (emulating.explains() || (means && learner.limit() == loop.budget() - loop.check())));
    }

    /** The runs whose random inputs were drawn at random. Empty if too few were, or only an emulator can use them. */
    private Optional<List<Run>> drawnRuns() {
        return Optional.of(state.runs().stream().filter(state::wasDrawn).toList())
                .filter(drawn -> !needsEmulator(task.simulation())
                        && drawn.size()
                                >= EmulatorChoice.MIN_NATURAL_SHARE
                                        * state.runs().size());
    }

    private Fit fitAsNoise() {
        return Fit.learn(task.table(state.runs()), task.fitting(), task.fanout(), journal);
    }
}
