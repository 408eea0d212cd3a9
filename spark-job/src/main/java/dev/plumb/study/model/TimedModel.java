package dev.plumb.study.model;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.ForwardingModel;
import dev.plumb.problem.Model;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;

/**
 * A model that did not state how long a run takes, with the time that was measured.
 *
 * @param calls the runs that the measurement took
 */
public record TimedModel(Model model, double seconds, long calls) implements ForwardingModel {
    /** A quick model is timed on just this many runs, so that its count of runs is always the same; heuristic. */
    private static final int CALLS = 3;

    /** A model that seems slow is run for this long, since its first runs load and compile it; heuristic. */
    private static final double PATIENCE_SECONDS = 2;

    /** The least time of a few runs at the start, with more of them while that is not below {@code slow}. */
    public static TimedModel of(Simulation simulation, double slow) {
        Evaluator evaluator = new Evaluator(simulation)
                .design(simulation.space().searched().start())
                .normals(new double[simulation.random().size()]);
        double least = Double.POSITIVE_INFINITY;
        double spent = 0;
        while (least < slow
                ? evaluator.evaluations() < CALLS
                : spent < PATIENCE_SECONDS || evaluator.evaluations() < 2) {
            long start = System.nanoTime();
            evaluator.runOrNan();
            double seconds = (System.nanoTime() - start) / 1e9;
            least = Math.min(least, seconds);
            spent += seconds;
        }
        return new TimedModel(simulation.model(), least, evaluator.evaluations());
    }

    /** The runs that timing a simulation's model has taken. */
    public static long spent(Simulation simulation) {
        return simulation.model() instanceof TimedModel timed ? timed.calls : 0;
    }

    @Override
    public boolean isVectorised() {
        return model.isVectorised();
    }

    @Override
    public Matrix evaluateAll(Matrix inputs) {
        return model.evaluateAll(inputs);
    }
}
