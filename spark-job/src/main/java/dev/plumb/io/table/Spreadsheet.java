package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Reads the visible sheet of an xlsx workbook that has the most numbers.  */
final class Spreadsheet {
    private Spreadsheet() {}

    static Table read(byte[] bytes, String source) {
        Map<String, List<Table.Row>> sheets = new LinkedHashMap<>();
        Map<String, Sheet> visible = Workbook.sheets(bytes, source);
        visible.forEach((name, sheet) -> sheets.put(name, sheet.rows()));
        Map.Entry<String, List<Table.Row>> chosen = sheets.entrySet().stream()
                .max(Comparator.comparingLong(sheet -> numbers(sheet.getValue())))
                .orElseThrow(() -> new InputException(source + " has no visible sheet"));
        // Empty columns to the left are margin, and a row's empty cells to the right are not stored.
        int margin = chosen.getValue().stream()
                .mapToInt(row -> IntStream.range(0, row.cells().length)
                        .filter(k -> !row.cells()[k].isEmpty())
                        .findFirst()
                        .orElse(Limits.COLUMNS))
                .min()
                .orElse(0);
        int width = chosen.getValue().stream()
                .mapToInt(row -> row.cells().length)
                .max()
                .orElse(0);
        Limits.requireTable(chosen.getValue().size(), width, source);
        Table table = HeaderDetector.table(
                source,
                chosen.getValue().stream()
                        .map(row -> new Table.Row(
                                "",
                                row.number(),
                                IntStream.range(margin, width)
                                        .mapToObj(k -> k < row.cells().length ? row.cells()[k] : "")
                                        .toArray(String[]::new)))
                        .toList(),
                '\t');
        table = doubtingFormulas(table, chosen.getKey(), margin);
        int merged = Objects.requireNonNull(visible.get(chosen.getKey())).merged();
        if (merged > 0) {
            table = table.noting(merged + " merged cells count in every row that they span");
        }
        return sheets.values().stream().filter(rows -> numbers(rows) > 0).count() > 1
                ? table.noting("of its sheets, " + Text.quote(chosen.getKey()) + " is read, as it has the most numbers")
                : table;
    }

    /** A column cannot be used if one of its formulas has no value. The rest of the table can. */
    private static Table doubtingFormulas(Table table, String sheet, int margin) {
        Map<Integer, String> doubts = new HashMap<>(table.doubts());
        for (Table.Row row : table.rows()) {
            String[] cells = row.cells();
            for (int k = 0; k < cells.length; k++) {
                if (cells[k].equals(Sheet.UNCALCULATED)) {
                    cells[k] = "";
                    doubts.computeIfAbsent(
                            k,
                            column -> table.source() + ", sheet " + Text.quote(sheet) + ", cell "
                                    + Sheet.reference(row.number(), margin + column)
                                    + ": its formula has never been calculated; recalculate the workbook in Excel or"
                                    + " LibreOffice and save it, or write values in place of formulas");
                }
            }
        }
        return new Table(
                        table.source(),
                        table.names(),
                        table.rows(),
                        doubts,
                        table.notes(),
                        table.aliases(),
                        table.whole())
                .keeping(row -> !Arrays.stream(row.cells()).allMatch(String::isEmpty));
    }

    private static long numbers(List<Table.Row> rows) {
        return rows.stream()
                .flatMap(row -> Arrays.stream(row.cells()))
                .filter(cell -> !cell.isEmpty() && DecimalMarks.looksNumeric(cell))
                .count();
    }
}
