package dev.plumb.examples;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Model;
import dev.plumb.search.CrossEntropy;
import dev.plumb.search.CrossEntropySettings;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CrossEntropyExamplesTest {
    private static CrossEntropy.Result solve(Model model, double[] lower, double[] upper, long evaluations) {
        return CrossEntropy.over(lower, upper)
                .with(CrossEntropySettings.defaults(lower.length).withEvaluations(evaluations))
                .minimize(x -> outputs(model, x)[0]);
    }

    private static double[] outputs(Model model, double[] inputs) {
        double[] out = new double[model.outputs().size()];
        model.evaluate(inputs, out);
        return out;
    }

    @Test
    void theOscillatorsParametersAreRecoveredToWithinItsNoise() {
        double[] found = solve(new Oscillator(), new double[] {0, 0, -3, -3}, new double[] {2, 1, 3, 3}, 6000)
                .design();
        assertArrayEquals(new double[] {1, 0.1}, Arrays.copyOf(found, 2), 0.015);
        assertArrayEquals(new double[] {2, 0.5}, Arrays.copyOfRange(found, 2, 4), 0.2);
    }

    @Test
    void theLinkageIsRecovered() {
        assertArrayEquals(
                new double[] {1.9, 2.6, 135, -10, -42},
                solve(
                                new Linkage(),
                                new double[] {1.3, 2, 120, -15, -50},
                                new double[] {2.5, 3.5, 150, -5, -35},
                                25_000)
                        .design(),
                0.01);
    }

    @Test
    void sindyKeepsTheSixTermsOfDuffingsEquation() {
        double[] found = outputs(
                new Sindy(),
                solve(new Sindy(), Vectors.filled(30, -1), Vectors.filled(30, 1), 20_000)
                        .design());
        double[] expected = new double[30];
        Map.of(2, 1.0, 4, 1.0, 6, 1.0, 7, -0.3, 13, -1.0, 28, 0.65).forEach((index, value) -> expected[index] = value);
        assertEquals(6, found[1]);
        assertArrayEquals(expected, Arrays.copyOfRange(found, 2, 32), 0.12);
    }

    @Test
    void anUncontrolledPendulumFalls() {
        assertEquals(90, outputs(new Pendulum(), new double[] {0, 0, 0, 0.5, 0.5})[2], 0.1);
    }
}
