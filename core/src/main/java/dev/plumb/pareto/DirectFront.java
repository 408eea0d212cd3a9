package dev.plumb.pareto;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.TabulatedDistribution;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.ModelEvaluator;
import dev.plumb.search.goal.WorstCaseEvaluator;

/**
 * The front of a cheap model, whose every point is measured on fresh runs.
 *
 * @param evaluations model runs
 */
public record DirectFront(Front front, long evaluations) {
    /** A budget under this is better spent on an emulator; and with random inputs, one under the next. Heuristic. */
    public static final long FEWEST_RUNS = 2001;

    public static final long FEWEST_RANDOM_RUNS = 5_000_000;
    /** The default number of fresh runs at each point; heuristic. */
    public static final int CHECK = 40_000;
    /**
     * The members, and the generations for the first free variable and for each other one, with no random inputs;
     * heuristic.
     */
    private static final int MEMBERS = 100;

    private static final int GENERATIONS = 150;
    private static final int GENERATIONS_PER_VARIABLE = 40;
    /** With random inputs the members are half as many, and the generations are divided by this; heuristic. */
    private static final int RANDOM_DIVISOR = 4;
    /** The draws for a tail in a rough search, and the fewest; heuristic. */
    private static final int DRAWS = 1024;

    private static final int MIN_DRAWS = 128;
    /** A landing on the equalities takes at most about this many rounds; heuristic. */
    private static final int LANDING_ROUNDS = 13;

    /** Under a budget, the generations are about this many times the members; heuristic. */
    private static final double SHAPE = 2.5;

    /**
     * What a search may spend.
     *
     * @param check the most fresh runs at each point
     * @param budget Long.MAX_VALUE if there is none
     */
    public record Settings(int check, double confidence, long budget, long seed) {
        public Settings {
            InputException.require(check >= 2, "check", "at least 2", check);
            ConstraintChecks.margin(confidence);
        }
    }

    /** With at most this many points. */
    public static DirectFront find(
            Simulation simulation, Tradeoff tradeoff, int points, Settings settings, Fanout fanout, Journal journal) {
        DesignSpace whole = simulation.spaceWithin(tradeoff.first().constraints());
        DesignSpace space = whole.searched();
        boolean random = simulation.isRandom();
        long budget = settings.budget();
        int parts = Statistic.parts(tradeoff.statistics()).size();
        int draws = (int) Vectors.clamp(DRAWS * (double) budget / (10.0 * FEWEST_RANDOM_RUNS), MIN_DRAWS, DRAWS);
        long probabilities =
                tradeoff.statistics().stream().filter(Statistic::isProbability).count();
        double perCheck = random
                ? EvaluationPolicy.FRONT.attempts() * points * (1.0 + ModelEvaluator.RARE_RUNS * probabilities)
                : points;
        int check = (int) Math.max(2, Math.min(settings.check(), budget / 2.0 / perCheck));
        // A fine search costs more for each design, and choosing the draws costs about as much as the pool does.
        double affordable =
                random ? budget / 3.0 / ((double) parts * draws * ModelEvaluator.FINE) : (double) (budget - points);
        // Each point takes some rounds of differences to land on any equalities, which may use half of the search.
        double landing = (double) points
                * LANDING_ROUNDS
                * (space.free().length + 1)
                * (random ? EvaluationPolicy.FRONT.attempts() : 1);
        boolean lands = Tolerance.probes(tradeoff.first()) > 0 && landing <= affordable / 2;
        double designs = affordable - (lands ? landing : 0);
        int members = (int) Math.max(
                4, Math.min(Math.max(points, random ? MEMBERS / 2 : MEMBERS), Math.sqrt(designs / SHAPE)));
        int wanted = (GENERATIONS + GENERATIONS_PER_VARIABLE * Math.max(0, space.free().length - 1))
                / (random ? RANDOM_DIVISOR : 1);
        int generations = (int) Vectors.clamp((designs - 1) / members - FrontSearch.POOL, 0, wanted);
        ModelEvaluator evaluator = ModelEvaluator.of(
                TabulatedDistribution.within(simulation), tradeoff, draws, check, settings.seed(), fanout);
        Front front = journal.time(
                "front",
                () -> new FrontSearch(
                                WorstCaseEvaluator.around(evaluator, whole),
                                space,
                                Matrix.ofRow(space.start()),
                                members,
                                settings.confidence(),
                                settings.seed())
                        .find(generations, points, lands, journal));
        return new DirectFront(front, evaluator.runs().get());
    }
}
