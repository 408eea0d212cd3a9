package dev.plumb.probability;

import dev.plumb.problem.Estimate;
import java.io.Serializable;

/** A Monte Carlo estimate, with its standard error and 95% interval. */
public record Measured(Estimate value, double standardError) implements Serializable {
    /** What no run could say. */
    static final Measured UNKNOWN = new Measured(Estimate.exact(Double.NaN), Double.NaN);

    public double estimate() {
        return value.estimate();
    }
}
