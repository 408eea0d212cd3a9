package dev.plumb.study.table;

import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Tells a run that failed from one in which a test was just not made, where the study uses only that test's column. The
 * table's other columns tell: a run that gave another output did not fail. A column is taken for an output if the design
 * explains most of it, but not all, as it would of a quantity that is worked out from the design. A run's number, a seed and
 * a random input are not.
 */
final class OtherOutputs {
    /** What slopes and squares may leave of an output, as a share of its variance; heuristic. */
    private static final double MOST_LEFT = 0.6;

    /** Products of two variables, or their logarithms, leave less than this of a worked-out quantity; heuristic. */
    private static final double LEAST_LEFT = 1e-6;

    /** A column is judged only on this many rows for each term, and on at most this many in all; heuristic. */
    private static final int ROWS_PER_TERM = 2;

    private static final int MAX_ROWS = 2000;

    private OtherOutputs() {}

    /**
     * The first column that is an output, besides those in use.
     *
     * @param designs NaN where a cell is blank
     */
    static OptionalInt find(Table table, Matrix designs, int[] used) {
        return IntStream.range(0, table.names().size())
                .filter(k -> Arrays.stream(used).noneMatch(other -> other == k)
                        && !table.doubts().containsKey(k))
                .filter(k -> isOutput(
                        designs,
                        Vectors.of(
                                table.size(),
                                i -> Numbers.parse(table.cell(i, k)).orElse(Double.NaN))))
                .findFirst();
    }

    private static boolean isOutput(Matrix designs, double[] column) {
        int[] rows = IntStream.range(0, column.length)
                .filter(i -> Double.isFinite(
                        column[i] + Arrays.stream(designs.row(i)).sum()))
                .limit(MAX_ROWS)
                .toArray();
        double[] values = Vectors.pick(column, rows);
        Matrix own = designs.pickRows(rows);
        if (rows.length < ROWS_PER_TERM * (1 + 2 * own.columns())
                || IntStream.range(1, rows.length).allMatch(i -> values[i] >= values[i - 1])) {
            return false;
        }
        int count = own.columns();
        Matrix products =
                Matrix.of(rows.length, count * count, (i, k) -> own.get(i, k / count) * own.get(i, k % count));
        return left(
                                own.beside(products.pickColumns(IntStream.range(0, count)
                                        .map(k -> k * (count + 1))
                                        .toArray())),
                                values)
                        < MOST_LEFT
                && !(rows.length > ROWS_PER_TERM * count * count && left(own.beside(products), values) < LEAST_LEFT)
                && !(left(
                                Matrix.of(rows.length, count, (i, k) -> Math.log(own.get(i, k))),
                                Vectors.of(rows.length, i -> Math.log(values[i])))
                        < LEAST_LEFT);
    }

    /** The share of some values' variance that a least-squares fit leaves, for each degree of freedom; NaN if there is no fit. */
    private static double left(Matrix terms, double[] values) {
        if (!Double.isFinite(
                Arrays.stream(terms.data()).sum() + Arrays.stream(values).sum())) {
            return Double.NaN;
        }
        Matrix scaled = Standardizer.of(terms).apply(terms);
        double[] offsets = Matrix.ofColumn(values).centred().data();
        Matrix gram = scaled.transposeTimes(scaled);
        IntStream.range(0, gram.rows()).forEach(k -> gram.add(k, k, 1e-9 * values.length));
        return Cholesky.of(gram)
                .map(factor -> Vectors.plus(offsets, -1, scaled.times(factor.solve(scaled.transposeTimes(offsets)))))
                .map(misses -> Math.pow(Vectors.rms(misses) / Vectors.rms(offsets), 2)
                        * values.length
                        / Math.max(1, values.length - 1 - terms.columns()))
                .orElse(Double.NaN);
    }
}
