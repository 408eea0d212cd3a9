package dev.plumb.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GaussianKernelTest {
    @ParameterizedTest
    @CsvSource({"1,1,1,1", "7,3,2,0", "255,17,4,4", "257,15,5,3", "600,33,11,11", "513,1,27,9"})
    void matchesADoublePrecisionSumAndItsScalarTwinAtAwkwardLengths(int count, int points, int dimension, int values) {
        Gaussians random = new Gaussians(1, "test", count);
        Matrix centres = random.matrix(count, dimension);
        Matrix attached = random.matrix(count, values);
        Matrix at = random.matrix(points, dimension);
        KernelSums vector = new GaussianKernel(new VectorLoops(), centres, attached, 0.6).sums(at);
        KernelSums scalar = new GaussianKernel(new ScalarLoops(), centres, attached, 0.6).sums(at);
        assertArrayEquals(scalar.sums().data(), vector.sums().data());
        for (int i = 0; i < points; i++) {
            int point = i;
            double[] weights = Vectors.of(count, j -> Math.exp(-at.squaredDistance(point, centres, j) / 0.72));
            double total = Arrays.stream(weights).sum();
            assertEquals(Math.log(total), vector.logWeight(i), 3e-5);
            for (int k = 0; k < values; k++) {
                assertEquals(Vectors.dot(weights, attached.column(k)) / total, vector.mean(i, k), 3e-5);
            }
        }
    }

    @Test
    void farFromTheDataTheNearestCentreSpeaks() {
        KernelSums sums = new GaussianKernel(Matrix.ofColumn(0, 1, 2), Matrix.ofColumn(10, 20, 30), 0.05)
                .sums(Matrix.ofColumn(-500, 500, 1e300));
        assertEquals(10, sums.mean(0, 0), 1e-5);
        assertEquals(30, sums.mean(1, 0), 1e-5);
        assertEquals(-500.0 * 500 / (2 * 0.05 * 0.05), sums.logWeight(0), 20);
        assertTrue(Double.isFinite(sums.mean(2, 0)));
    }

    @Test
    void sumsOverTwoHalvesMergeIntoTheWhole() {
        Gaussians random = new Gaussians(2, "test", 0);
        Matrix centres = random.matrix(400, 3);
        Matrix at = random.matrix(20, 3).scaled(5);
        Function<Matrix, KernelSums> over = part -> new GaussianKernel(part, part, 0.2).sums(at);
        assertArrayEquals(
                over.apply(centres).means().data(),
                over.apply(centres.rowRange(0, 150))
                        .merge(over.apply(centres.rowRange(150, 400)))
                        .means()
                        .data(),
                1e-5);
    }
}
