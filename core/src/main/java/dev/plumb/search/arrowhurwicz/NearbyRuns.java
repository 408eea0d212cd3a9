package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;
import java.util.function.ToDoubleFunction;

/** Runs a simulation at a position in the unit cube, and at positions near it on the same draw. */
final class NearbyRuns {
    private final DesignSpace space;
    private final Evaluator evaluator;
    private final Gaussians stream;
    private final double[] normals;
    private final int[] dropped;
    private double[] position;

    NearbyRuns(ArrowHurwiczRun.Setup setup, Gaussians stream, double[] position) {
        Simulation simulation = setup.simulation();
        this.space = setup.space();
        this.evaluator = new Evaluator(simulation);
        this.stream = stream;
        this.normals = new double[simulation.random().size()];
        this.dropped = simulation.ignoresFailures()
                ? setup.goal().names().stream().mapToInt(simulation::column).toArray()
                : new int[0];
        this.position = position;
        evaluator.design(space.fromUnit(position));
    }

    static boolean finite(double[] row, int[] columns) {
        for (int column : columns) {
            if (!Double.isFinite(row[column])) {
                return false;
            }
        }
        return true;
    }

    double[] position() {
        return position;
    }

    long evaluations() {
        return evaluator.evaluations();
    }

    void moveTo(double[] unit) {
        position = unit;
        evaluator.design(space.fromUnit(unit));
    }

    /** Runs a new draw. The next call overwrites the row. */
    double[] next() {
        stream.fill(normals);
        return evaluator.normals(normals).runOrNan();
    }

    /** Makes an earlier run at this position the current one. */
    void recall(double[] row) {
        System.arraycopy(row, 0, evaluator.row(), 0, row.length);
    }

    /** Whether a run failed and the simulation leaves such runs out. */
    boolean ignores(double[] row) {
        return !finite(row, dropped);
    }

    /** A figure of the current draw's run, with one variable moved. */
    double moved(int variable, double unit, ToDoubleFunction<double[]> figure) {
        double[] saved = evaluator.row().clone();
        double[] design = space.fromUnit(Vectors.of(position.length, j -> j == variable ? unit : position[j]));
        double result = figure.applyAsDouble(evaluator.design(design).runOrNan());
        recall(saved);
        return result;
    }

    /** A figure's central difference along each variable on the current draw; zero where it is not finite. */
    double[] difference(double step, ToDoubleFunction<double[]> figure) {
        return Vectors.of(position.length, j -> {
            double above = Math.min(1, position[j] + step);
            double below = Math.max(0, position[j] - step);
            return space.get(j).fixed()
                    ? 0
                    : orZero((moved(j, above, figure) - moved(j, below, figure)) / (above - below));
        });
    }

    /** A column's gradient in the unit cube on the current draw; zero where it is not finite. */
    double[] gradient(int column) {
        double[] gradient = new double[space.size()];
        if (Double.isFinite(evaluator.row()[column])) {
            evaluator.gradient(column, gradient);
        }
        return Vectors.of(
                gradient.length,
                j -> orZero(gradient[j] * space.get(j).slope(evaluator.row()[j])));
    }

    private static double orZero(double value) {
        return Double.isFinite(value) ? value : 0;
    }
}
