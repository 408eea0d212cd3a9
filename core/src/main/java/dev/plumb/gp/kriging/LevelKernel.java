package dev.plumb.gp.kriging;

import dev.plumb.gp.Kernel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The covariance of a simulator's levels together, such as its meshes: a sum of kernels, each with its own covariance between the levels.
 * The last column of a point is its depth, which is 0 at the finest level and rises by one at each coarser one.
 */
public record LevelKernel(List<Term> terms) implements Kernel {
    /** One kernel, with a row and a column of factors for each depth. */
    public record Term(KrigingKernel kernel, Matrix factors) implements Serializable {}

    private static Matrix inputs(Matrix points) {
        return points.columnRange(0, points.columns() - 1);
    }

    private static int[] depths(Matrix points) {
        return Arrays.stream(points.column(points.columns() - 1))
                .mapToInt(depth -> (int) depth)
                .toArray();
    }

    /** The rows at the depths where a term plays any part. */
    private static int[] reached(Term term, int[] depths) {
        return IntStream.range(0, depths.length)
                .filter(i -> term.factors().get(depths[i], depths[i]) > 0)
                .toArray();
    }

    @Override
    public Matrix between(Matrix left, Matrix right) {
        int[] down = depths(left);
        int[] across = depths(right);
        Matrix sum = Matrix.zeros(left.rows(), right.rows());
        for (Term term : terms) {
            int[] rows = reached(term, down);
            Matrix own = term.kernel().between(inputs(left).pickRows(rows), inputs(right));
            for (int i = 0; i < rows.length; i++) {
                for (int j = 0; j < across.length; j++) {
                    sum.add(rows[i], j, term.factors().get(down[rows[i]], across[j]) * own.get(i, j));
                }
            }
        }
        return sum;
    }

    @Override
    public double[] weightedSums(Matrix left, double[] weights, Matrix right) {
        if (Arrays.stream(depths(right)).anyMatch(depth -> depth > 0)) {
            return Kernel.super.weightedSums(left, weights, right);
        }
        int[] down = depths(left);
        double[] sums = new double[right.rows()];
        for (Term term : terms) {
            int[] rows = reached(term, down);
            sums = Vectors.plus(
                    sums,
                    1,
                    term.kernel()
                            .weightedSums(
                                    inputs(left).pickRows(rows),
                                    Vectors.of(
                                            rows.length,
                                            i -> weights[rows[i]]
                                                    * term.factors().get(down[rows[i]], 0)),
                                    inputs(right)));
        }
        return sums;
    }

    @Override
    public double[] variances(Matrix points) {
        int[] depths = depths(points);
        double[] sums = new double[depths.length];
        for (Term term : terms) {
            double[] own = term.kernel().variances(inputs(points));
            Arrays.setAll(sums, i -> sums[i] + term.factors().get(depths[i], depths[i]) * own[i]);
        }
        return sums;
    }
}
