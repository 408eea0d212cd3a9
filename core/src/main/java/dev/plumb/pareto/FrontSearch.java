package dev.plumb.pareto;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Journal;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalDescent;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.Tightening;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds a front on any source of figures: a rough search, a finer one on draws that suit its result, and a
 * measurement. Where that shows a constraint to be missed, the constraint is tightened and the search goes on.
 */
final class FrontSearch {
    /** Designs on the front for which draws are chosen; heuristic. */
    private static final int FOCUSED = 4;
    /** The first pool has this many designs for each member; heuristic. */
    static final int POOL = 4;
    /** The share of the generations in each fine search; heuristic. */
    private static final double FINE_SHARE = 0.15;

    private final DesignSpace space;
    private final int size;
    private final long seed;
    private final Ranking ranking;
    private final List<Evaluation> pool;
    private GoalEvaluator evaluator;
    private List<Evaluation> population;
    private int stage;

    /** Evaluates a pool of designs, and some that are known to be of interest. */
    FrontSearch(GoalEvaluator unfocused, DesignSpace space, Matrix starts, int size, double confidence, long seed) {
        this.space = space;
        this.size = size;
        this.seed = seed;
        Matrix designs = SpaceFillingPlan.SOBOL.designs(space, POOL * size, seed);
        this.evaluator = unfocused.focusedOn(
                IntStream.range(0, FOCUSED).mapToObj(designs::row).toList(), false);
        this.pool = evaluator.at(Matrix.stack(List.of(starts, designs)), 1);
        this.ranking = Ranking.of(evaluator, space, pool, confidence);
        this.population = pool;
    }

    Ranking ranking() {
        return ranking;
    }

    /** With the draws and the tightening of the last search. */
    GoalEvaluator evaluator() {
        return evaluator;
    }

    /** The last population, and the pool. */
    List<Evaluation> known() {
        return Stream.concat(population.stream(), pool.stream()).toList();
    }

    /** The designs for which draws should be chosen: some that are spread along the front. */
    static List<double[]> spread(Ranking ranking, List<Evaluation> evaluations) {
        return Dominance.best(ranking, evaluations, FOCUSED).stream()
                .map(Evaluation::design)
                .toList();
    }

    /**
     * A front of at most this many points, of whose limits the journal is told.
     *
     * @param lands whether each is moved on to any equalities
     */
    Front find(int generations, int points, boolean lands, Journal journal) {
        EvaluationPolicy policy = EvaluationPolicy.FRONT;
        int fine = evaluator.approximates() ? (int) Math.ceil(FINE_SHARE * generations) : 0;
        int rough = generations - policy.attempts() * fine;
        evolve(fine > 0 ? rough / 3 : rough);
        if (fine > 0) {
            refocus(false);
            evolve(rough - rough / 3);
            refocus(true);
        }
        List<Measurement> measured = new Tightening(evaluator, ranking, policy)
                .run(tightening -> landed(refined(tightening, fine, points), lands), fine > 0 ? policy.attempts() : 1);
        Front front = new Front(
                evaluator.tradeoff(),
                Front.of(evaluator.tradeoff(), measured).points().stream()
                        .map(one -> evaluator.withScatteredFailures(one, ranking, journal))
                        .toList());
        front.report(journal);
        return front;
    }

    /** The front after some more generations under a tightening; or else the least violating design. */
    private List<Evaluation> refined(double[] tightening, int generations, int points) {
        if (generations > 0) {
            evaluator = evaluator.tightened(tightening);
            for (Evaluation member : Dominance.front(ranking, population, points)) {
                evaluator =
                        evaluator.including(member.design(), ranking.margin()).orElse(evaluator);
            }
            // A tighter constraint may leave no member feasible, so the pool's best join them.
            population = evaluator.at(
                    Matrix.stack(List.of(
                            Evaluation.designs(population),
                            Evaluation.designs(Dominance.best(ranking, pool, size / 4 + 1)))),
                    1);
            evolve(generations);
        }
        List<Evaluation> front = Dominance.front(ranking, population, points);
        return front.isEmpty() ? population.subList(0, 1) : front;
    }

    private List<Evaluation> landed(List<Evaluation> front, boolean lands) {
        return lands
                ? front.stream()
                        .map(new GoalDescent(evaluator, ranking, space)::ontoEqualities)
                        .toList()
                : front;
    }

    private void evolve(int generations) {
        population = new Evolution(space, ranking, population, size, RandomStreams.derive(seed, "stage", stage++))
                .run(evaluator, generations)
                .population();
    }

    private void refocus(boolean fine) {
        evaluator = evaluator.focusedOn(spread(ranking, population), fine);
        population = evaluator.at(Evaluation.designs(population), 1);
    }
}
