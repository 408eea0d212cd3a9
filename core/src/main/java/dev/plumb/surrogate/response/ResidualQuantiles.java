package dev.plumb.surrogate.response;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * The distribution of one standardised residual, as a piecewise-linear curve against normal quantiles. Past the most
 * extreme quantile that the real rows can show, the curve goes on straight and its error grows.
 */
public final class ResidualQuantiles {
    /** Points on the curve; heuristic. */
    private static final int KNOTS = 25;

    /**
     * Each knot averages quantiles this far to either side, in normal quantiles, which steadies the tails; heuristic.
     */
    private static final double SMOOTHING = 0.25;

    /** A tail is not extrapolated as thinner than this share of a normal one; heuristic. */
    private static final double THINNEST_TAIL = 0.6;

    /** The error that each unit of extrapolation adds; heuristic. */
    private static final double EXTRAPOLATION = 0.25;

    /** Quadrature nodes in the mean over a tail; heuristic. */
    private static final int TAIL_NODES = 32;

    private final double rows;
    private final double reach;
    private final double step;
    private final double[] knots;
    private final double lowSlope;
    private final double highSlope;

    /** The distribution of one column of a weighted sample that was generated from this many real rows. */
    ResidualQuantiles(WeightedSample.AtDesign law, int column, double rows) {
        this.rows = rows;
        this.reach = Math.max(
                0.5, -Normal.quantile(1 / (Math.min(rows, Math.max(WeightedSample.COUNT, law.size()) / 2.0) + 1)));
        this.step = 2 * reach / (KNOTS - 1);
        this.knots = Vectors.of(KNOTS, k -> {
            double z = k * step - reach;
            return Vectors.mean(Vectors.of(5, j -> law.quantile(column, Normal.cdf(z + (j - 2) * SMOOTHING / 2))))
                    + 1e-6 * z;
        });
        int quarter = KNOTS / 4;
        this.lowSlope = Math.max(THINNEST_TAIL, (knots[quarter] - knots[0]) / (quarter * step));
        this.highSlope = Math.max(THINNEST_TAIL, (knots[KNOTS - 1] - knots[KNOTS - 1 - quarter]) / (quarter * step));
    }

    /** The law of some real residuals, with no generated ones. */
    static ResidualQuantiles of(double[] residuals) {
        Matrix none = Matrix.zeros(residuals.length, 0);
        return new WeightedSample(none, Matrix.ofColumn(residuals), Double.POSITIVE_INFINITY)
                .at(none, 0)
                .shape(0, residuals.length);
    }

    double rows() {
        return rows;
    }

    /** The residual at a normal quantile. */
    double residual(double z) {
        if (Math.abs(z) >= reach) {
            return z < 0 ? knots[0] + lowSlope * (z + reach) : knots[KNOTS - 1] + highSlope * (z - reach);
        }
        double position = (z + reach) / step;
        int k = Math.min(KNOTS - 2, (int) position);
        return knots[k] + (position - k) * (knots[k + 1] - knots[k]);
    }

    /** The inverse of {@link #residual}. */
    double probit(double residual) {
        if (residual <= knots[0]) {
            return (residual - knots[0]) / lowSlope - reach;
        }
        if (residual >= knots[KNOTS - 1]) {
            return (residual - knots[KNOTS - 1]) / highSlope + reach;
        }
        int found = Arrays.binarySearch(knots, residual);
        int k = Math.min(KNOTS - 2, found < 0 ? -found - 2 : found);
        return (k + (residual - knots[k]) / (knots[k + 1] - knots[k])) * step - reach;
    }

    /** The curve's mean slope about a normal quantile. */
    double slope(double z) {
        return Math.max(0.05, (residual(z + 0.6) - residual(z - 0.6)) / 1.2);
    }

    /** The sampling error of a normal quantile on the curve. */
    double error(double z) {
        double within = Math.min(reach, Math.abs(z));
        return SamplingError.ofQuantile(Normal.cdf(-within), rows) + EXTRAPOLATION * (Math.abs(z) - within);
    }

    /**
     * The mean of a function of the residual, over the tail that {@link dev.plumb.problem.Statistic.Kind#CVAR} names.
     */
    double tailMean(double level, DoubleUnaryOperator function) {
        double direction = level >= 0.5 ? 1 : -1;
        double start = Math.abs(Normal.quantile(level));
        double width = 4.0 / TAIL_NODES;
        double sum = 0;
        double total = 0;
        for (int k = 0; k < TAIL_NODES; k++) {
            double z = start + (k + 0.5) * width;
            double weight = Normal.density(z);
            sum += weight * function.applyAsDouble(residual(direction * z));
            total += weight;
        }
        return sum / total;
    }
}
