package dev.plumb.io.table;

import dev.plumb.problem.InputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the cells in a tabular file of the Dakota toolkit, which does not quote a label that holds a space. Dakota pads
 * each cell to a least width and follows it with one space, and a longer cell pushes the rest of its line along. So a
 * space within a label is told from one between cells by whether the padding comes out right.
 */
final class DakotaColumns {
    private static final Pattern HEADER = Pattern.compile("(?i)\\s*%\\s*(eval_id|interface)\\s+(interface\\s)?");
    private static final Pattern WORD = Pattern.compile("\\S++");
    private static final int ID_WIDTH = 8;
    private static final int INTERFACE_WIDTH = 9;

    /** A value's width is 4 more than its digits, of which there are 10 by default. Names keep this width. */
    private static final int USUAL_WIDTH = 14;

    private static final int MIN_WIDTH = 5;
    private static final int MAX_WIDTH = 24;

    /** The most words in a label (heuristic). */
    private static final int MAX_WORDS = 8;

    /** The layout is judged from this many rows, and must fit more than half of them (heuristic). */
    private static final int SAMPLE_ROWS = 50;

    private record Layout(int width, boolean left) {}

    /** The widths of the columns that Dakota puts before the variables. */
    private final List<Integer> leading;

    private final Layout layout;
    private final int columns;

    private DakotaColumns(List<Integer> leading, Layout layout, int columns) {
        this.leading = leading;
        this.layout = layout;
        this.columns = columns;
    }

    private static boolean isHeader(String line) {
        return HEADER.matcher(line).lookingAt();
    }

    /** Dakota's header, if the text has one near its start. */
    static Optional<String> header(String text) {
        return text.lines().limit(SAMPLE_ROWS).filter(DakotaColumns::isHeader).findFirst();
    }

    /** Empty unless the text has Dakota's header, and is padded as Dakota does it. */
    static Optional<List<Table.Row>> split(String text, String source) {
        return header(text).flatMap(header -> of(header, text)).map(columns -> {
            List<String> lines = text.lines().toList();
            return IntStream.range(0, lines.size())
                    .mapToObj(i -> columns.row(lines.get(i), i + 1, source))
                    .toList();
        });
    }

    private static Optional<DakotaColumns> of(String header, String text) {
        MatchResult start = HEADER.matcher(header).results().findFirst().orElseThrow();
        List<Integer> leading = start.group(1).equalsIgnoreCase("interface")
                ? List.of(INTERFACE_WIDTH)
                : start.group(2) == null ? List.of(ID_WIDTH) : List.of(ID_WIDTH, INTERFACE_WIDTH);
        List<String> sample = text.lines()
                .filter(line -> !line.isBlank() && !isHeader(line))
                .limit(SAMPLE_ROWS)
                .toList();
        return IntStream.concat(IntStream.of(USUAL_WIDTH), IntStream.rangeClosed(MIN_WIDTH, MAX_WIDTH))
                .boxed()
                .flatMap(width -> Stream.of(new Layout(width, true), new Layout(width, false)))
                .flatMap(layout -> fit(leading, layout, header, sample).stream())
                .findFirst();
    }

    /** With the most columns that both the header and the rows allow. */
    private static Optional<DakotaColumns> fit(List<Integer> leading, Layout layout, String header, List<String> rows) {
        List<BitSet> allowed = rows.stream()
                .map(row -> new Line(row, leading, layout).counts[0])
                .toList();
        return readings(header, leading, layout)
                .flatMapToInt(line -> line.counts[0].stream())
                .filter(count -> count > 0
                        && 2 * allowed.stream().filter(row -> row.get(count)).count() > rows.size())
                .boxed()
                .max(Integer::compare)
                .map(count -> new DakotaColumns(leading, layout, leading.size() + count));
    }

    private static Stream<Line> readings(String text, List<Integer> leading, Layout layout) {
        return (isHeader(text) ? Stream.of(layout, new Layout(USUAL_WIDTH, layout.left())) : Stream.of(layout))
                .map(one -> new Line(text, leading, one));
    }

