package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Model;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConstraintChecksTest {
    /** With the truth just past the bound, met is the wrong verdict, and may come up one time in twenty. */
    @Test
    void metIsFalseInAtMostOneCaseInTwenty() {
        int trials = 1000;
        long met = IntStream.range(0, trials)
                .filter(seed -> {
                    double level = 0.6 + 0.39 * seed / trials;
                    Simulation simulation = new Simulation(
                            DesignSpace.of(Variable.between("d", -9, 9)),
                            RandomInputs.builder()
                                    .add("e", Distribution.normal(0, 1))
                                    .build(),
                            Formulas.of(List.of("d", "e"), "g", "d - e"));
                    Goal goal = Goal.minimize("d", "P(g >= 0) >= " + level);
                    double[] design = {Normal.quantile(level) - 1e-9};
                    List<Estimate> estimates = MonteCarlo.of(simulation, goal, 500, seed)
                            .at(Matrix.ofRow(design), Fanout.LOCAL)
                            .get(0)
                            .estimates();
                    return ConstraintChecks.unlessRefuted(design, goal, estimates, constraint -> 0, 0.95)
                                    .constraints()
                                    .get(0)
                                    .status()
                            == Optimum.Status.MET;
                })
                .count();
        assertTrue(met > 0 && met <= trials / 20, met + " false verdicts");
    }

    @Test
    void anEstimateOnTheWrongSideIsNeverMet() {
        Constraint limit = Constraint.parse("y <= 1");
        assertEquals(Optimum.Status.UNDECIDED, ConstraintChecks.status(limit, Estimate.normal(1.01, 0.1), 0, 0.5));
        assertEquals(
                Optimum.Status.VIOLATED, ConstraintChecks.status(limit, Estimate.exact(Math.nextUp(1.0)), 0, 0.95));
        assertEquals(Optimum.Status.MET, ConstraintChecks.status(limit, Estimate.normal(0.83, 0.1), 0, 0.95));
        assertEquals(Optimum.Status.UNDECIDED, ConstraintChecks.status(limit, Estimate.normal(0.84, 0.1), 0, 0.95));
    }

    @Test
    void aModelsExceptionKeepsItsMessageButACancellationStopsTheJob() {
        Function<RuntimeException, MonteCarlo.Row> throwing = thrown -> MonteCarlo.of(
                        new Simulation(Tables.unitBox(1), RandomInputs.NONE, new Model() {
                            @Override
                            public List<String> inputs() {
                                return List.of("x1");
                            }

                            @Override
                            public List<String> outputs() {
                                return List.of("y");
                            }

                            @Override
                            public void evaluate(double[] inputs, double[] outputs) {
                                throw thrown;
                            }
                        }),
                        Goal.minimize("y"),
                        1,
                        1)
                .at(Matrix.ofRow(0.5), Fanout.LOCAL)
                .get(0);
        assertEquals(
                "java.lang.IllegalStateException: no mesh",
                throwing.apply(new IllegalStateException("no mesh")).failure());
        assertThrows(CancellationException.class, () -> throwing.apply(new CancellationException()));
    }
}
