package dev.plumb.probability;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Event;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.problem.expression.CompiledFormulas;
import dev.plumb.problem.expression.CurveFormula;
import dev.plumb.problem.expression.Dependence;
import dev.plumb.problem.expression.Formula;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Presents an event of a simulation, such as {@code margin >= 0}, as {@link LimitStates}: one function of the standard
 * normals for each comparison, or for each point of a curve if that makes them all affine. For an event with "or", the region is where the event does not happen.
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
        Function<String, Dependence> dependence = dependences();
        List<Optional<CurveFormula>> curves = event.parts().stream()
                .map(part -> CurveModel.curvesOf(simulation.model())
                        .limit(part)
                        .filter(limit -> !event.any() && event.brackets().isEmpty())
                        .map(Curves.Limit::curve))
                .toList();
        // True only where the formulas and the inputs' laws prove it: no set of trials could rule out a kink.
        boolean affine = IntStream.range(0, columns.length)
                .allMatch(p -> curves
                        .get(p)
                        .map(curve -> curve.compiled().dependences(dependence))
                        .orElseGet(() ->
                                List.of(dependence.apply(event.parts().get(p).name())))
                        .stream()
                        .allMatch(own -> own.atMost(Dependence.AFFINE)));
        List<Points> points = IntStream.range(0, columns.length)
                .mapToObj(p -> curves.get(p)
                        .filter(curve -> affine)
                        .map(curve -> new Points(curve.places(simulation.columns()), Optional.of(curve.compiled())))
                        .orElse(new Points(new int[] {columns[p]}, Optional.empty())))
                .toList();
        int[] parts = IntStream.range(0, columns.length)
                .flatMap(p -> IntStream.generate(() -> p).limit(points.get(p).size()))
                .toArray();
        AtDesign each = new AtDesign() {
            @Override
            public double[] values(double[] z) {
                double[] row = evaluator.normals(z).runOrNan();
                double[] values = new double[parts.length];
                for (int p = 0, at = 0; p < columns.length; p++) {
                    at = points.get(p).write(row, values, at);
                }
                for (int j = 0; j < values.length; j++) {
                    values[j] = Double.isFinite(values[j])
                            ? signs[parts[j]]
                                    * (values[j] - event.parts().get(parts[j]).threshold())
                            : Double.NaN;
                }
                return values;
            }

            /** Where a point of a curve is on its limit it is that curve's worst, so it has the slope of the curve's reading. */
            @Override
            public double[] gradient(int limit, double[] z) {
                double[] gradient = new double[design.length];
                evaluator.normals(z).gradient(columns[parts[limit]], gradient);
                return Vectors.of(gradient.length, k -> signs[parts[limit]] * gradient[k]);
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

            @Override
            public boolean affine() {
                return affine;
            }

            @Override
            public long evaluations() {
                return evaluator.evaluations();
            }
        };
        return event.brackets().isEmpty() ? each : new Nested(event, each);
    }

    /** An event with brackets as one limit, which at each point is that of the comparison that decides it. */
    private record Nested(Event event, AtDesign parts) implements AtDesign {
        private int deciding(double[] values) {
            return event.deciding(p -> event.any() ? values[p] : -values[p]);
        }

        private double[] joined(double[] values) {
            return new double[] {Double.isNaN(Arrays.stream(values).sum()) ? Double.NaN : values[deciding(values)]};
        }

        @Override
        public double[] values(double[] z) {
            return joined(parts.values(z));
        }

        @Override
        public double[] gradient(int limit, double[] z) {
            return parts.gradient(deciding(parts.values(z)), z);
        }

        @Override
        public double nudge(int variable) {
            return parts.nudge(variable);
        }

        @Override
        public double[] nudged(int variable, double[] z) {
            return joined(parts.nudged(variable, z));
        }

        @Override
        public boolean affine() {
            return false;
        }

        @Override
        public long evaluations() {
            return parts.evaluations();
        }
    }

    /** What one comparison bounds: a column of a run, or each point of a formula of some. */
    private record Points(int[] places, Optional<CompiledFormulas> curve) {
        int size() {
            return curve.map(formula -> formula.columns().size()).orElse(1);
        }

        /** Writes them from an offset on, and returns the next. */
        int write(double[] row, double[] target, int offset) {
            if (curve.isEmpty()) {
                target[offset] = row[places[0]];
                return offset + 1;
            }
            double[] values = new double[size()];
            curve.get().evaluate(Vectors.pick(row, places), values);
            System.arraycopy(values, 0, target, offset, values.length);
            return offset + values.length;
        }
    }

    /** How each column depends on the standard normals. */
    private Function<String, Dependence> dependences() {
        Map<String, Dependence> known = new HashMap<>();
        Function<String, Dependence> of = name -> known.getOrDefault(name, Dependence.ANY);
        simulation.space().names().forEach(name -> known.put(name, Dependence.CONSTANT));
        RandomInputs random = simulation.random();
        IntStream.range(0, random.size())
                .filter(random::isAffine)
                .forEach(k -> known.put(random.names().get(k), Dependence.AFFINE));
        CurveModel.of(simulation.model()).stream()
                .flatMap(model -> model.fields().stream())
                .filter(field -> known.keySet().containsAll(field.inputs()))
                .forEach(field ->
                        field.axis().columns(field.name()).forEach(point -> known.put(point, Dependence.AFFINE)));
        if (ScreenedModel.unwrap(simulation.model()) instanceof Formulas formulas) {
            List<Dependence> outputs = formulas.dependences(of);
            IntStream.range(0, outputs.size())
                    .forEach(r -> known.put(formulas.outputs().get(r), outputs.get(r)));
        }
        simulation.derived().forEach(name -> known.put(name, Formula.of(name).dependence(of)));
        return of;
    }
}
