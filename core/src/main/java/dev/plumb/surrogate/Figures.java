package dev.plumb.surrogate;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Statistic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * A surrogate's predictions of one statistic at a number of designs: a value and a standard error for each. The errors
 * reflect the real runs only; generated rows never narrow them.
 *
 * @param probability if so, each error is that of the value's normal quantile, so bounds stay within [0, 1]
 * @param least no bound of a value at or above this falls below it; {@code most} likewise
 * @param lean the log of how many times further each 95% interval reaches above its value than below
 */
public record Figures(
        double[] value,
        double[] error,
        boolean probability,
        @Internal double least,
        @Internal double most,
        @Internal double[] lean)
        implements Serializable {
    @Internal
    public Figures {}

    /** A smaller lean is rounding. */
    private static final double UPRIGHT = 1e-6;

    @Internal
    public Figures(double[] value, double[] error, boolean probability, double least, double most) {
        this(value, error, probability, least, most, new double[value.length]);
    }

    public Figures(double[] value, double[] error, boolean probability) {
        this(value, error, probability, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    static Figures blank(int count, Statistic statistic) {
        return new Figures(new double[count], new double[count], statistic.isProbability());
    }

    /** The value moved by this many standard errors. */
    public double bound(int index, double errors) {
        double bound = uncut(index, errors);
        return value[index] < least || value[index] > most ? bound : Vectors.clamp(bound, least, most);
    }

    /** As {@link #bound}, but not kept within the response's range, so that it still orders designs at an end. */
    @Internal
    public double uncut(int index, double errors) {
        if (!probability && Math.abs(lean[index]) > UPRIGHT) {
            // The value is taken as normal in the log of its distance from some origin.
            return value[index]
                    + error[index]
                            * Normal.Z95
                            * Math.expm1(lean[index] * errors / Normal.Z95)
                            / Math.sinh(lean[index]);
        }
        if (!probability || errors == 0) {
            return value[index] + errors * error[index];
        }
        return Normal.cdf(probit(value[index]) + errors * error[index]);
    }

    /** The normal quantile of a probability, kept finite. */
    public static double probit(double probability) {
        return Normal.probit(probability);
    }

    /** A value on the scale on which the errors are measured. */
    public double onErrorScale(double other) {
        return probability ? probit(other) : other;
    }

    static Figures join(List<Figures> parts) {
        Function<Function<Figures, double[]>, double[]> joined = field ->
                parts.stream().map(field).flatMapToDouble(Arrays::stream).toArray();
        Figures first = parts.get(0);
        return new Figures(
                joined.apply(Figures::value),
                joined.apply(Figures::error),
                first.probability,
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                joined.apply(Figures::lean));
    }

    /** Those at some of the designs. */
    @Internal
    public Figures pick(int[] designs) {
        return new Figures(
                Vectors.pick(value, designs),
                Vectors.pick(error, designs),
                probability,
                least,
                most,
                Vectors.pick(lean, designs));
    }

    /** A value with its 95% interval. */
    @Internal
    public Estimate estimate(int index) {
        return new Estimate(value[index], bound(index, -Normal.Z95), bound(index, Normal.Z95));
    }
}
