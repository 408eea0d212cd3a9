package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Normal;
import java.io.Serializable;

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
}
