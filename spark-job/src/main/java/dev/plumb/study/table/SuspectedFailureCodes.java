package dev.plumb.study.table;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Finds piles of identical values at the ends of a column that look like a simulator's code for failure. A natural
 * pile, such as the zeros of a count or a saturated 100%, has other values close beside it, and is not reported.
 */
final class SuspectedFailureCodes {
    /** A pile is at least this many different rows (heuristic). */
    private static final int MIN_ROWS = 2;

    /** SuspectedFailureCodes are sought among this many distinct values at each end (heuristic). */
    private static final int DEPTH = 3;

    /** This many of the nearest other values show how closely values lie (heuristic). */
    private static final int NEIGHBOURS = 10;

    /** A pile is apart if its gap is over this many times the span of those neighbours (heuristic). */
    private static final double SPANS = 2;

    /** The gap must also be over this share of the other values' interquartile range (heuristic). */
    private static final double SPREADS = 0.5;

    /** Over this many times the size of all the other values, a pile is a code whatever they are like (heuristic). */
    private static final double VAST = 100;

    /** The customary codes: 999, -9999, 999.9 and so on. */
    private static final Pattern NINES = Pattern.compile("-?9{3,}(\\.9+)?");

    /** A value, and how many rows hold it. */
    record Pile(double value, int rows) {}

    private SuspectedFailureCodes() {}

    /** The suspect piles among values that each come from a different row. */
    static List<Pile> among(double[] values) {
        Map<Double, Integer> counts = new TreeMap<>();
        Arrays.stream(values).forEach(value -> counts.merge(value + 0.0, 1, Integer::sum));
        List<Pile> rest = new ArrayList<>();
        counts.forEach((value, rows) -> rest.add(new Pile(value, rows)));
        List<Pile> found = new ArrayList<>();
        // A vast code at one end can hide a pile at the other, so the first end is looked at again.
        for (int end = 0; end < 3; end++) {
            for (int depth = Math.min(DEPTH, rest.size() - 1); depth > 0; depth--) {
                if (isCode(rest.get(depth - 1), rest.subList(depth, rest.size()))) {
                    List<Pile> beyond = rest.subList(0, depth);
                    beyond.stream().filter(pile -> pile.rows() >= MIN_ROWS).forEach(found::add);
                    beyond.clear();
                    break;
                }
            }
            Collections.reverse(rest);
        }
        return found;
    }

    /** Judges a pile against the other values, which are listed from the nearest to the farthest. */
    private static boolean isCode(Pile pile, List<Pile> others) {
        if (pile.rows() < MIN_ROWS) {
            return false;
        }
        double[] values = others.stream().mapToDouble(Pile::value).toArray();
        double gap = Math.abs(values[0] - pile.value());
        double size = Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
        if (values.length > 1 && gap > VAST * size) {
            return true;
        }
        // Evenly spaced values that thin out towards the pile are the tail of a count or a score.
        if (values.length > 1
                && gap == Math.abs(values[1] - values[0])
                && pile.rows() <= others.get(0).rows()) {
            return false;
        }
        if (NINES.matcher(Text.exact(pile.value())).matches()) {
            return true;
        }
        double usualRows =
                Vectors.quantile(others.stream().mapToDouble(Pile::rows).toArray(), 0.5);
        if (values.length < NEIGHBOURS || pile.rows() <= usualRows) {
            return false;
        }
        boolean aloneNegative = pile.value() < 0 && Vectors.min(values) >= 0;
        return aloneNegative
                || (gap > SPANS * Math.abs(values[NEIGHBOURS - 1] - values[0])
                        && gap > SPREADS * (Vectors.quantile(values, 0.75) - Vectors.quantile(values, 0.25)));
    }
}
