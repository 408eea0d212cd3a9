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
public record EventReliability(String text, Estimate failure, double[] normals, String method) implements Serializable {
    /** The number of standard deviations beyond which a normal variable has that chance. */
    public double index() {
        return new Reliability(failure).index();
    }
}
