package dev.plumb.problem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.execution.OrderedMerge;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProblemTest {
    @Test
    void mergesGiveTheSameBitsForAnySplitAndOrder() {
        double[] terms = Vectors.of(37, i -> Math.pow(-3.7, i % 23) / 7);
        Fanout.Task<double[], Double> task = (values, index) -> values[index];
        double whole = Fanout.LOCAL.reduce("sum", terms, 37, task, Double::sum);
        assertEquals(Arrays.stream(terms).sum(), whole, 1e-2);
        for (int cut = 1; cut < 36; cut++) {
            assertEquals(
                    whole,
                    OrderedMerge.ofRange(terms, cut + 1, 37, task, Double::sum)
                            .absorb(OrderedMerge.ofRange(terms, 0, cut, task, Double::sum))
                            .absorb(OrderedMerge.ofRange(terms, cut, cut + 1, task, Double::sum))
                            .result());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "q",
                "sd(q)",
                "quantile(q, 0.9)",
                "cvar(`a ``b`` (kN)`, 0.25)",
                "P(a >= 0 and `b c` < -1.5)",
                "P(a <= 1 or b == 2)"
            })
    void statisticsReadBackAsWritten(String text) {
        assertEquals(text, Statistic.parse(text).text());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "q = 3|at character 3",
                "q <= |a number",
                "mean(sd(q)) <= 1|inside a statistic",
                "P(a > 0) >= 95|between 0 and 1",
                "load (kN) <= 3|backticks"
            })
    void badConstraintsNameTheCause(String text, String cause) {
        assertTrue(assertThrows(InputException.class, () -> Constraint.parse(text))
                .getMessage()
                .contains(cause));
    }

    @Test
    void aGridSkipsFixedVariablesAndKeepsToListedValues() {
        Matrix grid = DesignSpace.of(
                        Variable.between("a", 0, 1), Variable.between("b", 2, 2), Variable.oneOf("c", 7, 5))
                .grid(3);
        assertArrayEquals(new double[] {0, 2, 5, 0, 2, 7, 0.5, 2, 5, 0.5, 2, 7, 1, 2, 5, 1, 2, 7}, grid.data());
        assertEquals(64, Tables.unitBox(5).grid(64).rows());
    }
}
