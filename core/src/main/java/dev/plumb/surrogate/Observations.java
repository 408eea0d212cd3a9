package dev.plumb.surrogate;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Streams;
import dev.plumb.numeric.Vectors;

/**
 * Data for one regression.
 *
 * @param noise each row's noise variance, up to a common factor
 */
record Observations(Matrix inputs, double[] targets, double[] noise) {
    static Observations even(Matrix inputs, double[] targets) {
        return new Observations(inputs, targets, Vectors.filled(targets.length, 1));
    }

    int size() {
        return targets.length;
    }

    Observations pick(int[] rows) {
        return new Observations(inputs.pickRows(rows), Vectors.pick(targets, rows), Vectors.pick(noise, rows));
    }

    /** A fixed random subset. */
    Observations atMost(int count) {
        return size() <= count ? this : pick(subset(size(), count));
    }

    static int[] subset(int size, int count) {
        return Streams.subset(size, count, Streams.of(0, "subset", 0));
    }

    Observations withNoise(double[] variances) {
        return new Observations(inputs, targets, variances);
    }
}
