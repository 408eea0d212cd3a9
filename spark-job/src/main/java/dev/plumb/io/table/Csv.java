package dev.plumb.io.table;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe, which Plumb drops on reading.
 */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("'*[=+\\-@\\t\\r]");

    private Csv() {}

    /** A header and rows of numbers, truth values and text. NaN or null is an empty cell. */
    public static void write(OutputStream out, List<String> header, int rows, IntFunction<List<?>> row)
            throws IOException {
        append(out, 1, i -> header);
        append(out, rows, row);
    }

    /** Reads a file that {@link #write} made, so nothing has to be guessed. */
    public static Table read(Location file) {
        try (CsvReader<CsvRecord> reader = CsvReader.builder()
                .skipEmptyLines(false)
                .ofCsvRecord(new InputStreamReader(file.open(), StandardCharsets.UTF_8))) {
            List<Table.Row> rows = reader.stream()
                    .map(row -> new Table.Row(
                            "",
                            row.getStartingLineNumber(),
                            row.getFields().stream().map(Csv::unguarded).toArray(String[]::new)))
                    .toList();
            return new Table(file.toString(), List.of(rows.get(0).cells()), rows.subList(1, rows.size()));
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
    }

    /** Writes rows with no header. */
    public static void append(OutputStream out, int rows, IntFunction<List<?>> row) throws IOException {
        CsvWriter writer = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .build(new OutputStreamWriter(out, StandardCharsets.UTF_8));
        try {
            for (int i = 0; i < rows; i++) {
                writer.writeRecord(row.apply(i).stream().map(Csv::cell).toList());
            }
            writer.flush();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private static String cell(@Nullable Object value) {
        if (value == null) {
            return "";
        }
        if (value instanceof Double number) {
            return number.isNaN() ? "" : Text.exact(number);
        }
        if (value instanceof Boolean truth) {
            return truth ? "1" : "0";
        }
        return value instanceof String text && FORMULA.matcher(text).lookingAt() ? "'" + text : value.toString();
    }

    /** Removes the apostrophe that was added to text that looks like a formula. */
    static String unguarded(String cell) {
        return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
    }

    /** A design's values as the first cells of a row, to which more may be added. One that does not apply is null. */
    public static List<Object> cells(DesignSpace space, double[] design) {
        return new ArrayList<>(space.shown(design).values());
    }

    /**
     * A statistic as a column name with no comma in it, such as stress.mean, stress.q95 or {@code P(stress <= 200)}.
     */
    public static String heading(Statistic statistic) {
        String percent = BigDecimal.valueOf(statistic.level())
                .movePointRight(2)
                .stripTrailingZeros()
                .toPlainString();
        String name = Text.bare(statistic.name());
        String level = statistic.level() < 0.1 ? "0" + percent : percent;
        return switch (statistic.kind()) {
            case MEAN -> name + ".mean";
            case SD -> name + ".sd";
            case QUANTILE -> name + ".q" + level;
            case CVAR -> name + ".cvar" + level;
            case PROBABILITY, FORMULA -> statistic.text();
        };
    }
}
