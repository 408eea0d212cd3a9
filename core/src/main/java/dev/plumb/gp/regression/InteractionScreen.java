package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import java.util.stream.IntStream;

/** Finds two inputs that act together, which may show no effect when each is looked at alone. */
final class InteractionScreen {
    /** The first features of each input's trend whose products are tried; heuristic. */
    private static final int[] FEATURES = {0, 1, 3};

    private InteractionScreen() {}

    /** The pair with the product of features that is most clearly correlated with some residuals. */
    static int[] strongestPair(Matrix inputs, double[] residuals) {
        Matrix features = Matrix.stack(IntStream.range(0, inputs.columns())
                        .mapToObj(k -> Trend.basis(inputs.column(k)).pickRows(FEATURES))
                        .toList())
                .transpose()
                .centred();
        Matrix weighted = Matrix.of(features.rows(), features.columns(), (i, f) -> features.get(i, f) * residuals[i]);
        Matrix sums = weighted.transposeTimes(features);
        Matrix variances = squared(weighted).transposeTimes(squared(features));
        int[] best = {0, 1};
        double highest = 0;
        for (int a = 0; a < sums.rows(); a++) {
            for (int b = 0; b < a / FEATURES.length * FEATURES.length; b++) {
                double score = sums.get(a, b) * sums.get(a, b) / variances.get(a, b);
                if (score > highest) {
                    highest = score;
                    best = new int[] {a / FEATURES.length, b / FEATURES.length};
                }
            }
        }
        return best;
    }

    private static Matrix squared(Matrix matrix) {
        return Matrix.of(matrix.rows(), matrix.columns(), (i, j) -> matrix.get(i, j) * matrix.get(i, j));
    }
}
