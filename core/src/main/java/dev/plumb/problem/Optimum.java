package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * The answer: the best design found or, if none is feasible, the least violating one.
 *
 * @param design in the order of the design space
 * @param worstAt with load cases or intervals, the scenario that governs the objective, each constraint and any other objective;
 * of no length where none does
 */
public record Optimum(
        double[] design,
        Estimate objective,
        List<Verdict> constraints,
        @Internal List<double[]> worstAt) implements Serializable {
    @Internal
    public Optimum {}

    public Optimum(double[] design, Estimate objective, List<Verdict> constraints) {
        this(design, objective, constraints, List.of());
    }

    @Internal
    public Optimum governedBy(List<double[]> scenarios) {
        return new Optimum(design, objective, constraints, scenarios);
    }

    /** The scenario that governs one of those statistics, if any does. */
    @Internal
    public Optional<double[]> governing(int statistic) {
        return worstAt.stream().skip(statistic).findFirst().filter(one -> one.length > 0);
    }

    /** What the runs say of a constraint. */
    public enum Status {
        /** It holds, with the confidence that was asked for. */
        MET,
        /** The runs are too few to tell. */
        UNDECIDED,
        /** Its whole interval lies beyond the bound. */
        VIOLATED
    }

    /**
     * How one constraint stands at the design.
     *
     * @param satisfied whether the method accepts it: a surrogate only if it is met, a direct method unless it is
     *     violated
     * @param tolerance by which an equality's estimate was allowed to miss
     */
    public record Verdict(
            Constraint constraint,
            Estimate value,
            boolean satisfied,
            Status status,
            @Internal double tolerance) implements Serializable {
        @Internal
        public Verdict {}

        public Verdict(Constraint constraint, Estimate value, boolean satisfied, Status status) {
            this(constraint, value, satisfied, status, 0);
        }

        public Verdict(Constraint constraint, Estimate value, boolean satisfied) {
            this(constraint, value, satisfied, satisfied ? Status.MET : Status.VIOLATED);
        }
    }

    /** Whether every constraint is satisfied, and failed runs have not made the objective infinitely bad. */
    public boolean feasible() {
        return constraints.stream().allMatch(Verdict::satisfied) && !Double.isInfinite(objective.estimate());
    }
}
