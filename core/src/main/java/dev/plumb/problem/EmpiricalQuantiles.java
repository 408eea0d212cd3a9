package dev.plumb.problem;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A continuous distribution from a column of values. It passes through their quantiles, and goes on past the last few as an exponential tail,
 * which is heavier than a normal one: L. Breiman, C. J. Stone and C. Kooperberg, "Robust confidence bounds for extreme upper quantiles",
 * Journal of Statistical Computation and Simulation 37 (1990), 127-149. Positive values stay positive.
 *
 * @param values at evenly spaced standard normals
 */
public record EmpiricalQuantiles(double[] values) implements Distribution {
    /** A tail begins this many rows from the end, or at this share of them if that is less; heuristic. */
    private static final double TAIL_ROWS = 15;

    private static final double MAX_SHARE = 0.2;

    /** The values span this many standard normals to either side, in this many steps for each; heuristic. */
    private static final int REACH = 12;

    private static final int STEPS = 32;

    /** The share of this many rows at which a tail begins. */
    public static double tailShare(int rows) {
        return Math.min(MAX_SHARE, TAIL_ROWS / rows);
    }

    /** Within two limits, which may be infinite. */
    public static EmpiricalQuantiles of(double[] column, double least, double most) {
        double[] sorted = Arrays.stream(column).sorted().toArray();
        int n = sorted.length;
        double share = tailShare(n);
        DoubleUnaryOperator within = level -> {
            double place = Vectors.clamp(level * n - 0.5, 0, n - 1);
            return sorted[(int) place]
                    + (place - (int) place) * (sorted[Math.min(n - 1, (int) place + 1)] - sorted[(int) place]);
        };
        double low = within.applyAsDouble(share);
        double high = within.applyAsDouble(1 - share);
        boolean logs = sorted[0] > 0;
        double fall = Arrays.stream(sorted)
                        .filter(value -> value < low)
                        .map(value -> logs ? Math.log(low / value) : low - value)
                        .sum()
                / (share * n);
        double rise = Arrays.stream(sorted)
                        .filter(value -> value > high)
                        .map(value -> value - high)
                        .sum()
                / (share * n);
        return new EmpiricalQuantiles(Vectors.of(2 * REACH * STEPS + 1, i -> {
            double z = (double) i / STEPS - REACH;
            double beyond = Math.log(share / Normal.cdf(-Math.abs(z)));
            return Vectors.clamp(
                    beyond <= 0
                            ? within.applyAsDouble(Normal.cdf(z))
                            : z > 0
                                    ? high + rise * beyond
                                    : logs ? low * Math.exp(-fall * beyond) : low - fall * beyond,
                    sorted[0] == 0 ? Math.max(0, least) : least,
                    most);
        }));
    }

    /** The standard normal of each value's rank. Equal values share one. */
    public static double[] scores(double[] column) {
        double[] sorted = Arrays.stream(column).sorted().toArray();
        return Arrays.stream(column)
                .map(value ->
                        Normal.probit(Vectors.clamp(rank(sorted, value), 0.5 / sorted.length, 1 - 0.5 / sorted.length)))
                .toArray();
    }

    /** The share of some sorted values that is below one of them, with half of those that equal it. */
    public static double rank(double[] sorted, double value) {
        return (-Arrays.binarySearch(sorted, Math.nextDown(value))
                        - Arrays.binarySearch(sorted, Math.nextUp(value))
                        - 2)
                / (2.0 * sorted.length);
    }

    /** The standard normal at which a continuous distribution has each of some values. NaN for one that it does not reach. */
    public static double[] normals(Distribution law, double[] column) {
        int reach = 8 * STEPS;
        double[] nodes = Vectors.of(2 * reach + 1, i -> law.fromNormal((double) (i - reach) / STEPS));
        return Arrays.stream(column)
                .map(value -> {
                    int found = Arrays.binarySearch(nodes, value);
                    int above = -found - 1;
                    if (found >= 0 || above == 0 || above == nodes.length) {
                        return found >= 0 ? (double) (found - reach) / STEPS : Double.NaN;
                    }
                    double slope = (nodes[above] - nodes[above - 1]) * STEPS;
                    double z = (double) (above - reach) / STEPS - (nodes[above] - value) / slope;
                    return z - (law.fromNormal(z) - value) / slope;
                })
                .toArray();
    }

    @Override
    public double fromNormal(double z) {
        double place = Vectors.clamp((z + REACH) * STEPS, 0, Math.nextDown(values.length - 1.0));
        int i = (int) place;
        return values[i] + (place - i) * (values[i + 1] - values[i]);
    }
}
