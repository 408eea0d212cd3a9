package dev.plumb.search.learn;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningState;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.emulated.EmulatedAnswer;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.SampledGoal;
import dev.plumb.surrogate.EmulatorChoice;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One use of the method learn: the runs, the final fit and search, and the fresh runs that check the answer.
 *
 * <p>An emulator is tested on the check runs, and then learns from them. If it no longer calls the design met, the design
 * is moved. Where runs are exact, the answer is the best of them.
 */
public final class LearnSearch {
    private final LearningLoop loop;
    private final LearningTask task;
    private final Goal goal;
    private final Journal journal;
    private final LearningCurve curve;
    private final EmulatorRule emulating;
    private final ImprovementRule plain;
    private final LearningState state;
    private final Learner learner;
    private final RunLoop batches;
    private final FreshRuns fresh;

    public LearnSearch(
            LearningLoop loop,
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
        this.curve = new LearningCurve(campaign, goal);
        this.emulating = new EmulatorRule(task, policies, curve);
        this.plain = new ImprovementRule(task, curve);
        this.state = new LearningState(
                simulation,
                InputSpace.of(simulation),
                goal.names(),
                fitting.assumptions(),
                policies.learning(),
                searching.seed(),
                fanout);
        this.learner = new Learner(
                state,
                emulating,
                FirstRuns.of(campaign, task.space(), loop.initial(), searching.seed()),
                loop.budget(),
                loop.check());
        this.batches = new RunLoop(learner, campaign, journal);
        this.fresh = new FreshRuns(campaign, goal, searching, journal);
    }

    /**
     * Whether a study begins with an emulator. With auto it does, unless it asks for more than means of runs whose
     * randomness is all hidden behind seeds.
     */
    public static boolean emulates(Simulation simulation, Goal goal, Estimator estimator) {
        return estimator == Estimator.EMULATOR
                || (estimator == Estimator.AUTO
                        && (!simulation.isRandom()
                                || InputSpace.of(simulation).visible().length > 0
                                || SampledGoal.hasOnlyMeans(goal)));
    }

    public LearningLoop.Outcome run() {
        if (!emulates(task.simulation(), goal, task.fitting().estimator())) {
            learner.follow(plain);
            batches.start().run(loop.batch());
            return predicted(fitAsNoise());
        }
        batches.start().runUntil(loop.budget() / 2, loop.batch());
        if (scatterIsUnexplained()) {
            learner.follow(plain);
            batches.run(
                    Math.max(loop.batch(), LearningLoop.of(loop.budget(), true).batch()));
            learner.follow(emulating);
        }
        while (true) {
            batches.run(loop.batch());
            if (!updated() || (state.inputs(state.runs()).rows() < Runs.FEWEST && !state.exhausted())) {
                return predicted(fitAsNoise());
            }
            EmulatorSurrogate emulated = state.surrogate();
            Fit fit = EmulatorChoice.choose(
                    emulated,
                    emulating.acquisition().answer(),
                    drawnRuns().filter(runs -> !isExact()).map(task::table),
                    goal.statistics(),
                    task.fitting(),
                    task.fanout(),
                    journal);
            Optional<LearningLoop.Outcome> outcome = fit.surrogate().estimator() == Estimator.EMULATOR
                    ? checked(emulated, fit)
                    : Optional.of(predicted(fit));
            if (outcome.isPresent()) {
                return outcome.get();
            }
        }
    }

