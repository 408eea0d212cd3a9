package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Fits the weights of a {@link ProbitBasis}, where a trial succeeds with probability c Φ(f(x)). Each trial's likelihood
 * is replaced in turn by the Gaussian site, exp(shift f - precision f² / 2), that gives f the same mean and variance
 * there. The cost is linear in the trials.
 *
 * <p>T. P. Minka, "Expectation propagation for approximate Bayesian inference", Uncertainty in Artificial Intelligence
 * 17 (2001), 362-369, section 5.
 *
 * <p>The ceiling c is 1, or else is learnt, so that stray failures do not blur a sharp boundary. It is a one-sided form
 * of the label error in H.-C. Kim and Z. Ghahramani, "Bayesian Gaussian process classification with the EM-EP
 * algorithm", IEEE Transactions on Pattern Analysis and Machine Intelligence 28 (2006), 1948-1959, and is likewise
 * estimated between sweeps. It makes the likelihood other than log-concave, so a site that would have a negative
 * precision matches the mean alone.
 */
final class ExpectationPropagation {
    /** The most passes over the trials; heuristic. */
    private static final int MAX_SWEEPS = 12;

    /** The sweeps end when no trial's probability, given the others, moves by more than this; heuristic. */
    private static final double TOLERANCE = 0.02;

    /** Below this normal quantile a probability would underflow. */
    private static final double LEAST_Z = -30;

    /** Both parameters of the beta prior on a rate of success: Jeffreys's prior. */
    private static final double PRIOR_COUNT = 0.5;

    /** The latent function, and the chance of success where it is large. */
    record Fitted(ProbitWeights latent, double ceiling) {
        /** The log of the posterior probability, up to a constant. */
        double score() {
            double score =
                    latent.logMarginalLikelihood() + latent.basis().kernel().logPrior();
            return Double.isNaN(score) ? Double.NEGATIVE_INFINITY : score;
        }
    }

    /**
     * The latent function at a trial, with and without that trial's site.
     *
     * @param pull its covariance with the weights
     */
    private record Cavity(double[] pull, double fitted, double fittedVariance, double mean, double variance) {}

    private final ProbitBasis.Terms terms;
    private final boolean[] succeeded;
    private final double[] precision;
    private final double[] shift;

    /** The chance that f is on the side of each trial's outcome, given the other trials. */
    private final double[] chance;

    private final double[] mean;
    private final double[][] covariance;
    private double logDeterminant;
    private double ceiling = 1;

    private ExpectationPropagation(ProbitBasis.Terms terms, boolean[] succeeded) {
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

    /**
     * Fits one kernel to trials in random order.
     *
     * @param strays whether some trials may fail anywhere
     */
    static Fitted fit(ProbitKernel kernel, Matrix points, boolean[] succeeded, boolean strays) {
        ProbitBasis basis = ProbitBasis.of(kernel, points);
        ExpectationPropagation sites = new ExpectationPropagation(basis.at(points), succeeded);
        double successes = (double)
                IntStream.range(0, succeeded.length).filter(i -> succeeded[i]).count();
        sites.ceiling = strays ? rate(successes, (succeeded.length - successes) / 4) : 1;
        double change = 1;
        for (int sweep = 0; sweep < MAX_SWEEPS && change > TOLERANCE; sweep++) {
            change = 0;
            for (int i = 0; i < succeeded.length; i++) {
                change = Math.max(change, sites.update(i));
            }
            sites.ceiling = strays ? rate(successes, sites.strayFailures()) : 1;
        }
        int size = sites.mean.length;
        return new Fitted(
                new ProbitWeights(
                        basis,
                        sites.mean,
                        Matrix.of(size, size, (j, k) -> sites.covariance[j][k]),
                        (sites.logDeterminant
                                                + IntStream.range(0, succeeded.length)
                                                        .mapToDouble(sites::evidence)
                                                        .sum())
                                        / 2
                                + (strays ? sites.costOfCeiling(successes) : 0)),
                sites.ceiling);
    }

    /** The posterior mean of a constant rate of success. */
    static double rate(double successes, double failures) {
        return (successes + PRIOR_COUNT) / (successes + failures + 2 * PRIOR_COUNT);
    }

    /** The log marginal likelihood of a constant rate of success. */
    static double logLikelihoodOfConstant(double successes, double failures) {
        return LogBeta.value(successes + PRIOR_COUNT, failures + PRIOR_COUNT) - LogBeta.value(PRIOR_COUNT, PRIOR_COUNT);
    }

    /** What the log marginal likelihood changes by when the ceiling is integrated out. */
    private double costOfCeiling(double successes) {
        double stray = strayFailures();
        return logLikelihoodOfConstant(successes, stray) - successes * Math.log(ceiling) - stray * Math.log1p(-ceiling);
    }

    /** The expected number of failures that are due to the ceiling and not to f. */
    private double strayFailures() {
        return IntStream.range(0, succeeded.length)
                .filter(i -> !succeeded[i])
                .mapToDouble(i -> (1 - ceiling) * (1 - chance[i]) / likelihood(i, chance[i]))
                .sum();
    }

    private double likelihood(int i, double onItsSide) {
        return (succeeded[i] ? 0 : 1 - ceiling) + ceiling * onItsSide;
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

    /** Signed so that f is on the side of the trial's outcome with the probability Φ(mean / spread). */
    private double spread(int i, Cavity cavity) {
        return (succeeded[i] ? 1 : -1) * Math.sqrt(1 + terms.rest()[i] + cavity.variance);
    }

    /** Refits one site, and returns how far the trial's probability has moved since the last sweep. */
    private double update(int i) {
        Cavity cavity = cavity(i);
        if (!(cavity.variance > 0)) {
            return 0;
        }
        double spread = spread(i, cavity);
        double z = Math.max(LEAST_Z, cavity.mean / spread);
        double before = chance[i];
        chance[i] = Normal.cdf(z);
        double slope = ceiling * Normal.density(z) / (likelihood(i, chance[i]) * spread);
        double curvature = Math.max(0, slope * (slope + z / spread));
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
    private double evidence(int i) {
        Cavity cavity = cavity(i);
        double narrowing = 1 + precision[i] * cavity.variance;
        double square = cavity.mean * cavity.mean;
        return 2 * Math.log(likelihood(i, Normal.cdf(Math.max(LEAST_Z, cavity.mean / spread(i, cavity)))))
                + Math.log(narrowing)
                + shift[i] * cavity.fitted
                + (precision[i] * square - 2 * shift[i] * cavity.mean - shift[i] * shift[i] * cavity.variance)
                        / narrowing;
    }
}
