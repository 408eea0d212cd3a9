package dev.plumb.surrogate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.Tables;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import java.util.List;
import org.junit.jupiter.api.Test;

class DerivedResponseTest {
    private static final Runs RUNS = new Runs(
            Tables.unitBox(1),
            Matrix.ofColumn(0.1, 0.2, 0.3, 0.4),
            List.of("life", "mass"),
            Matrix.ofColumns(List.of(new double[] {10, 20, 20, Double.NaN}, new double[] {2, 4, 5, 1}), 4),
            List.of(
                    Observations.PLAIN.withSides(new int[] {0, 1, 1, 0}).withErrors(new double[] {0.6, 0, 0, 0}),
                    Observations.PLAIN.withSides(new int[] {0, 0, 1, 0}).withErrors(new double[] {0.16, 0, 0, 0})));

    @Test
    void aRatioTakesOverGapsLimitsAndErrors() {
        DerivedResponse ratio = DerivedResponse.of(RUNS, "life / mass");
        assertArrayEquals(new double[] {5, 5, Double.NaN, Double.NaN}, ratio.values());
        assertEquals(1, ratio.observations().side(1));
        assertEquals(Math.hypot(0.6 / 2, 0.16 * 10 / 4), ratio.observations().error(0), 1e-5);
    }

    @Test
    void aFallingFormulaTurnsALimitRound() {
        assertArrayEquals(
                new int[] {0, -1, -1, 0},
                DerivedResponse.of(RUNS, "1 / life").observations().sides());
    }
}
