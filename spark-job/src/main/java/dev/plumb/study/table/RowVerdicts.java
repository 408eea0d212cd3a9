package dev.plumb.study.table;

import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Exemption;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Which rows of a table are used, and why each of the others is not.
 *
 * @param failed the rows of the failed runs whose designs are known
 * @param counts how many rows there were, and how many were failed, duplicates, outliers and used; and unmeasured, if any
 */
record RowVerdicts(int[] used, int[] failed, Map<String, Integer> counts) {
    /** The count of the runs that did not fail, but gave none of the responses in use. */
    static final String UNMEASURED = "unmeasured";

    /**
     * Judges each row.
     *
     * @param values the design variables, then the responses, then any recorded inputs
     * @param columns for each of those, its index in the table
     */
    static RowVerdicts of(
            Study study,
            Table table,
            Matrix values,
            int[] columns,
            int designs,
            List<ResponseCells> responses,
            List<Exemption> exemptions,
            Journal journal) {
        int end = designs + responses.size();
        int[] missing = IntStream.range(0, table.size())
                .map(i -> Screening.firstMissing(
                        values.row(i),
                        exemptions,
                        k -> k >= designs && k < end && Numbers.isGap(table.cell(i, columns[k]))))
                .toArray();
        BitSet blank = rows(
                table,
                i -> missing[i] < 0
                        && end > designs
                        && IntStream.range(designs, end).allMatch(k -> Double.isNaN(values.get(i, k))));
        OptionalInt other = blank.isEmpty()
                ? OptionalInt.empty()
                : OtherOutputs.find(table, values.columnRange(0, designs), columns);
        BitSet unmeasured = rows(
                table,
                i -> blank.get(i)
                        && other.isPresent()
                        && Double.isFinite(
                                Numbers.parse(table.cell(i, other.getAsInt())).orElse(Double.NaN)));
        blank.stream().filter(i -> !unmeasured.get(i)).forEach(i -> missing[i] = designs);
        BitSet gone = Screening.duplicates(
                values,
                designs,
                rows(
                        table,
                        i -> missing[i] >= 0
                                || blank.get(i)
                                || responses.stream().anyMatch(cells -> cells.sides()[i] != 0)),
                journal);
        int duplicates = gone.cardinality();
        BitSet failed = rows(table, i -> missing[i] >= 0 && !gone.get(i));
        unmeasured.andNot(gone);
        Screening.reportFailed(table, failed, table.size() - duplicates, missing, columns, journal);
        if (!unmeasured.isEmpty()) {
            journal.note(unmeasured.cardinality() + " runs give "
                    + Text.quote(table.names().get(other.orElseThrow())) + " but no "
                    + Text.quote(table.names().get(columns[designs]))
                    + ", so they count as not measured; for one that failed, write failed");
        }
        gone.or(failed);
        gone.or(unmeasured);
        BitSet outliers = Screening.outliers(table, values, columns, gone, ScreenedTable.keepsOutliers(study), journal);
        int[] used = rows(table, i -> !gone.get(i) && !outliers.get(i)).stream().toArray();
        Map<String, Integer> counts = new LinkedHashMap<>(Map.of("rows", table.size()));
        counts.put("failed", failed.cardinality());
        if (!unmeasured.isEmpty()) {
            counts.put(UNMEASURED, unmeasured.cardinality());
        }
        counts.put("duplicates", duplicates);
        counts.put("outliers", outliers.cardinality());
        counts.put("used", used.length);
        return new RowVerdicts(
                used, failed.stream().filter(i -> missing[i] >= designs).toArray(), counts);
    }

    private static BitSet rows(Table table, IntPredicate test) {
        BitSet rows = new BitSet();
        IntStream.range(0, table.size()).filter(test).forEach(rows::set);
        return rows;
    }
}
