package dev.plumb.search.emulated;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import dev.plumb.search.Descent;
import dev.plumb.search.Rank;
import dev.plumb.search.SmoothProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the best design for an {@link EmulatedGoal}: the best of a pool of designs, improved by {@link Descent} and by
 * steps of the discrete variables.
 */
final class DesignSearch {
    /** The standard errors at which the pool's bounds are taken; other stances interpolate. */
    private static final double POOL_ERRORS = 2;

    /** The step of a difference, as a share of a variable's range; heuristic. */
    private static final double STEP = 5e-4;

    /** A search aims this share of a constraint's spread inside it; heuristic. */
    private static final double INSIDE = 1e-6;

    /** A descent ends when a step moves no further than this in the unit cube; heuristic. */
    private static final double STILL = 1e-4;

    /** Starts are at least this far apart in the unit cube; heuristic. */
    private static final double APART = 0.15;

    /** Stands for a figure that is undefined. */
    private static final double WORST = 1e100;

    /** The most passes over the discrete variables; heuristic. */
    private static final int PASSES = 20;

    /** The most values that a sweep tries, over all the discrete variables; heuristic. */
    private static final int SWEPT = 24;

    /** A design and its rank. */
    record Found(double[] design, Rank rank) {
        boolean feasible() {
            return rank.remoteness() == 0 && rank.violation() == 0;
        }
    }

    private final DesignSpace space;
    private final Goal goal;
    private final FailureModel failures;
    private final Matrix pool;
    private final List<List<Estimate>> figures;
    private final double[] chances;
    private final double[] scales;
    private final double[] tolerances;
    private final double usualChance;

    /** Surveys the pool, whose designs must lie in the space. */
    DesignSearch(EmulatedGoal emulated, DesignSpace space, FailureModel failures, Matrix pool) {
        this.space = space;
        this.goal = emulated.goal();
        this.failures = failures;
        this.pool = pool;
        this.figures = IntStream.range(0, emulated.size())
                .mapToObj(s -> IntStream.range(0, pool.rows())
                        .mapToObj(i -> emulated.at(s, pool.row(i), POOL_ERRORS))
                        .toList())
                .toList();
        this.chances = chances(pool);
        this.usualChance = Math.min(failures.background(), Vectors.max(chances));
        this.scales = Vectors.of(emulated.size(), s -> {
            double[] values =
                    figures.get(s).stream().mapToDouble(Estimate::estimate).toArray();
            double spread = Math.max(
                    Tolerance.spread(values),
                    s == 0 ? 0 : space.spread(goal.constraints().get(s - 1)));
            return spread > 0 ? spread : values[0] != 0 && Double.isFinite(values[0]) ? Math.abs(values[0]) : 1;
        });
        this.tolerances = Vectors.of(
                emulated.size(),
                s -> s == 0
                        ? 0
                        : Math.max(
                                space.tolerance(goal.constraints().get(s - 1)),
                                Tolerance.of(
                                        goal.constraints().get(s - 1),
                                        figures.get(s).stream()
                                                .mapToDouble(Estimate::estimate)
                                                .toArray())));
    }

    private double[] chances(Matrix designs) {
        return failures.atDesigns(designs);
    }

    /** The spread over the pool of the cost (0) or of a constraint's excess. */
    double scale(int index) {
        return scales[index];
    }

    double tolerance(int index) {
        return tolerances[index];
    }

    /** The predicted costs of the pool's feasible designs, or of all of them if none is. */
    double[] costs() {
        double[] feasible = IntStream.range(0, pool.rows())
                .filter(i -> pooled(i, Stance.optimistic(0)).violation() == 0)
                .mapToDouble(i -> figures.get(0).get(i).estimate())
                .toArray();
        return feasible.length > 1
                ? feasible
                : figures.get(0).stream().mapToDouble(Estimate::estimate).toArray();
    }

    private boolean isEquality(int index) {
        return index > 0 && goal.constraints().get(index - 1).isEquality();
    }

