package dev.plumb.io.table;

import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rewrites decimal commas and grouped thousands as plain numbers. A cell such as 1,234 can be either. The other cells
 * of its column decide, or else those of the table; failing that, the column is marked as ambiguous and is refused if
 * used.
 */
final class DecimalMarks {
    private static final Pattern COMMA =
            Pattern.compile("[+−-]?(\\d*+|[1-9]\\d{0,2}([. '’]\\d{3})++),\\d++([eEdD][+-]?\\d++)?");
    private static final Pattern POINT =
            Pattern.compile("[+−-]?(\\d*+|[1-9]\\d{0,2}([, '’]\\d{3})++)\\.\\d*+([eEdD][+-]?\\d++)?");
    private static final Pattern GROUPED = Pattern.compile("[+−-]?[1-9]\\d{0,2}([,. '’])\\d{3}(\\1\\d{3})*+");
    private static final Pattern EITHER = Pattern.compile("[+−-]?[1-9]\\d{0,2}[,.]\\d{3}");

    private DecimalMarks() {}

    /** Whether a cell is a number, a limit or the mark of a missing number, in any of these notations. */
    static boolean looksNumeric(String cell) {
        String number = number(cell);
        return Numbers.parse(number).isPresent()
                || mark(number) != 0
                || GROUPED.matcher(number).matches();
    }

    /** A cell without the sign that makes it a limit. */
    private static String number(String cell) {
        return cell.substring(Numbers.comparisonLength(cell));
    }

    /** The decimal mark that a cell must be using, or 0 if the cell does not show it. */
    private static char mark(String cell) {
        if (EITHER.matcher(cell).matches()) {
            return 0;
        }
        if (COMMA.matcher(cell).matches()
                || (cell.contains(".") && GROUPED.matcher(cell).matches())) {
            return ',';
        }
        return (POINT.matcher(cell).matches() && cell.length() > 1)
                        || (cell.contains(",") && GROUPED.matcher(cell).matches())
                ? '.'
                : 0;
    }

    /** Rewrites the cells in place, and returns a message for each ambiguous column. */
    static Map<Integer, String> settle(Table table, char separator) {
        Map<Integer, String> doubts = new HashMap<>();
        if (table.rows().stream()
                .flatMap(row -> Arrays.stream(row.cells()))
                .noneMatch(cell -> cell.chars().anyMatch(c -> ", '’".indexOf(c) >= 0)
                        || cell.indexOf('.') != cell.lastIndexOf('.'))) {
            return doubts;
        }
        List<Set<Character>> marks = IntStream.range(0, table.names().size())
                .mapToObj(k -> table.rows().stream()
                        .map(row -> mark(number(row.cells()[k])))
                        .filter(mark -> mark != 0)
                        .collect(Collectors.toSet()))
                .toList();
        Set<Character> anywhere = marks.stream().flatMap(Set::stream).collect(Collectors.toSet());
        for (int k = 0; k < marks.size(); k++) {
            for (int i = 0; i < table.size(); i++) {
                String whole = table.cell(i, k);
                String cell = number(whole);
                char decimal = EITHER.matcher(cell).matches()
                        ? either(cell, marks.get(k), anywhere, separator)
                        : mark(cell) != 0 ? mark(cell) : GROUPED.matcher(cell).matches() ? '.' : ' ';
                if (decimal == 0) {
                    doubts.putIfAbsent(
                            k,
                            table.place(i, k) + ": " + Text.quote(whole)
                                    + " could be a decimal or a number in thousands; save the table with one decimal mark and no thousands separators");
                } else if (decimal != ' ') {
                    table.rows().get(i).cells()[k] = whole.substring(0, whole.length() - cell.length())
                            + cell.replaceAll(decimal == '.' ? "[, '’]" : "[. '’]", "")
                                    .replace(',', '.');
                }
            }
        }
        return doubts;
    }

    /** The decimal mark for a cell such as 1,234, from the marks seen in its column and its table; 0 if unclear. */
    private static char either(String cell, Set<Character> column, Set<Character> table, char separator) {
        char own = cell.contains(",") ? ',' : '.';
        if (!column.isEmpty()) {
            return column.size() == 1 ? column.iterator().next() : 0;
        }
        if (table.isEmpty()) {
            return own == '.' || separator == ';' ? own : 0;
        }
        return table.equals(Set.of(own)) ? own : table.equals(Set.of('.')) && separator == ',' ? '.' : 0;
    }
}
