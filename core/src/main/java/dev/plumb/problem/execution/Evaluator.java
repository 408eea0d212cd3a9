package dev.plumb.problem.execution;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Model;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.Simulation;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.function.IntConsumer;

/** Runs a simulation again and again on one thread, without allocating. */
public final class Evaluator {
    /** The step of a central difference, as a share of a variable's range; heuristic. */
    static final double STEP = 1e-6;

    private final Simulation simulation;
    private final Model model;
    private final DerivedColumns derived;
    private final DependentInputs dependent;
    private final int designSize;
    private final int inputCount;
    private final int[] sources;
    private final double[] inputs;
    private final double[] outputs;
    private final double[] slopes;
    private final double[] row;
    private final boolean independent;
    private long evaluations;
    private String failure = "";
    private Matrix fetched = Matrix.zeros(0, 0);
    private int handedOut;

    public Evaluator(Simulation simulation) {
        this.simulation = simulation;
        this.model = simulation.model();
        this.derived = new DerivedColumns(simulation);
        this.dependent = new DependentInputs(simulation);
        this.designSize = simulation.space().size();
        this.inputCount = simulation.inputCount();
        this.sources =
                model.inputs().stream().mapToInt(simulation.columns()::indexOf).toArray();
        this.inputs = new double[sources.length];
        this.slopes = new double[sources.length];
        this.outputs = new double[model.outputs().size()];
        this.row = dependent.blankRow();
        this.independent = simulation.random().independent();
    }

    /**
     * The current run, in the order of {@link Simulation#columns}, and then what {@link DependentInputs} keeps there.
     * Its inputs may be set directly.
     */
    public double[] row() {
        return row;
    }

    /** Model calls so far; an exact gradient counts as one. */
    public long evaluations() {
        return evaluations;
    }

    public Evaluator design(double[] design) {
        System.arraycopy(design, 0, row, 0, designSize);
        return this;
    }

    /** Sets the random inputs to one row of the common random numbers. */
    public Evaluator draw(Matrix draws, int index) {
        for (int k = 0; k < draws.columns(); k++) {
            row[designSize + k] = draws.get(index, k);
        }
        dependent.hold(row);
        return this;
    }

    /** Sets the random inputs from independent standard normals. */
    public Evaluator normals(double[] normals) {
        simulation.random().common(normals, row, designSize, independent);
        dependent.hold(row);
        return this;
    }

    /** The design and the random inputs, as the model would get them. */
    public double[] inputs() {
        dependent.fill(row);
        return Arrays.copyOf(row, inputCount);
    }

    /**
     * Has a vectorised model make some runs at once. The next this many calls of {@link #run} must be for just those, in
     * order.
     *
     * @param setter sets the inputs of one of them
     */
    public Evaluator prefetch(int count, IntConsumer setter) {
        if (model.isVectorised() && count > 1) {
            Matrix all = Matrix.zeros(count, inputs.length);
            for (int i = 0; i < count; i++) {
                setter.accept(i);
                gather();
                System.arraycopy(inputs, 0, all.data(), i * inputs.length, inputs.length);
            }
            evaluations -= count;
            handedOut = 0;
            try {
                fetched = model.evaluateAll(all);
            } catch (RunFailure someRun) {
                fetched = Matrix.zeros(0, 0);
            }
        }
        return this;
    }

    /** Runs the model and returns {@link #row}. */
    public double[] run() {
        return run(evaluations + 1);
    }

    /** As {@link #run()}, with the run's number. */
    public double[] run(long number) {
        gather();
        for (int k = 0; k < outputs.length; k++) {
            outputs[k] = Double.NaN;
        }
        if (handedOut < fetched.rows()) {
            System.arraycopy(fetched.data(), handedOut++ * outputs.length, outputs, 0, outputs.length);
        } else {
            model.evaluate(number, inputs, outputs);
        }
        for (int k = 0; k < outputs.length; k++) {
            row[inputCount + k] = outputs[k];
        }
        derived.fill(row);
        return row;
    }

    /** As {@link #run()}, but a run that throws gives NaN outputs. */
    public double[] runOrNan() {
        try {
            return run();
        } catch (CancellationException | UncheckedIOException stopped) {
            // The job is being stopped or this machine is at fault: neither is the run's own failure.
            throw stopped;
        } catch (RuntimeException failed) {
            failure = !failure.isEmpty()
                    ? failure
                    : failed instanceof RunFailure ? String.valueOf(failed.getMessage()) : failed.toString();
            Arrays.fill(row, inputCount, inputCount + outputs.length, Double.NaN);
            derived.fill(row);
            return row;
        }
    }

    /** What the first run that threw in {@link #runOrNan} said; empty if none did. */
    public String failure() {
        return failure;
    }

    private void gather() {
        evaluations++;
        dependent.fill(row);
        for (int k = 0; k < sources.length; k++) {
            inputs[k] = row[sources[k]];
        }
    }

    /**
     * Writes a column's derivative by each design variable at the current draw: from the model's own if it has one,
     * else a central difference that stays within the bounds. The outputs in {@link #row} are left as they were.
     */
    public void gradient(int column, double[] gradient) {
        Arrays.fill(gradient, 0);
        if (column < inputCount + outputs.length) {
            addGradient(column, 1, gradient);
            return;
        }
        double[] saved = row.clone();
        int[] parts = derived.sources(column);
        dependent.fill(row);
        double[] factors =
                derived.slopes(column, Arrays.stream(parts).anyMatch(part -> part >= inputCount) ? runOrNan() : row);
        for (int k = 0; k < parts.length; k++) {
            addGradient(parts[k], factors[k], gradient);
        }
        System.arraycopy(saved, 0, row, 0, row.length);
    }

    private void addGradient(int column, double factor, double[] gradient) {
        if (column < designSize) {
            gradient[column] += factor;
        } else if (column < inputCount) {
            dependent.addGradient(column, row, factor, gradient);
        } else {
            gather();
            if (model.gradient(inputs, column - inputCount, slopes)) {
                for (int k = 0; k < sources.length; k++) {
                    addGradient(sources[k], factor * slopes[k], gradient);
                }
            } else {
                evaluations--;
                addDifferences(column, factor, gradient);
            }
        }
    }

    private void addDifferences(int column, double factor, double[] gradient) {
        double[] saved = row.clone();
        for (int k : simulation.space().free()) {
            double above = simulation.space().get(k).nudged(saved[k], STEP);
            double below = simulation.space().get(k).nudged(saved[k], -STEP);
            row[k] = above;
            double high = runOrNan()[column];
            row[k] = below;
            gradient[k] += factor * ((high - runOrNan()[column]) / (above - below));
            row[k] = saved[k];
        }
        System.arraycopy(saved, 0, row, 0, row.length);
    }
}
