package dev.plumb.search;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.search.gradient.MinMaxStep;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A local, gradient-based minimiser of a {@link SmoothProblem} within the variables' bounds. It minimises the exact
 * penalty function f + π max(0, c), where f is the objective and c the largest constraint. Each step solves a
 * linearised problem, and is halved until it gains enough (Armijo's rule). Variables are scaled by their ranges and
 * functions by their gradients at the start, and π rises until steps head for feasibility.
 *
 * <p>The metric is either learnt by BFGS, which makes this sequential quadratic programming, or a multiple of the
 * identity that follows the accepted step lengths, which is the algorithm of Pshenichnyi, Pironneau and Polak.
 *
 * <p>A step into a region where the problem is not finite is halved like any other that fails. When no step makes
 * progress at a point that is not stationary, the metric is reset; if that does not help, the descent has stalled.
 *
 * <p>For the former see J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition, Springer, 2006, chapter 18;
 * for the latter, E. Polak, Optimization: Algorithms and Consistent Approximations, Springer, 1997, section 2.4.1. The
 * scaling, the rule for π and the adaptive multiple of the identity are Plumb's own.
 */
public final class Descent {
    /** The length of the first step, in shares of the variables' ranges; heuristic. */
    private static final double FIRST_STEP = 0.2;

    /** A shorter step, in the same units, counts as no progress; heuristic. */
    private static final double MIN_STEP = 1e-7;

    /** A scaled violation below this counts as none; heuristic. */
    private static final double FEASIBLE = 1e-8;

    /** π stops rising here; heuristic. */
    private static final double MAX_PENALTY = 1e5;

    /** The share of its predicted gain that a step must achieve; heuristic. */
    private static final double ARMIJO = 0.1;

    /** The most halvings of one step; heuristic. */
    private static final int MAX_BACKTRACKS = 20;

    /** π at the start; heuristic. */
    private static final int FIRST_PENALTY = 2;

    /** The factor by which π rises; heuristic. */
    private static final int PENALTY_GROWTH = 3;

    /** π rises while a step would leave more than this share of the violation; heuristic. */
    private static final double VIOLATION_LEFT = 0.9;

    /** A constraint's scale is at least this share of its distance from the bound; heuristic. */
    private static final double FLAT_SCALE = 0.1;

    /** A point is stationary if a step with the first metric promises a scaled gain below this; heuristic. */
    private static final double STATIONARY = 1e-5;

    /** The most halvings of a step from a stationary point; heuristic. */
    private static final int STATIONARY_BACKTRACKS = 2;

    /** The most resets of the metric on one problem; heuristic. */
    private static final int MAX_RESETS = 3;

    /** How far ahead, in shares of the ranges, the other side of a kink is sought; heuristic. */
    private static final double KINK_DISTANCE = 1e-4;

    /** Rounds of the search for the flattest blend of the gradients on two sides of a kink; heuristic. */
    private static final int BLEND_ROUNDS = 20;

    /** After this many halvings the metric is rescaled instead of updated by BFGS; heuristic. */
    private static final int BFGS_BACKTRACKS = 4;

    /** Scales the metric after a full step, so that the next step is longer; heuristic. */
    private static final double METRIC_RELAXATION = 0.8;

    /** Damping starts below this share of the expected curvature (Nocedal and Wright, procedure 18.2). */
    private static final double POWELL_THRESHOLD = 0.2;

    /** One minus {@link #POWELL_THRESHOLD}. */
    private static final double POWELL_COMPLEMENT = 0.8;

    /** The most Newton steps that {@link #restore} takes; heuristic. */
    private static final int RESTORE_ROUNDS = 10;

    /** The scaled violation that {@link #restore} may leave in an equality; heuristic. */
    private static final double RESTORED = 1e-11;

    /** How far inside a broken inequality {@link #restore} aims, in the same units; heuristic. */
    private static final double INSET = 1e-9;

    /** π in the steps of {@link #restore}; heuristic. */
    private static final int RESTORE_PENALTY = 1000;

    private final DesignSpace space;
    private final int[] free;
    private boolean quasiNewton;
    private final double[] scales;
    private SmoothProblem problem;
    private double[] position;
    private SmoothProblem.Point point;
    private Matrix metric;
    private double penalty = FIRST_PENALTY;
    private int resets;
    private boolean converged;
    private boolean laboured;

    /** Starts at a design, and evaluates it. */
    public Descent(DesignSpace space, SmoothProblem problem, double[] start, boolean quasiNewton) {
        this(space, problem, start, problem.at(start, true), quasiNewton);
    }

    /** Starts at a design that has been evaluated with its gradients. */
    @Internal
    public Descent(
            DesignSpace space, SmoothProblem problem, double[] start, SmoothProblem.Point raw, boolean quasiNewton) {
        this.space = space;
        this.free = space.free();
        this.quasiNewton = quasiNewton;
        this.problem = problem;
        this.position = Vectors.pick(space.toUnit(start), free);
        this.metric = identity(1 / FIRST_STEP);
        if (!raw.finite()) {
            throw new InputException("the model or its gradient is not finite at " + space.describe(start)
                    + "; give each variable another start, or use the method cross-entropy");
        }
        this.scales = Vectors.of(raw.values().length, s -> {
            double slope =
                    Vectors.norm(Vectors.of(free.length, f -> raw.gradients().get(s, free[f]) * slope(f, start)));
            // A constraint that is flat here is scaled by its distance from the bound.
            double scale = s == 0 ? slope : Math.max(slope, FLAT_SCALE * Math.abs(raw.values()[s]));
            return scale > 0 ? scale : 1;
        });
        this.point = scaled(raw, start);
    }

    private Matrix identity(double factor) {
        return Matrix.of(free.length, free.length, (i, j) -> i == j ? factor : 0);
    }

    private double slope(int index, double[] design) {
        return space.get(free[index]).slope(design[free[index]]);
    }

    private SmoothProblem.Point scaled(SmoothProblem other, double[] unit, boolean withGradients) {
        double[] design = design(unit);
        return scaled(other.at(design, withGradients), design);
    }

    private SmoothProblem.Point scaled(SmoothProblem.Point raw, double[] design) {
        return new SmoothProblem.Point(
                Vectors.of(scales.length, s -> raw.values()[s] / scales[s]),
                Matrix.of(
                        scales.length,
                        raw.gradients().columns() == 0 ? 0 : free.length,
                        (s, f) -> raw.gradients().get(s, free[f]) * slope(f, design) / scales[s]));
    }

    private double[] design(double[] unit) {
        double[] all = new double[space.size()];
        for (int f = 0; f < free.length; f++) {
            all[free[f]] = unit[f];
        }
        return space.fromUnit(all);
    }

    public double[] design() {
        return design(position);
    }

    public double objective() {
        return point.values()[0] * scales[0];
    }

    /** The largest violation, in shares of the variables' ranges. */
    public double violation() {
        return point.violation();
    }

    /** The penalty function, in the objective's units. */
    public double cost() {
        return merit(point) * scales[0];
    }

    private double merit(SmoothProblem.Point at) {
        return at.values()[0] + penalty * at.violation();
    }

    /** The objective and each constraint, in their own units. */
    @Internal
    public double[] values() {
        return Vectors.of(scales.length, s -> point.values()[s] * scales[s]);
    }

    /** Whether the last {@link #step} ended the descent at a stationary point, and not by stalling. */
    @Internal
    public boolean converged() {
        return converged;
    }

    /** Whether the last step had to be halved many times, so that a small gain does not show that little is left. */
    @Internal
    public boolean laboured() {
        return laboured;
    }

    /** The largest ratio of a function's scale in this descent to its scale in another, or for a constraint the reverse. */
    @Internal
    public double coarseness(Descent other) {
        return Vectors.max(Vectors.of(
                scales.length, s -> Math.max(scales[s] / other.scales[s], s > 0 ? other.scales[s] / scales[s] : 0)));
    }

    /** From here on the metric is learnt by BFGS. */
    @Internal
    public void learnMetric() {
        quasiNewton = true;
    }

    /**
     * Goes on from a design with another version of the problem, such as one with more samples. Returns false, and
     * changes nothing, if that version is not finite there.
     */
    @Internal
    public boolean switchTo(SmoothProblem other, double[] design) {
        SmoothProblem.Point raw = other.at(design, true);
        if (!raw.finite()) {
            return false;
        }
        position = Arrays.equals(design, design()) ? position : Vectors.pick(space.toUnit(design), free);
        problem = other;
        point = scaled(raw, design);
        resets = 0;
        converged = false;
        return true;
    }

    /** One iteration. False if no step makes progress. */
    public boolean step() {
        converged = false;
        MinMaxStep found = direction();
        if (advance(found, stationary(point) ? STATIONARY_BACKTRACKS : MAX_BACKTRACKS)) {
            return true;
        }
        converged = stationary(point) || stationaryOnKink();
        if (converged || resets == MAX_RESETS) {
            return false;
        }
        resets++;
        metric = identity(1 / FIRST_STEP);
        return advance(direction(), MAX_BACKTRACKS);
    }

    /** The line search. True if it moves by more than {@link #MIN_STEP}. */
    private boolean advance(MinMaxStep found, int backtracks) {
        double length = 1;
        for (int backtrack = 0;
                backtrack <= backtracks && found.gain() > 0 && length * Vectors.norm(found.step()) > MIN_STEP;
                backtrack++, length /= 2) {
            double[] next = Vectors.plus(position, length, found.step());
            SmoothProblem.Point trial = scaled(problem, next, backtrack == 0);
            if (trial.finite() && merit(trial) <= merit(point) - ARMIJO * length * found.gain()) {
                trial = backtrack == 0 ? trial : scaled(problem, next, true);
                if (!trial.finite()) {
                    continue;
                }
                metric = quasiNewton && backtrack < BFGS_BACKTRACKS
                        ? bfgs(Vectors.plus(next, -1, position), trial, found.multipliers())
                        : metric.scaled(backtrack == 0 ? METRIC_RELAXATION : 1 / length);
                position = next;
                point = trial;
                laboured = backtrack >= BFGS_BACKTRACKS;
                return true;
            }
        }
        return false;
    }

    /** Judged with the first metric, because a learnt one can grow until every step is short. */
    private MinMaxStep steepest(SmoothProblem.Point at) {
        return MinMaxStep.of(at, position, identity(1 / FIRST_STEP), penalty);
    }

    /** What the steepest step promises, with any fall in the violation counted once and not π times. */
    private double promise(SmoothProblem.Point at) {
        MinMaxStep step = steepest(at);
        return step.solved()
                ? step.gain() - (penalty - 1) * Math.max(0, at.violation() - step.violation())
                : Double.POSITIVE_INFINITY;
    }

    private boolean stationary(SmoothProblem.Point at) {
        MinMaxStep step = steepest(at);
        return promise(at) <= STATIONARY && at.violation() - step.violation() <= STATIONARY;
    }

    /** At a kink no gradient vanishes, but a blend of those on its two sides may (Clarke's condition). */
    private boolean stationaryOnKink() {
        double[] step = steepest(point).step();
        if (!(Vectors.norm(step) > 0)) {
            return false;
        }
        SmoothProblem.Point beyond =
                scaled(problem, Vectors.plus(position, Math.min(1, KINK_DISTANCE / Vectors.norm(step)), step), true);
        if (!beyond.finite() || jumps(beyond)) {
            return false;
        }
        DoubleFunction<SmoothProblem.Point> blend = share -> {
            Matrix slopes = point.gradients().scaled(1 - share);
            slopes.addScaled(share, beyond.gradients());
            return new SmoothProblem.Point(point.values(), slopes);
        };
        double low = 0;
        double high = 1;
        for (int round = 0; round < BLEND_ROUNDS; round++) {
            double third = (high - low) / 3;
            if (promise(blend.apply(low + third)) < promise(blend.apply(high - third))) {
                high -= third;
            } else {
                low += third;
            }
        }
        return stationary(blend.apply((low + high) / 2));
    }

    /** Whether a function changes more on the way to a point {@link #KINK_DISTANCE} away than its slopes allow. */
    private boolean jumps(SmoothProblem.Point beyond) {
        return IntStream.range(0, scales.length)
                .anyMatch(s -> Math.abs(beyond.values()[s] - point.values()[s])
                        > STATIONARY
                                + KINK_DISTANCE
                                        * (Vectors.norm(point.gradients().row(s))
                                                + Vectors.norm(
                                                        beyond.gradients().row(s))));
    }

    private MinMaxStep direction() {
        MinMaxStep found = MinMaxStep.of(point, position, metric, penalty);
        while (found.violation() > Math.max(FEASIBLE, VIOLATION_LEFT * point.violation()) && penalty < MAX_PENALTY) {
            penalty *= PENALTY_GROWTH;
            found = MinMaxStep.of(point, position, metric, penalty);
        }
        return found;
    }

    /** With Powell's damping, which keeps the metric positive definite. */
    private Matrix bfgs(double[] moved, SmoothProblem.Point next, double[] multipliers) {
        double[] weights = Vectors.of(scales.length, s -> s == 0 ? 1 : multipliers[s - 1]);
        double[] change = Vectors.plus(
                next.gradients().transposeTimes(weights), -1, point.gradients().transposeTimes(weights));
        double[] image = metric.times(moved);
        double expected = Vectors.dot(moved, image);
        double seen = Vectors.dot(moved, change);
        double share = seen >= POWELL_THRESHOLD * expected ? 1 : POWELL_COMPLEMENT * expected / (expected - seen);
        double[] damped = Vectors.of(moved.length, k -> share * change[k] + (1 - share) * image[k]);
        double curvature = Vectors.dot(moved, damped);
        return Matrix.of(
                moved.length,
                moved.length,
                (i, j) -> metric.get(i, j) - image[i] * image[j] / expected + damped[i] * damped[j] / curvature);
    }

    /** Removes what violation is left by Newton steps on the constraints of a problem. */
    public void restore(SmoothProblem constraints) {
        double[] before = position;
        project(constraints, row -> false);
        if (!Arrays.equals(before, position)) {
            // The other problem's objective need not be this one's.
            point = scaled(problem, position, true);
        }
    }

    /** As {@link #restore}, on the descent's own problem. The constraints that are strict end at or below zero. */
    @Internal
    public void land(IntPredicate strict) {
        project(problem, strict);
    }

    private void project(SmoothProblem constraints, IntPredicate strict) {
        for (int round = 0; round < RESTORE_ROUNDS && !restored(strict); round++) {
            SmoothProblem.Point at = point;
            SmoothProblem.Point aim = new SmoothProblem.Point(
                    Vectors.of(scales.length, s -> at.values()[s] + (s > 0 && strict.test(s - 1) ? INSET : 0)),
                    Matrix.of(
                            scales.length,
                            free.length,
                            (s, f) -> s == 0 ? 0 : at.gradients().get(s, f)));
            // This metric keeps the multipliers near 1, so the step is as precise for a tiny violation as for a large
            // one.
            Matrix stiff = identity(1 / Math.min(1, aim.violation()));
            double[] next = Vectors.plus(
                    position,
                    1,
                    MinMaxStep.of(aim, position, stiff, RESTORE_PENALTY).step());
            SmoothProblem.Point trial = scaled(constraints, next, true);
            if (!trial.finite() || trial.violation() >= aim.violation()) {
                return;
            }
            position = next;
            point = trial;
        }
    }

    private boolean restored(IntPredicate strict) {
        return IntStream.range(1, scales.length)
                .allMatch(s -> point.values()[s] <= (strict.test(s - 1) ? 0 : RESTORED));
    }
}
