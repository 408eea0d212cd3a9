package dev.plumb.surrogate.response;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * An increasing map of one column to a standardised one: either linear, or the logarithm of the distance from an origin
 * on one side of the data. Nearer to the origin than the knee it goes on as a straight line, so it maps all numbers.
 *
 * @param far further from the origin than this it is a straight line too, so that its inverse does not explode
 * @param side 1 if the origin is below the data, -1 if above, 0 for no logarithm
 */
public record Warp(int side, double origin, double knee, double far, double mean, double sd) implements Serializable {
    /**
     * Origins are tried up to this many times the data's range away from it, and at most this many on a side;
     * heuristic.
     */
    private static final double WIDEST = 4;

    private static final int MAX_ORIGINS = 20;

    /** An origin is no nearer to the data than this share of the values are to its end; heuristic. */
    private static final double END_SHARE = 0.1;

    /** An input more skewed than this may be better on a log scale; heuristic. */
    private static final double SKEWED = 1;

    /** The logarithm holds from the nearest value's distance over KNEE to the furthest one's times FAR; heuristic. */
    private static final double KNEE = 4;

    private static final double FAR = 1.5;

    static Warp linear(double[] values) {
        return of(values, 0, 0);
    }

    /** The plain logarithm, of values that are all positive. */
    static Warp logarithm(double[] values) {
        return of(values, 1, 0);
    }

    private static Warp of(double[] values, int side, double origin) {
        double[] distances = Vectors.of(values.length, i -> side * (values[i] - origin));
        Warp raw = new Warp(side, origin, Vectors.min(distances) / KNEE, FAR * Vectors.max(distances), 0, 1);
        double[] mapped = raw.apply(values);
        double sd = Vectors.sd(mapped);
        return new Warp(side, origin, raw.knee, raw.far, Vectors.mean(mapped), sd > 0 ? sd : 1);
    }

    /** Logarithms about a range of origins on both sides, and the plain logarithm if the values are positive. */
    static List<Warp> logarithms(double[] values) {
        double[] distinct = Vectors.distinct(values);
        double least = distinct[0];
        double most = distinct[distinct.length - 1];
        List<Warp> warps = new ArrayList<>();
        if (distinct.length > 2 && most - least > 1e-9 * Math.abs(most)) {
            for (int side : new int[] {1, -1}) {
                double end = side > 0 ? least : most;
                // An origin next to the last few values would stretch their noise, and give them an unbounded density.
                double inner = Vectors.quantile(distinct, side > 0 ? END_SHARE : 1 - END_SHARE);
                double nearest = Math.abs(inner - end);
                double widest = WIDEST * (most - least);
                int count = (int) Vectors.clamp(Math.log(widest / nearest) / Math.log(2), 1, MAX_ORIGINS);
                for (int k = 0; k <= count; k++) {
                    warps.add(of(values, side, end - side * nearest * Math.pow(widest / nearest, (double) k / count)));
                }
                if (side > 0 && least > END_SHARE * nearest && least < widest) {
                    warps.add(of(values, 1, 0));
                }
            }
        }
        return warps;
    }

    /**
     * The warp that makes a skewed input most nearly symmetric; linear for any other. An input has no noise to stretch, so
     * its plain logarithm is tried however near to zero it comes.
     */
    static Warp evening(double[] values) {
        return Math.abs(Vectors.skewness(values)) < SKEWED
                ? linear(values)
                : Stream.concat(
                                logarithms(values).stream(),
                                Vectors.min(values) > 0 ? Stream.of(of(values, 1, 0)) : Stream.<Warp>empty())
                        .min(Comparator.comparingDouble(warp -> Math.abs(Vectors.skewness(warp.apply(values)))))
                        .orElseGet(() -> linear(values));
    }

    /** With a logarithm that holds this many times nearer to the origin, and further from it. */
    Warp widened(double nearer, double further) {
        return new Warp(side, origin, knee / nearer, far * further, mean, sd);
    }

    public static Matrix apply(List<Warp> warps, Matrix columns) {
        return Matrix.of(
                columns.rows(), columns.columns(), (i, k) -> warps.get(k).apply(columns.get(i, k)));
    }

    double[] apply(double[] values) {
        return Vectors.of(values.length, i -> apply(values[i]));
    }

    double apply(double value) {
        if (side == 0) {
            return (value - mean) / sd;
        }
        double distance = side * (value - origin);
        double within = Vectors.clamp(distance, knee, far);
        return (side * (Math.log(within) + distance / within - 1) - mean) / sd;
    }

    double invert(double standardised) {
        double mapped = mean + sd * standardised;
        if (side == 0) {
            return mapped;
        }
        double distance = Math.exp(Math.min(600, side * mapped));
        double within = Vectors.clamp(distance, knee, far);
        return origin + side * (distance == within ? distance : within * (side * mapped - Math.log(within) + 1));
    }

    /** The logarithm of the slope at a value, which makes densities comparable between warps. */
    double logSlope(double value) {
        return -Math.log(sd) - (side == 0 ? 0 : Math.log(Vectors.clamp(side * (value - origin), knee, far)));
    }

    double logJacobian(double[] values) {
        return Arrays.stream(values).map(this::logSlope).sum();
    }
}
