package dev.plumb.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SkeletonTest {
    private static Matrix waves(long seed, double spreadOfRates) {
        Random random = new Random(seed);
        double[] phases = Vectors.of(200, i -> 7 * random.nextDouble());
        double[] rates = Vectors.of(200, i -> 3 + spreadOfRates * random.nextDouble());
        return Matrix.of(200, 90, (i, j) -> Math.sin(phases[i] + rates[i] * j / 90));
    }

    /** A wave of one rate is a sum of a sine and a cosine. */
    @Test
    void twoColumnsGiveAWaveOfAnyPhase() {
        assertEquals(2, Skeleton.of(waves(1, 0), 1e-9).columns().length);
    }

    @Test
    void newRowsAreCompletedFromAFewColumns() {
        Skeleton skeleton = Skeleton.of(waves(1, 4), 1e-4);
        Matrix fresh = waves(2, 4);
        assertTrue(skeleton.columns().length < 10);
        assertArrayEquals(
                fresh.data(),
                skeleton.completed(fresh.pickColumns(skeleton.columns())).data(),
                2e-4);
    }

    @Test
    void noiseZerosAndGapsKeepEveryColumn() {
        Random random = new Random(3);
        Matrix gap = waves(1, 0);
        gap.set(5, 7, Double.NaN);
        for (Matrix sample :
                new Matrix[] {Matrix.of(200, 90, (i, j) -> random.nextGaussian()), Matrix.zeros(200, 90), gap}) {
            Skeleton skeleton = Skeleton.of(sample, 0.01);
            assertArrayEquals(
                    sample.data(),
                    skeleton.completed(sample.pickColumns(skeleton.columns())).data());
        }
    }
}
