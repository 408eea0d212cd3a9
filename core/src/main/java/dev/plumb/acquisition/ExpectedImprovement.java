package dev.plumb.acquisition;

import dev.plumb.numeric.Normal;

/**
 * By how much a point's cost is expected to fall below the best so far, counting a higher cost as no gain:
 * g Φ(g / s) + s φ(g / s), where g is the predicted gain and s its standard error.
 *
 * <p>D. R. Jones, M. Schonlau and W. J. Welch, "Efficient global optimization of expensive black-box functions", Journal
 * of Global Optimization 13 (1998), 455-492.
 *
 * @param best the cost to beat
 */
public record ExpectedImprovement(double best) implements Acquisition {
    /** Beyond this many standard errors the two terms cancel, and their limit is used. */
    private static final double FAR = 20;

    @Override
    public double score(double mean, double error) {
        double gain = best - mean;
        return Math.max(0, error > 0 ? gain * Normal.cdf(gain / error) + error * Normal.density(gain / error) : gain);
    }

    /** The log of the improvement where the error is 1 and the gain is this. It still orders gains far below zero. */
    public static double logOfStandard(double gain) {
        return gain > -FAR
                ? Math.log(gain * Normal.cdf(gain) + Normal.density(gain))
                : -gain * gain / 2 - Math.log(Math.sqrt(2 * Math.PI) * (gain * gain + 3));
    }
}
