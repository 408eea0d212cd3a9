package dev.plumb.probability;

import dev.plumb.problem.Estimate;

/** A plain statistic as a function of the design, on fixed draws. Its bounds are for the error of its source alone. */
public interface SampledStatistic {
    /** The value of any statistic but a probability. */
    Estimate at(double[] design, double standardErrors);

    /** For a probability, a quantile of the margin, which is below zero for the unwanted outcome. */
    Estimate quantile(double[] design, double level, double standardErrors);

    /** For a probability, the normal quantile of the chance of the unwanted outcome, as a {@link SmoothIndex}. */
    Estimate smoothIndex(double[] design, double standardErrors);
}
