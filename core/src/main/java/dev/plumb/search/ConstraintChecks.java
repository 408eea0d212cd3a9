package dev.plumb.search;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Optimum.Status;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Judges constraints by their estimates and intervals. Each {@code estimates} holds the objective's, then each
 * constraint's.
 */
public final class ConstraintChecks {
    private ConstraintChecks() {}

    /** The margin for a confidence, in standard errors. */
    public static double margin(double confidence) {
        InputException.require(
                confidence >= 0.5 && confidence < 1, "confidence", "at least 0.5 and below 1", confidence);
        return Normal.quantile(confidence);
    }

    /**
     * Whether a constraint's whole interval lies beyond its bound and its tolerance, or it has no finite value.
     */
    public static boolean refuted(Constraint constraint, Estimate value, double tolerance) {
        return !Double.isFinite(value.estimate())
                || constraint.violation(Vectors.clamp(constraint.bound(), value.lower(), value.upper())) > tolerance;
    }

    /**
     * An inequality is met if it holds with this one-sided confidence, and an equality if its estimate is within the
     * tolerance.
     */
    public static Status status(Constraint constraint, Estimate value, double tolerance, double confidence) {
        if (refuted(constraint, value, tolerance)) {
            return Status.VIOLATED;
        }
        double share = constraint.isEquality() ? 0 : margin(confidence) / Normal.Z95;
        double end = constraint.relation().sign() > 0 ? value.upper() : value.lower();
        double judged = share == 0 ? value.estimate() : value.estimate() + share * (end - value.estimate());
        return constraint.violation(judged) <= tolerance ? Status.MET : Status.UNDECIDED;
    }

    /** The verdict on a prediction, which satisfies its constraint only if it is met. */
    public static Optimum.Verdict predicted(Constraint constraint, Estimate value, boolean met, double tolerance) {
        return new Optimum.Verdict(
                constraint,
                value,
                met,
                met ? Status.MET : refuted(constraint, value, tolerance) ? Status.VIOLATED : Status.UNDECIDED);
    }

    /** Each constraint is satisfied if its estimate meets it. */
    public static Optimum byEstimate(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            double confidence) {
        Optimum judged = unlessRefuted(design, goal, estimates, tolerance, confidence);
        return new Optimum(
                design,
                judged.objective(),
                judged.constraints().stream()
                        .map(verdict -> new Optimum.Verdict(
                                verdict.constraint(),
                                verdict.value(),
                                verdict.constraint().violation(verdict.value().estimate())
                                        <= tolerance.applyAsDouble(verdict.constraint()),
                                verdict.status()))
                        .toList());
    }

    /** Each constraint is satisfied unless it is violated. */
    public static Optimum unlessRefuted(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            double confidence) {
        return new Optimum(
                design,
                estimates.get(0),
                IntStream.range(0, goal.constraints().size())
                        .mapToObj(c -> {
                            Constraint constraint = goal.constraints().get(c);
                            Status status = status(
                                    constraint, estimates.get(1 + c), tolerance.applyAsDouble(constraint), confidence);
                            return new Optimum.Verdict(
                                    constraint, estimates.get(1 + c), status != Status.VIOLATED, status);
                        })
                        .toList());
    }

    /** The same verdicts, where each constraint is satisfied unless it is violated. */
    public static Optimum unlessRefuted(Optimum optimum) {
        return new Optimum(
                optimum.design(),
                optimum.objective(),
                optimum.constraints().stream()
                        .map(one -> new Optimum.Verdict(
                                one.constraint(), one.value(), one.status() != Status.VIOLATED, one.status()))
                        .toList());
    }

    /** For a design at which no run was made. */
    public static Optimum unchecked(double[] design, Goal goal) {
        Estimate unknown = Estimate.exact(Double.NaN);
        return new Optimum(
                design,
                unknown,
                goal.constraints().stream()
                        .map(constraint -> new Optimum.Verdict(constraint, unknown, true, Status.UNDECIDED))
                        .toList());
    }

    /** A prediction, with the failed runs that show no pattern counted against each of its probabilities. */
    public static Optimum withScatteredFailures(
            Goal goal, Optimum optimum, FailureModel failures, double confidence, Journal journal) {
        if (goal.statistics().stream().anyMatch(Statistic::isProbability)) {
            failures.scattered().report(optimum.design(), journal);
        }
        int[] sides = goal.worseSides();
        return new Optimum(
                optimum.design(),
                failures.scattered().counted(optimum.design(), goal.objective(), sides[0], optimum.objective()),
                IntStream.range(1, sides.length)
                        .mapToObj(s -> {
                            Optimum.Verdict own = optimum.constraints().get(s - 1);
                            Estimate value = failures.scattered()
                                    .counted(optimum.design(), own.constraint().statistic(), sides[s], own.value());
                            return value.equals(own.value())
                                    ? own
                                    : predicted(
                                            own.constraint(),
                                            value,
                                            status(own.constraint(), value, 0, confidence) == Status.MET,
                                            0);
                        })
                        .toList());
    }

    /** Judges a solver's answer by fresh runs, and warns of those that failed and of close calls. */
    public static Optimum checked(
            Simulation simulation,
            double[] design,
            Goal goal,
            MonteCarlo.Row fresh,
            ToDoubleFunction<Constraint> tolerance,
            double confidence,
            Journal journal) {
        Optimum optimum = unlessRefuted(design, goal, fresh.estimates(), tolerance, confidence);
        warnOfFailures(simulation, fresh, journal);
        warnOfCloseCalls(optimum, "a larger check may settle it", journal);
        return optimum;
    }

    /** Says how the runs that failed at the answer were counted. */
    public static void warnOfFailures(Simulation simulation, MonteCarlo.Row fresh, Journal journal) {
        if (fresh.failed() > 0) {
            journal.warn(fresh.failed() + " of the runs at the design failed"
                    + (fresh.failure().isEmpty() ? "" : " (the first: " + fresh.failure() + ")")
                    + (simulation.ignoresFailures()
                            ? ", and are left out of its figures"
                            : ", and count against it"
                                    + (fresh.measured().stream().anyMatch(one -> Double.isInfinite(one.estimate()))
                                            ? ", so some figures are infinitely bad"
                                            : "")
                                    + "; model.on-failure: ignore leaves them out"));
        }
    }

    /** Feasible designs by their objective, then the others by their violation, and last those with no estimate. */
    public static Rank rank(Goal goal, Optimum judged) {
        double violation = judged.constraints().stream()
                .filter(verdict -> !verdict.satisfied())
                .mapToDouble(verdict ->
                        verdict.constraint().violation(verdict.value().estimate()))
                .sum();
        return new Rank(
                Double.isFinite(judged.objective().estimate()) ? 0 : 1,
                violation,
                goal.sign() * judged.objective().estimate());
    }

    /** Warns of each constraint that is undecided. */
    public static void warnOfCloseCalls(Optimum optimum, String remedy, Journal journal) {
        for (Optimum.Verdict verdict : optimum.constraints()) {
            if (verdict.status() == Status.UNDECIDED) {
                DoubleFunction<String> shown =
                        verdict.constraint().statistic().isProbability() ? Text::probability : Text::number;
                Estimate value = verdict.constraint().statistic().shown(verdict.value());
                journal.warn(Text.quote(verdict.constraint().text()) + " is too close to call: its 95% interval is "
                        + shown.apply(value.lower()) + " to " + shown.apply(value.upper()) + "; " + remedy);
            }
        }
    }
}
