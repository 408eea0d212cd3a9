package dev.plumb.problem.expression;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.problem.InputException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Of curves on the axis x, from 0 to 2 in steps of 0.01, and of one number a. */
class CurveFormulaTest {
    private static final Map<String, Axis> AXES =
            Map.of("x", Axis.even("x", 0, 2, 201, false), "t", Axis.even("t", 1, 100, 3, true));

    private static CompiledFormulas compiled(String text) {
        return new CompiledFormulas(List.of("a"), AXES, List.of("v", "y"), List.of("a * x^2", text));
    }

    /** Each with its derivative by a, at a = 3. The trapezium rule adds h²/3 to the integral of x². */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max(v - 4 * x) | 4 | 4",
                "min(v - 3 * x) | -0.75 | 0.25",
                "integral(v) | 8.0001 | 2.6667",
                "at(v, 0.505) | 0.76515 | 0.25505",
                "at(x^2, a / 2 + 0.005) | 2.26505 | 1.505",
                "crossing(a * x, 2) | 0.6666667 | -0.2222222",
                "crossing(4 - a * x, 4) | 0 | 0",
                "max(between(v, 0.5, 1) - x) | 2 | 1",
                "integral(between(a + 0 * x, 0.123, 1.123)) | 3 | 1",
                "integral(if(x <= 1, 0, max(a, 2, x))) | 2.985 | 0.995",
                "at(a * t, 55) | 165 | 55"
            })
    void aReadingAndItsSlopeAreThoseOfTheClosedForm(String text, double value, double slope) {
        double[] results = new double[202];
        double[] gradient = new double[1];
        compiled(text).evaluate(new double[] {3}, results);
        compiled(text).gradient(new double[] {3}, 201, gradient);
        assertEquals(value, results[201], 1e-6);
        assertEquals(slope, gradient[0], 1e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"crossing(v, 13)", "at(v, a)"})
    void whatIsOffTheCurveIsNeverExtrapolated(String text) {
        double[] results = new double[202];
        compiled(text).evaluate(new double[] {3}, results);
        assertTrue(Double.isNaN(results[201]));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "v + t | along 'x' and along 't' cannot be combined",
                "integral(a) | integral needs a curve",
                "at(v, 2.5) | 2.5 is off the curve",
                "at(v, x) | not another curve",
                "between(v, 0, a) | must be fixed numbers",
                "between(v, 1, 0.5) | must end above its start",
                "between(v, 0, 0.5) + between(v, 1, 2) | do not overlap"
            })
    void aFaultNamesItsCause(String text, String cause) {
        String message =
                assertThrows(InputException.class, () -> compiled(text)).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void otherStepsAreReadAtTheAxisIfTheySpanIt() {
        Axis axis = new Axis("t", new double[] {0, 1, 3});
        assertArrayEquals(
                new double[] {1, 3, 8},
                axis.resampled(new double[] {-1, 0.5, 0.5, 2, 4}, new double[] {-1, 2, 2, 5, 11}),
                1e-12);
        assertThrows(IllegalArgumentException.class, () -> axis.resampled(new double[] {0, 2.99}, new double[2]));
        assertThrows(IllegalArgumentException.class, () -> axis.resampled(new double[] {0, 4, 3}, new double[3]));
        assertThrows(InputException.class, () -> new Axis("t", new double[] {0, 1, 1}));
    }
}
