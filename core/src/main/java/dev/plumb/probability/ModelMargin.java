package dev.plumb.probability;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.execution.Evaluator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A requirement's margin from runs of a cheap model. A run with no result fails, unless the simulation ignores such
 * runs.
 *
 * @param scales the spread of each comparison's quantity, so that their margins can be compared
 */
public record ModelMargin(Simulation simulation, double[] design, Requirement requirement, double[] scales)
        implements Margin {
    /** Runs that show the spreads; heuristic. */
    public static final int SCALING_RUNS = 32;
    /** The size of the margin of a run with no result. */
    public static final double UNDEFINED = 1e100;

    public static ModelMargin of(Simulation given, double[] design, Requirement requirement) {
        Simulation simulation = given.deriving(List.of(requirement.statistic()));
        int[] columns = requirement.event().columns(simulation.columns());
        Evaluator evaluator = new Evaluator(simulation).design(design);
        Gaussians random = new Gaussians(0, "scales", 0);
        List<double[]> rows = Stream.generate(() -> evaluator
                        .normals(random.vector(simulation.random().size()))
                        .runOrNan()
                        .clone())
                .limit(SCALING_RUNS)
                .toList();
        return new ModelMargin(
                simulation,
                design,
                requirement,
                Arrays.stream(columns)
                        .mapToDouble(column -> Tolerance.spread(
                                rows.stream().mapToDouble(row -> row[column]).toArray()))
                        .map(spread -> spread > 0 ? spread : 1)
                        .toArray());
    }

    @Override
    public double[] at(Matrix normals) {
        Evaluator evaluator = new Evaluator(simulation).design(design);
        int[] columns = requirement.event().columns(simulation.columns());
        return Vectors.of(
                normals.rows(), i -> ofRun(evaluator.normals(normals.row(i)).runOrNan(), columns));
    }

    /** From a run's row, in which the event's quantities are in these columns. */
    public double ofRun(double[] row, int[] columns) {
        double margin = requirement.event().margin(row, columns, scales);
        return Double.isNaN(margin)
                ? (simulation.ignoresFailures() ? UNDEFINED : -UNDEFINED)
                : -requirement.side() * Vectors.clamp(margin, -UNDEFINED / 2, UNDEFINED / 2);
    }
}
