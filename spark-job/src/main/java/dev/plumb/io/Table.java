package dev.plumb.io;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.List;
import java.util.regex.Pattern;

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

    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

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

    public double[] numbers(int column) {
        return Vectors.of(size(), row -> {
            String cell = rows.get(row).cells()[column];
            if (!NUMBER.matcher(cell).matches()) {
                throw new InputException(place(row, column) + ": " + Text.quote(cell) + " is not a number");
            }
            return Double.parseDouble(cell);
        });
    }

    /** A cell's place, for a message. */
    public String place(int row, int column) {
        Row at = rows.get(row);
        return source + (at.part().isEmpty() ? "" : "/" + at.part()) + ", row " + at.number() + ", column "
                + Text.quote(names.get(column));
    }
}
