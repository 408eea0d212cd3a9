package dev.plumb.gp.probit;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The chance Φ(f(x)) that a trial succeeds, with its error. The latent function f is a Gaussian process, averaged over
 * the likeliest kernels.  It uses every trial, and treats both outcomes alike.
 *
 * <p>C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, chapter 3.
 */
public record ProbitRegression(List<ProbitWeights> members, double[] weights, int successes, int failures)
        implements Serializable {
    /** The first search uses at most this many trials, and one more pass uses all; heuristic. */
    private static final int SEARCH_ROWS = 1000;

    /** The most passes of the first search; heuristic. */
    private static final int PASSES = 3;

    /** The most kernels in the average; heuristic. */
    private static final int MAX_AVERAGED = 12;

    /** A lack of fit that no number of trials removes: this much of f, and as much again per unit of f; heuristic. */
    private static final double MISFIT = 0.06;

    /**
     * The variance of f grows by this much of itself for each factor of e in the number of inputs. A search moves every
     * input to where the trials happened to flatter it, so the errors at its answer add up on one side; heuristic.
     */
    private static final double SELECTION = 0.5;

    /** The probability on each side of a 95% interval. */
    private static final double TAIL = 0.025;

    /** Quantiles of f are sought within this distance of zero, by this many bisections. */
    private static final double REACH = 8;

    private static final int BISECTIONS = 40;

    /** A chance of success, and the ends of its 95% interval. */
    public record Chance(double mean, double lower, double upper) {}

    /**
     * Learns from trials with both outcomes.
     *
     * @param points standardised
     * @param quick whether only the means matter
     */
    public static ProbitRegression fit(Matrix points, boolean[] succeeded, boolean quick) {
        ProbitSearch search = new ProbitSearch(points, succeeded, SEARCH_ROWS, false);
        for (ProbitKernel start : ProbitKernel.starts(points.columns())) {
            search.climb(start, quick ? 1 : PASSES);
        }
        if (succeeded.length > SEARCH_ROWS) {
            ProbitKernel found = search.ranked().get(0).latent().basis().kernel();
            search = new ProbitSearch(points, succeeded, succeeded.length, false);
            search.climb(found, quick ? 0 : 1);
        }
        List<ExpectationPropagation.Fitted> kept = search.leaders(MAX_AVERAGED);
        int successes = (int)
                IntStream.range(0, succeeded.length).filter(i -> succeeded[i]).count();
        return new ProbitRegression(
                kept.stream().map(ExpectationPropagation.Fitted::latent).toList(),
                ProbitSearch.weights(kept),
                successes,
                succeeded.length - successes);
    }

    /** About how many multiplications one prediction takes. */
    public double work() {
        return members.stream().mapToDouble(ProbitWeights::work).sum();
    }

    /** The chance at each row. */
    public List<Chance> at(Matrix points) {
        List<GaussianProcess.Prediction> latent =
                members.stream().map(member -> member.at(points)).toList();
        double widening = 1 + SELECTION * Math.log(Math.max(1, points.columns()));
        return IntStream.range(0, points.rows())
                .mapToObj(i -> chance(
                        Vectors.of(weights.length, m -> latent.get(m).mean()[i]),
                        Vectors.of(weights.length, m -> latent.get(m).variance()[i]),
                        widening))
                .toList();
    }

    /** However far f goes, no design is surer than it would be if every success in the table had been run there. */
    private Chance chance(double[] means, double[] variances, double widening) {
        double mean =
                Vectors.dot(weights, Vectors.of(means.length, m -> Normal.cdf(means[m] / Math.sqrt(1 + variances[m]))));
        double[] sds = Vectors.of(
                means.length, m -> Math.sqrt(widening * variances[m] + MISFIT * MISFIT * (1 + means[m] * means[m])));
        return new Chance(
                (mean * (successes + failures) + 0.5) / (successes + failures + 1),
                Math.min(Normal.cdf(quantile(means, sds, TAIL)), Math.pow(TAIL, 1.0 / successes)),
                Math.max(Normal.cdf(quantile(means, sds, 1 - TAIL)), 1 - Math.pow(TAIL, 1.0 / failures)));
    }

    private double quantile(double[] means, double[] sds, double level) {
        double f = 0;
        for (int k = 1; k <= BISECTIONS; k++) {
            double below = 0;
            for (int m = 0; m < means.length; m++) {
                below += weights[m] * Normal.cdf((f - means[m]) / sds[m]);
            }
            f += Math.scalb(below < level ? REACH : -REACH, -k);
        }
        return f;
    }
}
