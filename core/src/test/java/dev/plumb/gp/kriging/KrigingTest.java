package dev.plumb.gp.kriging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KrigingTest {
    private static final Matrix POINTS =
            new Gaussians(1, "points", 0).matrix(3, 30).transpose();

    private static double[] values(Matrix points) {
        return Vectors.of(
                points.rows(),
                i -> 1 - Math.exp(0.8 * points.get(i, 0) - 0.5 * points.get(i, 1) + 0.2 * points.get(i, 2)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theGradientMatchesCentralDifferences(boolean rough) {
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, values(POINTS), 2, rough, -1);
        double[] guess = likelihood.start(true);
        double[] gradient = new double[guess.length];
        likelihood.evaluate(guess, gradient);
        for (int k = 0; k < guess.length; k++) {
            double[] step = new double[guess.length];
            step[k] = 1e-5;
            assertEquals(
                    (likelihood.evaluate(Vectors.plus(guess, 1, step), step.clone())
                                    - likelihood.evaluate(Vectors.plus(guess, -1, step), step.clone()))
                            / 2e-5,
                    gradient[k],
                    1e-4);
        }
    }

    @Test
    void theOriginOfAProductOfPowersIsFoundAndCarriesFarPastTheRuns() {
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, values(POINTS), 3, false, -1);
        Kriging process = likelihood.model(
                likelihood.minimize(likelihood.start(false), 200).point(), POINTS, values(POINTS));
        Matrix far = Matrix.ofRow(5, -4, 3);
        assertEquals(1, process.warp().origin(), 0.01);
        assertEquals(1, process.warp().restore(process.mean(far)[0]) / values(far)[0], 0.05);
    }
}
