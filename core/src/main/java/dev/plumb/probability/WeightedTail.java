package dev.plumb.probability;

import dev.plumb.numeric.Vectors;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Quantiles and tail means of values that carry importance weights. Each is summed from its own end, where the weights
 * are good.
 */
public final class WeightedTail {
    /**
     * A quantile is the mean of those whose tails are within this factor of its own, which makes it smooth in the
     * values; heuristic.
     */
    private static final double BAND = 1.2;

    private WeightedTail() {}

    public static double quantile(double[] values, double[] weights, double level) {
        return weighted(values, quantileShares(values, weights, level));
    }

    /** The share that each value has in a quantile. */
    public static double[] quantileShares(double[] values, double[] weights, double level) {
        double tail = Math.min(level, 1 - level);
        return shares(values, weights, level > 0.5, tail / BAND, tail * BAND, Math::log);
    }

    /** The mean beyond a quantile: above it for a level of 0.5 or more, below it otherwise. */
    public static double mean(double[] values, double[] weights, double level) {
        return weighted(values, meanShares(values, weights, level));
    }

    /** The share that each value has in that mean. */
    public static double[] meanShares(double[] values, double[] weights, double level) {
        return shares(values, weights, level >= 0.5, 0, Math.min(level, 1 - level), mass -> mass);
    }

    /** A value with no share may be infinite. */
    private static double weighted(double[] values, double[] shares) {
        double sum = 0;
        double total = 0;
        for (int j = 0; j < values.length; j++) {
            sum += shares[j] > 0 ? shares[j] * values[j] : 0;
            total += shares[j];
        }
        return sum / total;
    }

    /** The chance of a value below zero, summed on the side that is rarer. */
    public static double belowZero(double[] values, double[] weights) {
        double below = 0;
        double above = 0;
        for (int j = 0; j < values.length; j++) {
            below += values[j] < 0 ? weights[j] : 0;
            above += values[j] < 0 ? 0 : weights[j];
        }
        return Vectors.clamp(below <= above ? below : 1 - above, 0, 1);
    }

    /** Shares in proportion to how much of each value lies between two tail probabilities, on some scale of those. */
    private static double[] shares(
            double[] values, double[] weights, boolean upper, double from, double to, DoubleUnaryOperator scale) {
        double[] shares = new double[values.length];
        double mass = 0;
        for (Order order = new Order(values, upper); order.hasNext() && mass < to; ) {
            int index = order.next();
            double next = mass + weights[index];
            if (next > from && next > mass) {
                shares[index] = scale.applyAsDouble(Math.min(next, to)) - scale.applyAsDouble(Math.max(mass, from));
            } else if (next <= from && !order.hasNext()) {
                shares[index] = 1;
            }
            mass = next;
        }
        return shares;
    }

    /** Hands out the indices of some values from one end. A tail needs only the first few, so this is a heap. */
    private static final class Order {
        private final double[] keys;
        private final int[] heap;
        private int size;

        Order(double[] values, boolean descending) {
            this.keys = Vectors.of(values.length, i -> descending ? -values[i] : values[i]);
            this.heap = IntStream.range(0, values.length).toArray();
            this.size = values.length;
            for (int place = size / 2 - 1; place >= 0; place--) {
                sink(place, heap[place]);
            }
        }

        boolean hasNext() {
            return size > 0;
        }

        int next() {
            int first = heap[0];
            sink(0, heap[--size]);
            return first;
        }

        private void sink(int from, int index) {
            int place = from;
            for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
                child += child + 1 < size && before(heap[child + 1], heap[child]) ? 1 : 0;
                if (!before(heap[child], index)) {
                    break;
                }
                heap[place] = heap[child];
                place = child;
            }
            heap[place] = index;
        }

        /** NaN comes last from either end. */
        private boolean before(int one, int other) {
            return keys[one] < keys[other] || Double.isNaN(keys[other]);
        }
    }
}
