package dev.plumb.gp.kriging;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KrigingTest {
    private static final Matrix POINTS =
            new Gaussians(1, "points", 0).matrix(3, 30).transpose();

    private static double[] values(Matrix points) {
        return Vectors.of(
                points.rows(),
                i -> 1 - Math.exp(0.8 * points.get(i, 0) - 0.5 * points.get(i, 1) + 0.2 * points.get(i, 2)));
    }

    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "false, true", "true, true"})
    void theGradientMatchesCentralDifferences(boolean rough, boolean exact) {
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, values(POINTS), 2, rough, -1, exact);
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
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, values(POINTS), 3, false, -1, false);
        Kriging process = likelihood.model(
                likelihood.minimize(likelihood.start(false), 200).point(), POINTS, values(POINTS));
        Matrix far = Matrix.ofRow(5, -4, 3);
        assertEquals(1, process.warp().origin(), 0.01);
        assertEquals(1, process.warp().restore(process.mean(far)[0]) / values(far)[0], 0.05);
    }

    @Test
    void aRidgeIsFoundAlongTheSlantOnWhichAFunctionBends() {
        Matrix points = new Gaussians(2, "points", 0).matrix(50, 3);
        double[] values = Vectors.of(50, i -> Math.sin(2 * points.get(i, 0) - points.get(i, 1) + points.get(i, 2)));
        KrigingLikelihood likelihood = new KrigingLikelihood(points, values, 3, false, 0, true);
        double[] start = likelihood.withRidge(
                likelihood.minimize(likelihood.start(false), 40).point());
        double[] gradient = new double[start.length];
        likelihood.evaluate(start, gradient);
        for (int k = start.length - 3; k < start.length; k++) {
            double[] step = new double[start.length];
            step[k] = 1e-4;
            assertEquals(
                    (likelihood.evaluate(Vectors.plus(start, 1, step), step.clone())
                                    - likelihood.evaluate(Vectors.plus(start, -1, step), step.clone()))
                            / 2e-4,
                    gradient[k],
                    1e-2);
        }
        double[] ridge =
                likelihood.kernel(likelihood.minimize(start, 100).point()).ridge();
        assertArrayEquals(new double[] {2, -1, 1}, Vectors.in(ridge[2], ridge), 0.02);
    }

    @Test
    void exactRunsAreMetEvenWhereTheyLookLikeNoise() {
        double[] values = Vectors.of(POINTS.rows(), i -> POINTS.get(i, 0) + 0.3 * Math.sin(200 * POINTS.get(i, 1)));
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, values, 3, false, 0, true);
        Kriging process = likelihood.model(
                likelihood.minimize(likelihood.start(true), 100).point(), POINTS, values);
        assertArrayEquals(process.warp().apply(values), process.mean(POINTS), 1e-6);
        assertEquals(0, Math.sqrt(Vectors.max(process.at(POINTS).variance())), 1e-3);
        // Between the runs the ripple is unknown, and its sd is 0.3 / √2.
        assertEquals(
                0.21,
                process.warp().sd()
                        * Math.sqrt(process.at(Matrix.ofRow(0.3, 0.3, 0.3)).variance()[0]),
                0.1);
    }
}
