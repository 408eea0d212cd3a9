package dev.plumb.sampling;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How some new rows compare with real ones that were held out. Each figure is a ratio of geometric means of distances
 * to the nearest row.
 *
 * @param gaps from held-out rows to the new rows, over that to the rows they were made from: copies score 1, and lower
 *     is better
 * @param stray from new rows to the held-out ones, over that from the rows they were made from: above 1 they leave the
 *     data
 * @param novelty from new rows to those they were made from, over that from held-out rows: copies score 0, and true
 *     new rows 1
 */
public record Coverage(double gaps, double stray, double novelty) implements Serializable {
    /** Distances below this many standard deviations count as this; heuristic. */
    private static final double LEAST = 1e-4;
    /** The most new rows whose own distances are taken; heuristic. */
    private static final int MAX_MEASURED = 600;
    /**
     * The weight of novelty in the cost. Held-out rows are too sparse to show a slight straying, so a longer move must
     * earn its length; heuristic.
     */
    private static final double PARSIMONY = 0.07;

    /** Row i of the new rows comes from row i of the old ones, and so on round. */
    static Coverage of(Matrix made, Matrix old, Matrix all) {
        // A held-out row that repeats another could only be covered by a copy.
        double[] gaps = distances(all, old, false);
        int[] fresh =
                IntStream.range(0, gaps.length).filter(i -> gaps[i] > LEAST).toArray();
        Matrix heldOut = fresh.length > 0 ? all.pickRows(fresh) : all;
        int[] some = RandomStreams.subset(made.rows(), MAX_MEASURED, RandomStreams.of(0, "coverage", 0));
        double usual = logGap(heldOut, old);
        return new Coverage(
                Math.exp(logGap(heldOut, made) - usual),
                Math.exp(logGap(made.pickRows(some), heldOut)
                        - logGap(
                                old.pickRows(Arrays.stream(some)
                                        .map(i -> i % old.rows())
                                        .toArray()),
                                heldOut)),
                Math.exp(logGap(
                                made.pickRows(RandomStreams.subset(
                                        made.rows(), MAX_MEASURED / 3, RandomStreams.of(0, "coverage", 1))),
                                old)
                        - usual));
    }

    private static double logGap(Matrix from, Matrix to) {
        return Arrays.stream(distances(from, to, false))
                .map(gap -> Math.log(Math.max(LEAST, gap)))
                .average()
                .orElse(0);
    }

    /** From each of some points to the nearest of others; if asked, not counting the one with the same number. */
    static double[] distances(Matrix from, Matrix to, boolean notOwn) {
        return Vectors.of(from.rows(), i -> {
            double least = Double.POSITIVE_INFINITY;
            for (int j = 0; j < to.rows(); j++) {
                double gap = from.squaredDistance(i, to, j);
                least = gap < least && !(notOwn && i == j) ? gap : least;
            }
            return Math.sqrt(least);
        });
    }

    /** The geometric mean of each figure. */
    static Coverage mean(List<Coverage> parts) {
        ToDoubleFunction<ToDoubleFunction<Coverage>> mean = figure -> Math.exp(parts.stream()
                .mapToDouble(part -> Math.log(figure.applyAsDouble(part)))
                .average()
                .orElse(0));
        return new Coverage(
                mean.applyAsDouble(Coverage::gaps),
                mean.applyAsDouble(Coverage::stray),
                mean.applyAsDouble(Coverage::novelty));
    }

    /** Lower is better. */
    double cost() {
        return Math.log(gaps) + Math.max(0, Math.log(stray)) + PARSIMONY * Math.log(novelty);
    }
}
