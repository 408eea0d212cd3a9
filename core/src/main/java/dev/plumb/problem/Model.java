package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import java.io.Serializable;
import java.util.List;

/**
 * A simulator: named numbers in, named numbers out. Tasks on one executor share an instance, so it must be thread-safe.
 * A class named in a study also needs a public constructor with no arguments.
 */
public interface Model extends Serializable {
    /** The design variables and random inputs that it reads, in the order in which it wants them. */
    List<String> inputs();

    List<String> outputs();

    /** One run. It fails by throwing an exception or by leaving an output that is not finite. */
    void evaluate(double[] inputs, double[] outputs);

    /** As {@link #evaluate}, for a simulator that wants to know the run's number, which counts from 1. */
    default void evaluate(long run, double[] inputs, double[] outputs) {
        evaluate(inputs, outputs);
    }

    /** Whether many runs at once are much quicker than one at a time. */
    @Internal
    default boolean isVectorised() {
        return false;
    }

    /** A row of outputs for each row of inputs. If it throws, the runs are made one at a time to find those at fault. */
    @Internal
    default Matrix evaluateAll(Matrix inputs) {
        throw new UnsupportedOperationException("the model is not vectorised");
    }

    /** Writes one output's derivative by each input and returns true, or returns false to leave it to finite differences. */
    default boolean gradient(double[] inputs, int output, double[] gradient) {
        return false;
    }

    /** Whether {@link #gradient} gives derivatives, so that a gradient costs one run and not two for each variable. */
    default boolean hasGradient() {
        return false;
    }

    /** Whether an output can change with any of the named inputs. False spares the solvers from sampling it. */
    default boolean dependsOn(int output, List<String> names) {
        return true;
    }

    /** About how long a run takes, or NaN to have it measured. It decides where runs go, never what they give. */
    default double seconds() {
        return Double.NaN;
    }
}
