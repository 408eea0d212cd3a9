package dev.plumb.gp.probit;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * The posterior of the weights of a {@link ProbitBasis}, by expectation propagation. Its cost is linear in the trials,
 * where that of {@link ExpectationPropagation} is cubic.
 *
 * <p>T. P. Minka, "Expectation propagation for approximate Bayesian inference", Uncertainty in Artificial Intelligence
 * 17 (2001), 362-369, section 5.
 */
public record ProbitWeights(ProbitBasis basis, double[] mean, Matrix covariance, double logMarginalLikelihood)
        implements GaussianProcess, Serializable {
    /** The most passes over the trials; heuristic. */
    private static final int MAX_SWEEPS = 12;

    /** The sweeps end when no trial's probability, given the others, moves by more than this; heuristic. */
    private static final double TOLERANCE = 0.02;

    /** Below this normal quantile a probability would underflow. */
    private static final double LEAST_Z = -30;

    /** The trials should come in random order. */
    static ProbitWeights fit(ProbitKernel kernel, Matrix points, boolean[] succeeded) {
        ProbitBasis basis = ProbitBasis.of(kernel, points);
        Sites sites = new Sites(basis.at(points), succeeded);
        double change = 1;
        for (int sweep = 0; sweep < MAX_SWEEPS && change > TOLERANCE; sweep++) {
            change = 0;
            for (int i = 0; i < succeeded.length; i++) {
                change = Math.max(change, sites.update(i));
            }
        }
        int size = sites.mean.length;
        return new ProbitWeights(
                basis,
                sites.mean,
                Matrix.of(size, size, (j, k) -> sites.covariance[j][k]),
                (sites.logDeterminant
                                + IntStream.range(0, succeeded.length)
                                        .mapToDouble(sites::evidence)
                                        .sum())
                        / 2);
    }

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
                Vectors.of(
                        points.rows(),
                        i -> terms.rest()[i]
                                + Math.max(
                                        0,
                                        Vectors.dot(
                                                spread.row(i), terms.values().row(i)))));
    }

    /** For each trial a Gaussian exp(shift f - precision f² / 2) that stands for its likelihood, and their product. */
    private static final class Sites {
        private final ProbitBasis.Terms terms;
        private final boolean[] succeeded;
        private final double[] precision;
        private final double[] shift;
        private final double[] chance;
        private final double[] mean;
        private final double[][] covariance;
        private double logDeterminant;

        /**
         * The latent function at a trial, with and without that trial's site.
         *
         * @param pull its covariance with the weights
         */
        private record Cavity(double[] pull, double fitted, double fittedVariance, double mean, double variance) {}

        Sites(ProbitBasis.Terms terms, boolean[] succeeded) {
            int size = terms.values().columns();
            this.terms = terms;
            this.succeeded = succeeded;
            this.precision = new double[succeeded.length];
            this.shift = new double[succeeded.length];
            this.chance = new double[succeeded.length];
            this.mean = new double[size];
            this.covariance = IntStream.range(0, size)
                    .mapToObj(j -> Vectors.of(size, k -> j == k ? 1 : 0))
                    .toArray(double[][]::new);
        }

        private static void add(double[] sum, double factor, double[] term) {
            for (int k = 0; k < sum.length; k++) {
                sum[k] += factor * term[k];
            }
        }

        private Cavity cavity(int i) {
            double[] row = terms.values().row(i);
            double[] pull = new double[row.length];
            for (int j = 0; j < row.length; j++) {
                add(pull, row[j], covariance[j]);
            }
            double fitted = Vectors.dot(row, mean);
            double variance = Vectors.dot(row, pull);
            double without = 1 / (1 / variance - precision[i]);
            return new Cavity(pull, fitted, variance, without * (fitted / variance - shift[i]), without);
        }

        /** Signed so that the trial's outcome has the probability Φ(mean / spread). */
        private double spread(int i, Cavity cavity) {
            return (succeeded[i] ? 1 : -1) * Math.sqrt(1 + terms.rest()[i] + cavity.variance);
        }

        /** Refits one site, and returns how far the trial's probability has moved since the last sweep. */
        double update(int i) {
            Cavity cavity = cavity(i);
            if (!(cavity.variance > 0)) {
                return 0;
            }
            double spread = spread(i, cavity);
            double z = Math.max(LEAST_Z, cavity.mean / spread);
            double before = chance[i];
            chance[i] = Normal.cdf(z);
            double slope = Normal.density(z) / (chance[i] * spread);
            double curvature = slope * (slope + z / spread);
            double morePrecision = curvature / (1 - curvature * cavity.variance) - precision[i];
            precision[i] += morePrecision;
            double moreShift = slope * (1 + precision[i] * cavity.variance) + precision[i] * cavity.mean - shift[i];
            shift[i] += moreShift;

            double scale = 1 / (1 + morePrecision * cavity.fittedVariance);
            logDeterminant += Math.log(scale);
            add(mean, scale * (moreShift - morePrecision * cavity.fitted), cavity.pull);
            for (int j = 0; j < mean.length; j++) {
                add(covariance[j], -scale * morePrecision * cavity.pull[j], cavity.pull);
            }
            return Math.abs(chance[i] - before);
        }

        /** Twice one trial's part of the log marginal likelihood. */
        double evidence(int i) {
            Cavity cavity = cavity(i);
            double narrowing = 1 + precision[i] * cavity.variance;
            double square = cavity.mean * cavity.mean;
            return 2 * Math.log(Normal.cdf(Math.max(LEAST_Z, cavity.mean / spread(i, cavity))))
                    + Math.log(narrowing)
                    + shift[i] * cavity.fitted
                    + (precision[i] * square - 2 * shift[i] * cavity.mean - shift[i] * shift[i] * cavity.variance)
                            / narrowing;
        }
    }
}
