package dev.plumb.numeric;

import java.io.Serializable;

/**
 * Kernel sums at a set of points. Sums over separate sets of centres merge.
 *
 * @param shift each point's sums are stored times 2 to this power
 * @param sums for each point, the total weight and then the weighted sum of each value
 */
public record KernelSums(double[] shift, Matrix sums) implements Serializable {
    /** The weighted mean of one value at one point. */
    public double mean(int point, int value) {
        return sums.get(point, 1 + value) / sums.get(point, 0);
    }

    /** The weighted means of all values at all points. */
    public Matrix means() {
        return Matrix.of(sums.rows(), sums.columns() - 1, this::mean);
    }

    public double logWeight(int point) {
        return Math.log(sums.get(point, 0)) - shift[point] * Math.log(2);
    }

    public KernelSums merge(KernelSums other) {
        double[] least = Vectors.of(shift.length, i -> Math.min(shift[i], other.shift[i]));
        return new KernelSums(
                least,
                Matrix.of(
                        sums.rows(),
                        sums.columns(),
                        (i, k) -> Math.scalb(sums.get(i, k), (int) (least[i] - shift[i]))
                                + Math.scalb(other.sums.get(i, k), (int) (least[i] - other.shift[i]))));
    }
}