    /** Whether a run gives its design's figures exactly. */
    private boolean isExact() {
        return state.emulator().filter(emulator -> emulator.dimension() == 0).isPresent();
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

    /** The runs whose random inputs were drawn at random. Empty if too few were. */
    private Optional<List<Run>> drawnRuns() {
        return Optional.of(state.runs().stream().filter(state::wasDrawn).toList())
                .filter(drawn -> drawn.size()
                        >= EmulatorChoice.MIN_NATURAL_SHARE * state.runs().size());
    }

    private Fit fitAsNoise() {
        return Fit.learn(task.table(state.runs()), task.fitting(), task.fanout(), journal);
    }

    /**
     * Fresh draws at a design. The check gets what earlier studies have left of the budget, if that is less than its
     * share. An exact model is run once at most.
     */
    private Matrix repeats(double[] design) {
        int wanted = !isExact() || !state.repeatable()
                ? loop.check()
                : runsAt(design).isEmpty() ? 1 : 0;
        int count = Math.max(0, Math.min(wanted, loop.budget() - state.asked()));
        return task.withDraws(Matrix.of(count, design.length, (i, k) -> design[k]), state.asked());
    }

    private List<Run> runsAt(double[] design) {
        return state.runs().stream()
                .filter(run -> Arrays.equals(design, Arrays.copyOf(run.row(), design.length)))
                .toList();
    }

    private Optimum byFreshRuns(double[] design, List<Run> checks) {
        return fresh.verdicts(design, checks, plan());
    }

    private List<Run> plan() {
        return state.runs().subList(0, Math.min(state.runs().size(), loop.initial()));
    }

    private LearningLoop.Outcome predicted(Fit fit) {
        SurrogateSearch search = SurrogateSearch.run(
                fit.surrogate(),
                state.failuresByDesign(),
                task.space(),
                goal,
                task.searching(),
                task.fanout(),
                journal);
        double[] design = search.optimum().design();
        List<Run> checks = batches.check(repeats(design), true);
        Optimum checked = byFreshRuns(design, checks);
        fresh.compare(search.optimum(), checked);
        FailureModel failures = state.failuresByDesign();
        return new LearningLoop.Outcome(
                state.runs(),
                fit,
                search,
                checked,
                checks.size(),
                false,
                curve.history(),
                failures.any()
                        ? OptionalDouble.of(failures.atDesigns(Matrix.ofRow(design))[0])
                        : OptionalDouble.empty());
    }

    /**
     * Check runs near a design's limit states. Each batch is placed by a fit that has seen those before it, so that a
     * doubt which one raises can still be settled.
     */
    private List<Run> tests(double[] design) {
        Matrix repeats = repeats(design);
        List<Run> tests = new ArrayList<>();
        while (tests.size() < repeats.rows()) {
            Matrix drawn = repeats.rowRange(
                    tests.size(), Math.min(repeats.rows(), tests.size() + batches.together(loop.batch())));
            updated();
            Matrix chosen =
                    journal.time("steering", () -> emulating.acquisition().checks(design, tests.size(), drawn.rows()));
            tests.addAll(batches.check(learner.withSeedsOf(drawn, chosen), false));
        }
        return tests;
    }

    /** Tests the emulator's answer, and lets it learn from the tests. Empty if they refute it and there are runs left. */
    private Optional<LearningLoop.Outcome> checked(EmulatorSurrogate unchecked, Fit fit) {
        EmulatedAnswer first = new EmulatedAnswer(emulating.acquisition());
        Measurement found = journal.time("refinement", first::find);
        double[] design = found.optimum().design();
        boolean untried = runsAt(design).isEmpty();
        boolean seesInputs = state.space().visible().length > 0;
        boolean tests = seesInputs && emulating.tails().isPresent();
        List<Run> checks = tests ? tests(design) : batches.check(repeats(design), true);
        EmulatorSurrogate surrogate = updated() ? state.surrogate() : unchecked;
        boolean allRan = checks.stream().noneMatch(Run::failed);
        boolean missed = allRan
                && isExact()
                && untried
                && found.feasible()
                && !ConstraintChecks.isOnAim(byFreshRuns(design, checks));
        if (!checks.isEmpty()
                && (((state.refuted() || !allRan) && !learner.settled()) || missed)
                && state.asked() < learner.limit()) {
            return Optional.empty();
        }
        Runs seen = state.table(checks);
        Optimum checked = seesInputs && seen.size() > 1 && (tests || allRan)
                ? ConstraintChecks.unlessRefuted(
                        first.measure(unchecked.emulator().corrected(state.inputs(checks), seen.values()), design)
                                .optimum())
                : byFreshRuns(design, checks);
        EmulatedAnswer last = new EmulatedAnswer(emulating.acquisition());
        Measurement again = journal.time("refinement", () -> last.measure(surrogate.emulator(), design));
        Measurement predicted = again.feasible() && allRan && (!isExact() || ConstraintChecks.isOnAim(again.optimum()))
                ? again
                : journal.time("refinement", last::find);
        Optional<Optimum> known = isExact()
                ? fresh.bestRun(task.space(), state.runs(), plan(), predicted.optimum(), design)
                : Optional.empty();
        Measurement answer =
                known.map(run -> new Measurement(run, List.of(run.objective()))).orElse(predicted);
        if (known.isPresent()) {
            checked = known.get();
        } else if (Arrays.equals(answer.optimum().design(), design)) {
            fresh.compare(answer.optimum(), checked);
        } else {
            journal.note("the design was moved after the check runs, to allow for what they showed");
        }
        if (allRan && !checks.isEmpty() && known.isEmpty()) {
            learner.warnIfRefuted("check", journal);
        }

        SurrogateSearch search = last.around(answer, surrogate, task.searching(), journal);
        learner.noteBudgetLeft(!search.bestPossible().notable(), journal);
        return Optional.of(new LearningLoop.Outcome(
                state.runs(),
                new Fit(surrogate, fit.validations(), fit.reason()),
                search,
                checked,
                known.map(run -> runsAt(run.design()).size()).orElse(checks.size()),
                tests,
                curve.history(),
                search.chanceOfRunning()));
    }
}
