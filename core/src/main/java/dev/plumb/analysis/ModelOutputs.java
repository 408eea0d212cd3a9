package dev.plumb.analysis;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;
import java.util.List;
import java.util.stream.IntStream;

/** The outputs of a cheap model. */
record ModelOutputs(Simulation simulation, InputLaw law, List<String> outputs) implements RandomOutputs {
    /** About how long a run takes for each input, if the model does not say; heuristic. */
    private static final double SECONDS_PER_INPUT = 2e-7;

    @Override
    public boolean noisy() {
        return false;
    }

    @Override
    public Matrix at(Matrix normals) {
        Evaluator evaluator = new Evaluator(simulation);
        int[] columns = outputs.stream().mapToInt(simulation::column).toArray();
        Matrix designs = law.designs(normals);
        evaluator.prefetch(normals.rows(), i -> evaluator.design(designs.row(i)).normals(normals.row(i)));
        return Matrix.ofRows(
                IntStream.range(0, normals.rows())
                        .mapToObj(i -> Vectors.pick(
                                evaluator
                                        .design(designs.row(i))
                                        .normals(normals.row(i))
                                        .runOrNan(),
                                columns))
                        .toList(),
                columns.length);
    }

    @Override
    public double seconds() {
        return SECONDS_PER_INPUT * dimension()
                + (simulation.model().seconds() > 0 ? simulation.model().seconds() : 0);
    }
}
