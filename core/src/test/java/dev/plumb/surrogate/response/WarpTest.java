package dev.plumb.surrogate.response;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class WarpTest {
    private static final double[] LOGNORMAL = Vectors.of(200, i -> Math.exp(2 * Normal.quantile((i + 0.5) / 200)));

    @Property(tries = 50, seed = "1")
    void everyWarpIncreasesAndInvertsOnBothSidesOfItsOrigin(
            @ForAll @DoubleRange(min = -2000, max = 2000) double value) {
        for (Warp warp : Warp.logarithms(LOGNORMAL)) {
            assertTrue(warp.apply(value + 0.01) > warp.apply(value));
            assertEquals(value, warp.invert(warp.apply(value)), 1e-8);
        }
    }

    @Test
    void theJacobianMatchesFiniteDifferences() {
        for (Warp warp : Warp.logarithms(LOGNORMAL)) {
            assertEquals(
                    Arrays.stream(LOGNORMAL)
                            .map(y -> Math.log((warp.apply(y * 1.000001) - warp.apply(y * 0.999999)) / (2e-6 * y)))
                            .sum(),
                    warp.logJacobian(LOGNORMAL),
                    1e-3);
        }
    }

    @Test
    void aLognormalInputIsEvenedByItsPlainLogarithm() {
        double[] logs = Arrays.stream(LOGNORMAL).map(Math::log).toArray();
        assertArrayEquals(
                Vectors.of(200, i -> logs[i] / Vectors.sd(logs)),
                Warp.evening(LOGNORMAL).apply(LOGNORMAL),
                1e-9);
    }

    @Test
    void aSymmetricInputIsOnlyStandardised() {
        assertArrayEquals(
                new double[] {-1, 0, 1}, Warp.evening(new double[] {1, 3, 5}).apply(new double[] {1, 3, 5}), 1e-12);
    }
}
