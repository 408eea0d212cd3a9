package dev.plumb.search.goal;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Variable;
import dev.plumb.search.Rank;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the best design for a {@link GoalEvaluator} with smooth figures: the best of a pool of designs, improved by
 * {@link GoalDescent} and by steps of the discrete variables.
 */
public final class DesignSearch {
    /** The standard errors at which the pool's bounds are taken; other rankings interpolate. */
    private static final double POOL_ERRORS = 2;

    /** Starts are at least this far apart in the unit cube; heuristic. */
    private static final double APART = 0.15;

    /** Steps of the last descent; heuristic. */
    public static final int FINE_ITERATIONS = 12;

    /** Further starts, if the first search finds nothing feasible; heuristic. */
    private static final int RESTARTS = 2;

    /** Draws are chosen again if the design has moved this far in the unit cube; heuristic. */
    private static final double MOVED = 0.03;

    /** The most passes over the discrete variables; heuristic. */
    private static final int PASSES = 20;

    /** The most values that a sweep tries, over all the discrete variables; heuristic. */
    private static final int SWEPT = 24;

    /** Of more labels than this, a pass tries only as many: those ranked best as the design stands, and those most like its own; heuristic. */
    private static final int TRIED_LABELS = 8;

    /** The most times that a descent starts again because it has reached a scenario that it did not know; heuristic. */
    private static final int ROUNDS = 8;

    /** A design and its rank. */
    public record Found(double[] design, Rank rank) {
        public boolean feasible() {
            return rank.remoteness() == 0 && rank.violation() == 0;
        }
    }

    private final DesignSpace space;
    private final List<Evaluation> pool;
    private final Ranking cautious;

    /** Evaluates the pool, whose designs must lie in the space. */
    public DesignSearch(GoalEvaluator evaluator, DesignSpace space, Matrix designs, double confidence) {
        this.space = space;
        this.pool = evaluator.at(designs, POOL_ERRORS);
        this.cautious = Ranking.of(evaluator, space, pool, confidence);
    }

    /** The ranking for an answer, with the pool's scales. */
    public Ranking cautious() {
        return cautious;
    }

    /** The predicted costs of the pool's feasible designs, or of all of them if none is. */
    public double[] costs() {
        List<Evaluation> feasible = pool.stream()
                .filter(one -> cautious.optimistic(0).rank(one).violation() == 0)
                .toList();
        return (feasible.size() > 1 ? feasible : pool)
                .stream().mapToDouble(one -> one.moved(0, 0)).toArray();
    }

    private static Found ranked(GoalEvaluator evaluator, double[] design, Ranking ranking) {
        // A descent can reach an equality itself, so it gets no tolerance to spend.
        return new Found(design, ranking.aimed().rank(evaluator.at(design, evaluator.standardErrors(ranking))));
    }

    /** The pool's best designs, apart from one another. */
    public List<double[]> leaders(Ranking ranking, int count, double apart) {
        return leaders(ranking::rank, count, apart);
    }

