package dev.plumb.gp.probit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class ProbitRegressionTest {
    private static boolean[] outcomes(int count, IntPredicate succeeds) {
        boolean[] outcomes = new boolean[count];
        for (int i = 0; i < count; i++) {
            outcomes[i] = succeeds.test(i);
        }
        return outcomes;
    }

    /** A trend in one input has three weights, so its posterior can be summed on a grid. */
    @Test
    void theEvidenceAndMomentsOfATrendMatchQuadrature() {
        Gaussians random = new Gaussians(1, "test", 0);
        Matrix points = random.matrix(25, 1);
        boolean[] succeeded = outcomes(25, i -> 0.4 + points.get(i, 0) > random.next());
        ProbitKernel kernel = new ProbitKernel(1, 1, 1, List.of(ProbitKernel.Role.STRAIGHT));
        Matrix terms = kernel.trend(points);
        double[] sums = new double[3];
        for (double slope = -4; slope < 4; slope += 0.2) {
            for (double square = -5; square < 5; square += 0.4) {
                for (double constant = -1; constant < 1; constant += 0.05) {
                    double[] weights = {slope, square, constant};
                    double mass = Normal.density(slope)
                            * Normal.density(square)
                            * Normal.density(constant)
                            * 0.2
                            * 0.4
                            * 0.05;
                    for (int i = 0; i < 25; i++) {
                        mass *= Normal.cdf((succeeded[i] ? 1 : -1) * Vectors.dot(weights, terms.row(i)));
                    }
                    sums[0] += mass;
                    sums[1] += mass * slope;
                    sums[2] += mass * slope * slope;
                }
            }
        }
        ProbitWeights fit =
                ExpectationPropagation.fit(kernel, points, succeeded, false).latent();
        double mean = sums[1] / sums[0];
        // The method is approximate: run to convergence by a separate program, it gives these three figures.
        assertEquals(-16.102794, fit.logMarginalLikelihood(), 1e-4);
        assertEquals(1.051057, fit.mean()[0], 1e-4);
        assertEquals(0.129503, fit.covariance().get(0, 0), 1e-4);
        // Those are not the exact figures, which a far finer grid puts at -16.0559, 1.0514 and 0.1442. The slope's
        // posterior has
        // a skewness of 0.38, which normal sites cannot follow, so the method is 0.047 low in the evidence and 0.020 in
        // the sd.
        assertEquals(Math.log(sums[0]), fit.logMarginalLikelihood(), 0.05);
        assertEquals(mean, fit.mean()[0], 0.01);
        assertEquals(
                Math.sqrt(sums[2] / sums[0] - mean * mean),
                Math.sqrt(fit.covariance().get(0, 0)),
                0.03);
    }

    @Test
    void aRoundRegionIsFoundAmongInertInputs() {
        Gaussians random = new Gaussians(2, "test", 0);
        Matrix points = random.matrix(250, 4);
        List<ProbitRegression.Chance> chances = ProbitRegression.fit(
                        points,
                        outcomes(250, i -> 4 * (1.2 - Math.hypot(points.get(i, 1), points.get(i, 3))) > random.next()),
                        false)
                .at(Matrix.ofRows(List.of(new double[4], new double[] {0, 1.2, 0, 0}, new double[] {0, 0, 0, -2}), 4));
        assertTrue(chances.get(0).lower() > 0.9, chances.toString());
        assertTrue(chances.get(1).lower() < 0.5 && chances.get(1).upper() > 0.5, chances.toString());
        assertTrue(chances.get(2).mean() < 0.1, chances.toString());
    }

    /** The Clopper-Pearson bound for 20 successes in 20 trials is 0.8316. */
    @Test
    void aSharpEdgeIsNoSurerThanItsSuccessesAllow() {
        Matrix points = Matrix.of(40, 1, (i, k) -> (i - 19.5) / 11.5);
        assertEquals(
                0.8316,
                ProbitRegression.fit(points, outcomes(40, i -> i >= 20), false)
                        .at(Matrix.ofRow(1))
                        .get(0)
                        .lower(),
                1e-4);
    }
}
