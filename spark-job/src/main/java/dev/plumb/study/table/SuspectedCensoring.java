package dev.plumb.study.table;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.ValueRange;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** Suggests the key censored for a response whose values run up to one end and pile there, as when tests were stopped. */
final class SuspectedCensoring {
    /** A pile is at least this many rows and this share of them, and this many times any other tie; heuristic. */
    private static final int MIN_ROWS = 3;

    private static final double MIN_SHARE = 0.04;
    private static final double TIMES_OTHERS = 2.5;

    /** With fewer distinct values, a column is a count or a score; heuristic. */
    private static final int MIN_DISTINCT = 8;

    private SuspectedCensoring() {}

    static void report(Runs runs, int response, Journal journal) {
        double[] values = runs.measuredValues(response);
        double[] distinct = Vectors.distinct(values);
        if (distinct.length < MIN_DISTINCT) {
            return;
        }
        String name = runs.responses().get(response);
        Map<Double, Long> ties = Arrays.stream(values)
                .boxed()
                .collect(Collectors.groupingBy(value -> value + 0.0, Collectors.counting()));
        long others = Arrays.stream(distinct, 1, distinct.length - 1)
                .mapToLong(value -> ties.getOrDefault(value + 0.0, 0L))
                .max()
                .orElse(1);
        ValueRange natural = ValueRange.inferred(name, values);
        for (int side : new int[] {1, -1}) {
            double end = distinct[side > 0 ? distinct.length - 1 : 0];
            long rows = ties.getOrDefault(end + 0.0, 0L);
            if (rows >= Math.max(Math.max(MIN_ROWS, MIN_SHARE * values.length), TIMES_OTHERS * (double) others)
                    && end != (side > 0 ? natural.most() : natural.least())
                    && !runs.observations(response).censored(side)
                    && SuspectedFailureCodes.among(values).stream().noneMatch(pile -> pile.value() == end)) {
                journal.warn(Text.quote(name) + " is exactly " + Text.exact(end) + " in " + rows + " runs, and never "
                        + (side > 0
                                ? "more; if those tests were stopped there"
                                : "less; if that is a limit of detection")
                        + ", the intervals are too narrow until the study has censored: {" + name + ": {"
                        + (side > 0 ? "above: " : "below: ") + Text.exact(end) + "}}");
            }
        }
    }
}
