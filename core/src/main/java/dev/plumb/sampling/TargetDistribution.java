package dev.plumb.sampling;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Runs;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The law that some columns are to follow: weighted rows of their values, each blurred a little. The other columns
 * then follow by their conditional law, which of all laws that grant the target is the nearest to the table's.
 *
 * @param columns where they stand in the table
 * @param variables as the table has them
 * @param centres a row of values for each weight
 * @param spans rows whose outer products sum to the covariance of the blur
 * @param whole which of the columns hold whole numbers
 */
public record TargetDistribution(
        int[] columns, List<Variable> variables, Matrix centres, double[] weights, Matrix spans, boolean[] whole)
        implements Serializable {
    /** These values and no others. */
    static TargetDistribution exactly(Runs table, int[] columns, double[] values) {
        return new TargetDistribution(
                columns,
                Arrays.stream(columns).mapToObj(table.space()::get).toList(),
                Matrix.ofRow(values),
                new double[] {1},
                Matrix.zeros(0, columns.length),
                new boolean[columns.length]);
    }

    /**
     * Weighted rows, drawn in towards their mean by as much as the blur adds, so that their covariance is kept. Levels are
     * not blurred.
     */
    static TargetDistribution smoothed(Runs table, int[] columns, Matrix rows, double[] weights, double blur) {
        List<Variable> variables =
                Arrays.stream(columns).mapToObj(table.space()::get).toList();
        double[] mean = rows.transposeTimes(weights);
        Matrix gaps = Matrix.of(
                rows.rows(), columns.length, (i, k) -> variables.get(k).discrete() ? 0 : rows.get(i, k) - mean[k]);
        Matrix scatter = Matrix.of(rows.rows(), columns.length, (i, k) -> Math.sqrt(weights[i]) * gaps.get(i, k));
        double[] sds = Vectors.of(columns.length, k -> Math.max(Double.MIN_NORMAL, Vectors.norm(scatter.column(k))));
        Matrix scaled = Matrix.of(rows.rows(), columns.length, (i, k) -> scatter.get(i, k) / sds[k]);
        Matrix root = Netlib.eigen(scaled.transposeTimes(scaled)).map(value -> Math.sqrt(Math.max(0, value)));
        boolean[] whole = new boolean[columns.length];
        IntStream.range(0, columns.length)
                .forEach(k -> whole[k] =
                        Arrays.stream(table.designs().column(columns[k])).allMatch(value -> value == Math.rint(value)));
        return new TargetDistribution(
                columns,
                variables,
                Matrix.of(
                        rows.rows(),
                        columns.length,
                        (i, k) -> rows.get(i, k) - (1 - Math.sqrt(1 - blur * blur)) * gaps.get(i, k)),
                weights,
                Matrix.of(
                        columns.length,
                        columns.length,
                        (r, k) -> variables.get(k).discrete() ? 0 : blur * root.get(r, k) * sds[k]),
                whole);
    }

    /** With one column stretched about a point by a factor, and then shifted. */
    TargetDistribution moved(int column, double about, double factor, double shift) {
        return new TargetDistribution(
                columns,
                variables,
                Matrix.of(
                        centres.rows(),
                        columns.length,
                        (i, k) ->
                                k == column ? about + factor * (centres.get(i, k) - about) + shift : centres.get(i, k)),
                weights,
                Matrix.of(spans.rows(), columns.length, (r, k) -> spans.get(r, k) * (k == column ? factor : 1)),
                whole);
    }

    /** Values for this many rows. The blur comes in opposite pairs. A column that is never negative stays so. */
    Matrix draw(int count, Gaussians random) {
        int[] picked = Weights.resampled(weights, count, random);
        Matrix blur = random.matrix((count + 1) / 2, spans.rows());
        Matrix moves = spans.rows() == 0 ? Matrix.zeros(blur.rows(), columns.length) : blur.times(spans);
        return Matrix.of(count, columns.length, (i, k) -> {
                    double value = centres.get(picked[i], k) + (i % 2 == 0 ? 1 : -1) * moves.get(i / 2, k);
                    Variable column = variables.get(k);
                    value = column.discrete() ? column.snap(value) : whole[k] ? Math.rint(value) + 0.0 : value;
                    return column.lower() >= 0 ? Math.abs(value) : value;
                })
                .pickRows(Vectors.order(random.vector(count)));
    }
}
