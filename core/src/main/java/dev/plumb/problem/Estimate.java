package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Normal;
import java.io.Serializable;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** A value with its 95% interval. */
public record Estimate(double estimate, double lower, double upper) implements Serializable {
    public static Estimate exact(double value) {
        return new Estimate(value, value, value);
    }

    /** The estimate times a positive factor. */
    @Internal
    public Estimate times(double factor) {
        return new Estimate(factor * estimate, factor * lower, factor * upper);
    }

    /** The interval of a normally distributed estimate. */
    public static Estimate normal(double value, double standardError) {
        return new Estimate(value, value - Normal.Z95 * standardError, value + Normal.Z95 * standardError);
    }

    /** The greatest (1) or the least (-1) of some estimates, with the interval of that. */
    @Internal
    public static Estimate extreme(List<Estimate> estimates, int side) {
        DoubleBinaryOperator further = side > 0 ? Math::max : Math::min;
        return estimates.stream()
                .reduce((one, other) -> new Estimate(
                        further.applyAsDouble(one.estimate, other.estimate),
                        further.applyAsDouble(one.lower, other.lower),
                        further.applyAsDouble(one.upper, other.upper)))
                .orElseThrow();
    }
}
