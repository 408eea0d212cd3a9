package dev.plumb.gp.regression;

import dev.plumb.gp.ConditionedProcess;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * A regression after seeing data, in the saved form of a {@link ConditionedProcess}.
 *
 * @param scale the factor that makes the variances match the leave-one-out residuals
 */
public record GpPosterior(
        CovarianceFunction covariance, Matrix centres, double[] weights, Matrix removed, Matrix restored, double scale)
        implements GaussianProcess, Serializable {
    /** About the relative rounding error of a variance. */
    private static final double ROUNDING = 1e-14;

    private ConditionedProcess conditioned() {
        return new ConditionedProcess(covariance, centres, weights, removed, restored, scale, ROUNDING);
    }

    @Override
    public Prediction at(Matrix points) {
        return at(new Points(centres), new Points(points));
    }

    /** With the centres and the points prepared, as several processes can share them. */
    Prediction at(Points own, Points points) {
        return conditioned()
                .from(
                        covariance.between(own, points),
                        Vectors.plus(
                                covariance.variances(points),
                                1,
                                covariance.trend().doubt(points.values())));
    }

    @Override
    public Matrix covariance(Matrix points) {
        return conditioned().covariance(points);
    }
}
