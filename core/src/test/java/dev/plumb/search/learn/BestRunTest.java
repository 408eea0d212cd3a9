package dev.plumb.search.learn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.search.LearningLoop;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The method learn on models that have no randomness. */
class BestRunTest {

    /** The same model, with nothing to show that it is exact. */
    private record Opaque(Model inner) implements Model {
        @Override
        public List<String> inputs() {
            return inner.inputs();
        }

        @Override
        public List<String> outputs() {
            return inner.outputs();
        }

        @Override
        public void evaluate(double[] inputs, double[] outputs) {
            inner.evaluate(inputs, outputs);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, false", "2, false", "3, true"})
    void theAnswerIsTheBestRunAndHasItsValue(int seed, boolean opaque) {
        Simulation rough = Models.of(
                DesignSpace.box(new double[] {-3, -3}, new double[] {4, 4}),
                RandomInputs.NONE,
                "f",
                "x1^2 + x2^2 + 5 * sin(300 * x1 * x2)");
        LearningLoop.Outcome outcome = Models.solve(
                opaque ? new Simulation(rough.space(), RandomInputs.NONE, new Opaque(rough.model())) : rough,
                Goal.minimize("f"),
                40,
                seed);
        assertEquals(
                Estimate.exact(outcome.runs().stream()
                        .mapToDouble(run -> run.row()[2])
                        .min()
                        .orElseThrow()),
                outcome.optimum().objective());
    }

    @Test
    void eachOfAFewDesignsIsPaidForOnce() {
        Simulation few = Models.of(
                DesignSpace.of(Variable.category("a", List.of("p", "q", "r")), Variable.integer("n", 1, 2)),
                RandomInputs.NONE,
                "f",
                "if(a == 1, 3, 5) * n - n^3");
        LearningLoop.Outcome outcome = Models.solve(few, Goal.minimize("f"), 30, 1);
        assertEquals(6, outcome.runs().size());
        assertArrayEquals(new double[] {1, 2}, outcome.optimum().design());
        assertEquals(Estimate.exact(-2), outcome.optimum().objective());
    }

    @Test
    void amongManyVariablesSteeredRunsBeatThePlan() {
        String bowl = IntStream.rangeClosed(1, 20)
                .mapToObj(k -> "(x" + k + " - " + (0.5 + 0.3 * Math.sin(k)) + ")^2 / " + k)
                .collect(Collectors.joining(" + "));
        double[] costs = Models.solve(
                        Models.of(DesignSpace.box(new double[20], Vectors.filled(20, 1)), RandomInputs.NONE, "f", bowl),
                        Goal.minimize("f"),
                        50,
                        1)
                .runs()
                .stream()
                .mapToDouble(run -> run.row()[20])
                .toArray();
        double usual = Vectors.quantile(Arrays.copyOf(costs, 10), 0.5);
        assertTrue(Arrays.stream(costs).skip(10).filter(cost -> cost > usual).count() <= 12);
        assertTrue(Vectors.min(costs) < costs[0] / 2);
    }
}
