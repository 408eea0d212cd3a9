package dev.plumb.probability.rare;

import dev.plumb.problem.Estimate;
import dev.plumb.problem.Reliability;
import java.io.Serializable;

/**
 * How likely a requirement is to fail.
 *
 * @param normals the most likely failing point, as independent standard normals; empty if none is known
 * @param method by which the probability was estimated
 */
public record EventReliability(String text, Estimate failure, double[] normals, String method, Range range)
        implements Serializable {
    /** With load cases or intervals, the failure probability is the greatest. This is the least, with the scenarios of both. */
    public record Range(Estimate least, double[] leastAt, double[] worstAt) implements Serializable {
        public static final Range NONE = new Range(Estimate.exact(Double.NaN), new double[0], new double[0]);

        public boolean exists() {
            return worstAt.length > 0;
        }
    }

    public EventReliability(String text, Estimate failure, double[] normals, String method) {
        this(text, failure, normals, method, Range.NONE);
    }

    /** The number of standard deviations beyond which a normal variable has that chance. */
    public double index() {
        return new Reliability(failure).index();
    }
}
