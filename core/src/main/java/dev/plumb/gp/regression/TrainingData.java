package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * Data for one regression.
 *
 * @param noise each row's noise variance, up to a common factor
 * @param exact whether the targets are known to have no noise
 */
public record TrainingData(Matrix inputs, double[] targets, double[] noise, boolean exact) implements Serializable {
    public TrainingData(Matrix inputs, double[] targets, double[] noise) {
        this(inputs, targets, noise, false);
    }

    public static TrainingData even(Matrix inputs, double[] targets, boolean exact) {
        return new TrainingData(inputs, targets, Vectors.filled(targets.length, 1), exact);
    }

    public int size() {
        return targets.length;
    }

    TrainingData pick(int[] rows) {
        return new TrainingData(inputs.pickRows(rows), Vectors.pick(targets, rows), Vectors.pick(noise, rows), exact);
    }

    /** A fixed random subset. */
    TrainingData atMost(int count) {
        return size() <= count ? this : pick(subset(size(), count));
    }

    public static int[] subset(int size, int count) {
        return RandomStreams.subset(size, count, RandomStreams.of(0, "subset", 0));
    }

    public TrainingData withNoise(double[] variances) {
        return new TrainingData(inputs, targets, variances, exact);
    }
}
