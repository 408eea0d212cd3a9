package dev.plumb.study.table;

import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Applies the key failed-values to a table, and suggests it where the table seems to need it. */
final class FailureCodes {
    private FailureCodes() {}

    /**
     * Replaces each failed value by NaN, and warns of piles that look like more of them.
     *
     * @param columns for each column of {@code values}, its index in the table
     * @param outputs the columns of {@code values} that a simulator may have written
     */
    static void apply(Study study, Table table, Matrix values, int[] columns, int[] outputs, Journal journal) {
        FailedValues failed = study.failedValues();
        for (int k : outputs) {
            for (int i = 0; i < values.rows(); i++) {
                if (failed.includes(values.get(i, k))) {
                    values.set(i, k, Double.NaN);
                }
            }
        }
        if (study.root().has(FailedValues.KEY) && failed.codes().length == 0) {
            return;
        }
        // Copies of one run are no pile.
        Set<List<Double>> seen = new HashSet<>();
        Matrix distinct = values.pickRows(IntStream.range(0, values.rows())
                .filter(i -> seen.add(Vectors.key(values.row(i))))
                .toArray());
        List<String> found = new ArrayList<>();
        DoubleStream.Builder codes = DoubleStream.builder();
        Arrays.stream(failed.codes()).forEach(codes);
        for (int k : outputs) {
            for (SuspectedFailureCodes.Pile pile : SuspectedFailureCodes.among(
                    Arrays.stream(distinct.column(k)).filter(Double::isFinite).toArray())) {
                long rows = Arrays.stream(values.column(k))
                        .filter(value -> value == pile.value())
                        .count();
                found.add(Text.quote(table.names().get(columns[k])) + " is exactly " + Text.exact(pile.value()) + " in "
                        + rows + " runs");
                codes.add(pile.value());
            }
        }
        if (!found.isEmpty()) {
            journal.warn(String.join(" and ", found)
                    + ", apart from the other values; if that marks a failed run, add --set '"
                    + FailedValues.KEY + "="
                    + new FailedValues(Vectors.distinct(codes.build().toArray())).text()
                    + "', or else it counts as a measurement");
        }
    }
}
