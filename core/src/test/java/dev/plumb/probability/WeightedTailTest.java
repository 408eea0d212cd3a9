package dev.plumb.probability;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WeightedTailTest {
    private static final int COUNT = 20_000;
    private static final double[] WEIGHTS = Vectors.filled(COUNT, 1.0 / COUNT);

    /** Evenly spaced quantiles of a standard normal, shuffled. */
    private static double[] normals() {
        int[] order = RandomStreams.shuffled(COUNT, RandomStreams.of(1, "test", 0));
        return Vectors.of(COUNT, i -> Normal.quantile((order[i] + 0.5) / COUNT));
    }

    /** The 1% quantile is -2.3263, and the mean below it -2.6652. One value among 20,000 moves them by 0.002. */
    @ParameterizedTest
    @ValueSource(doubles = {1e100, -1e100, 1e9, 1e-300, Double.POSITIVE_INFINITY, Double.NaN})
    void aWildFirstValueLeavesTheOrderOfTheRest(double first) {
        double[] values = normals();
        values[0] = first;
        assertEquals(-2.3263, WeightedTail.quantile(values, WEIGHTS, 0.01), 0.005);
        assertEquals(2.3263, WeightedTail.quantile(values, WEIGHTS, 0.99), 0.005);
        assertEquals(2.6652, Math.abs(WeightedTail.mean(values, WEIGHTS, first > 0 ? 0.01 : 0.99)), 0.005);
    }

    @ParameterizedTest
    @CsvSource({"1e12, 1", "0, 1e-300", "0, 1e300"})
    void neitherAnOffsetNorAScaleMatters(double offset, double scale) {
        double[] values = Vectors.plus(Vectors.filled(COUNT, offset), scale, normals());
        assertEquals(-2.3263, (WeightedTail.quantile(values, WEIGHTS, 0.01) - offset) / scale, 0.005);
    }
}
