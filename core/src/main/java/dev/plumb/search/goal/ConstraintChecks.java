package dev.plumb.search.goal;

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
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.search.Rank;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Makes every verdict on a constraint, from its estimate and interval. Each {@code estimates} holds the objective's, then each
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
     * tolerance and its interval does not clearly miss.
     */
    public static Status status(Constraint constraint, Estimate value, double tolerance, double confidence) {
        if (refuted(constraint, value, tolerance)) {
            return Status.VIOLATED;
        }
        return constraint.violation(cautious(constraint, value, confidence)) <= tolerance
                        && !clearlyMisses(constraint, value, tolerance)
                ? Status.MET
                : Status.UNDECIDED;
    }

    /** Whether an equality lies further from an interval than that is wide. An exact value has no interval. */
    private static boolean clearlyMisses(Constraint constraint, Estimate value, double tolerance) {
        double width = value.upper() - value.lower();
        return constraint.isEquality()
                && width > 0
                && refuted(constraint, value, Math.max(width, Tolerance.AIM * tolerance));
    }

    /** How bad an inequality's statistic may be, with this one-sided confidence; an equality's estimate. */
    static double cautious(Constraint constraint, Estimate value, double confidence) {
        double share = constraint.isEquality() ? 0 : margin(confidence) / Normal.Z95;
        double end = constraint.relation().sign() > 0 ? value.upper() : value.lower();
        return share == 0 ? value.estimate() : value.estimate() + share * (end - value.estimate());
    }

    /** For a prediction, which satisfies a constraint only if it is met. */
    public static Optimum ifMet(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            double confidence) {
        return accepting(
                unlessRefuted(design, goal, estimates, tolerance, confidence),
                verdict -> verdict.status() == Status.MET);
    }

    /** The same, where the constraints that are met are known by their numbers. */
    static Optimum ifMet(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            IntPredicate met) {
        return accepting(
                verdicts(
                        design,
                        goal,
                        estimates,
                        tolerance,
                        c -> met.test(c)
                                        && !clearlyMisses(
                                                goal.constraints().get(c),
                                                estimates.get(1 + c),
                                                tolerance.applyAsDouble(
                                                        goal.constraints().get(c)))
                                ? Status.MET
                                : refuted(
                                                goal.constraints().get(c),
                                                estimates.get(1 + c),
                                                tolerance.applyAsDouble(
                                                        goal.constraints().get(c)))
                                        ? Status.VIOLATED
                                        : Status.UNDECIDED),
                verdict -> verdict.status() == Status.MET);
    }

    /** Each constraint is satisfied if its estimate meets it. */
    public static Optimum byEstimate(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            double confidence) {
        return accepting(
                unlessRefuted(design, goal, estimates, tolerance, confidence),
                verdict -> verdict.constraint().violation(verdict.value().estimate())
                        <= tolerance.applyAsDouble(verdict.constraint()));
    }

    /** Each constraint is satisfied unless it is violated. */
    public static Optimum unlessRefuted(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            double confidence) {
        return verdicts(
                design,
                goal,
                estimates,
                tolerance,
                c -> status(
                        goal.constraints().get(c),
                        estimates.get(1 + c),
                        tolerance.applyAsDouble(goal.constraints().get(c)),
                        confidence));
    }

    /** The same statuses, where each constraint is satisfied unless it is violated. */
    public static Optimum unlessRefuted(Optimum optimum) {
        return accepting(optimum, verdict -> verdict.status() != Status.VIOLATED);
    }

    private static Optimum verdicts(
            double[] design,
            Goal goal,
            List<Estimate> estimates,
            ToDoubleFunction<Constraint> tolerance,
            IntFunction<Status> statuses) {
        return new Optimum(
                design,
                estimates.get(0),
                IntStream.range(0, goal.constraints().size())
                        .mapToObj(c -> {
                            Status status = statuses.apply(c);
                            return new Optimum.Verdict(
                                    goal.constraints().get(c),
                                    estimates.get(1 + c),
                                    status != Status.VIOLATED,
                                    status,
                                    tolerance.applyAsDouble(goal.constraints().get(c)));
                        })
                        .toList());
    }

    private static Optimum accepting(Optimum optimum, Predicate<Optimum.Verdict> satisfied) {
        return new Optimum(
                optimum.design(),
                optimum.objective(),
                optimum.constraints().stream()
                        .map(one -> new Optimum.Verdict(
                                one.constraint(), one.value(), satisfied.test(one), one.status(), one.tolerance()))
                        .toList(),
                optimum.worstAt());
    }

    /** With these figures, and for each constraint the worst verdict among some scenarios. */
    static Optimum worstOf(double[] design, List<Estimate> estimates, List<Optimum> scenarios) {
        return new Optimum(
                design,
                estimates.get(0),
                IntStream.range(0, scenarios.get(0).constraints().size())
                        .mapToObj(c -> {
                            Optimum.Verdict worst = scenarios.stream()
                                    .map(one -> one.constraints().get(c))
                                    .max(Comparator.comparing(Optimum.Verdict::status)
                                            .thenComparing(one -> !one.satisfied()))
                                    .orElseThrow();
                            return new Optimum.Verdict(
                                    worst.constraint(),
                                    estimates.get(1 + c),
                                    worst.satisfied(),
                                    worst.status(),
                                    worst.tolerance());
                        })
                        .toList());
    }

    /** The same design with wider figures. No constraint becomes met, and each stays satisfied or not. */
    static Optimum restated(Optimum optimum, List<Estimate> estimates, double confidence) {
        return new Optimum(
                optimum.design(),
                estimates.get(0),
                IntStream.range(0, optimum.constraints().size())
                        .mapToObj(c -> {
                            Optimum.Verdict own = optimum.constraints().get(c);
                            Status status = status(own.constraint(), estimates.get(1 + c), own.tolerance(), confidence);
                            return new Optimum.Verdict(
                                    own.constraint(),
                                    estimates.get(1 + c),
                                    own.satisfied(),
                                    status == own.status() ? status : Status.UNDECIDED,
                                    own.tolerance());
                        })
                        .toList(),
                optimum.worstAt());
    }

    /** The same, with none of some constraints met. */
    public static Optimum doubting(Optimum optimum, Predicate<Constraint> doubted) {
        return new Optimum(
                optimum.design(),
                optimum.objective(),
                optimum.constraints().stream()
                        .map(one -> one.status() == Status.MET && doubted.test(one.constraint())
                                ? new Optimum.Verdict(
                                        one.constraint(), one.value(), false, Status.UNDECIDED, one.tolerance())
                                : one)
                        .toList(),
                optimum.worstAt());
    }

    /** Whether each estimate meets its constraint, without spending an equality's tolerance. */
    public static boolean isOnAim(Optimum optimum) {
        return optimum.constraints().stream()
                .allMatch(verdict ->
                        verdict.constraint().violation(verdict.value().estimate())
                                <= Tolerance.AIM * verdict.tolerance());
    }

    /** For a design at which no run was made. */
    public static Optimum unchecked(double[] design, Goal goal) {
        return verdicts(
                design,
                goal,
                Collections.nCopies(goal.statistics().size(), Estimate.exact(Double.NaN)),
                constraint -> 0,
                c -> Status.UNDECIDED);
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
