package dev.plumb.gp.probit;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Fits a Gaussian-process classifier in which a trial succeeds with probability c Φ(f(x)). The ceiling c lets some
 * trials fail anywhere, so that stray failures do not blur a sharp boundary. Each trial's likelihood is replaced in
 * turn by the Gaussian "site" that gives f the same mean and variance there.
 *
 * <p>C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, section 3.6. The
 * ceiling is a one-sided form of the label error in H.-C. Kim and Z. Ghahramani, "Bayesian Gaussian process
 * classification with the EM-EP algorithm", IEEE Transactions on Pattern Analysis and Machine Intelligence 28 (2006),
 * 1948-1959, and is likewise estimated between sweeps. It makes the likelihood other than log-concave, so a site that
 * would have a negative precision matches the mean alone.
 */
final class ExpectationPropagation {
    /** The most passes over the trials; heuristic. */
    private static final int MAX_SWEEPS = 15;

    /** The sweeps end when no trial's probability, given the others, moves by more than this; heuristic. */
    private static final double TOLERANCE = 0.01;

    /** The share of each update that is taken after the first sweep, which prevents oscillation; heuristic. */
    private static final double DAMPING = 0.8;

    /** Both parameters of the beta prior on a rate of success: Jeffreys's prior. */
    private static final double PRIOR_COUNT = 0.5;

    /** Keeps the logarithm of a trial's probability finite. */
    private static final double MIN_PROBABILITY = 1e-300;

    private final int size;
    private final int successes;

    /** The posterior covariance of f, in the upper triangle. */
    private final double[][] covariance;

    private final double[] mean;
    private final double[] column;

    /** Each site is exp(shift f - precision f² / 2). */
    private final double[] precision;

    private final double[] shift;

    /** Φ(f) at each trial, averaged over what the other trials say of f. */
    private final double[] inside;

    private double ceiling;

    private ExpectationPropagation(Matrix prior, int successes) {
        this.size = prior.rows();
        this.successes = successes;
        this.covariance = IntStream.range(0, size).mapToObj(prior::row).toArray(double[][]::new);
        this.mean = new double[size];
        this.column = new double[size];
        this.precision = new double[size];
        this.shift = new double[size];
        this.inside = new double[size];
        this.ceiling = rate(successes, (size - successes) / 4.0);
    }

    /**
     * Fits one kernel.
     *
     * @param points a row for each trial, the successes first
     * @param order the order in which a sweep visits the trials; it should mix successes and failures
     */
    static ProbitPosterior fit(BoundaryKernel kernel, Matrix points, int successes, int[] order) {
        Matrix prior = kernel.between(points, points);
        ExpectationPropagation state = new ExpectationPropagation(prior, successes);
        double change = 1;
        for (int sweep = 0; sweep < MAX_SWEEPS && change > TOLERANCE; sweep++) {
            change = 0;
            for (int trial : order) {
                change = Math.max(change, state.update(trial, sweep == 0 ? 1 : DAMPING));
            }
            state.ceiling = rate(successes, state.strayFailures());
        }
        return state.posterior(kernel, points, prior);
    }

    /** The posterior mean of a constant rate of success. */
    static double rate(double successes, double failures) {
        return (successes + PRIOR_COUNT) / (successes + failures + 2 * PRIOR_COUNT);
    }

    /** The log marginal likelihood of a constant rate of success. */
    static double logLikelihoodOfConstant(double successes, double failures) {
        return LogBeta.value(successes + PRIOR_COUNT, failures + PRIOR_COUNT) - LogBeta.value(PRIOR_COUNT, PRIOR_COUNT);
    }

    /** The law of f at a trial, given all the other trials. */
    private record Cavity(double mean, double variance) {
        double z() {
            return mean / Math.sqrt(1 + variance);
        }
    }

