package dev.plumb.io.table;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where a table holds one curve: in numbered columns such as y_0.5, or in one column of arrays. Those go with the axis's
 * points, or with another column of arrays that has the axis's name.
 *
 * @param columns all that it takes up
 * @param values a row for each of the table's; NaN where a run gave no whole curve
 */
public record CurveCells(Axis axis, int[] columns, Matrix values) {
    /** The columns whose names are this one and a number, by that number. */
    public static Map<Double, Integer> numbered(Table table, String name) {
        Pattern pattern = Pattern.compile(Pattern.quote(name) + "[_ @\\[(]\\s*([^\\])]+)[\\])]?");
        Map<Double, Integer> found = new TreeMap<>();
        for (int k = 0; k < table.names().size(); k++) {
            Matcher match = pattern.matcher(table.names().get(k));
            // A DataFrame's names may have _ for the decimal point.
            double place = match.matches()
                    ? Numbers.parse(match.group(1).replace('_', '.')).orElse(Double.NaN)
                    : Double.NaN;
            if (!Double.isNaN(place) && found.put(place + 0.0, k) != null) {
                throw new InputException(
                        table.source() + " has two columns for " + Text.quote(name) + " at " + Text.exact(place));
            }
        }
        return found;
    }

    /** With the points of an axis that was stated, or else those of the columns' names. */
    public static CurveCells of(Table table, String name, String along, Optional<Axis> stated) {
        Map<Double, Integer> numbered = numbered(table, name);
        if (numbered.size() < 2) {
            return ofArrays(table, name, along, stated);
        }
        Axis own = new Axis(
                along,
                numbered.keySet().stream().mapToDouble(Double::doubleValue).toArray());
        Axis axis = stated.orElse(own);
        Matrix raw =
                Matrix.ofColumns(numbered.values().stream().map(table::numbers).toList(), table.size());
        try {
            return new CurveCells(
                    axis,
                    numbered.values().stream().mapToInt(Integer::intValue).toArray(),
                    axis.hasPointsOf(own)
                            ? raw
                            : Matrix.ofRows(
                                    IntStream.range(0, raw.rows())
                                            .mapToObj(i -> axis.resampled(own.at(), raw.row(i)))
                                            .toList(),
                                    axis.size()));
        } catch (IllegalArgumentException e) {
            throw new InputException(
                    "in the columns of " + Text.quote(name) + " in " + table.source() + ", " + e.getMessage(), e);
        }
    }

    private static CurveCells ofArrays(Table table, String name, String along, Optional<Axis> stated) {
        if (!table.hasColumn(name) || !table.holdsArrays(table.column(name))) {
            throw new InputException(table.source() + " has no curve " + Text.quote(name)
                    + "; give it as columns such as " + name + "_0.5 and " + name + "_1, or as one column of arrays");
        }
        int column = table.column(name);
        OptionalInt steps = table.hasColumn(along) && table.holdsArrays(table.column(along))
                ? OptionalInt.of(table.column(along))
                : OptionalInt.empty();
        Axis axis = stated.or(() -> steps.stream()
                        .boxed()
                        .flatMap(k -> IntStream.range(0, table.size()).mapToObj(i -> array(table, i, k)))
                        .filter(at -> at.length > 1)
                        .max(Comparator.comparingDouble(at -> at[at.length - 1] - at[0]))
                        .map(at -> new Axis(along, at)))
                .orElseThrow(() -> new InputException("the arrays of " + Text.quote(name) + " need their points; give "
                        + Text.quote(along) + " under axes, or as a column of arrays too"));
        return new CurveCells(
                axis,
                IntStream.concat(IntStream.of(column), steps.stream()).toArray(),
                Matrix.ofRows(
                        IntStream.range(0, table.size())
                                .mapToObj(i -> {
                                    double[] values = array(table, i, column);
                                    double[] at = steps.isPresent()
                                            ? array(table, i, steps.getAsInt())
                                            : Arrays.copyOf(axis.at(), Math.min(axis.size(), values.length));
                                    if (values.length != at.length && values.length > 0) {
                                        throw new InputException(table.place(i, column) + ": " + values.length
                                                + " values for " + at.length + " points of " + Text.quote(along));
                                    }
                                    if (IntStream.range(1, at.length).anyMatch(k -> !(at[k] >= at[k - 1]))) {
                                        throw new InputException(table.place(i, steps.orElse(column)) + ": the axis "
                                                + Text.quote(along) + " does not rise");
                                    }
                                    return values.length > 0 && axis.isSpannedBy(at)
                                            ? axis.resampled(at, values)
                                            : Vectors.filled(axis.size(), Double.NaN);
                                })
                                .toList(),
                        axis.size()));
    }

    /** Empty for a cell that marks a gap or a failure. */
    public static double[] array(Table table, int row, int column) {
        String cell = table.cell(row, column);
        if (Double.isNaN(Numbers.parse(cell).orElse(0))) {
            return new double[0];
        }
        return Pattern.compile("[\\[\\],;\\s]+")
                .splitAsStream(cell)
                .filter(word -> !word.isEmpty())
                .mapToDouble(word -> Numbers.parse(word)
                        .orElseThrow(() -> new InputException(
                                table.place(row, column) + ": " + Text.quote(word) + " is not a number")))
                .toArray();
    }

    /** Whether a row says only that the curve was not measured. */
    public boolean isGap(Table table, int row) {
        return Arrays.stream(columns).allMatch(k -> Numbers.isGap(table.cell(row, k)));
    }
}
