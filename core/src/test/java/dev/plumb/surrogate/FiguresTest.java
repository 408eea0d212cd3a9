package dev.plumb.surrogate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Normal;
import org.junit.jupiter.api.Test;

class FiguresTest {
    /** A lognormal figure with the median 2 and the log's error 0.7. */
    @Test
    void aLeaningFigureHasTheBoundsOfALogNormal() {
        double reach = 0.7 * Normal.Z95;
        Figures figures = new Figures(
                new double[] {2},
                new double[] {2 * Math.sinh(reach) / Normal.Z95},
                false,
                0,
                Double.POSITIVE_INFINITY,
                new double[] {reach});
        for (double errors : new double[] {-3, -1, 0.5, 2.5}) {
            assertEquals(2 * Math.exp(0.7 * errors), figures.bound(0, errors), 1e-12);
        }
    }
}
