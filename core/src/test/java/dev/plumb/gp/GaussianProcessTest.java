package dev.plumb.gp;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.plumb.gp.kriging.KrigingLikelihood;
import dev.plumb.gp.probit.ProbitRegression;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every family keeps the one contract. */
class GaussianProcessTest {
    private static final Matrix POINTS = new Gaussians(1, "points", 0).matrix(30, 2);
    private static final double[] VALUES = Vectors.of(30, i -> Math.sin(POINTS.get(i, 0)) + POINTS.get(i, 1));

    /** Brownian motion, whose covariance is the earlier of two times. */
    private static final Kernel BROWNIAN = new Kernel() {
        @Override
        public Matrix between(Matrix left, Matrix right) {
            return Matrix.of(left.rows(), right.rows(), (i, j) -> Math.min(left.get(i, 0), right.get(j, 0)));
        }

        @Override
        public double[] variances(Matrix points) {
            return points.column(0);
        }
    };

    /** Pinned to 6 at the time 4, it is a bridge with the mean 6 t / 4 and the covariance s (4 - t) / 4. */
    @Test
    void conditionedBrownianMotionIsABridge() {
        GaussianProcess bridge = new ConditionedProcess(
                BROWNIAN, Matrix.ofRow(4), new double[] {1.5}, Matrix.ofRow(0.5), Matrix.zeros(0, 0), 1, 0);
        Matrix times = Matrix.ofColumn(1, 2, 7);
        assertArrayEquals(new double[] {1.5, 3, 6}, bridge.mean(times), 1e-12);
        assertArrayEquals(new double[] {0.75, 1, 3}, bridge.at(times).variance(), 1e-12);
        assertArrayEquals(new double[] {0.75, 0.5, 0}, bridge.covariance(times).row(0), 1e-12);
    }

    static Stream<GaussianProcess> families() {
        KrigingLikelihood likelihood = new KrigingLikelihood(POINTS, VALUES, 2, true, 0, false);
        boolean[] positive = new boolean[30];
        IntStream.range(0, 30).forEach(i -> positive[i] = VALUES[i] > 0);
        return Stream.of(
                likelihood.model(likelihood.start(true), POINTS, VALUES),
                ProbitRegression.fit(POINTS, positive, true).members().get(0));
    }

    @ParameterizedTest
    @MethodSource("families")
    void theMeansVariancesAndCovariancesAgree(GaussianProcess process) {
        Matrix points = new Gaussians(2, "points", 0).matrix(5, 2);
        Matrix covariance = process.covariance(points);
        assertArrayEquals(process.at(points).mean(), process.mean(points), 1e-9);
        assertArrayEquals(process.at(points).variance(), Vectors.of(5, i -> covariance.get(i, i)), 1e-9);
        assertArrayEquals(covariance.data(), covariance.transpose().data(), 1e-9);
    }
}
