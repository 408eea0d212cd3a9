package dev.plumb.search.learn;

import dev.plumb.active.Learner;
import dev.plumb.active.LearningState;
import dev.plumb.active.RunBudget;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.Scenarios;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.emulated.EmulatedAnswer;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.Measurement;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The end of the method learn: the search of the last fit, and the fresh runs that check its answer.
 *
 * <p>An emulator is tested on the check runs, and then learns from them. If it no longer calls the design met, the design
 * is moved. Where runs are exact, the answer is the best of them.
 */
record CheckedAnswer(
        RunBudget loop,
        LearningTask task,
        LearningState state,
        Learner learner,
        EmulatorRule emulating,
        RunLoop batches,
        FreshRuns fresh,
        LearningCurve curve,
        Journal journal) {
    /**
     * Fresh draws at a design. The check gets what earlier studies have left of the budget, if that is less than its
     * share. An exact model is run once at most.
     */
    private Matrix repeats(double[] design) {
        int wanted = !isExact() || !state.repeatable()
                ? loop.check()
                : runsAt(design).isEmpty() ? 1 : 0;
        int count = Math.max(0, Math.min(wanted, (int) (learner.room() + loop.budget() - learner.limit())));
        return task.withDraws(Matrix.of(count, design.length, (i, k) -> design[k]), state.asked());
    }

    /** Whether one run gives its design's figures. */
    private boolean isExact() {
        return state.isExact() && !hasScenarios();
    }

    private boolean hasScenarios() {
        return task.goal().statistics().stream().anyMatch(new Scenarios(task.space())::affect);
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

    /** The answer of an estimator that does not learn from the check. */
    LearningLoop.Outcome predicted(Fit fit) {
        SurrogateSearch search = SurrogateSearch.run(
                fit.surrogate(),
                state.failuresByDesign(),
                task.space(),
                task.goal(),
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
            journal.time("steering", learner::update);
            Matrix chosen =
                    journal.time("steering", () -> emulating.acquisition().checks(design, tests.size(), drawn.rows()));
            if (state.isExact()
                    && state.repeatable()
                    && tests.stream()
                            .anyMatch(
                                    run -> Arrays.equals(Arrays.copyOf(run.row(), chosen.columns()), chosen.row(0)))) {
                break;
            }
            tests.addAll(batches.check(learner.withSeedsOf(drawn, chosen), false));
        }
        return tests;
    }

    /** Tests the emulator's answer, and lets it learn from the tests. Empty if they refute it and there are runs left. */
    Optional<LearningLoop.Outcome> emulated(EmulatorSurrogate unchecked, Fit fit) {
        EmulatedAnswer first = new EmulatedAnswer(emulating.acquisition());
        Measurement found = journal.time("refinement", first::find);
        double[] design = found.optimum().design();
        boolean untried = runsAt(design).isEmpty();
        boolean seesInputs = state.space().visible().length > 0;
        boolean tests = (seesInputs && emulating.tails().isPresent()) || hasScenarios();
        List<Run> checks = tests ? tests(design) : batches.check(repeats(design), true);
        EmulatorSurrogate surrogate = journal.time("steering", learner::update) ? state.surrogate() : unchecked;
        boolean allRan = checks.stream().noneMatch(Run::failed);
        EmulatedAnswer last = new EmulatedAnswer(emulating.acquisition());
        Measurement again = journal.time("refinement", () -> last.measure(surrogate.emulator(), design));
        boolean shaken = state.refuted() || !allRan || !again.feasible();
        boolean missed = allRan
                && isExact()
                && untried
                && found.feasible()
                && !ConstraintChecks.isOnAim(byFreshRuns(design, checks));
        if (!checks.isEmpty() && ((shaken && !learner.settled()) || missed) && learner.room() >= 1) {
            return Optional.empty();
        }
        Runs seen = state.table(checks);
        Optimum checked = (hasScenarios() ? seen.size() > 0 : seesInputs && seen.size() > 1 && (tests || allRan))
                ? ConstraintChecks.unlessRefuted(
                        first.measure(unchecked.emulator().corrected(state.inputs(checks), seen.values()), design)
                                .optimum())
                : byFreshRuns(design, checks);
        Measurement predicted = again.feasible() && allRan && (!isExact() || ConstraintChecks.isOnAim(again.optimum()))
                ? again
                : journal.time("refinement", last::find);
        Optional<Optimum> known = isExact()
                ? fresh.bestRun(task.space().searched(), state.runs(), plan(), predicted.optimum(), design)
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
                chanceOfRunning(search, known.isPresent())));
    }

    /** An exact model that has run at a design shows it to lie outside the region that fails, however near the edge. */
    private OptionalDouble chanceOfRunning(SurrogateSearch search, boolean hasRun) {
        return search.chanceOfRunning().stream()
                .map(chance ->
                        hasRun ? Math.max(chance, state.failuresByDesign().background()) : chance)
                .findAny();
    }
}
