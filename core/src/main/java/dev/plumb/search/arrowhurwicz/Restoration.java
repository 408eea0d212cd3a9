package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Moments;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Fanout;
import dev.plumb.search.DirectSettings;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Moves the replicas' mean on to the constraints by Newton steps, and tests whether it is stationary. The iteration
 * meets a constraint only on average over its steps, which is not the same as meeting it at their average.
 *
 * <p>A noisy inequality is aimed at from far enough inside for the check to show that it is met. A probability is
 * linearised as its normal quantile. All distances are in the unit cube, so nothing depends on units.
 */
final class Restoration {
    /** The most Newton steps on the full sample; heuristic. */
    private static final int NOISY_STEPS = 4;

    /** The most further steps for the noise-free constraints alone; heuristic. */
    private static final int EXACT_STEPS = 8;

    /** The most linearisations on the full sample: the steps, one for the slack, and three probes. */
    private static final int PASSES = NOISY_STEPS + 4;

    /** The fewest draws in a block, and those of a step for noise-free constraints; heuristic. */
    private static final int MIN_DRAWS = 16;

    /** The most draws in a block, which holds their terms; heuristic. */
    private static final int MAX_DRAWS = 250_000;

    /** How far inside a noise-free inequality the answer lies; well above rounding error. */
    private static final double CLEARANCE = 1e-9;

    /** The length of a probe for a better design, unless {@link #PROBE_REACH} makes it less; heuristic. */
    private static final double PROBE = 0.005;

    /** The same, as a share of the distance over which the problem changes; heuristic. */
    private static final double PROBE_REACH = 0.05;

    /** The longest Newton step, in probes; heuristic. */
    private static final double MAX_STEP = 20;

    /** A share of a probe's length, or of the priced constraints' slope, that counts as none; heuristic. */
    private static final double NEGLIGIBLE = 0.1;

    /** A share of the objective's slope that counts as none where no constraint is priced; heuristic. */
    private static final double FLAT = 1e-3;

    /** A probe that the constraints cut to this share of its length shows nothing; heuristic. */
    private static final double STOPPED = 0.5;

    /** Standard errors by which a slope must fall to count; heuristic. */
    private static final double SIGNIFICANT = 4;

    /** A probability whose normal quantile is this far inside its bound is left out; heuristic. */
    private static final double FAR_INSIDE = 1.5;

    /** One that is this far inside its aim cannot be what holds the objective back; heuristic. */
    private static final double SLACK = 0.15;

    /** The restored position, and whether no better one was seen near it. */
    record Result(double[] position, boolean stationary, long evaluations) {}

    private final ArrowHurwiczRun.Setup setup;
    private final DirectSettings settings;
    private final double[] widths;
    private final double probe;
    private final int draws;
    private final Fanout fanout;
    private final List<HalfSpace> cuts = new ArrayList<>();
    private long evaluations;

    /**
     * For the replicas' last kernel widths and reach. It takes at most {@code budget} runs, given {@link #leastRuns}.
     */
    Restoration(
            ArrowHurwiczRun.Setup setup,
            DirectSettings settings,
            double[] widths,
            double reach,
            long budget,
            Fanout fanout) {
        this.setup = setup;
        this.settings = settings;
        this.widths = widths;
        this.probe = Math.min(PROBE, PROBE_REACH * reach);
        this.fanout = fanout;
        double affordable = MIN_DRAWS
                + ((double) budget - leastRuns(setup))
                        / ((double) PASSES * Linearisation.BLOCKS * Linearisation.mostRunsPerDraw(setup));
        int wanted = Math.max(Linearisation.GRADIENT_DRAWS, settings.check() / Linearisation.BLOCKS);
        this.draws = (int) Math.min(Math.min(MAX_DRAWS, wanted), affordable);
    }

    /** The runs that a budget must leave for it. */
    static double leastRuns(ArrowHurwiczRun.Setup setup) {
        return (double) (PASSES + EXACT_STEPS)
                * Linearisation.BLOCKS
                * (MIN_DRAWS * Linearisation.mostRunsPerDraw(setup) + Linearisation.mostRunsForCuts(setup));
    }

    /** From the replicas' mean, which was last moving in the direction {@code drift}. */
    Result from(double[] mean, double[] drift) {
        Linearisation here = takeUpSlack(linearise(mean, draws, fanout));
        double[] position = newtonStep(here);
        for (int i = 1; i < NOISY_STEPS && distance(position, here.position()) > NEGLIGIBLE * probe; i++) {
            here = linearise(position, draws, fanout);
            position = newtonStep(here);
        }
        position = restoreExactly(here, position);
        boolean stationary = stationary(here, position, drift);
        return new Result(position, stationary, evaluations);
    }

    private Linearisation linearise(double[] position, int count, Fanout where) {
        Linearisation result = Linearisation.at(setup, position, widths, count, where);
        evaluations += result.evaluations();
        return result;
    }

