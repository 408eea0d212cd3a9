package dev.plumb.gp.regression;

import dev.plumb.gp.IntervalSites;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * Data for one regression.
 *
 * @param noise each row's noise variance, up to a common factor
 * @param observations in the units of the targets
 */
public record TrainingData(Matrix inputs, double[] targets, double[] noise, Scatter scatter, Observations observations)
        implements Serializable {
    /** What noise the targets may have, besides any known errors. */
    public enum Scatter {
        NONE,
        /** One level, times each row's own factor. */
        EVEN,
        /** A level that may rise along each input, and change at a jump. */
        ANY
    }

    public TrainingData(Matrix inputs, double[] targets, double[] noise) {
        this(inputs, targets, noise, Scatter.ANY, Observations.PLAIN);
    }

    public static TrainingData even(Matrix inputs, double[] targets, boolean exact) {
        return new TrainingData(
                inputs,
                targets,
                Vectors.filled(targets.length, 1),
                exact ? Scatter.NONE : Scatter.ANY,
                Observations.PLAIN);
    }

    public int size() {
        return targets.length;
    }

    /** Whether the targets are known to have no noise. */
    public boolean exact() {
        return scatter == Scatter.NONE;
    }

    /** The variance of each row's known error. */
    public double[] known() {
        return Vectors.of(size(), i -> observations.error(i) * observations.error(i));
    }

    /** The rows as intervals, which are open on one side for those that are censored. */
    IntervalSites sites() {
        return new IntervalSites(
                targets,
                Vectors.of(size(), i -> observations.side(i) < 0 ? Double.NEGATIVE_INFINITY : targets[i]),
                Vectors.of(size(), i -> observations.side(i) > 0 ? Double.POSITIVE_INFINITY : targets[i]));
    }

    public TrainingData pick(int[] rows) {
        return new TrainingData(
                inputs.pickRows(rows),
                Vectors.pick(targets, rows),
                Vectors.pick(noise, rows),
                scatter,
                observations.pick(rows));
    }

    /** A fixed random subset. */
    TrainingData atMost(int count) {
        return size() <= count ? this : pick(subset(size(), count));
    }

    public static int[] subset(int size, int count) {
        return RandomStreams.subset(size, count, RandomStreams.of(0, "subset", 0));
    }

    public TrainingData withNoise(double[] variances) {
        return new TrainingData(inputs, targets, variances, scatter, observations);
    }

    public TrainingData withTargets(double[] others) {
        return new TrainingData(inputs, others, noise, scatter, observations);
    }
}
