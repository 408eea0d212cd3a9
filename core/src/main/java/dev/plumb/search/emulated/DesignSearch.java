package dev.plumb.search.emulated;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import dev.plumb.search.Descent;
import dev.plumb.search.Rank;
import dev.plumb.search.SmoothProblem;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the best design for a {@link GoalEvaluator} with smooth figures: the best of a pool of designs, improved by {@link Descent} and by
 * steps of the discrete variables.
 */
final class DesignSearch {
    /** The standard errors at which the pool's bounds are taken; other rankings interpolate. */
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
    private final List<Evaluation> pool;
    private final Ranking cautious;

    /** Evaluates the pool, whose designs must lie in the space. */
    DesignSearch(GoalEvaluator evaluator, DesignSpace space, Matrix designs, double confidence) {
        this.space = space;
        this.pool = evaluator.at(designs, POOL_ERRORS);
        this.cautious = Ranking.of(evaluator, space, pool, confidence);
    }

    /** The ranking for an answer, with the pool's scales. */
    Ranking cautious() {
        return cautious;
    }

    /** The predicted costs of the pool's feasible designs, or of all of them if none is. */
    double[] costs() {
        List<Evaluation> feasible = pool.stream()
                .filter(one -> cautious.optimistic(0).rank(one).violation() == 0)
                .toList();
        return (feasible.size() > 1 ? feasible : pool)
                .stream().mapToDouble(one -> one.moved(0, 0)).toArray();
    }

    private static double bounded(double value) {
        return Double.isNaN(value) ? WORST : Vectors.clamp(value, -WORST, WORST);
    }

    static Found ranked(GoalEvaluator evaluator, double[] design, Ranking ranking) {
        return new Found(design, ranking.rank(evaluator.at(design, ranking.standardErrors())));
    }

    /** The pool's best designs, apart from one another. */
    List<double[]> leaders(Ranking ranking, int count, double apart) {
        List<double[]> leaders = new ArrayList<>();
        for (int i : Rank.order(pool.stream().map(ranking::rank).toList())) {
            double[] unit = space.toUnit(pool.get(i).design());
            if (leaders.size() < count
                    && leaders.stream()
                            .allMatch(other -> Vectors.norm(Vectors.plus(unit, -1, space.toUnit(other))) > apart)) {
                leaders.add(pool.get(i).design());
            }
        }
        return leaders;
    }

    /** The best design that descents reach from this many of the pool's leaders, and from some other starts. */
    Found best(GoalEvaluator evaluator, Ranking ranking, int leaders, List<double[]> starts, int iterations) {
        return Stream.concat(starts.stream(), leaders(ranking, leaders, APART).stream())
                .map(start -> improve(evaluator, ranking, start, iterations))
                .min(Comparator.comparing(Found::rank))
                .orElseThrow();
    }

    /**
     * Holds each discrete variable in turn at values all over its range, and improves the rest. Good combinations of
     * steps often lie far apart.
     */
    Found sweep(GoalEvaluator evaluator, Ranking ranking, Found start, int iterations) {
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
                best = better(best, improve(evaluator, ranking, space.snap(moved), others, 1, iterations));
            }
        }
        return best;
    }

    private int[] discrete() {
        return Arrays.stream(space.free()).filter(k -> space.get(k).discrete()).toArray();
    }

    Found improve(GoalEvaluator evaluator, Ranking ranking, double[] start, int iterations) {
        return improve(evaluator, ranking, start, discrete(), PASSES, iterations);
    }

    /** Moves the continuous variables, and these discrete ones. */
    private Found improve(
            GoalEvaluator evaluator, Ranking ranking, double[] start, int[] discrete, int passes, int iterations) {
        UnaryOperator<double[]> settle =
                design -> space.snap(descend(evaluator, ranking, space.snap(design), new int[0], iterations));
        Found best = better(
                ranked(evaluator, start, ranking),
                ranked(
                        evaluator,
                        settle.apply(
                                discrete.length == 0
                                        ? start
                                        : descend(evaluator, ranking, start, discrete, iterations)),
                        ranking));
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
                    best = value == here ? best : better(best, ranked(evaluator, settle.apply(moved), ranking));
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
    private double[] descend(GoalEvaluator evaluator, Ranking ranking, double[] start, int[] relaxed, int iterations) {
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
                (design, withGradients) -> point(box, other -> rows(evaluator, other, ranking), design, withGradients);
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
    private double[] rows(GoalEvaluator evaluator, double[] design, Ranking ranking) {
        Evaluation evaluation = evaluator.at(design, ranking.standardErrors());
        List<Constraint> constraints = evaluator.tradeoff().first().constraints();
        DoubleStream.Builder rows = DoubleStream.builder().add(ranking.costs(evaluation)[0] / ranking.scales()[0]);
        for (int s = 1; s <= constraints.size(); s++) {
            double excess = ranking.excess(evaluation, s) / ranking.scales()[s];
            rows.add(excess + (ranking.isEquality(s) ? 0 : INSIDE));
            if (ranking.isEquality(s)) {
                rows.add(-excess);
            }
        }
        for (Constraint kept : space.constraints().list()) {
            double excess = kept.excess(
                            Quantities.values(Formula.of(kept.statistic().name()), space.names(), Matrix.ofRow(design))[
                                    0])
                    / space.spread(kept);
            if (!constraints.contains(kept)) {
                rows.add(excess).add(kept.isEquality() ? -excess : -1);
            }
        }
        if (evaluator.failures().varies()) {
            rows.add(ranking.limits().answer() + INSIDE - evaluation.chanceOfRunning());
        }
        return rows.build().map(DesignSearch::bounded).toArray();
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