    private static double moved(Estimate figure, double share) {
        double value = share == 0
                ? figure.estimate()
                : figure.estimate()
                        + Math.abs(share) * ((share > 0 ? figure.upper() : figure.lower()) - figure.estimate());
        return Double.isNaN(value) ? WORST : Vectors.clamp(value, -WORST, WORST);
    }

    private Rank pooled(int design, Stance stance) {
        return rank(
                Vectors.of(
                        scales.length,
                        s -> moved(figures.get(s).get(design), isEquality(s) ? 0 : stance.errors(s) / POOL_ERRORS)),
                chances[design],
                stance);
    }

    private double[] values(EmulatedGoal emulated, double[] design, Stance stance) {
        return Vectors.of(scales.length, s -> {
            double errors = isEquality(s) ? 0 : stance.errors(s);
            return moved(emulated.at(s, design, Math.abs(errors)), Math.signum(errors));
        });
    }

    private Rank rank(double[] values, double chance, Stance stance) {
        return new Rank(
                Math.max(0, stance.running() - chance / usualChance),
                IntStream.range(1, values.length)
                        .mapToDouble(s -> Math.max(0, (isEquality(s) ? Math.abs(values[s]) : values[s]) - tolerances[s])
                                / scales[s])
                        .sum(),
                values[0]);
    }

    Found judge(EmulatedGoal emulated, double[] design, Stance stance) {
        return new Found(design, rank(values(emulated, design, stance), chances(Matrix.ofRow(design))[0], stance));
    }

    /** The pool's best designs for a stance, apart from one another. */
    List<double[]> leaders(Stance stance, int count, double apart) {
        List<double[]> leaders = new ArrayList<>();
        for (int i : Rank.order(
                IntStream.range(0, pool.rows()).mapToObj(i -> pooled(i, stance)).toList())) {
            double[] unit = space.toUnit(pool.row(i));
            if (leaders.size() < count
                    && leaders.stream()
                            .allMatch(other -> Vectors.norm(Vectors.plus(unit, -1, space.toUnit(other))) > apart)) {
                leaders.add(pool.row(i));
            }
        }
        return leaders;
    }

    /** The best design that descents reach from this many of the pool's leaders, and from some other starts. */
    Found best(EmulatedGoal emulated, Stance stance, int leaders, List<double[]> starts, int iterations) {
        return Stream.concat(starts.stream(), leaders(stance, leaders, APART).stream())
                .map(start -> improve(emulated, stance, start, iterations))
                .min(Comparator.comparing(Found::rank))
                .orElseThrow();
    }

    /**
     * Holds each discrete variable in turn at values all over its range, and improves the rest. Good combinations of
     * steps often lie far apart.
     */
    Found sweep(EmulatedGoal emulated, Stance stance, Found start, int iterations) {
        int[] discrete = discrete();
        Found best = start;
        for (int k : discrete.length > 1
                        || Arrays.stream(discrete)
                                .anyMatch(one -> space.get(one).categorical())
                ? discrete
                : new int[0]) {
            int[] others = Arrays.stream(discrete).filter(other -> other != k).toArray();
            for (double value : space.nodes(k, Math.max(2, SWEPT / discrete.length))) {
                double[] moved = best.design().clone();
                moved[k] = value;
                best = better(best, improve(emulated, stance, space.snap(moved), others, 1, iterations));
            }
        }
        return best;
    }

    private int[] discrete() {
        return Arrays.stream(space.free()).filter(k -> space.get(k).discrete()).toArray();
    }

    Found improve(EmulatedGoal emulated, Stance stance, double[] start, int iterations) {
        return improve(emulated, stance, start, discrete(), PASSES, iterations);
    }