    private Cavity cavity(int i) {
        double variance = covariance[i][i];
        double without = 1 / (1 / variance - precision[i]);
        return new Cavity(without * (mean[i] / variance - shift[i]), without);
    }

    private double likelihood(int i, double z) {
        return Math.max(MIN_PROBABILITY, i < successes ? ceiling * Normal.cdf(z) : 1 - ceiling * Normal.cdf(z));
    }

    /** Refits one site, and returns how far the trial's probability has moved since the last sweep. */
    private double update(int i, double step) {
        Cavity cavity = cavity(i);
        if (!(cavity.variance > 0)) {
            return 0;
        }
        double z = cavity.z();
        double spread = Math.sqrt(1 + cavity.variance);
        // The first derivative of the log likelihood by the cavity's mean, and minus the second.
        double slope = (i < successes ? ceiling : -ceiling) * Normal.density(z) / (likelihood(i, z) * spread);
        double curvature = Math.max(0, slope * (slope + z / spread));
        double matched = curvature / (1 - curvature * cavity.variance);
        double matchedShift = slope * (1 + matched * cavity.variance) + matched * cavity.mean;
        move(i, step * (matched - precision[i]), step * (matchedShift - shift[i]));
        double before = inside[i];
        inside[i] = Normal.cdf(z);
        return Math.abs(inside[i] - before);
    }

    /** Changes one site, and with it the posterior, by a rank-one update. */
    private void move(int i, double morePrecision, double moreShift) {
        for (int j = 0; j < size; j++) {
            column[j] = covariance[Math.min(i, j)][Math.max(i, j)];
        }
        double scale = 1 / (1 + morePrecision * column[i]);
        double pull = scale * (moreShift - morePrecision * mean[i]);
        for (int j = 0; j < size; j++) {
            mean[j] += pull * column[j];
            double factor = scale * morePrecision * column[j];
            double[] row = covariance[j];
            for (int k = j; k < size; k++) {
                row[k] -= factor * column[k];
            }
        }
        precision[i] += morePrecision;
        shift[i] += moreShift;
    }

    /** The expected number of failures that are due to the ceiling and not to f. */
    private double strayFailures() {
        return IntStream.range(successes, size)
                .mapToDouble(i -> (1 - ceiling) * inside[i] / (1 - ceiling * inside[i]))
                .sum();
    }

    private ProbitPosterior posterior(BoundaryKernel kernel, Matrix points, Matrix prior) {
        double[] root = Vectors.of(size, i -> Math.sqrt(Math.max(0, precision[i])));
        Cholesky factor = Cholesky.of(
                        Matrix.of(size, size, (i, j) -> (i == j ? 1 : 0) + root[i] * prior.get(i, j) * root[j]))
                .orElseThrow();
        Matrix inverse = factor.inverseFactor();
        return new ProbitPosterior(
                kernel,
                points,
                Vectors.of(size, i -> shift[i] - precision[i] * mean[i]),
                Matrix.of(size, size, (i, j) -> inverse.get(i, j) * root[j]),
                ceiling,
                logMarginalLikelihood(factor.logDeterminant()));
    }

    /** Equation 3.65 of the book, in a form that allows a site with no precision, with the ceiling integrated out. */
    private double logMarginalLikelihood(double logDeterminant) {
        double sum = (Vectors.dot(shift, mean) - logDeterminant) / 2;
        for (int i = 0; i < size; i++) {
            Cavity cavity = cavity(i);
            double narrowing = 1 + precision[i] * cavity.variance;
            double exponent = shift[i] * (2 * cavity.mean + shift[i] * cavity.variance)
                    - precision[i] * cavity.mean * cavity.mean;
            sum += Math.log(likelihood(i, cavity.z())) + (Math.log(narrowing) - exponent / narrowing) / 2;
        }
        double stray = strayFailures();
        return sum
                + logLikelihoodOfConstant(successes, stray)
                - successes * Math.log(ceiling)
                - stray * Math.log1p(-ceiling);
    }
}
