package dev.plumb.io;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.List;

/**
 * A table as text, before any column is given a meaning.
 *
 * @param source its name in messages
 */
public record Table(String source, List<String> names, List<Row> rows) {
    /**
     * One row.
     *
     * @param part the file it is from, for a folder; otherwise empty
     * @param number as an editor or a spreadsheet shows it
     */
    public record Row(String part, long number, String[] cells) {}

    public int size() {
        return rows.size();
    }

    /** Where a named column stands. */
    public int column(String name) {
        int column = names.indexOf(name);
        if (column < 0) {
            throw new InputException(source + " has no column " + Text.quote(name) + "; " + Text.suggest(name, names));
        }
        if (names.lastIndexOf(name) != column) {
            throw new InputException(source + " has two columns named " + Text.quote(name));
        }
        return column;
    }

    /** A column's values; NaN where one is missing or marks a failure. */
    public double[] numbers(int column) {
        return Vectors.of(
                size(),
                row -> Numbers.parse(cell(row, column))
                        .orElseThrow(() -> new InputException(
                                place(row, column) + ": " + Text.quote(cell(row, column)) + " is not a number")));
    }

    /** A column in which no value may be missing. */
    public double[] finiteNumbers(int column) {
        double[] values = numbers(column);
        for (int row = 0; row < values.length; row++) {
            if (Double.isNaN(values[row])) {
                throw new InputException(place(row, column) + ": a number is needed, not "
                        + (cell(row, column).isEmpty() ? "an empty cell" : Text.quote(cell(row, column))));
            }
        }
        return values;
    }

    /** The table's rows as designs. */
    public Matrix designs(DesignSpace space) {
        return Matrix.ofColumns(
                space.variables().stream()
                        .map(variable -> {
                            int column = column(variable.name());
                            return !variable.categorical()
                                    ? finiteNumbers(column)
                                    : Vectors.of(size(), row -> {
                                        int code = variable.labels().indexOf(cell(row, column));
                                        if (code < 0) {
                                            throw new InputException(place(row, column) + ": "
                                                    + Text.quote(cell(row, column)) + " is not a known category; "
                                                    + Text.suggest(cell(row, column), variable.labels()));
                                        }
                                        return code;
                                    });
                        })
                        .toList(),
                size());
    }

    public String cell(int row, int column) {
        return rows.get(row).cells()[column];
    }

    /** A cell's place, for a message. */
    public String place(int row, int column) {
        Row at = rows.get(row);
        return source + (at.part().isEmpty() ? "" : "/" + at.part()) + ", row " + at.number() + ", column "
                + Text.quote(names.get(column));
    }
}
