package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the header and the data among rows of cells. Titles, comments, blank rows, a units row, repeated headers and a
 * closing line are passed over, and each but a blank or a comment is noted. Once the header is known, a row that holds a
 * number is never dropped: if it does not fit, that is an error.
 */
final class HeaderDetector {

    /** The most rows, from the end of the table, that decide its width and its numeric columns (heuristic). */
    private static final int SAMPLE_ROWS = 200;

    private static final Pattern COMMENT = Pattern.compile("(#+|%+|!|//)\\s*");
    private static final Pattern UNIT = Pattern.compile(
            "[(\\[].*[)\\]]|-*|1|.*[/^%°²³µ·*$€].*|(?i:units?:?|deg\\w*|rad|days?|hours?|years?|sec|min|hr|in|ft|lbf?|[kp]si|bar|rpm|db|mol|kips?|none|n/a)|[kMGmcdun]?(m|g|s|N|Pa|Hz|J|W|V|A|K|L|l|t|Nm)[23]?|[CFhd]");

    /** The table's width is this quantile of those rows' widths, so a few odd rows do not change it (heuristic). */
    static final double WIDTH_QUANTILE = 0.75;

    /** A column is numeric if at least one in this many of its cells is a number or is missing (heuristic). */
    private static final int NUMERIC_ONE_IN = 2;

    /** With no header above it, the first row of data must fill at least one in this many columns (heuristic). */
    private static final int FILLED_ONE_IN = 2;

    /** A header may be this many cells short, as when it omits the index column (heuristic). */
    private static final int MAX_HEADER_SHORTFALL = 1;

    /** A header may leave this many columns unnamed, but must name {@link #MIN_NAMED} (heuristic). */
    private static final int MAX_UNNAMED = 2;

    private static final int MIN_NAMED = 2;

    /** In a row of units, at least this many thirds of the cells look like units (heuristic). */
    private static final long UNIT_THIRDS = 2;

    /** A total or a closing remark is looked for only in this many last rows (heuristic). */
    private static final int CLOSING_ROWS = 3;

    private final String source;
    private final List<Table.Row> rows;
    private final List<String> notes = new ArrayList<>();

    /** The rows of names that stand directly above the header's last row. */
    private final List<String[]> upper = new ArrayList<>();

    /** The names of a pandas index, which stand in a row of their own below a header of several rows. */
    private String[] index = {};

    /** Which columns hold numbers, judged from the end of the table. */
    private final boolean[] numeric;

    private HeaderDetector(String source, List<Table.Row> all) {
        this.source = source;
        this.rows = all.stream().filter(row -> filled(row.cells()) > 0).toList();
        List<Table.Row> plain = rows.stream().filter(row -> !marked(row)).toList();
        List<Table.Row> end = plain.subList(Math.max(plain.size() / 2, plain.size() - SAMPLE_ROWS), plain.size());
        int width = end.isEmpty()
                ? 0
                : (int) Math.ceil(Vectors.quantile(
                        end.stream().mapToDouble(row -> extent(row.cells())).toArray(), WIDTH_QUANTILE));
        InputException.require(
                width <= Limits.COLUMNS, "the number of columns in " + source, "at most " + Limits.COLUMNS, width);
        this.numeric = new boolean[width];
        for (int k = 0; k < width; k++) {
            int column = k;
            numeric[k] = NUMERIC_ONE_IN
                            * end.stream()
                                    .filter(row -> column >= row.cells().length
                                            || DecimalMarks.looksNumeric(row.cells()[column]))
                                    .count()
                    >= end.size();
        }
    }

    static Table table(String source, List<Table.Row> rows, char separator) {
        Table table = new HeaderDetector(source, rows).read();
        return new Table(
                source,
                table.names(),
                table.rows(),
                DecimalMarks.settle(table, separator),
                table.notes(),
                table.aliases(),
                table.whole());
    }

    /** Whether a row begins with a comment mark such as #. A spreadsheet error such as #N/A does not count. */
    static boolean marked(Table.Row row) {
        return row.cells().length > 0
                && COMMENT.matcher(row.cells()[0]).lookingAt()
                && !row.cells()[0].matches("#[A-Z/0]{3,}[!?]?");
    }

