package dev.plumb.search.emulated;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Variable;
import dev.plumb.search.Rank;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalDescent;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Finds the best design for a {@link GoalEvaluator} with smooth figures: the best of a pool of designs, improved by
 * {@link GoalDescent} and by steps of the discrete variables.
 */
final class DesignSearch {
    /** The standard errors at which the pool's bounds are taken; other rankings interpolate. */
    private static final double POOL_ERRORS = 2;

    /** Starts are at least this far apart in the unit cube; heuristic. */
    private static final double APART = 0.15;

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

    static Found ranked(GoalEvaluator evaluator, double[] design, Ranking ranking) {
        // A descent can reach an equality itself, so it gets no tolerance to spend.
        return new Found(design, ranking.aimed().rank(evaluator.at(design, evaluator.standardErrors(ranking))));
    }

    /** The pool's best designs, apart from one another. */
    List<double[]> leaders(Ranking ranking, int count, double apart) {
        return leaders(ranking::rank, count, apart);
    }

    /** Those whose worst constraint is met by the most standard errors. None unless some are feasible by their estimates. */
    List<double[]> safest(int count) {
        return cautious.optimistic(0)
                                .rank(pool.get(
                                        Rank.order(pool.stream()
                                                .map(cautious.optimistic(0)::rank)
                                                .toList())[0]))
                                .violation()
                        > 0
                ? List.of()
                : leaders(
                        one -> new Rank(
                                cautious.remoteness(one),
                                0,
                                -Vectors.min(Vectors.of(
                                        one.figures().size() - 1,
                                        c -> one.place(1 + c, 0).errors()))),
                        count,
                        APART);
    }

    private List<double[]> leaders(Function<Evaluation, Rank> rank, int count, double apart) {
        List<double[]> leaders = new ArrayList<>();
        for (int i : Rank.order(pool.stream().map(rank).toList())) {
            double[] unit = space.toUnit(pool.get(i).design());
            if (leaders.size() < count
                    && leaders.stream().allMatch(other -> Vectors.distance(unit, space.toUnit(other)) > apart)) {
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
        GoalDescent descent = new GoalDescent(evaluator, ranking, space);
        UnaryOperator<double[]> settle = design -> space.snap(descent.from(space.snap(design), new int[0], iterations));
        Found best = better(
                ranked(evaluator, start, ranking),
                ranked(
                        evaluator,
                        settle.apply(discrete.length == 0 ? start : descent.from(start, discrete, iterations)),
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
}
