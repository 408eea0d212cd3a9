package dev.plumb.numeric;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.descriptive.Quantile;
import org.apache.commons.statistics.descriptive.Skewness;

/** Small operations on arrays of doubles. None changes its arguments. */
public final class Vectors {
    private static final Quantile QUANTILE =
            Quantile.withDefaults().with(Quantile.EstimationMethod.HF7).withCopy(true);

    private Vectors() {}

    public static double[] of(int length, IntToDoubleFunction entry) {
        double[] values = new double[length];
        for (int i = 0; i < length; i++) {
            values[i] = entry.applyAsDouble(i);
        }
        return values;
    }

    public static double[] filled(int length, double value) {
        return of(length, i -> value);
    }

    public static double[] pick(double[] values, int[] indices) {
        return of(indices.length, i -> values[indices[i]]);
    }

    /** The mean, exact for equal values. */
    public static double mean(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value - values[0];
        }
        return values.length == 0 ? Double.NaN : values[0] + sum / values.length;
    }

    /** The sample standard deviation, with divisor n - 1; zero for one value. */
    public static double sd(double[] values) {
        double mean = mean(values);
        return root(of(values.length, i -> values[i] - mean), Math.max(1, values.length - 1));
    }

    /** The third central moment over the cube of {@link #sd}; zero for equal values. */
    public static double skewness(double[] values) {
        double plain = Skewness.of(values).setBiased(true).getAsDouble();
        return Double.isNaN(plain) ? 0 : plain * Math.pow(1 - 1.0 / values.length, 1.5);
    }

    public static double rms(double[] values) {
        return root(values, values.length);
    }

    /** The root of the sum of squares over a divisor, even where those squares would overflow or vanish. */
    private static double root(double[] values, int divisor) {
        double sum = dot(values, values);
        double unit = sum > 0x1p-500 && sum < 0x1p500 ? 1 : unit(values);
        if (unit == 1) {
            return Math.sqrt(sum / divisor);
        }
        double[] scaled = in(unit, values);
        return unit * Math.sqrt(dot(scaled, scaled) / divisor);
    }

    /**
     * A unit in which the fourth powers of some values are safe: 1 for ordinary numbers, and otherwise a power of two near
     * the largest finite one. Changing to it rounds nothing.
     */
    public static double unit(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Double.isFinite(value) ? Math.max(largest, Math.abs(value)) : largest;
        }
        return largest == 0 || (largest > 0x1p-100 && largest < 0x1p100)
                ? 1
                : Math.scalb(1.0, Math.getExponent(largest));
    }

    /** Some values in another unit. */
    public static double[] in(double unit, double[] values) {
        return of(values.length, i -> values[i] / unit);
    }

    public static double min(double[] values) {
        return Arrays.stream(values).min().orElse(Double.POSITIVE_INFINITY);
    }

    public static double max(double[] values) {
        return Arrays.stream(values).max().orElse(Double.NEGATIVE_INFINITY);
    }

    public static double dot(double[] left, double[] right) {
        double sum = 0;
        for (int i = 0; i < left.length; i++) {
            sum += left[i] * right[i];
        }
        return sum;
    }

    public static double norm(double[] values) {
        return root(values, 1);
    }

    /** {@code base + factor * step}. */
    public static double[] plus(double[] base, double factor, double[] step) {
        return of(base.length, i -> base[i] + factor * step[i]);
    }

    public static double clamp(double value, double lower, double upper) {
        return Math.max(lower, Math.min(upper, value));
    }

    /** The quantile by linear interpolation between the sorted values, among which NaN comes last. */
    public static double quantile(double[] values, double level) {
        return QUANTILE.evaluate(values, level);
    }

    /** The distinct values, ascending. */
    public static double[] distinct(double[] values) {
        return Arrays.stream(values)
                .map(value -> value + 0.0)
                .sorted()
                .distinct()
                .toArray();
    }

    /** The indices that sort the values ascending. Ties keep their order and NaN comes last. */
    public static int[] order(double[] values) {
        return IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> values[i]))
                .mapToInt(i -> i)
                .toArray();
    }

    /** The first index of the least value. */
    public static int argMin(double[] values) {
        int best = 0;
        for (int i = 1; i < values.length; i++) {
            if (Double.compare(values[i], values[best]) < 0) {
                best = i;
            }
        }
        return best;
    }

    /** The values as a key of a hash map. A DoubleBuffer would give one hash to all values between 0 and 1. */
    public static List<Double> key(double[] values) {
        return Arrays.stream(values).map(value -> value + 0.0).boxed().toList();
    }

    public static double distance(double[] one, double[] other) {
        return norm(plus(one, -1, other));
    }

    /** This many indices, evenly spaced by weight (systematic resampling). */
    public static int[] resampled(double[] weights, int count) {
        double[] sums = weights.clone();
        for (int j = 1; j < sums.length; j++) {
            sums[j] += sums[j - 1];
        }
        return IntStream.range(0, count)
                .map(i -> Arrays.binarySearch(sums, (i + 0.5) / count * sums[sums.length - 1]))
                .map(found -> Math.min(sums.length - 1, found >= 0 ? found : -found - 1))
                .toArray();
    }

    /** The log of the sum of the exponentials, which neither overflows nor vanishes. */
    public static double logSum(double[] logs) {
        double top = Double.NEGATIVE_INFINITY;
        for (double log : logs) {
            top = Math.max(top, log);
        }
        double sum = 0;
        for (double log : logs) {
            sum += Math.exp(log - top);
        }
        return Double.isFinite(top) ? top + Math.log(sum) : top;
    }
}
