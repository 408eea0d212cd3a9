package dev.plumb.numeric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A few columns of a matrix, of which all the others are nearly weighted sums: an interpolative decomposition.
 *
 * @param weights a row for each of those columns, and a column for each of the matrix's; no rows if all columns are needed
 */
public record Skeleton(int[] columns, Matrix weights) implements Serializable {
    /** Weights are trusted on new rows only if they were found from this many rows for each column; heuristic. */
    private static final int ROWS_FOR_EACH = 4;

    public static Skeleton whole(int size) {
        return new Skeleton(IntStream.range(0, size).toArray(), Matrix.zeros(0, size));
    }

    /** Takes the column that is worst explained, until no entry is missed by more than a tolerance. If that takes many, it takes all. */
    public static Skeleton of(Matrix sample, double tolerance) {
        Matrix rest = sample.copy();
        int[] columns = new int[Math.min(sample.rows() / ROWS_FOR_EACH, sample.columns() / 2)];
        List<double[]> weights = new ArrayList<>();
        for (int count = 0; count < columns.length; count++) {
            int pivot = Vectors.argMin(Vectors.in(-1, rest.squaredLengths()));
            double[] column = rest.column(pivot);
            double length = Vectors.dot(column, column);
            if (!(length > 0 && Double.isFinite(length))) {
                break;
            }
            double[] shares = Vectors.in(length, rest.transposeTimes(column));
            rest.addScaled(-1, Matrix.ofColumn(column).times(Matrix.ofRow(shares)));
            weights.replaceAll(row -> Vectors.plus(row, -row[pivot], shares));
            weights.add(shares);
            columns[count] = pivot;
            if (Arrays.stream(rest.data()).allMatch(miss -> Math.abs(miss) <= tolerance)) {
                return new Skeleton(Arrays.copyOf(columns, count + 1), Matrix.ofRows(weights, sample.columns()));
            }
        }
        return whole(sample.columns());
    }

    /** Whole rows, from their entries in the skeleton's columns. */
    public Matrix completed(Matrix entries) {
        return weights.rows() == 0 ? entries : entries.times(weights);
    }
}