    /**
     * Moves on to the constraints and bounds that stop a step downhill, if the objective falls all the way there. Two
     * steps, one twice the other, are extrapolated back to none, which cancels their slide along the constraints.
     */
    private Linearisation takeUpSlack(Linearisation here) {
        List<HalfSpace> sides = withCuts(constraints(here));
        double[] from = here.position();
        double[] once = project(downhill(here, from, MAX_STEP * probe), sides).orElse(from);
        double[] twice =
                project(downhill(here, from, 2 * MAX_STEP * probe), sides).orElse(from);
        double[] to = HalfSpace.intoCube(Vectors.plus(once, -1, Vectors.plus(twice, -1, once)));
        double[] nearest = project(from, sides).orElse(from);
        if (!here.cuts().isEmpty() || distance(to, nearest) < CLEARANCE || distance(to, from) > MAX_STEP * probe) {
            return here;
        }
        Linearisation there = linearise(to, draws, fanout);
        double slope = setup.goal().sign() * Vectors.dot(there.gradient(0), Vectors.plus(to, -1, nearest));
        return slope < 0 && there.cuts().isEmpty() ? there : here;
    }

    /** The least move that meets the constraints. */
    private double[] newtonStep(Linearisation here) {
        cuts.addAll(here.cuts());
        double[] from = here.position();
        double[] to = project(from, withCuts(constraints(here))).orElse(from);
        return distance(to, from) <= MAX_STEP * probe ? to : along(from, Vectors.plus(to, -1, from), MAX_STEP * probe);
    }

    /** Newton steps for the noise-free constraints, which keep to the others' linearisation where they can. */
    private double[] restoreExactly(Linearisation full, double[] start) {
        Map<Integer, HalfSpace> sides = constraints(full);
        List<Integer> exact =
                sides.keySet().stream().filter(s -> exact(full, s)).toList();
        double[] position = start;
        for (int i = 0; i < EXACT_STEPS && !exact.isEmpty(); i++) {
            double[] from = position;
            Map<Integer, HalfSpace> fresh = constraints(linearise(from, MIN_DRAWS, Fanout.LOCAL));
            fresh.keySet().retainAll(exact);
            if (fresh.values().stream()
                    .allMatch(side ->
                            (side.equality() ? Math.abs(side.excess(from)) : side.excess(from)) < CLEARANCE / 2)) {
                break;
            }
            sides.putAll(fresh);
            position = project(from, withCuts(sides))
                    .or(() -> project(from, withCuts(fresh)))
                    .orElse(from);
        }
        return position;
    }

    private boolean exact(Linearisation here, int statistic) {
        return !setup.goal().statistics().get(statistic).isProbability()
                && here.terms(statistic).second() == 0;
    }

    /**
     * Probes along the steepest feasible descent, and then in two directions that follow a narrow valley: the conjugate
     * one, and the drift. The position is not stationary if the Lagrangian is still clearly falling at the end of a
     * probe.
     */
    private boolean stationary(Linearisation here, double[] position, double[] drift) {
        Map<Integer, HalfSpace> constraints = blocking(here, position);
        List<HalfSpace> sides = withCuts(constraints);
        double slope = Vectors.norm(here.gradient(0));
        Optional<HalfSpace.Projection> descent = HalfSpace.project(downhill(here, position, probe), sides);
        if (descent.isEmpty() || slope == 0) {
            return true;
        }
        double[] weights = new double[setup.goal().statistics().size()];
        weights[0] = setup.goal().sign() / slope;
        int index = 0;
        for (int s : constraints.keySet()) {
            weights[s] = setup.goal().constraints().get(s - 1).relation().sign()
                    * descent.get().multipliers()[index++]
                    / (probe * Vectors.norm(here.gradient(s)));
        }
        double[] gradient = here.gradient(weights);
        double[] held = Vectors.plus(gradient, -weights[0], here.gradient(0));
        // A priced constraint's slope is uncertain only in the variables that it depends on.
        ToDoubleFunction<double[]> least = move -> FLAT
                + NEGLIGIBLE
                        * IntStream.range(0, held.length)
                                .mapToDouble(k -> Math.abs(held[k] * move[k]))
                                .sum()
                        / Vectors.norm(move);
        List<double[]> directions = new ArrayList<>(List.of(drift));
        double[] step = Vectors.plus(descent.get().point(), -1, position);
        if (Vectors.norm(step) > least.applyAsDouble(step) * probe) {
            double[] end = project(along(position, step, probe), sides).orElse(position);
            Linearisation there = linearise(end, draws, fanout);
            if (falls(position, there, weights, least)) {
                return false;
            }
            double[] change = Vectors.plus(there.gradient(weights), -1, gradient);
            double[] steepest = Vectors.plus(new double[step.length], -1, there.gradient(weights));
            double[] conjugate =
                    Vectors.plus(steepest, -Vectors.dot(steepest, change) / Vectors.dot(step, change), step);
            directions.add(
                    Vectors.plus(new double[step.length], -Math.signum(Vectors.dot(conjugate, gradient)), conjugate));
        }
        return directions.stream()
                .map(direction ->
                        project(along(position, direction, probe), sides).orElse(position))
                .filter(end -> distance(end, position) > STOPPED * probe)
                .noneMatch(end -> falls(position, linearise(end, draws, fanout), weights, least));
    }

