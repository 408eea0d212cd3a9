package dev.plumb.calibration;

import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Simulation;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The runs that stand for some measurements: for given parameters, one at each distinct setting with each of some fixed draws of the other
 * random inputs.
 *
 * @param parameters their places among the random inputs
 * @param runs the inputs of those runs, but for the parameters; the draws change fastest
 * @param scatter the draws for each setting
 * @param settings for each reading, its own
 * @param columns for each reading, the places of its two outputs among {@link Measurements#columns}
 */
record Experiment(
        InputSpace space,
        Measurements measured,
        int[] parameters,
        Matrix runs,
        Scatter scatter,
        int[] settings,
        List<int[]> columns)
        implements Serializable {
    /** With about this many draws, if any other random input varies from test to test. */
    static Experiment of(Simulation simulation, Measurements measured, int[] parameters, int wanted) {
        InputSpace space = InputSpace.of(simulation);
        Matrix tests = measured.tests();
        List<List<Double>> distinct = IntStream.range(0, tests.rows())
                .mapToObj(i -> Vectors.key(tests.row(i)))
                .distinct()
                .toList();
        int[] others = varying(simulation, measured, parameters);
        boolean alongOne =
                others.length == 1 && !space.random().laws().get(others[0]).isSeed();
        Scatter scatter = alongOne
                ? ScatterLine.of(3 * wanted / 2)
                : ScatterCloud.of(others.length, Math.max(wanted, 4 * others.length));
        int draws = scatter.weights().length;
        Matrix normals = Matrix.zeros(draws, space.random().size());
        IntStream.range(0, draws)
                .forEach(m -> IntStream.range(0, others.length)
                        .forEach(
                                k -> normals.set(m, others[k], scatter.normals().get(m, k))));
        Matrix common = space.common(normals);
        List<String> columns = measured.columns();
        return new Experiment(
                space,
                measured,
                parameters,
                Matrix.stack(distinct.stream()
                        .map(key -> {
                            double[] test = key.stream()
                                    .mapToDouble(Double::doubleValue)
                                    .toArray();
                            Matrix drawn = space.at(test, common);
                            return Matrix.of(
                                    draws, test.length, (m, k) -> Double.isNaN(test[k]) ? drawn.get(m, k) : test[k]);
                        })
                        .toList()),
                scatter,
                measured.readings().stream()
                        .mapToInt(one -> distinct.indexOf(Vectors.key(tests.row(one.test()))))
                        .toArray(),
                measured.readings().stream()
                        .map(one -> new int[] {columns.indexOf(one.below()), columns.indexOf(one.above())})
                        .toList());
    }

    /** The other random inputs that a measured output may depend on, and that some test did not record. */
    static int[] varying(Simulation simulation, Measurements measured, int[] parameters) {
        int[] outputs = measured.columns().stream()
                .mapToInt(simulation.model().outputs()::indexOf)
                .toArray();
        return IntStream.range(0, simulation.random().size())
                .filter(k -> Arrays.stream(parameters).noneMatch(own -> own == k)
                        && Arrays.stream(measured.tests()
                                        .column(simulation.space().size() + k))
                                .anyMatch(Double::isNaN)
                        && Arrays.stream(outputs)
                                .anyMatch(output -> simulation
                                        .model()
                                        .dependsOn(
                                                output,
                                                List.of(simulation
                                                        .random()
                                                        .names()
                                                        .get(k)))))
                .toArray();
    }

    int draws() {
        return scatter.weights().length;
    }

    int size() {
        return settings.length;
    }

    /** The parameters for the first standard normals of each row. */
    Matrix values(Matrix normals) {
        Matrix all = Matrix.zeros(normals.rows(), space.random().size());
        for (int i = 0; i < normals.rows(); i++) {
            for (int k = 0; k < parameters.length; k++) {
                all.set(i, parameters[k], normals.get(i, k));
            }
        }
        return space.common(all).pickColumns(parameters);
    }

    /** The inputs of some of its runs, for each row of parameters in turn. */
    Matrix inputs(Matrix values, Matrix some) {
        Matrix inputs = Matrix.stack(Collections.nCopies(values.rows(), some));
        int first = space.design().size();
        for (int i = 0; i < inputs.rows(); i++) {
            for (int k = 0; k < parameters.length; k++) {
                inputs.set(i, first + parameters[k], values.get(i / some.rows(), k));
            }
        }
        return inputs;
    }

    /** One of its runs at each setting, with a draw that is neither central nor extreme. */
    Matrix typicalRuns() {
        int draw = scatter.pick(0.75);
        return runs.pickRows(IntStream.range(0, runs.rows() / draws())
                .map(s -> s * draws() + draw)
                .toArray());
    }

    /** One reading from a row of the outputs. */
    double read(int reading, Matrix outputs, int row) {
        double share = measured.readings().get(reading).share();
        double below = outputs.get(row, columns.get(reading)[0]);
        return share == 0 ? below : below + share * (outputs.get(row, columns.get(reading)[1]) - below);
    }

    /** For each row of parameters, a matrix with a row for each reading and a column for each draw, from the outputs of all their runs. */
    List<Matrix> readings(Matrix outputs) {
        return IntStream.range(0, outputs.rows() / runs.rows())
                .mapToObj(p -> Matrix.of(
                        size(), draws(), (j, m) -> read(j, outputs, p * runs.rows() + settings[j] * draws() + m)))
                .toList();
    }
}
