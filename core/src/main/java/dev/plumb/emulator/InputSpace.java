package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that a run is given: a design, then the random inputs.
 *
 * @param measured if the random inputs' distribution was learnt from rows of a table, how many; otherwise zero
 */
public record InputSpace(DesignSpace design, RandomInputs random, int measured) implements Serializable {
    /** The range within which an input's standard normal is sought, and how closely. */
    private static final double FURTHEST = 16;

    private static final double PRECISION = 1e-3;

    public static InputSpace of(Simulation simulation) {
        return new InputSpace(simulation.space(), simulation.random(), 0);
    }

    /** With no random inputs that are known. */
    public static InputSpace of(DesignSpace design) {
        return new InputSpace(design, RandomInputs.NONE, 0);
    }

    /** The same, where a variable that is fixed at another value than in some runs is free, so that an emulator tells those runs apart. */
    public InputSpace covering(List<Run> runs) {
        Matrix made = inputs(runs);
        return new InputSpace(
                design.with(IntStream.range(0, design.size())
                        .mapToObj(k -> {
                            Variable own = design.get(k);
                            double[] values = Vectors.distinct(DoubleStream.concat(
                                            DoubleStream.of(own.lower()),
                                            Arrays.stream(made.column(k)).filter(Double::isFinite))
                                    .toArray());
                            return !own.fixed()
                                            || values.length == 1
                                            || k == Fidelity.of(design).column()
                                    ? own
                                    : new Variable(
                                            own.name(),
                                            values[0],
                                            values[values.length - 1],
                                            own.start(),
                                            own.integer(),
                                            own.categorical() ? values : new double[0],
                                            own.labels(),
                                            own.log() && values[0] > 0,
                                            own.traits());
                        })
                        .toList()),
                random,
                measured);
    }

    /** A row of inputs for each run. */
    public Matrix inputs(List<Run> runs) {
        return Matrix.ofRows(
                runs.stream().map(run -> Arrays.copyOf(run.row(), size())).toList(), size());
    }

    public int size() {
        return design.size() + random.size();
    }

    public List<String> names() {
        return Stream.concat(design.names().stream(), random.names().stream()).toList();
    }

    /** The columns of the random inputs that can be learnt from: all but the seeds. */
    public int[] visible() {
        return IntStream.range(0, random.size())
                .filter(k -> !random.laws().get(k).isSeed())
                .map(k -> design.size() + k)
                .toArray();
    }

    /** The random inputs for the first columns of some standard normals, in the form of {@link RandomInputs#common}. */
    public Matrix common(Matrix normals) {
        Matrix common = Matrix.zeros(normals.rows(), random.size());
        for (int i = 0; i < normals.rows(); i++) {
            random.common(normals.row(i), common.data(), i * random.size());
        }
        return common;
    }

    /** One design beside each of some common draws. */
    public Matrix at(double[] point, Matrix common) {
        Matrix inputs = Matrix.zeros(common.rows(), size());
        for (int i = 0; i < common.rows(); i++) {
            System.arraycopy(point, 0, inputs.data(), i * size(), design.size());
            System.arraycopy(
                    common.data(), i * random.size(), inputs.data(), i * size() + design.size(), random.size());
        }
        for (int k = 0; k < random.size(); k++) {
            if (random.laws().get(k) instanceof DesignDependent dependent) {
                Distribution law = law(dependent, point);
                for (int i = 0; i < common.rows(); i++) {
                    inputs.set(i, design.size() + k, law.fromNormal(common.get(i, k)));
                }
            }
        }
        return inputs;
    }

    /** A search may probe just outside the constraints, where a distribution need not be valid. */
    private Distribution law(DesignDependent dependent, double[] point) {
        try {
            return dependent.at(design, point);
        } catch (InputException invalid) {
            return dependent.at(design, design.snap(point));
        }
    }

    /** How far a run's random inputs lie from their medians, in standard normals, as if they were independent. */
    public double radius(double[] inputs) {
        return Vectors.norm(Arrays.stream(visible())
                .mapToDouble(column -> normal(inputs, column))
                .toArray());
    }

    /** The same run, with each of those standard normals multiplied by a factor. */
    public double[] stretched(double[] inputs, double factor) {
        double[] moved = Arrays.copyOf(inputs, size());
        Arrays.stream(visible())
                .forEach(column -> moved[column] = law(inputs, column).fromNormal(factor * normal(inputs, column)));
        return moved;
    }

    private Distribution law(double[] inputs, int column) {
        Distribution own = random.laws().get(column - design.size());
        return own instanceof DesignDependent dependent ? law(dependent, inputs) : own;
    }

    private double normal(double[] inputs, int column) {
        Distribution law = law(inputs, column);
        double z = 0;
        for (double step = FURTHEST / 2; step > PRECISION && law.fromNormal(z) != inputs[column]; step /= 2) {
            z += law.fromNormal(z) < inputs[column] ? step : -step;
        }
        return z;
    }
}
