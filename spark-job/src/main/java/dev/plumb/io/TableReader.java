package dev.plumb.io;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.plumb.problem.InputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Reads CSV, TSV and Parquet, without Spark SQL. */
public final class TableReader {
    private TableReader() {}

    public static Table read(Location file, Storage storage) {
        try {
            if (file.isFolder() || file.name().endsWith(".parquet")) {
                return ParquetInput.read(file, storage);
            }
            String text = new String(file.read(), StandardCharsets.UTF_8);
            char separator = text.lines().findFirst().orElse("").contains("\t") ? '\t' : ',';
            List<CsvRecord> records = CsvReader.builder().fieldSeparator(separator).ofCsvRecord(text).stream()
                    .toList();
            if (records.isEmpty()) {
                throw new InputException(file + " is empty");
            }
            return new Table(
                    file.toString(),
                    records.get(0).getFields(),
                    records.stream()
                            .skip(1)
                            .map(r -> new Table.Row(
                                    "", r.getStartingLineNumber(), r.getFields().toArray(String[]::new)))
                            .toList());
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
    }
}
