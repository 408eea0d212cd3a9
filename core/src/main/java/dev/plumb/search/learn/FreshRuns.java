package dev.plumb.search.learn;

import dev.plumb.numeric.Matrix;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.StatisticsAccumulator;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.execution.DerivedColumns;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Judges an answer by runs at its design whose random inputs were drawn at random. */
record FreshRuns(Campaign campaign, Goal goal, SearchSettings searching, Journal journal) {
    /** A checked objective that agrees with the prediction to this many digits agrees with it; heuristic. */
    private static final int DIGITS = 4;

    /** The plan gives each quantity's scale. */
    Optimum verdicts(double[] design, List<Run> checks, List<Run> plan) {
        return verdicts(design, checks, plan, journal);
    }

    private Optimum verdicts(double[] design, List<Run> checks, List<Run> plan, Journal told) {
        if (checks.isEmpty()) {
            return ConstraintChecks.unchecked(design, goal);
        }
        Simulation simulation = campaign.simulation().deriving(goal.statistics());
        // A program may have noise of its own, which shows only as a difference between its runs.
        MonteCarlo.Row fresh = StatisticsAccumulator.of(simulation, goal.statistics(), goal.worseSides(), checks)
                .row(simulation.isRandom() || !Run.agree(checks));
        ConstraintChecks.warnOfFailures(simulation, fresh, told);
        return ConstraintChecks.unlessRefuted(
                design,
                goal,
                fresh.estimates(),
                Tolerance.fromRuns(
                        simulation.over(goal.narrow(simulation.space())),
                        plan.stream()
                                .map(new DerivedColumns(simulation)::extend)
                                .map(Run::row)
                                .toList()),
                searching.confidence());
    }

    /** Warns where the runs contradict the prediction. */
    void compare(Optimum predicted, Optimum checked) {
        if (Double.isNaN(checked.objective().estimate())) {
            journal.warn(
                    "no run at the recommended design gave a result, or none was left in the budget, so nothing about it has been checked");
            return;
        }
        double gap = Math.max(
                checked.objective().lower() - predicted.objective().upper(),
                predicted.objective().lower() - checked.objective().upper());
        // A difference that the message could not show is rounding.
        if (gap > 0
                && Double.isFinite(checked.objective().estimate())
                && !Text.number(checked.objective().estimate(), DIGITS)
                        .equals(Text.number(predicted.objective().estimate(), DIGITS))) {
            journal.warn("fresh runs put the objective at "
                    + Text.number(checked.objective().estimate()) + ", not the predicted "
                    + Text.number(predicted.objective().estimate()) + "; trust the fresh runs");
        }
        checked.constraints().stream()
                .filter(verdict -> !verdict.satisfied())
                .forEach(verdict -> journal.warn("fresh runs show that "
                        + Text.quote(verdict.constraint().text()) + " is not met: they give "
                        + Text.number(verdict.value().estimate())));
    }

    /**
     * For a model whose runs are exact, the best of them that is feasible. Empty if there is none, or if the design
     * that was checked was not, and another is predicted to be surely better.
     */
    Optional<Optimum> bestRun(DesignSpace space, List<Run> runs, List<Run> plan, Optimum predicted, double[] checked) {
        Optional<Optimum> best = runs.stream()
                .filter(run -> !run.failed() && space.contains(Arrays.copyOf(run.row(), space.size())))
                .map(run -> verdicts(Arrays.copyOf(run.row(), space.size()), List.of(run), plan, Journal.silent()))
                .filter(run -> run.feasible() && ConstraintChecks.isOnAim(run))
                .min(Comparator.comparing(run -> ConstraintChecks.rank(goal, run)));
        double promised = goal.maximize()
                ? predicted.objective().lower()
                : predicted.objective().upper();
        return best.filter(run -> !predicted.feasible()
                || goal.sign() * (run.objective().estimate() - promised) <= 0
                || Arrays.equals(
                        run.design(), campaign.asWritten(Matrix.ofRow(checked)).row(0)));
    }
}
