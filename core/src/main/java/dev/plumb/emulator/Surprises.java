package dev.plumb.emulator;

import dev.plumb.gp.kriging.Kriging;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * How far the latest runs lay from the fits that came before them. Runs are steered to the limit states, so these are
 * held-out errors just where a verdict needs them.
 *
 * @param sizes of each, in the standard deviations that were expected
 * @param expected those standard deviations, in the output's own units
 */
record Surprises(double[] sizes, double[] expected) implements Serializable {

    static final Surprises NONE = new Surprises(new double[0], new double[0]);

    /** Of some runs that an output's fit has not seen, before any caution. */
    static Surprises of(EmulatedOutput output, Matrix inputs, double[] values) {
        double noise = output.reading().isEmpty() ? output.process().noise() : 0;
        double[] residuals = output.residuals(inputs, values);
        double[] variances = output.bare(inputs).variance();
        double[] sd = Vectors.of(values.length, i -> Math.sqrt(variances[i] + noise * noise));
        return new Surprises(
                Vectors.of(values.length, i -> residuals[i] == 0 ? 0 : Math.abs(residuals[i]) / sd[i]),
                Vectors.of(values.length, i -> sd[i] * output.warp().unitAt(values[i])));
    }

    /** These and some later ones, as far as a policy remembers them. */
    Surprises then(Surprises later, EmulatorPolicy policy) {
        int forgotten = Math.max(0, sizes.length + later.sizes.length - Math.max(policy.memory(), later.sizes.length));
        return new Surprises(
                DoubleStream.concat(Arrays.stream(sizes), Arrays.stream(later.sizes))
                        .skip(forgotten)
                        .toArray(),
                DoubleStream.concat(Arrays.stream(expected), Arrays.stream(later.expected))
                        .skip(forgotten)
                        .toArray());
    }

    /**
     * The factor that these ask for on the errors of a new fit, whose last runs they are. Where that fit has itself
     * come to expect larger errors, they do not count twice.
     */
    double caution(Kriging process, double[] values, EmulatorPolicy policy) {
        int first = values.length - sizes.length;
        return sizes.length == 0
                ? 1
                : Vectors.rms(Vectors.of(sizes.length, i -> {
                    double now = process.errorGivenEarlier(process.weights().length - sizes.length + i)
                            * process.warp().unitAt(values[first + i]);
                    return Math.min(
                            policy.maxSurprise(),
                            now > expected[i] && expected[i] > 0 ? sizes[i] * (expected[i] / now) : sizes[i]);
                }));
    }
}
