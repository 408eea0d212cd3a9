package dev.plumb.search.crossentropy;

import dev.plumb.probability.TailProbability;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * How many draws or rays it takes to resolve the levels in a goal: its bounds on probabilities, quantiles and cvars.
 */
public final class Resolution {
    /**
     * The fewest draws expected beyond a level: if none of 3 / p draws fails, the chance is below p with 95%
     * confidence.
     */
    public static final int LEAST_HITS = 3;

    /** The draws expected beyond a level for it to be resolved well; heuristic. */
    public static final int AMPLE_HITS = 10;

    /** About how many model runs one ray takes; heuristic. */
    static final int RUNS_PER_RAY = 15;

    /** The fewest populations that make a search; heuristic. */
    private static final int LEAST_POPULATIONS = 5;

    /** A tenth of a budget is kept for the check. */
    private static final double SEARCH_SHARE = 0.9;

    /** A probability rarer than this is worth estimating along rays; heuristic. */
    private static final double RARE = 2e-3;

    /** The fewest rays; heuristic. */
    private static final int LEAST_RAYS = 100;

    private Resolution() {}

    /**
     * The chance on the rarer side of a constraint's level; 1 if it has none, or one of 0 or 1 that nothing resolves.
     */
    public static double tail(Constraint constraint) {
        return constraint.statistic().isProbability() ? tail(constraint.bound()) : tail(constraint.statistic());
    }

    private static double tail(Statistic statistic) {
        return statistic.parts().stream()
                .mapToDouble(part -> tail(part.level()))
                .min()
                .orElse(1);
    }

    private static double tail(double level) {
        return level > 0 && level < 1 ? Math.min(level, 1 - level) : 1;
    }

    /**
     * The rarest tail that draws must resolve, leaving out those that rays take if they are allowed; 1 if there is
     * none.
     */
    public static double rarest(Simulation simulation, Goal goal, boolean rays) {
        return DoubleStream.concat(
                        DoubleStream.of(varies(simulation, goal.objective()) ? tail(goal.objective()) : 1),
                        goal.constraints().stream()
                                .filter(constraint -> varies(simulation, constraint.statistic())
                                        && !(rays && rays(simulation, constraint) > 0))
                                .mapToDouble(Resolution::tail))
                .min()
                .orElseThrow();
    }

    static boolean varies(Simulation simulation, Statistic statistic) {
        return statistic.names().stream().anyMatch(simulation.deriving(List.of(statistic))::varies);
    }

    /** The draws among which this many are expected beyond a tail; zero for no tail. */
    public static double draws(double tail, int hits) {
        return tail == 1 ? 0 : Math.rint(hits / tail);
    }

    /** The least budget with which a search of this population size resolves a tail. */
    public static double budget(double tail, int samples) {
        return Math.ceil(draws(tail, LEAST_HITS) * LEAST_POPULATIONS * samples / SEARCH_SHARE);
    }

    /** The rays that resolve a constraint as well as {@link #AMPLE_HITS} draws would; zero if draws suit it better. */
    public static double rays(Simulation simulation, Constraint constraint) {
        double tail = tail(constraint);
        if (!constraint.statistic().isProbability()
                || tail >= RARE
                || !varies(simulation, constraint.statistic())
                || !simulation.random().continuous()) {
            return 0;
        }
        double rays = Math.max(
                LEAST_RAYS,
                AMPLE_HITS * TailProbability.relativeSquare(simulation.random().size(), tail));
        return rays * RUNS_PER_RAY < draws(tail, AMPLE_HITS) ? Math.ceil(rays) : 0;
    }
}
