package dev.plumb.emulator;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.WeightedTail;
import dev.plumb.problem.EmpiricalQuantiles;

/**
 * The lower tail of some values whose distribution was learnt from a limited number of measured rows. Where fewer than
 * a few rows would lie, it is carried on as an exponential tail, as in {@link EmpiricalQuantiles}.
 */
record MeasuredTail(double[] values, double[] weights, int rows) {
    /**
     * Halvings of the search for a probability. */
    private static final int HALVINGS = 30;

    private double start() {
        return EmpiricalQuantiles.tailShare(rows);
    }

    /** A quantile, moved up by this many standard errors of the rows. */
    double quantile(double level, double errors) {
        if (level > 0.5) {
            return -new MeasuredTail(Vectors.plus(new double[values.length], -1, values), weights, rows)
                    .quantile(1 - level, -errors);
        }
        double shown = Math.max(level, start());
        double edge = WeightedTail.quantile(
                values,
                weights,
                Normal.cdf(Normal.quantile(shown)
                        + errors * Math.sqrt(shown * (1 - shown) / rows) / Normal.density(Normal.quantile(shown))));
        return level == shown ? edge : edge - decay(errors) * Math.log(start() / level);
    }

    /** The mean distance beyond the start of the tail. */
    private double decay(double errors) {
        return Math.max(
                        0,
                        WeightedTail.quantile(values, weights, start()) - WeightedTail.mean(values, weights, start()))
                * Math.exp(-errors / Math.sqrt(start() * rows));
    }

    /** As {@link WeightedTail#mean}, moved up by this many standard errors. */
    double mean(double level, double errors) {
        if (level >= 0.5) {
            return -new MeasuredTail(Vectors.plus(new double[values.length], -1, values), weights, rows)
                    .mean(Math.nextDown(1 - level), -errors);
        }
        return quantile(level, errors)
                - (level < start()
                        ? decay(errors)
                        : WeightedTail.quantile(values, weights, level) - WeightedTail.mean(values, weights, level));
    }

    /** The chance of a value below zero, if each quantile is moved up by this many standard errors. */
    double belowZero(double errors) {
        double low = Normal.probit(EmulatedStatistic.RAREST);
        double high = -low;
        for (int halving = 0; halving < HALVINGS; halving++) {
            double middle = (low + high) / 2;
            if (quantile(Normal.cdf(middle), errors) < 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return Normal.cdf(low);
    }
}
