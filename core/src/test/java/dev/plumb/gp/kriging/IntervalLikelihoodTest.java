package dev.plumb.gp.kriging;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import org.junit.jupiter.api.Test;

class IntervalLikelihoodTest {
    private static final Matrix POINTS = new Gaussians(1, "points", 0).matrix(25, 2);

    /** A bent plane that is clipped at zero. */
    private static IntervalLikelihood clipped(Matrix points) {
        double[] values = Vectors.of(
                points.rows(), i -> Math.max(0, 0.5 + points.get(i, 0) + 0.2 * Math.sin(2 * points.get(i, 1))));
        return new IntervalLikelihood(
                new KrigingLikelihood(points, values, 2, false, 0, false),
                Vectors.of(values.length, i -> values[i] == 0 ? Double.NEGATIVE_INFINITY : values[i]),
                values);
    }

    @Test
    void theGradientMatchesCentralDifferences() {
        double[] guess = clipped(POINTS).start();
        double[] gradient = new double[guess.length];
        clipped(POINTS).evaluate(guess, gradient);
        for (int k = 0; k < guess.length; k++) {
            double[] step = new double[guess.length];
            step[k] = 0.02;
            assertEquals(
                    (clipped(POINTS).evaluate(Vectors.plus(guess, 1, step), step.clone())
                                    - clipped(POINTS).evaluate(Vectors.plus(guess, -1, step), step.clone()))
                            / 0.04,
                    gradient[k],
                    0.05);
        }
    }

    @Test
    void theFunctionGoesOnBeyondItsClip() {
        IntervalLikelihood likelihood = clipped(POINTS);
        Kriging process =
                likelihood.model(likelihood.minimize(likelihood.start(), 60).point());
        assertEquals(-1, process.warp().restore(process.mean(Matrix.ofRow(-1.5, 0))[0]), 0.05);
    }
}
