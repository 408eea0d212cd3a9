package dev.plumb.surrogate.response;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Generated rows that stand for the distribution at any design: each row is weighted by a Gaussian kernel of its
 * distance from that design.
 */
public final class WeightedSample {
    /** How many generated rows stand for a distribution; heuristic. */
    public static final int COUNT = 4000;

    private final Matrix features;
    private final Matrix values;
    private final double bandwidth;
    private final int[][] order;
    private final double[][] sorted;
    private final @Nullable AtDesign pooled;

    /** An infinite bandwidth gives every design the same law. */
    public WeightedSample(Matrix features, Matrix values, double bandwidth) {
        this.features = features;
        this.values = values;
        this.bandwidth = bandwidth;
        this.order = IntStream.range(0, values.columns())
                .mapToObj(r -> Vectors.order(values.column(r)))
                .toArray(int[][]::new);
        this.sorted = IntStream.range(0, values.columns())
                .mapToObj(r -> Vectors.pick(values.column(r), order[r]))
                .toArray(double[][]::new);
        this.pooled =
                Double.isInfinite(bandwidth) ? new AtDesign(Vectors.filled(values.rows(), 1.0 / values.rows())) : null;
    }

    /** The law at one row of {@code points}. */
    public AtDesign at(Matrix points, int row) {
        if (pooled != null) {
            return pooled;
        }
        double[] weights = Vectors.of(features.rows(), i -> points.squaredDistance(row, features, i));
        double nearest = Vectors.min(weights);
        double total = 0;
        for (int i = 0; i < weights.length; i++) {
            weights[i] = Math.exp((nearest - weights[i]) / (2 * bandwidth * bandwidth));
            total += weights[i];
        }
        for (int i = 0; i < weights.length; i++) {
            weights[i] /= total;
        }
        return new AtDesign(weights);
    }

    /** The rows with their weights at one design, which sum to one. */
    public final class AtDesign {
        private final double[] weights;
        private final double[][] cumulative = new double[values.columns()][];

        private final Map<Integer, ResidualQuantiles> shapes = new HashMap<>();

        private AtDesign(double[] weights) {
            this.weights = weights;
        }

        int size() {
            return weights.length;
        }

        /** This many rows, evenly spaced by weight. */
        public Matrix rows(int count) {
            return values.pickRows(Vectors.resampled(weights, count));
        }

        /** One column's law as a curve; {@code rows} is the same in every call. */
        public ResidualQuantiles shape(int column, double rows) {
            return shapes.computeIfAbsent(column, key -> new ResidualQuantiles(this, column, rows));
        }

        /** The rows in one column's tail that has this probability, at its upper or its lower end. */
        BitSet tail(int column, boolean upper, double chance) {
            double cut = quantile(column, upper ? 1 - chance : chance);
            BitSet rows = new BitSet(weights.length);
            for (int i = 0; i < weights.length; i++) {
                if (upper ? values.get(i, column) > cut : values.get(i, column) < cut) {
                    rows.set(i);
                }
            }
            return rows;
        }

        double weight(BitSet rows) {
            double sum = 0;
            for (int i = rows.nextSetBit(0); i >= 0; i = rows.nextSetBit(i + 1)) {
                sum += weights[i];
            }
            return sum;
        }

        private double[] cumulative(int column) {
            if (cumulative[column] == null) {
                double[] sums = Vectors.pick(weights, order[column]);
                for (int i = 1; i < sums.length; i++) {
                    sums[i] += sums[i - 1];
                }
                cumulative[column] = sums;
            }
            return cumulative[column];
        }

        public double quantile(int column, double level) {
            int found = Arrays.binarySearch(cumulative(column), level);
            return sorted[column][Math.min(weights.length - 1, found < 0 ? -found - 1 : found)];
        }

        /**
         * The mean of a function of one column, over the tail beyond a quantile as
         * {@link dev.plumb.problem.Statistic.Kind#CVAR} has it.
         */
        public double tailMean(int column, double level, DoubleUnaryOperator function) {
            double from = level >= 0.5 ? level : 0;
            double to = level >= 0.5 ? 1 : level;
            double[] sums = cumulative(column);
            double total = 0;
            for (int i = 0; i < sums.length; i++) {
                double share = Math.min(to, sums[i]) - Math.max(from, i == 0 ? 0 : sums[i - 1]);
                if (share > 0) {
                    total += share * function.applyAsDouble(sorted[column][i]);
                }
            }
            return total / (to - from);
        }
    }
}
