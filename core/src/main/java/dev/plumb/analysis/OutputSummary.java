package dev.plumb.analysis;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import java.util.List;

/**
 * How one output scatters, and what makes it do so.
 *
 * @param quantiles at {@link #LEVELS}
 * @param sample some of its values, ascending
 * @param shares none if it does not vary
 * @param undefined the share of the draws that gave it no value, and were left out
 */
public record OutputSummary(
        String name,
        Estimate mean,
        Estimate sd,
        List<Estimate> quantiles,
        double[] sample,
        List<Share> shares,
        double undefined) {
    public static final List<Double> LEVELS = List.of(0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99);

    /**
     * One input's Sobol indices.
     *
     * @param first the share of the variance that knowing this input alone would remove
     * @param total the share that would be left if every other input were known
     */
    public record Share(String input, Estimate first, Estimate total) {
        /** For independent inputs, whose first-order index cannot pass the total. The total is the better estimated. */
        Share ordered() {
            return new Share(
                    input,
                    new Estimate(
                            Math.min(first.estimate(), total.estimate()),
                            Math.min(first.lower(), total.lower()),
                            Math.min(first.upper(), total.upper())),
                    total);
        }
    }

    /** The same output, times a positive factor. */
    OutputSummary times(double factor) {
        return new OutputSummary(
                name,
                mean.times(factor),
                sd.times(factor),
                quantiles.stream().map(one -> one.times(factor)).toList(),
                Vectors.in(1 / factor, sample),
                shares,
                undefined);
    }

    OutputSummary with(List<Share> others) {
        return new OutputSummary(name, mean, sd, quantiles, sample, others, undefined);
    }
}