    /** A line that does not fit, such as a remark, is left in words. */
    private Table.Row row(String text, int number, String source) {
        String[] words = AlignedText.words(text);
        int values = columns - leading.size();
        if (words.length <= columns || text.contains("\"")) {
            return new Table.Row("", number, words);
        }
        String[] cells = readings(text, leading, layout)
                .filter(line -> line.counts[0].get(values))
                .findFirst()
                .map(line -> line.cells(values)
                        .orElseThrow(() -> new InputException(source + ", row " + number
                                + ": its labels hold spaces, and can be divided among the columns in two ways;"
                                + " put quotes round each")))
                .orElse(words);
        return new Table.Row("", number, cells);
    }

    /** The ways to group the words of one line into cells. */
    private static final class Line {
        private final String text;
        private final Layout layout;
        private final List<String> leading = new ArrayList<>();

        /** Where the first value's padding or text begins. */
        private final int origin;

        private final List<MatchResult> words;

        /** For each word, the numbers of cells that it and the words after it can make. */
        private final BitSet[] counts;

        Line(String text, List<Integer> widths, Layout layout) {
            this.text = text;
            this.layout = layout;
            int from = 0;
            for (int width : widths) {
                int end = text.indexOf(' ', from + width);
                end = end < 0 ? text.length() : end;
                leading.add(text.substring(from, end));
                from = Math.min(end + 1, text.length());
            }
            origin = from;
            words = WORD.matcher(text).region(from, text.length()).results().toList();
            counts = Stream.generate(BitSet::new).limit(words.size() + 1L).toArray(BitSet[]::new);
            counts[words.size()].set(0, leading.stream().allMatch(cell -> isCell(List.of(AlignedText.words(cell)))));
            for (int first = words.size() - 1; first >= 0; first--) {
                BitSet own = counts[first];
                ends(first).forEach(end -> counts[end].stream().forEach(count -> own.set(count + 1)));
            }
        }

        /** For each cell that can begin with a word, the word after it. */
        private IntStream ends(int first) {
            return IntStream.rangeClosed(first + 1, Math.min(words.size(), first + MAX_WORDS))
                    .takeWhile(end -> end == first + 1 || gapBefore(end - 1) == 1)
                    .filter(end -> isPadded(first, end)
                            && isCell(words.subList(first, end).stream()
                                    .map(MatchResult::group)
                                    .toList()));
        }

        private int gapBefore(int word) {
            return words.get(word).start()
                    - (word == 0 ? origin - 1 : words.get(word - 1).end());
        }

        /** Versions differ by one space in how they pad the interface, before the first value. */
        private boolean isPadded(int first, int end) {
            int gap = 1 + Math.max(0, layout.width() - cell(first, end).length());
            return layout.left()
                    ? end == words.size() || gapBefore(end) == gap
                    : gapBefore(first) == gap || (first == 0 && gapBefore(0) == gap + 1);
        }

        /** Several words are one cell only as a label. */
        private static boolean isCell(List<String> own) {
            return own.size() == 1
                    || (!own.stream().allMatch(DecimalMarks::looksNumeric)
                            && own.stream().noneMatch(AlignedText::fillsItsColumn));
        }

        private String cell(int first, int end) {
            return text.substring(words.get(first).start(), words.get(end - 1).end());
        }

        /** Empty if there are several ways to make this many values. */
        Optional<String[]> cells(int count) {
            List<String> cells = new ArrayList<>(leading);
            int first = 0;
            for (int left = count - 1; left >= 0; left--) {
                int rest = left;
                int[] ends = ends(first).filter(end -> counts[end].get(rest)).toArray();
                if (ends.length != 1) {
                    return Optional.empty();
                }
                cells.add(cell(first, ends[0]));
                first = ends[0];
            }
            return Optional.of(cells.stream().map(Delimited::clean).toArray(String[]::new));
        }
    }
}