    private static long filled(String[] cells) {
        return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
    }

    /** The number of cells without the empty ones at the end. */
    private static int extent(String[] cells) {
        return IntStream.range(0, cells.length)
                        .filter(k -> !cells[k].isEmpty())
                        .max()
                        .orElse(-1)
                + 1;
    }

    private long count(String[] cells, Predicate<String> test) {
        return IntStream.range(0, Math.min(cells.length, numeric.length))
                .filter(k -> numeric[k] && test.test(cells[k]))
                .count();
    }

    /** How many of the numeric columns hold text in this row. */
    private long words(String[] cells) {
        return count(cells, cell -> !DecimalMarks.looksNumeric(cell));
    }

    /** How many of the numeric columns hold a number, or a mark such as NaN, in this row. */
    private long values(String[] cells) {
        return count(cells, cell -> !cell.isEmpty() && DecimalMarks.looksNumeric(cell));
    }

    /** A label such as "#3 bar" in a first column of text does not make its row a comment. */
    private boolean comment(Table.Row row) {
        return marked(row)
                && !(numeric.length > 1
                        && !numeric[0]
                        && row.cells()[0].matches("\\S\\S.*")
                        && row.cells().length >= numeric.length
                        && words(row.cells()) == 0
                        && values(row.cells()) > 0);
    }

    private boolean couldBeHeader(String[] cells) {
        return extent(cells) >= Math.max(1, numeric.length - MAX_HEADER_SHORTFALL)
                && filled(cells)
                        >= Math.min(numeric.length, Math.max(MIN_NAMED, numeric.length - MAX_UNNAMED))
                                - (numeric.length == 2 && cells[0].isEmpty() ? 1 : 0);
    }

    private static boolean units(String[] cells) {
        return 3
                                * Arrays.stream(cells)
                                        .filter(cell -> UNIT.matcher(cell).matches())
                                        .count()
                        >= UNIT_THIRDS * cells.length
                && Arrays.stream(cells)
                        .noneMatch(cell -> !cell.equals("1")
                                && cell.substring(Numbers.comparisonLength(cell))
                                        .matches("[+-]?[\\d.,]+"));
    }

    /** Of a row that looks like units. Dashes and blanks alone say that no column has one, wherever the labels stand. */
    private boolean couldBeRun(String[] cells) {
        return words(cells) == 0
                && values(cells) == count(cells, cell -> true)
                && !cells[0].equals("-")
                && !Arrays.stream(cells).allMatch(cell -> cell.matches("-*"));
    }

    private Table read() {
        Table.Row header = null;
        Table.Row commented = null;
        boolean allText = IntStream.range(0, numeric.length).noneMatch(k -> numeric[k]);
        int first = 0;
        for (; first < rows.size(); first++) {
            Table.Row row = rows.get(first);
            String[] cells = row.cells();
            if (comment(row)) {
                Table.Row bare = uncommented(row);
                commented = extent(bare.cells()) == numeric.length
                                && words(bare.cells()) > values(bare.cells())
                                && (commented == null || !units(bare.cells()))
                        ? bare
                        : commented;
            } else if (!upper.isEmpty()
                    && index.length == 0
                    && values(cells) == 0
                    && extent(cells) == filled(cells)
                    && extent(cells) < numeric.length
                    && units(cells)) {
                index = Arrays.copyOf(cells, extent(cells));
            } else if (header != null && units(cells) && !couldBeRun(cells)) {
                notes.add("row " + row.number() + " is taken as units");
            } else if (header != null
                    ? allText || (values(cells) > 0 && couldBeData(header, cells))
                    : words(cells) == 0
                            && values(cells) > 0
                            && FILLED_ONE_IN * filled(cells) >= numeric.length
                            && cells.length >= numeric.length) {
                break;
            } else if (couldBeHeader(cells) && (words(cells) > 0 || first == 0 || allText)) {
                if (header != null && header.number() + 1 == row.number() && header.cells().length == cells.length) {
                    upper.add(header.cells());
                } else {
                    upper.clear();
                }
                header = row;
            } else if (header != null) {
                notes.add(passedOver(row));
            }
        }
        header = header == null
                        || (commented != null
                                && commented.number() > header.number()
                                && !units(commented.cells())
                                && words(header.cells()) < words(commented.cells()))
                ? commented
                : header;
        return build(
                header,
                rows.subList(first, rows.size()).stream()
                        .filter(row -> !comment(row))
                        .toList());
    }