    /**
     * The constraints for a probe. A probability's gradient is blurred, so its value alone says whether it is active.
     */
    private Map<Integer, HalfSpace> blocking(Linearisation here, double[] position) {
        Map<Integer, HalfSpace> sides = new TreeMap<>();
        constraints(here).forEach((s, side) -> {
            if (!setup.goal().statistics().get(s).isProbability()) {
                sides.put(s, side);
            } else if (gap(here, s) > -SLACK) {
                sides.put(s, HalfSpace.of(position, 0, side.normal(), side.equality()));
            }
        });
        return sides;
    }

    /** Whether the weighted statistics fall faster than {@code least} at the end of a probe. */
    private boolean falls(double[] from, Linearisation end, double[] weights, ToDoubleFunction<double[]> least) {
        double[] move = Vectors.plus(end.position(), -1, from);
        double[] slopes = end.derivatives(weights, along(new double[from.length], move, 1));
        return Vectors.norm(move) > STOPPED * probe
                && end.cuts().isEmpty()
                && Vectors.mean(slopes) + SIGNIFICANT * Vectors.sd(slopes) / Math.sqrt(slopes.length)
                        < -least.applyAsDouble(move);
    }

    /** The linearised constraints by their statistic's index, without those that the design does not affect. */
    private Map<Integer, HalfSpace> constraints(Linearisation here) {
        Map<Integer, HalfSpace> sides = new TreeMap<>();
        for (int s = 1; s <= setup.goal().constraints().size(); s++) {
            Constraint constraint = setup.goal().constraints().get(s - 1);
            Moments terms = here.terms(s);
            int sign = constraint.relation().sign();
            double[] gradient = Vectors.plus(new double[here.position().length], sign, here.gradient(s));
            double length = Vectors.norm(gradient);
            double excess;
            if (constraint.statistic().isProbability()) {
                double gap = gap(here, s);
                excess = terms.second() == 0 || gap < -FAR_INSIDE
                        ? Double.NaN
                        : gap * Normal.density(Normal.probit(terms.mean()));
            } else {
                excess = constraint.excess(terms.mean())
                        + margin(constraint, terms) * Math.sqrt(terms.variance())
                        + (constraint.isEquality() ? 0 : CLEARANCE * length);
            }
            if (length > 0 && Double.isFinite(excess / length)) {
                sides.put(s, HalfSpace.of(here.position(), excess, gradient, constraint.isEquality()));
            }
        }
        return sides;
    }

    /** How far a probability's normal quantile is past its aim; negative inside. */
    private double gap(Linearisation here, int statistic) {
        Constraint constraint = setup.goal().constraints().get(statistic - 1);
        Moments terms = here.terms(statistic);
        int sign = constraint.relation().sign();
        double aim = scoreBound(constraint.bound(), -sign * margin(constraint, terms));
        return sign * (Normal.probit(terms.mean()) - Normal.probit(aim));
    }

    /**
     * How far inside its bound a statistic is aimed, in standard deviations of one term: what the check needs to call
     * it met, and then the errors of the check and of this sample.
     */
    private double margin(Constraint constraint, Moments terms) {
        double check = 1.0 / settings.check();
        return constraint.isEquality()
                ? 0
                : ConstraintChecks.margin(settings.confidence())
                        * (Math.sqrt(check) + Math.sqrt(check + 1.0 / (double) terms.count()));
    }

    /** The probability p that lies {@code shift} times √(p (1 − p)) from a bound: an end of Wilson's score interval. */
    private static double scoreBound(double bound, double shift) {
        double square = shift * shift;
        return (bound + square / 2 + shift * Math.sqrt(bound * (1 - bound) + square / 4)) / (1 + square);
    }

    private List<HalfSpace> withCuts(Map<Integer, HalfSpace> constraints) {
        List<HalfSpace> sides = new ArrayList<>(constraints.values());
        sides.addAll(cuts);
        return sides;
    }

    private double[] downhill(Linearisation here, double[] from, double length) {
        return along(from, here.gradient(0), -setup.goal().sign() * length);
    }

    private static double[] along(double[] from, double[] direction, double length) {
        double norm = Vectors.norm(direction);
        return norm > 0 ? Vectors.plus(from, length / norm, direction) : from;
    }

    private static Optional<double[]> project(double[] point, List<HalfSpace> sides) {
        return HalfSpace.project(point, sides).map(HalfSpace.Projection::point);
    }

    private static double distance(double[] left, double[] right) {
        return Vectors.norm(Vectors.plus(left, -1, right));
    }
}
