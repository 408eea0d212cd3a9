package dev.plumb.sampling;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Tells whether values of some columns lie near those of a table's rows. Numbers are whitened, so that values which
 * break a relation between the columns are far; levels must match.
 *
 * @param radius beyond which a value is far
 */
record DataSupport(int[] levels, int[] numbers, Matrix rows, Standardizer scaling, Matrix whitening, double radius) {
    /**
     * The radius is this many times the gap from the lonelier rows to their neighbours, and at least this many standard
     * deviations; heuristic.
     */
    private static final double GAPS = 1.5;

    private static final double LONELY = 0.99;
    private static final double LEAST = 0.4;
    /** The least variance of a direction; heuristic. */
    private static final double THINNEST = 1e-4;
    /** The most rows whose neighbours are sought; heuristic. */
    private static final int PROBES = 300;

    static DataSupport of(Runs table, int[] columns) {
        int[] levels = IntStream.range(0, columns.length)
                .filter(k -> table.space().get(columns[k]).discrete()
                        || table.space().get(columns[k]).fixed())
                .toArray();
        int[] numbers = IntStream.range(0, columns.length)
                .filter(k -> Arrays.binarySearch(levels, k) < 0)
                .toArray();
        Matrix rows = table.designs().pickColumns(columns);
        Standardizer scaling = Standardizer.of(rows.pickColumns(numbers));
        if (numbers.length == 0) {
            return new DataSupport(levels, numbers, rows, scaling, Matrix.zeros(0, 0), LEAST);
        }
        Matrix scaled = scaling.apply(rows.pickColumns(numbers));
        Matrix whitening = Netlib.eigen(scaled.covariance()).map(value -> 1 / Math.sqrt(Math.max(THINNEST, value)));
        Matrix points =
                scaled.times(whitening).pickRows(RandomStreams.shuffled(rows.rows(), RandomStreams.of(0, "reach", 0)));
        return new DataSupport(
                levels,
                numbers,
                rows,
                scaling,
                whitening,
                Math.max(
                        LEAST,
                        GAPS
                                * Vectors.quantile(
                                        Coverage.distances(
                                                points.rowRange(0, Math.min(PROBES, points.rows())), points, true),
                                        LONELY)));
    }

    /** From some values to each row, in radii; infinite where a level differs. */
    double[] distances(double[] values) {
        return Vectors.of(
                rows.rows(),
                i -> Arrays.stream(levels).anyMatch(k -> rows.get(i, k) != values[k])
                        ? Double.POSITIVE_INFINITY
                        : Vectors.norm(whitening.times(Vectors.of(
                                        numbers.length,
                                        a -> (rows.get(i, numbers[a]) - values[numbers[a]]) / scaling.sd()[a])))
                                / radius);
    }

    /** The share of some rows of values that are far from every row. */
    double farShare(Matrix values) {
        return IntStream.range(0, values.rows())
                .map(i -> Vectors.min(distances(values.row(i))) > 1 ? 1 : 0)
                .average()
                .orElse(0);
    }
}