    /** Moves the continuous variables, and these discrete ones. */
    private Found improve(
            EmulatedGoal emulated, Stance stance, double[] start, int[] discrete, int passes, int iterations) {
        UnaryOperator<double[]> settle =
                design -> space.snap(descend(emulated, stance, space.snap(design), new int[0], iterations));
        Found best = better(
                judge(emulated, start, stance),
                judge(
                        emulated,
                        settle.apply(
                                discrete.length == 0 ? start : descend(emulated, stance, start, discrete, iterations)),
                        stance));
        for (int pass = 0; pass < passes && discrete.length > 0; pass++) {
            Found before = best;
            for (int k : discrete) {
                Variable variable = space.get(k);
                double here = best.design()[k];
                for (double value : variable.categorical()
                        ? variable.values()
                        : new double[] {variable.next(here, -1), variable.next(here, 1)}) {
                    double[] moved = best.design().clone();
                    moved[k] = value;
                    best = value == here ? best : better(best, judge(emulated, settle.apply(moved), stance));
                }
            }
            if (best.rank().compareTo(before.rank()) == 0) {
                break;
            }
        }
        return best;
    }

    private static Found better(Found one, Found other) {
        return other.rank().compareTo(one.rank()) < 0 ? other : one;
    }

    /** Moves the continuous variables and some discrete ones, as if those were continuous. */
    private double[] descend(EmulatedGoal emulated, Stance stance, double[] start, int[] relaxed, int iterations) {
        DesignSpace box = new DesignSpace(IntStream.range(0, space.size())
                .mapToObj(k -> {
                    Variable variable = space.get(k);
                    return variable.categorical()
                                    || (variable.discrete()
                                            && Arrays.stream(relaxed).noneMatch(one -> one == k))
                            ? Variable.between(variable.name(), start[k], start[k])
                            : variable.relaxed();
                })
                .toList());
        if (box.free().length == 0) {
            return start;
        }
        SmoothProblem problem =
                (design, withGradients) -> point(box, other -> rows(emulated, other, stance), design, withGradients);
        Descent descent = new Descent(box, problem, start, true);
        for (int iteration = 0; iteration < iterations; iteration++) {
            double[] before = box.toUnit(descent.design());
            if (!descent.step() || Vectors.norm(Vectors.plus(box.toUnit(descent.design()), -1, before)) < STILL) {
                break;
            }
        }
        descent.land(row -> false);
        return descent.design();
    }

    /**
     * The cost, then whatever must not be above zero: each inequality, both sides of each equality, and the chance of
     * failing.
     */
    private double[] rows(EmulatedGoal emulated, double[] design, Stance stance) {
        double[] values = values(emulated, design, stance);
        DoubleStream.Builder rows = DoubleStream.builder().add(values[0] / scales[0]);
        for (int s = 1; s < values.length; s++) {
            rows.add(values[s] / scales[s] + (isEquality(s) ? 0 : INSIDE));
            if (isEquality(s)) {
                rows.add(-values[s] / scales[s]);
            }
        }
        for (Constraint kept : space.constraints().list()) {
            double excess = kept.excess(
                            Quantities.values(Formula.of(kept.statistic().name()), space.names(), Matrix.ofRow(design))[
                                    0])
                    / space.spread(kept);
            if (!goal.constraints().contains(kept)) {
                rows.add(excess).add(kept.isEquality() ? -excess : -1);
            }
        }
        if (failures.varies()) {
            rows.add(stance.running() + INSIDE - failures.atDesigns(Matrix.ofRow(design))[0] / usualChance);
        }
        return rows.build()
                .map(value -> Double.isNaN(value) ? WORST : Vectors.clamp(value, -WORST, WORST))
                .toArray();
    }

    private static SmoothProblem.Point point(
            DesignSpace box, UnaryOperator<double[]> rows, double[] design, boolean withGradients) {
        double[] values = rows.apply(design);
        Matrix gradients = Matrix.zeros(values.length, withGradients ? design.length : 0);
        for (int k : withGradients ? box.free() : new int[0]) {
            double[] moved = design.clone();
            moved[k] = box.get(k).nudged(design[k], box.get(k).toUnit(design[k]) < 0.5 ? STEP : -STEP);
            double[] there = rows.apply(moved);
            for (int s = 0; s < values.length; s++) {
                gradients.set(s, k, moved[k] == design[k] ? 0 : (there[s] - values[s]) / (moved[k] - design[k]));
            }
        }
        return new SmoothProblem.Point(values, gradients);
    }
}