    /** Those whose worst constraint is met by the most standard errors. None unless some are feasible by their estimates. */
    public List<double[]> safest(int count) {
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
    public Found best(GoalEvaluator evaluator, Ranking ranking, int leaders, List<double[]> starts, int iterations) {
        return Stream.concat(starts.stream(), leaders(ranking, leaders, APART).stream())
                .map(start -> improve(evaluator, ranking, start, iterations))
                .min(Comparator.comparing(Found::rank))
                .orElseThrow();
    }

    /**
     * Holds each discrete variable in turn at values all over its range, and improves the rest. Good combinations of
     * steps often lie far apart.
     */
    public Found sweep(GoalEvaluator evaluator, Ranking ranking, Found start, int iterations, boolean everyLabel) {
        int[] discrete = discrete();
        Found best = start;
        for (int k : discrete.length > 1
                        || Arrays.stream(discrete)
                                .anyMatch(one -> space.get(one).categorical())
                ? discrete
                : new int[0]) {
            int[] others = Arrays.stream(discrete).filter(other -> other != k).toArray();
            for (double value : space.nodes(
                    k,
                    everyLabel && space.get(k).categorical()
                            ? Integer.MAX_VALUE
                            : Math.max(2, SWEPT / discrete.length))) {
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

    public Found improve(GoalEvaluator evaluator, Ranking ranking, double[] start, int iterations) {
        return improve(evaluator, ranking, start, discrete(), PASSES, iterations);
    }

    /** Moves the continuous variables, and these discrete ones. */
    private Found improve(
            GoalEvaluator given, Ranking ranking, double[] start, int[] discrete, int passes, int iterations) {
        GoalEvaluator evaluator = given;
        Found found = descend(evaluator, ranking, start, discrete, passes, iterations);
        for (int round = 1; ; round++) {
            Optional<GoalEvaluator> wider = evaluator.including(found.design(), ranking.margin());
            if (wider.isEmpty()) {
                return found;
            }
            evaluator = wider.get();
            if (round == ROUNDS) {
                return ranked(evaluator, found.design(), ranking);
            }
            found = descend(evaluator, ranking, found.design(), discrete, passes, iterations);
        }
    }

    /** The labels of one variable to try in place of a design's own. */
    private double[] labels(GoalEvaluator evaluator, Ranking ranking, double[] design, int variable) {
        Variable own = space.get(variable);
        double[] all = own.values();
        if (all.length <= TRIED_LABELS || own.traits().properties().isEmpty()) {
            return all;
        }
        Matrix raw = Matrix.ofColumns(
                own.traits().features(own.labels().size(), false), own.labels().size());
        Matrix features = Standardizer.of(raw).apply(raw);
        int[] best = Rank.order(evaluator
                .thinned()
                .at(
                        Matrix.ofRows(
                                Arrays.stream(all)
                                        .mapToObj(value -> space.snap(Scenarios.moved(design, variable, value)))
                                        .toList(),
                                design.length),
                        evaluator.standardErrors(ranking))
                .stream()
                .map(ranking::rank)
                .toList());
        int[] nearest = Vectors.order(
                Vectors.of(all.length, i -> features.squaredDistance((int) all[i], features, (int) design[variable])));
        return IntStream.concat(
                        Arrays.stream(best).limit(TRIED_LABELS / 2),
                        Arrays.stream(nearest).limit(TRIED_LABELS / 2 + 1))
                .distinct()
                .mapToDouble(i -> all[i])
                .toArray();
    }

    private Found descend(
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
                        ? labels(evaluator, ranking, best.design(), k)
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

    /**
     * The best design from a start, on many draws, with its careful figures. If it is not feasible, the search begins again from the safest that are known.
     */
    public Measurement refine(GoalEvaluator unfocused, EvaluationPolicy policy, double[] start) {
        Measurement found = new Refinement(unfocused, start).run(policy);
        for (double[] other : safest(RESTARTS)) {
            Measurement again = found.feasible() ? found : new Refinement(unfocused, other).run(policy);
            found = again.feasible() ? again : found;
        }
        return found;
    }

    /** One use of {@link Tightening}, whose draws follow the design. */
    private final class Refinement {
        private GoalEvaluator evaluator;
        private double[] design;
        private double[] focus = {};

        Refinement(GoalEvaluator evaluator, double[] start) {
            this.evaluator = evaluator;
            this.design = start;
        }

        Measurement run(EvaluationPolicy policy) {
            return new Tightening(evaluator, cautious, policy)
                    .run(this::improved, policy.attempts())
                    .get(0);
        }

        private List<Evaluation> improved(double[] tightening) {
            if (focus.length == 0 || Vectors.distance(space.toUnit(design), space.toUnit(focus)) > MOVED) {
                focus = design;
                evaluator = evaluator.focusedOn(List.of(focus), true);
            }
            GoalEvaluator stricter = evaluator.tightened(tightening);
            design = improve(stricter, cautious, design, FINE_ITERATIONS).design();
            return List.of(stricter.including(design, cautious.margin())
                    .orElse(stricter)
                    .at(design, stricter.standardErrors(cautious)));
        }
    }

    private static Found better(Found one, Found other) {
        return other.rank().compareTo(one.rank()) < 0 ? other : one;
    }
}
