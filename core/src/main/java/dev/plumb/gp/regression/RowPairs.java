package dev.plumb.gp.regression;

import dev.plumb.gp.Correlations;
import dev.plumb.numeric.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The squared distances and the correlations among a table's rows. Each array holds the upper triangle, row after row. */
record RowPairs(double[] squared, double[] smooth, double[] rough) {
    static RowPairs of(CovarianceFunction covariance, Points points) {
        Matrix stretched = covariance.stretch(points);
        int n = points.size();
        double[] squared = new double[n * (n + 1) / 2];
        double[] sums = new double[n];
        List<double[]> inputs =
                IntStream.range(0, stretched.rows()).mapToObj(stretched::row).toList();
        for (int i = 0, at = 0; i < n; at += n - i, i++) {
            Arrays.fill(sums, i, n, 0);
            for (double[] input : inputs) {
                addSquaredGaps(input, i, sums);
            }
            System.arraycopy(sums, i, squared, at, n - i);
        }
        return new RowPairs(squared, Correlations.smooth(squared), Correlations.rough(covariance.order(), squared));
    }

    private static void addSquaredGaps(double[] input, int from, double[] sums) {
        double own = input[from];
        for (int j = from; j < sums.length; j++) {
            sums[j] += (input[j] - own) * (input[j] - own);
        }
    }

    /** Adds the smooth and rough parts to the upper triangle of a matrix of covariances. */
    void addTo(CovarianceFunction covariance, double[] sizes, Matrix matrix) {
        int n = sizes.length;
        double[] out = matrix.data();
        for (int i = 0, at = 0; i < n; at += n - i, i++) {
            double first = sizes[i] * covariance.smooth() * covariance.smooth();
            double second = sizes[i] * covariance.rough() * covariance.rough();
            for (int j = i; j < n; j++) {
                out[i * n + j] += sizes[j] * (first * smooth[at + j - i] + second * rough[at + j - i]);
            }
        }
    }
}
