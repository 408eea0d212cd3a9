package dev.plumb.search.crossentropy;

import dev.plumb.numeric.Vectors;
import dev.plumb.probability.LimitStates;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Event;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.Evaluator;

/**
 * The draws that count in favour of a bound on a probability, as one limit state with no gradient. A failed run lies
 * outside the region. If failures are ignored it lies on the common side, so that it adds nothing to the rare one.
 */
record SafeRegion(Simulation simulation, Constraint constraint) implements LimitStates {

    /** Whether the region is where the event happens, rather than where it does not. */
    boolean happens() {
        return constraint.isEquality() || constraint.relation().sign() < 0;
    }

    @Override
    public int dimension() {
        return simulation.random().size();
    }

    @Override
    public AtDesign at(double[] design) {
        Evaluator evaluator = new Evaluator(simulation).design(design);
        Event event = constraint.statistic().event();
        int[] columns = event.columns(simulation.columns());
        double[] scales = Vectors.filled(columns.length, 1);
        double failed = simulation.ignoresFailures() && happens() == (constraint.bound() > 0.5) ? -1 : Double.NaN;
        return new AtDesign() {
            @Override
            public double[] values(double[] z) {
                double margin = event.margin(evaluator.normals(z).runOrNan(), columns, scales);
                return new double[] {Double.isNaN(margin) ? failed : happens() ? -margin : margin};
            }

            @Override
            public double[] gradient(int limit, double[] z) {
                throw new UnsupportedOperationException("the cross-entropy method takes no gradients");
            }

            @Override
            public boolean affine() {
                return false;
            }

            @Override
            public long evaluations() {
                return evaluator.evaluations();
            }
        };
    }
}
