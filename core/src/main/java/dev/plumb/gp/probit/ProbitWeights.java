package dev.plumb.gp.probit;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/** The posterior of the weights of a {@link ProbitBasis}, and so of the latent function. */
public record ProbitWeights(ProbitBasis basis, double[] mean, Matrix covariance, double logMarginalLikelihood)
        implements GaussianProcess, Serializable {

    @Override
    public Matrix covariance(Matrix points) {
        ProbitBasis.Terms terms = basis.at(points);
        Matrix posterior = terms.values().times(covariance).times(terms.values().transpose());
        for (int i = 0; i < points.rows(); i++) {
            posterior.add(i, i, terms.rest()[i]);
        }
        return posterior;
    }

    @Override
    public Prediction at(Matrix points) {
        ProbitBasis.Terms terms = basis.at(points);
        Matrix spread = terms.values().times(covariance);
        return new GaussianProcess.Prediction(
                terms.values().times(mean),
                Vectors.of(points.rows(), i -> terms.rest()[i] + Math.max(0, spread.rowProduct(i, terms.values()))));
    }

    /** About how many multiplications one prediction takes. */
    double work() {
        return 2 * Math.pow(mean.length, 2) + 1e4;
    }
}
