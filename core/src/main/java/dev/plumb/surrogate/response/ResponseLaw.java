package dev.plumb.surrogate.response;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Statistic;

/** The estimated probability distribution, or law, of one response at one design. */
public interface ResponseLaw {
    /**
     * A value and its standard error.
     *
     * @param lean the log of how many times further its interval reaches above it than below
     */
    record ValueWithError(double value, double error, double lean) {
        /** A side of an interval counts as no more than this many times the other. */
        private static final double MOST_LOPSIDED = 100;

        ValueWithError(double value, double error) {
            this(value, error, 0);
        }

        /** From the standard errors on each side. */
        static ValueWithError of(double value, double below, double above) {
            return new ValueWithError(
                    value,
                    (below + above) / 2,
                    above == below ? 0 : Math.log(Vectors.clamp(above / below, 1 / MOST_LOPSIDED, MOST_LOPSIDED)));
        }

        /** The standard error above the value for the side 1, and below it for -1. */
        double error(int side) {
            return 2 * error / (1 + Math.exp(-side * lean));
        }
    }

    double mean();

    /** The response that goes with a standardised residual. */
    double at(double residual);

    /** Any statistic but a probability. */
    ValueWithError figure(Statistic statistic, ResidualQuantiles shape);

    /** The normal quantile of the probability that a comparison holds. */
    ValueWithError probit(Event.Comparison comparison, ResidualQuantiles shape);

    /** Whether the comparison holds for the larger values rather than the smaller. */
    default boolean holdsAbove(Event.Comparison comparison) {
        return comparison.relation().sign() < 0;
    }
}
