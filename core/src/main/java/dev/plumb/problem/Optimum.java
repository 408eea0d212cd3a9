package dev.plumb.problem;

import java.io.Serializable;
import java.util.List;

/**
 * The answer: the best design found or, if none is feasible, the least violating one.
 *
 * @param design in the order of the design space
 */
public record Optimum(double[] design, Estimate objective, List<Verdict> constraints) implements Serializable {
    /** How one constraint stands at the design. */
    public record Verdict(Constraint constraint, Estimate value, boolean satisfied) implements Serializable {}

    public boolean feasible() {
        return constraints.stream().allMatch(Verdict::satisfied);
    }
}
