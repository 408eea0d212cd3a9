package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import java.util.List;
import java.util.stream.IntStream;

/** What one run says of a mean or a probability in the goal. */
final class Quantity {
    /** How far a failed draw is moved, in the unit cube, to see whether it then runs; heuristic. */
    private static final double FAILURE_STEP = 0.025;

    final boolean chance;
    private final Event event;
    private final int[] columns;
    private final int worseSide;

    private Quantity(Simulation simulation, Statistic statistic, int worseSide) {
        this.chance = statistic.isProbability();
        this.event = statistic.event();
        this.columns = chance ? event.columns(simulation.columns()) : new int[] {simulation.column(statistic.name())};
        this.worseSide = worseSide;
    }

    /** The objective's, then each constraint's. */
    static List<Quantity> of(ArrowHurwiczRun.Setup setup) {
        int[] sides = setup.goal().worseSides();
        return IntStream.range(0, sides.length)
                .mapToObj(s -> new Quantity(
                        setup.simulation(), setup.goal().statistics().get(s), sides[s]))
                .toList();
    }

    boolean defined(double[] row) {
        return NearbyRuns.finite(row, columns);
    }

    /** The column itself or, for an event, a θ that is at most 0 when it happens. NaN in a failed run. */
    double value(double[] row) {
        return defined(row) ? part(row, deciding(row)) : Double.NaN;
    }

    /** What the statistic is the mean of. For an event that is 1 or 0, and in a failed run the worse of the two. */
    double term(double[] row) {
        if (!chance) {
            return value(row);
        }
        return (defined(row) ? event.happens(row, 0, columns) : worseSide > 0) ? 1 : 0;
    }

    /** The gradient of {@link #value} in the sampler's current run, which is this row. */
    double[] gradient(NearbyRuns sampler, double[] row) {
        int p = deciding(row);
        double[] gradient = sampler.gradient(columns[p]);
        return chance && event.parts().get(p).relation().sign() < 0
                ? Vectors.of(gradient.length, j -> -gradient[j])
                : gradient;
    }

    /**
     * What the sampler's current run, which failed, adds to a probability's gradient. No kernel sees the edge of the
     * region where runs fail, so this is a difference. It is doubled because only failed draws are moved.
     *
     * @param widening lengthens the difference's step, to reach the edge from deep inside that region
     */
    double[] failureGradient(NearbyRuns sampler, double widening) {
        return sampler.difference(FAILURE_STEP + widening, row -> 2 * term(row));
    }

    private double part(double[] row, int p) {
        if (!chance) {
            return row[columns[p]];
        }
        Event.Comparison part = event.parts().get(p);
        return part.relation().sign() * (row[columns[p]] - part.threshold());
    }

    private int deciding(double[] row) {
        return columns.length == 1 ? 0 : event.deciding(p -> -part(row, p));
    }
}
