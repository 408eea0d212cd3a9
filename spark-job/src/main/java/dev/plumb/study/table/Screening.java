package dev.plumb.study.table;

import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Exemption;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds the rows of a table to leave out (failed runs, gross outliers and duplicates), and tells the user. */
final class Screening {
    /** A value is a gross outlier if its gap from the others is over this many times their range (heuristic). */
    static final double GROSS = 5;

    /** In a positive, skewed column the gap must also reach this share of their range on a log scale (heuristic). */
    private static final double GROSS_LOG = 0.35;

    /** A column counts as skewed above this skewness (heuristic). */
    private static final double SKEWED = 1;

    /** With fewer rows, no value is called an outlier (heuristic). */
    private static final int MIN_ROWS = 15;

    /** The most rows with an outlier that are named in warnings (heuristic). */
    private static final int MAX_NAMED = 5;

    /** At each end of a column, one value in 100 may be an outlier, or two if that is more (heuristic). */
    private static final int ROWS_PER_SUSPECT = 100;

    private static final int MIN_SUSPECTS = 2;

    /** The other values need this many distinct ones to have a range to judge by (heuristic). */
    private static final int MIN_DISTINCT = 3;

    /** Duplicates are dropped only if there is a distinct response for every this many distinct rows (heuristic). */
    private static final int ROWS_PER_RESPONSE = 2;

    private Screening() {}

    /**
     * The index of the first value that rules a row out, or -1. That is a missing value where it applies, unless it is a mere
     * gap in a response.
     */
    static int firstMissing(double[] row, List<Exemption> exemptions, IntPredicate gap) {
        boolean[] applies = Exemption.applying(exemptions, row);
        return IntStream.range(0, row.length)
                .filter(k -> applies[k] && Double.isNaN(row[k]) && !gap.test(k))
                .findFirst()
                .orElse(-1);
    }

    /** Tells the user of the rows that are ruled out, given each row's {@link #firstMissing}. */
    static void reportFailed(Table table, BitSet failed, int rows, int[] missing, int[] columns, Journal journal) {
        if (!failed.isEmpty()) {
            int first = failed.nextSetBit(0);
            journal.warn(failed.cardinality() + " of " + rows
                    + " runs failed or have a missing value, and are left out; the first is at "
                    + table.place(first, columns[missing[first]]));
        }
    }

    /** Rows with a gross outlier, among those not yet left out. */
    static BitSet outliers(Table table, Matrix values, int[] columns, BitSet gone, boolean keep, Journal journal) {
        BitSet outliers = new BitSet();
        for (int k = 0; k < columns.length; k++) {
            double[] all = values.column(k);
            int[] rows = IntStream.range(0, all.length)
                    .filter(i -> !gone.get(i) && !Double.isNaN(all[i]))
                    .toArray();
            if (rows.length < MIN_ROWS) {
                continue;
            }
            double[] column = Vectors.pick(all, rows);
            double[] usual = usualRange(column);
            for (int i = 0; i < rows.length; i++) {
                if (column[i] < usual[0] || column[i] > usual[1]) {
                    outliers.set(rows[i]);
                    if (outliers.cardinality() <= MAX_NAMED) {
                        journal.warn(
                                table.place(rows[i], columns[k]) + ": " + table.cell(rows[i], columns[k])
                                        + " is far outside the other values (" + Text.number(usual[0]) + " to "
                                        + Text.number(usual[1]) + ")"
                                        + (keep
                                                ? ", and may steer the answer"
                                                : ", so the row is left out; correct it, or use --set outliers=keep if it is real"));
                    }
                }
            }
        }
        if (outliers.cardinality() > MAX_NAMED) {
            journal.warn(outliers.cardinality() + " rows in all have a gross outlier");
        }
        return keep ? new BitSet() : outliers;
    }

    /** The least and greatest values that are not gross outliers. */
    private static double[] usualRange(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int few = Math.max(MIN_SUSPECTS, sorted.length / ROWS_PER_SUSPECT);
        double[] core = Arrays.copyOfRange(sorted, few, sorted.length - few);
        // A column that is nearly all one value, or has a few levels, has no range to judge by.
        if (Vectors.distinct(core).length < MIN_DISTINCT) {
            return new double[] {sorted[0], sorted[sorted.length - 1]};
        }
        double skewness = Vectors.skewness(core);
        int high = sorted.length - 1 - few;
        while (high + 1 < sorted.length && !gross(sorted[few], sorted[high], sorted[high + 1], skewness)) {
            high++;
        }
        int low = few;
        while (low > 0 && !gross(-sorted[high], -sorted[low], -sorted[low - 1], -skewness)) {
            low--;
        }
        return new double[] {sorted[low], sorted[high]};
    }

    private static boolean gross(double least, double most, double next, double skewness) {
        return next - most > GROSS * (most - least)
                && !(least > 0 && skewness > SKEWED && Math.log(next / most) < GROSS_LOG * Math.log(most / least));
    }

    /**
     * Rows that repeat an earlier one exactly. If kept, they would make the simulator look free of noise. Where the
     * responses take only a few values, equal rows are to be expected, and none is returned. Rows that failed or are
     * censored are equal by nature, so they are copies only if others are, or if no design was truly run twice.
     */
    static BitSet duplicates(Matrix values, int firstResponse, BitSet equalByNature, Journal journal) {
        Set<List<Double>> seen = new HashSet<>();
        BitSet repeats = new BitSet();
        IntStream.range(0, values.rows())
                .filter(i -> !equalByNature.get(i) && !seen.add(Vectors.key(values.row(i))))
                .forEach(repeats::set);
        long responses = seen.stream()
                .map(row -> row.subList(firstResponse, row.size()))
                .distinct()
                .count();
        if (firstResponse == values.columns() || responses < Math.max(Runs.FEWEST, seen.size() / ROWS_PER_RESPONSE)) {
            return new BitSet();
        }
        if (!repeats.isEmpty()
                || seen.stream()
                                .map(row -> row.subList(0, firstResponse))
                                .distinct()
                                .count()
                        == seen.size()) {
            equalByNature.stream()
                    .filter(i -> !seen.add(Vectors.key(values.row(i))))
                    .forEach(repeats::set);
        }
        if (!repeats.isEmpty()) {
            journal.note(repeats.cardinality() + " rows repeat an earlier row exactly, and count once");
        }
        return repeats;
    }
}
