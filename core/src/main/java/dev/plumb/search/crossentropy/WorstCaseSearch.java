package dev.plumb.search.crossentropy;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.TabulatedDistribution;
import dev.plumb.search.CrossEntropy;
import dev.plumb.search.CrossEntropySettings;
import dev.plumb.search.Solution;
import dev.plumb.search.Solver;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.DesignSearch;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.ModelEvaluator;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.WorstCaseEvaluator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Optimises a cheap model over load cases and intervals: a global search by {@link CrossEntropy} on a few draws, descents from its result on
 * more, and a check on fresh runs in the scenarios that may govern.
 *
 * @param check the most plain draws in each of those
 */
public record WorstCaseSearch(int check, double confidence, long seed) implements Solver {
    /** The default for the check; heuristic. */
    public static final int CHECK = 200_000;

    /** The draws for a tail in the global search, and a quarter of those in the last descents; heuristic. */
    private static final int ROUGH_DRAWS = 512;

    private static final int FINE_DRAWS = 4096;

    /** Designs in the pool, those of them for which the first draws are chosen, and those from which descents start; heuristic. */
    private static final int POOL = 128;

    private static final int FOCUSED = 3;
    private static final int STARTS = 3;

    /** The global search's designs for each free variable, with draws and without, and the most variables that count; heuristic. */
    private static final long DRAWN_DESIGNS = 500;

    private static final long EXACT_DESIGNS = 2000;
    private static final int MAX_COUNTED = 12;

    /** Steps of a descent with no draws, which are cheap; heuristic. */
    private static final int EXACT_ITERATIONS = 60;

    public WorstCaseSearch {
        InputException.require(check >= 2, "check", "at least 2", check);
        ConstraintChecks.margin(confidence);
    }

    @Override
    public Solution solve(Campaign campaign, Goal goal, Fanout fanout, Journal journal) {
        Simulation simulation = TabulatedDistribution.within(campaign.simulation());
        DesignSpace whole = simulation.spaceWithin(goal.constraints());
        DesignSpace space = whole.searched();
        ModelEvaluator rough = ModelEvaluator.of(simulation, Tradeoff.of(goal), ROUGH_DRAWS, check, seed, fanout);
        ModelEvaluator fine = ModelEvaluator.of(simulation, Tradeoff.of(goal), FINE_DRAWS, check, seed, fanout);
        Matrix pool =
                Matrix.stack(List.of(Matrix.ofRow(space.start()), SpaceFillingPlan.SOBOL.designs(space, POOL, seed)));
        GoalEvaluator wide = WorstCaseEvaluator.around(rough, whole)
                .focusedOn(IntStream.range(0, FOCUSED).mapToObj(pool::row).toList(), false);
        DesignSearch search = new DesignSearch(wide, space, pool, confidence);
        Ranking ranking = search.cautious();
        CrossEntropy.Result found = journal.time("search", () -> global(wide, ranking, space, journal));
        Measurement answer = journal.time("refinement", () -> {
            GoalEvaluator near = wide.focusedOn(List.of(found.design()), false);
            int iterations = near.draws() ? DesignSearch.FINE_ITERATIONS : EXACT_ITERATIONS;
            DesignSearch.Found best = search.sweep(
                    near,
                    ranking,
                    search.best(near, ranking, STARTS, List.of(found.design()), iterations),
                    iterations,
                    true);
            return search.refine(WorstCaseEvaluator.around(fine, whole), EvaluationPolicy.OPTIMUM, best.design());
        });
        Optimum optimum = answer.optimum();
        ConstraintChecks.warnOfCloseCalls(optimum, "a larger check may settle it", journal);
        return new Solution(
                optimum,
                rough.runs().get() + fine.runs().get(),
                found.history().signed(goal.sign(), "objective", "elite.mean", "elite.median"),
                Map.of("iterations", found.history().size()));
    }

    /** One design of a cheap model in each scenario that may be the worst for some statistic. */
    public static List<double[]> governing(Simulation simulation, Tradeoff tradeoff, double[] design, long seed) {
        return WorstCaseEvaluator.around(
                                ModelEvaluator.of(simulation, tradeoff, ROUGH_DRAWS, CHECK, seed, Fanout.LOCAL),
                                simulation.space())
                        instanceof WorstCaseEvaluator search
                ? search.extremes(design, 0, 1).stream().flatMap(List::stream).toList()
                : List.of();
    }

    private CrossEntropy.Result global(GoalEvaluator evaluator, Ranking ranking, DesignSpace space, Journal journal) {
        int free = Math.max(1, space.free().length);
        int size = ranking.tradeoff().statistics().size();
        boolean[] equality = new boolean[size - 1];
        IntStream.range(1, size).forEach(s -> equality[s - 1] = ranking.isEquality(s));
        return CrossEntropy.over(space)
                .with(CrossEntropySettings.defaults(free)
                        .withEvaluations(
                                (evaluator.draws() ? DRAWN_DESIGNS : EXACT_DESIGNS) * Math.min(free + 1, MAX_COUNTED)))
                .seed(seed)
                .watchedBy(journal::progress)
                .minimize(
                        designs -> Matrix.ofRows(
                                evaluator.at(designs, 0).stream()
                                        .map(one -> Vectors.of(size, s -> one.moved(s, 0)))
                                        .toList(),
                                size),
                        equality);
    }
}
