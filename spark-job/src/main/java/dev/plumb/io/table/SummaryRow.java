package dev.plumb.io.table;

import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Tells a closing row of totals or means from a run whose first cell is a category, such as average. */
final class SummaryRow {
    private static final Pattern LABEL = Pattern.compile("(?i)(grand )?(totals?|sum|mean|average)\\b.{0,20}");

    /** Beyond its own rounding, a summary may be off by this share, since the rows were rounded too; heuristic. */
    private static final double SLACK = 1e-3;

    private SummaryRow() {}

    /**
     * Whether a row sums up those above it. Its label settles that if the first column holds numbers, or a different name in every row. Otherwise its numbers must be their sums or means.
     *
     * @param numeric which columns hold numbers
     */
    static boolean is(String[] cells, List<Table.Row> above, boolean[] numeric) {
        if (!LABEL.matcher(cells[0]).matches()) {
            return false;
        }
        Set<String> labels = above.stream().map(row -> row.cells()[0]).collect(Collectors.toSet());
        if (numeric.length == 0 || numeric[0] || labels.contains(cells[0])) {
            return !labels.contains(cells[0]);
        }
        return labels.size() == above.size()
                || IntStream.range(1, Math.min(cells.length, numeric.length))
                        .filter(k -> numeric[k] && !cells[k].isEmpty() && !cells[k].equals(Sheet.UNCALCULATED))
                        .allMatch(k -> sumsUp(
                                cells[k],
                                above.stream()
                                        .mapToDouble(row -> number(row.cells()[Math.min(k, row.cells().length - 1)]))
                                        .filter(Double::isFinite)
                                        .toArray()));
    }

    private static double number(String cell) {
        return Numbers.parse(cell.replace(',', '.')).orElse(Double.NaN);
    }

    private static boolean sumsUp(String cell, double[] column) {
        double value = number(cell);
        double rounding =
                0.5 * Math.pow(10, -cell.replaceFirst("^[^.,]*[.,]?", "").length());
        return DoubleStream.of(Arrays.stream(column).sum(), Vectors.mean(column))
                .anyMatch(figure -> Math.abs(figure - value) <= rounding + SLACK * Math.abs(value));
    }
}
