package dev.plumb.problem;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.execution.Evaluator;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The one rule for how far a constraint may be missed. An inequality may not be missed at all. An equality holds within
 * 0.1% of its quantity's spread over the design space, so that no verdict depends on units.
 *
 * <p>For a probability, the smaller of the bound p and 1 - p stands in for that spread.
 */
public final class Tolerance {
    /** The share of the spread; heuristic. */
    static final double SHARE = 1e-3;

    /** A search aims within this share of the tolerance; heuristic. */
    public static final double AIM = 1e-3;

    /** The interquartile range of a standard normal. */
    private static final double NORMAL_QUARTILES = 1.349;

    /** Runs that {@link #probed} makes for a goal with an equality; heuristic. */
    public static final int PROBES = 32;

    private Tolerance() {}

    /**
     * The spread of some values, robust to a few wild ones. Those that are not finite are left out. Zero if none
     * differ.
     */
    public static double spread(double[] values) {
        double[] finite = Arrays.stream(values).filter(Double::isFinite).toArray();
        double quartiles = finite.length < 2 ? 0 : Vectors.quantile(finite, 0.75) - Vectors.quantile(finite, 0.25);
        return quartiles > 0 ? quartiles / NORMAL_QUARTILES : finite.length < 2 ? 0 : Vectors.sd(finite);
    }

    /**
     * For a constraint whose quantity took these values at designs all over the space. If they are all equal, the
     * bound's own size stands in for their spread.
     */
    public static double of(Constraint constraint, double[] values) {
        if (!constraint.isEquality()) {
            return 0;
        }
        if (constraint.statistic().isProbability()) {
            return SHARE * Math.min(constraint.bound(), 1 - constraint.bound());
        }
        double spread = spread(values);
        return SHARE * (spread > 0 ? spread : Math.abs(constraint.bound()));
    }

    /** For each constraint, from some runs all over the space, as rows of the simulation's columns. */
    public static ToDoubleFunction<Constraint> fromRuns(Simulation simulation, List<double[]> rows) {
        return constraint -> Math.max(
                simulation.space().tolerance(constraint),
                of(
                        constraint,
                        rows.stream()
                                .mapToDouble(
                                        row -> constraint.statistic().valueInRun(name -> row[simulation.column(name)]))
                                .toArray()));
    }

    /** How many runs {@link #probed} makes. */
    public static int probes(Goal goal) {
        return goal.constraints().stream().anyMatch(Constraint::isEquality) ? PROBES : 0;
    }

    /** As {@link #fromRuns}, for a cheap model, which is run here and now. */
    public static ToDoubleFunction<Constraint> probed(Simulation given, Goal goal) {
        Simulation simulation = given.deriving(goal.statistics());
        Matrix designs = simulation
                .space()
                .sobol(probes(goal), Vectors.filled(simulation.space().size(), 0.5 / PROBES));
        Matrix draws = simulation.random().common(designs.rows(), new Gaussians(0, "tolerance", 0));
        Evaluator evaluator = new Evaluator(simulation);
        return fromRuns(
                simulation,
                IntStream.range(0, designs.rows())
                        .mapToObj(i -> evaluator
                                .design(designs.row(i))
                                .draw(draws, i)
                                .runOrNan()
                                .clone())
                        .toList());
    }
}
