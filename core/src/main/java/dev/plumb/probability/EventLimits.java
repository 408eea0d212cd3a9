package dev.plumb.probability;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.problem.expression.Dependence;
import dev.plumb.problem.expression.Formula;
import java.util.List;

/**
 * Presents an event of a simulation, such as {@code margin >= 0}, as {@link LimitStates}: one function of the standard
 * normals for each comparison. For an event with "or", the region is where the event does not happen.
 */
public record EventLimits(Simulation simulation, Event event) implements LimitStates {
    /** A nudge, as a share of a variable's range; heuristic. */
    private static final double NUDGE = 1e-6;

    public EventLimits {
        simulation = simulation.deriving(List.of(Statistic.probability(event)));
    }

    @Override
    public int dimension() {
        return simulation.random().size();
    }

    @Override
    public AtDesign at(double[] design) {
        Evaluator evaluator = new Evaluator(simulation).design(design);
        int[] columns = event.columns(simulation.columns());
        double[] signs =
                Vectors.of(columns.length, p -> event.parts().get(p).relation().sign() * (event.any() ? -1 : 1));
        return new AtDesign() {
            @Override
            public double[] values(double[] z) {
                double[] row = evaluator.normals(z).runOrNan();
                double[] values = new double[columns.length];
                for (int p = 0; p < values.length; p++) {
                    values[p] = Double.isFinite(row[columns[p]])
                            ? signs[p] * (row[columns[p]] - event.parts().get(p).threshold())
                            : Double.NaN;
                }
                return values;
            }

            @Override
            public double[] gradient(int limit, double[] z) {
                double[] gradient = new double[design.length];
                evaluator.normals(z).gradient(columns[limit], gradient);
                return Vectors.of(gradient.length, k -> signs[limit] * gradient[k]);
            }

            @Override
            public double nudge(int variable) {
                Variable range = simulation.space().get(variable);
                double step = NUDGE * range.slope(design[variable]);
                return design[variable] + step <= range.upper() ? step : -step;
            }

            @Override
            public double[] nudged(int variable, double[] z) {
                evaluator.row()[variable] = design[variable] + nudge(variable);
                double[] values = values(z);
                evaluator.design(design);
                return values;
            }

            /** True only where the formulas and the inputs' laws prove it: no set of trials could rule out a kink. */
            @Override
            public boolean affine() {
                return event.parts().stream()
                        .allMatch(part -> dependence(part.name()).atMost(Dependence.AFFINE));
            }

            @Override
            public long evaluations() {
                return evaluator.evaluations();
            }
        };
    }

    /** How a column depends on the standard normals. */
    private Dependence dependence(String name) {
        if (simulation.isDerived(name)) {
            return Formula.of(name).dependence(this::dependence);
        }
        int column = simulation.column(name);
        if (column < simulation.space().size()) {
            return Dependence.CONSTANT;
        }
        if (column < simulation.inputCount()) {
            return simulation
                            .random()
                            .laws()
                            .get(column - simulation.space().size())
                            .affine()
                    ? Dependence.AFFINE
                    : Dependence.ANY;
        }
        return ScreenedModel.unwrap(simulation.model()) instanceof Formulas formulas
                        && column - simulation.inputCount() < formulas.outputs().size()
                ? formulas.dependence(column - simulation.inputCount(), this::dependence)
                : Dependence.ANY;
    }
}
