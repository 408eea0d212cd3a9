package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntConsumer;

/** Predicts an experiment's readings for given parameters: by the model itself, or by an emulator of it. */
interface Forecaster extends Serializable {
    /**
     * The readings for one set of parameters.
     *
     * @param values a row for each reading, and a column for each draw of the other random inputs; NaN where the model gave no result
     * @param errors the standard error of each, if they are emulated; otherwise none
     * @param noise likewise, the sd of what the emulator's inputs do not explain
     */
    record Forecast(Matrix values, double[] errors, double[] noise) implements Serializable {}

    Experiment experiment();

    /** One for each row of parameters. */
    List<Forecast> at(Matrix parameters);

    /** How the errors of a forecast go together. */
    default SharedError shared() {
        return SharedError.none(experiment().size());
    }

    /** Runs a cheap model. */
    record Direct(Experiment experiment, Simulation simulation, int[] columns) implements Forecaster {
        Direct(Experiment experiment, Simulation simulation) {
            this(
                    experiment,
                    simulation,
                    experiment.measured().columns().stream()
                            .mapToInt(simulation.columns()::indexOf)
                            .toArray());
        }

        @Override
        public List<Forecast> at(Matrix parameters) {
            Matrix inputs = experiment.inputs(parameters, experiment.runs());
            Evaluator evaluator = new Evaluator(simulation);
            IntConsumer setter =
                    i -> System.arraycopy(inputs.data(), i * inputs.columns(), evaluator.row(), 0, inputs.columns());
            evaluator.prefetch(inputs.rows(), setter);
            Matrix outputs = Matrix.zeros(inputs.rows(), columns.length);
            for (int i = 0; i < inputs.rows(); i++) {
                setter.accept(i);
                double[] row = evaluator.runOrNan();
                for (int k = 0; k < columns.length; k++) {
                    outputs.set(i, k, row[columns[k]]);
                }
            }
            return experiment.readings(outputs).stream()
                    .map(values -> new Forecast(values, new double[0], new double[0]))
                    .toList();
        }
    }
}
