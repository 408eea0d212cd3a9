package dev.plumb.numeric;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RosenblattMapTest {
    /** Each value has the mixture's own tail, in the gap between the modes and far out too. */
    @Test
    void theFirstCoordinateIsAQuantile() {
        RosenblattMap map = RosenblattMap.of(new GaussianMixture(List.of(
                MixtureComponent.straight(Math.log(0.3), new double[] {-5}, Matrix.ofRow(new double[] {0.04})),
                MixtureComponent.straight(Math.log(0.7), new double[] {2}, Matrix.ofRow(new double[] {1})))));
        for (double z = -11; z < 4; z += 0.0137) {
            double x = map.at(new double[] {z})[0];
            assertEquals(z, Normal.quantile(0.3 * Normal.cdf((x + 5) / 0.2) + 0.7 * Normal.cdf(x - 2)), 2e-4);
        }
    }

    /** The ridge is a thousand times as long as it is thick, and its thickness is kept within a fifth. */
    @Test
    void aCurvedRidgeKeepsItsThickness() {
        Random random = new Random(1);
        double[] along = Vectors.of(3000, i -> random.nextGaussian());
        RosenblattMap map = RosenblattMap.of(GaussianMixture.fit(
                Matrix.of(
                        along.length,
                        2,
                        (i, k) -> k == 0 ? along[i] : Math.sin(along[i]) + 0.004 * random.nextGaussian()),
                32,
                true));
        double[] across = Vectors.of(20_000, i -> {
            double[] point = map.at(new double[] {random.nextGaussian(), random.nextGaussian()});
            return Math.abs(point[1] - Math.sin(point[0])) / 0.004;
        });
        assertEquals(Normal.Z95, Vectors.quantile(across, 0.95), 0.4);
    }

    @Test
    void aNormalSampleIsNotBent() {
        Random random = new Random(2);
        assertTrue(GaussianMixture.fit(Matrix.of(2000, 3, (i, k) -> random.nextGaussian()), 32, true)
                .isNormal());
    }
}
