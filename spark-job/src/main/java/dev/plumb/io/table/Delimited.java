package dev.plumb.io.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits text into rows of cells, with the separator that turns the largest share of the cells into numbers. */
final class Delimited {
    private static final String SEPARATORS = "\t;|, ";

    /** Lines at the end of the file on which each separator is tried (heuristic). */
    private static final int SAMPLE_LINES = 200;

    private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?[ \\t]*\n");

    /** The share of numbers is rounded to twentieths, so that near ties go to the earlier separator (heuristic). */
    private static final double SCORE_STEPS = 20;

    /** Blanks occur inside labels too, so as a separator they must win clearly (heuristic). */
    private static final double BLANK_WEIGHT = 0.8;

    /** A separator should split more than this share of the lines (heuristic). */
    private static final double MIN_SPLIT_SHARE = 0.5;

    /** The factor on the score of a separator that does not (heuristic). */
    private static final double UNSPLIT_WEIGHT = 0.5;

    /** Added to the score of one that does, to break ties, as in a table with no numbers (heuristic). */
    private static final double SPLIT_BONUS = 0.1;

    /** Rows of cells, and the separator; a space stands for any run of blanks. */
    record Cells(List<Table.Row> rows, char separator) {}

    private Delimited() {}

    static Cells split(String text, String source) {
        Matcher declared = DECLARED.matcher(text);
        if (declared.lookingAt() && declared.group(1).charAt(0) != '"') {
            return split(text.substring(declared.end() - 1), declared.group(1).charAt(0), source);
        }
        Optional<List<Table.Row>> padded = DakotaColumns.split(text, source);
        if (padded.isPresent()) {
            return new Cells(padded.get(), ' ');
        }
        // Sample the end of the file, since the start may be titles and comments.
        int from = text.length();
        for (int line = 0; line < SAMPLE_LINES && from > 0; line++) {
            from = Math.max(0, text.lastIndexOf('\n', from - 1));
        }
        String sample = text.substring(from);
        return split(
                text,
                SEPARATORS.charAt(Vectors.argMin(
                        Vectors.of(SEPARATORS.length(), s -> -score(sample, SEPARATORS.charAt(s), source)))),
                source);
    }

    /**
     * How well a separator fits: mainly the share of cells that are numbers, and a little for splitting lines at all.
     */
    private static double score(String sample, char separator, String source) {
        List<Table.Row> rows;
        try {
            rows = split(sample, separator, source).rows();
        } catch (InputException unreadable) {
            return -1;
        }
        List<String> cells = rows.stream()
                .filter(row -> !HeaderDetector.marked(row))
                .flatMap(row -> Arrays.stream(row.cells()))
                .filter(cell -> !cell.isEmpty())
                .toList();
        double numbers =
                (double) cells.stream().filter(DecimalMarks::looksNumeric).count() / Math.max(1, cells.size());
        double split =
                (double) rows.stream().filter(row -> row.cells().length > 1).count() / Math.max(1, rows.size());
        return Math.rint(SCORE_STEPS * numbers)
                        * (separator == ' ' ? BLANK_WEIGHT : 1)
                        * (split > MIN_SPLIT_SHARE ? 1 : UNSPLIT_WEIGHT)
                + (split > MIN_SPLIT_SHARE ? SPLIT_BONUS : 0);
    }

    private static Cells split(String text, char separator, String source) {
        List<Table.Row> rows = new ArrayList<>();
        if (separator == ' ') {
            rows.addAll(AlignedText.split(text));
        } else {
            try {
                CsvReader.builder()
                        .fieldSeparator(separator)
                        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                        .allowExtraCharsAfterClosingQuote(true)
                        .ofCsvRecord(text)
                        .forEach(record -> rows.add(new Table.Row(
                                "",
                                record.getStartingLineNumber(),
                                record.getFields().stream()
                                        .map(Delimited::clean)
                                        .toArray(String[]::new))));
            } catch (CsvParseException | UncheckedIOException e) {
                throw new InputException(
                        source + " cannot be read as a table after row "
                                + (rows.isEmpty()
                                        ? 0
                                        : rows.get(rows.size() - 1).number())
                                + "; look for a stray quote or an overlong line",
                        e);
            }
        }
        return new Cells(rows, separator);
    }

    static String clean(String cell) {
        String text = cell.chars().allMatch(c -> c < 128)
                ? cell.strip()
                : Normalizer.normalize(cell, Normalizer.Form.NFC)
                        .replaceAll("[\\u00A0\\u202F\\u2009]", " ")
                        .replace("\u200B", "")
                        .strip();
        // The parser leaves quotes in place if a space follows the separator.
        boolean quoted = text.length() > 1 && text.startsWith("\"") && text.indexOf('"', 1) == text.length() - 1;
        return Csv.unguarded(quoted ? text.substring(1, text.length() - 1).strip() : text);
    }
}
