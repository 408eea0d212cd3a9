package dev.plumb.io.table;

import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Splits lines at blanks. A name or a label may hold a single space, where the columns stand further apart than that. */
final class AlignedText {
    private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"|\\S++");
    private static final Pattern WIDE_GAP = Pattern.compile("\\s{2,}|\\t");

    /** A number this long has filled its column, and is no part of a label; heuristic. */
    private static final int FULL_WIDTH = 10;

    /** Lines at the end that decide the number of columns; heuristic. */
    private static final int SAMPLE_LINES = 200;

    private AlignedText() {}

    static List<Table.Row> split(String text) {
        List<String> lines = text.lines().toList();
        int width = DakotaColumns.header(text)
                .map(names -> words(names.replaceFirst("%", "")).length)
                .orElseGet(() -> usualWidth(lines));
        return IntStream.range(0, lines.size())
                .mapToObj(i -> new Table.Row("", i + 1L, cells(lines.get(i), width)))
                .toList();
    }

    private static int usualWidth(List<String> lines) {
        double[] widths = lines.stream()
                .skip(Math.max(lines.size() / 2, lines.size() - SAMPLE_LINES))
                .filter(line -> !line.isBlank() && !HeaderDetector.marked(new Table.Row("", 0, words(line))))
                .mapToDouble(line -> atWideGaps(line).length)
                .toArray();
        return widths.length == 0 ? 0 : (int) Math.ceil(Vectors.quantile(widths, HeaderDetector.WIDTH_QUANTILE));
    }

    /** Whether a word is a number too long to be part of a label. */
    static boolean fillsItsColumn(String word) {
        return word.length() >= FULL_WIDTH && Numbers.parse(word).isPresent();
    }

    /** A line with text in it is split at wide gaps, if that gives the table's width. */
    private static String[] cells(String line, int width) {
        String[] words = words(line);
        if (width < 2
                || words.length <= width
                || line.contains("\"")
                || Arrays.stream(words).allMatch(DecimalMarks::looksNumeric)) {
            return words;
        }
        String[] wide = atWideGaps(line);
        return wide.length == width ? wide : words;
    }

    static String[] words(String line) {
        return WORD.matcher(line)
                .results()
                .map(word -> Delimited.clean(word.group(1) != null ? word.group(1) : word.group()))
                .toArray(String[]::new);
    }

    private static String[] atWideGaps(String line) {
        return WIDE_GAP.splitAsStream(line.strip())
                .flatMap(cell -> {
                    String[] words = words(cell);
                    return Arrays.stream(words).anyMatch(AlignedText::fillsItsColumn)
                            ? Arrays.stream(words)
                            : Stream.of(Delimited.clean(cell));
                })
                .toArray(String[]::new);
    }
}