    /** After a possible header, a row with a number is data, unless the "header" was a title and this row is the real one. */
    private boolean couldBeData(Table.Row header, String[] cells) {
        return words(cells) <= values(cells) || words(header.cells()) >= words(cells);
    }

    private static String passedOver(Table.Row row) {
        return "row " + row.number() + ", which begins " + Text.quote(row.cells()[0]) + ", is not taken as a run";
    }

    private Table.Row uncommented(Table.Row row) {
        String[] cells = row.cells().clone();
        cells[0] = COMMENT.matcher(cells[0]).replaceFirst("");
        // In aligned text the comment mark may be a cell of its own.
        if (cells[0].isEmpty() && extent(cells) > numeric.length) {
            return new Table.Row(row.part(), row.number(), Arrays.copyOfRange(cells, 1, cells.length));
        }
        return new Table.Row(row.part(), row.number(), cells);
    }

    private Table build(Table.@Nullable Row header, List<Table.Row> body) {
        if (header == null && body.isEmpty()) {
            throw new InputException(source + " holds no table");
        }
        List<String[]> levels = new ArrayList<>(upper);
        if (header != null) {
            levels.add(header.cells());
        }
        HeaderRows named = HeaderRows.of(
                levels, levels.stream().mapToInt(HeaderDetector::extent).max().orElse(numeric.length));
        List<String> names = new ArrayList<>(named.names());
        IntStream.range(0, Math.min(index.length, names.size())).forEach(k -> names.set(k, index[k]));
        if (!upper.isEmpty()) {
            notes.add("its header has " + levels.size() + " rows, and its columns are named " + Text.list(names));
        }
        if (names.size() == numeric.length - 1
                && body.stream().allMatch(row -> extent(row.cells()) > 0)
                && isIndex(body)
                && Objects.requireNonNull(header).cells().length < numeric.length) {
            names.add(0, "");
        }
        while (header != null && names.size() < Math.min(numeric.length, header.cells().length)) {
            names.add("");
        }
        if (header == null) {
            notes.add("it has no header, so its columns are named column1 to column" + names.size());
        }
        IntStream.range(0, names.size())
                .filter(k -> names.get(k).isEmpty())
                .forEach(k -> names.set(k, Table.UNNAMED + (k + 1)));
        List<Table.Row> data = new ArrayList<>();
        for (Table.Row row : body) {
            String[] cells = row.cells();
            boolean last = row.number()
                    >= body.get(Math.max(0, body.size() - CLOSING_ROWS)).number();
            if (levels.stream().anyMatch(level -> Arrays.equals(cells, level))
                    || (last
                            && (SummaryRow.is(cells, data, numeric)
                                    || (values(cells) == 0
                                            && filled(cells) == 1
                                            && !DecimalMarks.looksNumeric(cells[0])
                                            && numeric.length > 1
                                            && numeric[0])))) {
                notes.add(passedOver(row));
            } else if (cells.length < names.size() || extent(cells) > names.size()) {
                throw new InputException(source + ", row " + row.number() + ": "
                        + (cells.length < names.size() ? cells.length : extent(cells)) + " cells where there are "
                        + names.size() + " columns"
                        + (cells.length < names.size()
                                ? "; the row may be cut short"
                                : "; a decimal comma or a separator inside a cell needs quotes"));
            } else {
                data.add(
                        cells.length == names.size()
                                ? row
                                : new Table.Row(row.part(), row.number(), Arrays.copyOf(cells, names.size())));
            }
        }
        return new Table(
                source,
                names,
                data,
                Map.of(),
                notes,
                names.size() == named.names().size() ? named.aliases() : Map.of(),
                Optional.empty());
    }

    /** Whether the first column counts or names the rows, as where R leaves it out of the header. */
    private boolean isIndex(List<Table.Row> body) {
        return body.stream().map(row -> row.cells()[0]).distinct().count() == body.size()
                && (!numeric[0] || body.stream().allMatch(row -> row.cells()[0].matches("\\d+")));
    }
}
