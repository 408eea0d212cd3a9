package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A form fitted to a response, and how well it predicts each row from the others.
 *
 * @param location the regression behind the form, from which a longer fit can go on
 * @param costs minus each row's leave-one-out log density, in the response's own units
 * @param error the leave-one-out RMS error of the mean, where a value was seen
 * @param known the variance of each row's known error
 * @param usualNoise the median size of the rows' noise, in the response's own units
 */
record FormFit(
        ResponseForm form,
        GpFit location,
        NoiseFit noise,
        double[] costs,
        double error,
        double[] known,
        double usualNoise)
        implements Serializable {
    /**
     * The width of the kernel that estimates the residuals' density, times the fifth root of their number; heuristic.
     */
    private static final double BANDWIDTH = 0.8;

    /**
     * On a log scale the noise is at most this many of the response's standard deviations, or a mean would explode;
     * heuristic.
     */
    private static final double MAX_LOG_SCALE_NOISE = 1.25;

    /** How much a worse mean counts, as a share of what it would in a normal likelihood; heuristic. */
    private static final double MEAN_WEIGHT = 0.5;

    /** In nats, what a warp pays for having been chosen on the same rows; heuristic. */
    private static final double WARP_COST = 2;

    /** Residuals that stand for all in that estimate; heuristic. */
    private static final int MAX_CENTRES = 200;

    /** No censored row counts as less likely than this, as no other does under the heavy tails of that kernel; heuristic. */
    private static final double LEAST_CHANCE = 1e-4;

    static FormFit of(
            List<Warp> inputs,
            Warp warp,
            double[] values,
            TrainingData data,
            GpFit location,
            NoiseFit noise,
            double weighting) {
        int n = values.length;
        double[] known = data.known();
        double[] expected =
                Vectors.of(n, i -> Math.sqrt(location.errors()[i] + known[i] + Math.exp(2 * noise.heldOut()[i])));
        double calibration = Math.max(1e-6, Vectors.rms(Vectors.of(n, i -> location.residuals()[i] / expected[i])));
        double[] spreads = Vectors.of(n, i -> calibration * expected[i]);
        double[] residuals = Vectors.of(n, i -> location.residuals()[i] / spreads[i]);
        double[] nodes = ResponseForm.nodes(residuals);

        double level = calibration * Math.exp(noise.level());
        double most = Math.min(
                noise.most(), warp.side() == 0 ? Double.POSITIVE_INFINITY : Math.log(MAX_LOG_SCALE_NOISE / level));
        // Beyond a limit the residuals are draws from a normal law, so their own shape says nothing.
        double[] logDensities = data.observations().censored()
                ? Vectors.of(n, i -> -residuals[i] * residuals[i] / 2)
                : logDensities(residuals);
        return new FormFit(
                new ResponseForm(
                        inputs,
                        warp,
                        location.process(),
                        noise.process(),
                        level,
                        Math.min(noise.least(), most),
                        most,
                        weighting,
                        LackOfFit.of(data, location),
                        residuals,
                        nodes,
                        location.batches()),
                location,
                noise,
                Vectors.of(
                        n,
                        i -> data.observations().side(i) == 0
                                ? Math.log(spreads[i]) - logDensities[i] - warp.logSlope(values[i])
                                : -Math.log(LEAST_CHANCE
                                        + Normal.cdf(data.observations().side(i)
                                                * (location.beyond()[i] - location.residuals()[i])
                                                / spreads[i]))),
                Vectors.rms(IntStream.range(0, n)
                        .filter(i -> data.observations().side(i) == 0)
                        .mapToDouble(i -> values[i]
                                - ResponseForm.mean(
                                        warp, nodes, warp.apply(values[i]) - location.residuals()[i], spreads[i]))
                        .toArray()),
                known,
                Vectors.quantile(
                        Vectors.of(n, i -> Math.sqrt(location.noise()[i]) / Math.exp(warp.logSlope(values[i]))), 0.5));
    }

    /**
     * Each residual's log density among the others, up to a constant, by a Student kernel. A normal density would
     * reward a warp for making skewed noise symmetric, even where that makes the mean harder to fit.
     */
    private static double[] logDensities(double[] raw) {
        // A kernel blurs the sharp edge of a skewed law, so the law is made symmetric first.
        Warp evening = Warp.evening(raw);
        double[] residuals = evening.apply(raw);
        int[] centres = TrainingData.subset(residuals.length, MAX_CENTRES);
        double spread = Math.max(0.05, (Vectors.quantile(residuals, 0.84) - Vectors.quantile(residuals, 0.16)) / 2);
        double width = BANDWIDTH * spread * Math.pow(centres.length, -0.2);
        return Vectors.of(residuals.length, i -> {
            double sum = 0;
            for (int centre : centres) {
                double t = (residuals[i] - residuals[centre]) / width;
                sum += centre == i ? 0 : 1 / Math.pow(1 + t * t / 3, 2);
            }
            return Math.log(sum / width) + evening.logSlope(raw[i]);
        });
    }

    /**
     * The chance that this warped form predicts new rows better than a plain one, given how the two differ from row to
     * row. A better law must not come at the price of a much worse mean, unless values are censored: those that were seen then lie short of it.
     */
    double chanceOfBeating(FormFit other, boolean censored) {
        double[] gains = Vectors.plus(other.costs, -1, costs);
        double gain = Vectors.mean(gains)
                - (censored ? 0 : WARP_COST / gains.length + MEAN_WEIGHT * Math.max(0, Math.log(error / other.error)));
        double z = gain * Math.sqrt(gains.length) / Vectors.sd(gains);
        return Double.isNaN(z) ? 0 : Normal.cdf(z);
    }

    /** The root mean square of the leave-one-out residuals, in standard deviations of some noise. */
    double missAgainst(NoiseFit scale) {
        return Vectors.rms(Vectors.of(costs.length, i -> location.residuals()[i] / Math.exp(scale.heldOut()[i])));
    }
}
