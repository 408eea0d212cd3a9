package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * The one place where tables are read, for every verb: delimited or aligned text, a log of LTspice, xlsx or Parquet,
 * gzipped or not, as a file or a folder of parts. The format is detected from the content, except that a file with a
 * text extension is never read as Parquet.
 */
public final class TableReader {
    /** Bytes of heap for each byte of text, once it is split into cells (heuristic). */
    private static final int EXPANSION = 12;

    /** The most bytes read from one file, well within the size of a Java array (heuristic). */
    private static final int MAX_BYTES = 1 << 30;

    /** By the Parquet format: the magic number at each end, and the footer's length. */
    private static final int MIN_PARQUET_BYTES = 12;

    private TableReader() {}

    public static Table read(Location location, Storage storage) {
        try {
            Table table = location instanceof HeldTable held
                    ? held.whole().get()
                    : location.isFolder() ? folder(location, storage) : file(location, storage);
            Limits.requireTable(table.size(), table.names().size(), location);
            return table;
        } catch (IOException e) {
            throw Storage.unreadable(location, e);
        }
    }

    /**
     * Tables that are better read on the executors, if these are such: all Parquet, with the same columns, and large.
     *
     * @param sharedDisk whether the executors are known to see the driver's local disk
     */
    public static Optional<PartedTable> parted(
            List<Location> tables, Storage storage, Fanout fanout, boolean sharedDisk) {
        if (tables.stream().anyMatch(HeldTable.class::isInstance)) {
            return tables.size() == 1 ? ((HeldTable) tables.get(0)).parted().apply(fanout) : Optional.empty();
        }
        List<ParquetInput> files = new ArrayList<>();
        for (Location table : tables) {
            try {
                for (TablePart part : table.isFolder() ? TableFolder.parts(table) : List.of(new TablePart(table))) {
                    if (!isParquet(part.file())) {
                        return Optional.empty();
                    }
                    files.add(ParquetInput.of(part, storage));
                }
            } catch (IOException e) {
                throw Storage.unreadable(table, e);
            }
        }
        long rows = files.stream().mapToLong(ParquetInput::size).sum();
        int columns = files.get(0).names().size();
        boolean seen =
                sharedDisk || tables.stream().allMatch(table -> table.local().isEmpty());
        if (!TableSample.isWorthTaking(rows, columns) || (!seen && Limits.holdsTable(rows, columns))) {
            return Optional.empty();
        }
        files.forEach(file -> requireSameColumns(
                file.file(), file.names(), files.get(0).file(), files.get(0).names()));
        return Optional.of(new ParquetParts(
                tables.stream().map(Location::toString).collect(Collectors.joining(" + ")),
                files,
                storage.portable(),
                fanout));
    }

    private static boolean isParquet(Location file) throws IOException {
        if (file.name().matches("(?i).*\\.(csv|tsv|txt|dat)") || file.size() < MIN_PARQUET_BYTES) {
            return false;
        }
        try (InputStream in = file.open()) {
            return Arrays.equals(in.readNBytes(4), "PAR1".getBytes(StandardCharsets.US_ASCII));
        }
    }

    private static Table file(Location file, Storage storage) throws IOException {
        if (isParquet(file)) {
            return ParquetInput.of(new TablePart(file), storage).table(storage);
        }
        try (InputStream in = file.open()) {
            return parse(bounded(in, file.toString()), file.toString());
        }
    }

    /** A table from the bytes of a file in any form but Parquet. */
    static Table parse(byte[] content, String source) {
        byte[] bytes = content;
        if (starts(bytes, "1f8b")) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
                bytes = bounded(in, source);
            } catch (IOException e) {
                throw new InputException(source + " is a gzip file that is damaged or cut short", e);
            }
        }
        if (starts(bytes, "504b0304")) {
            return Spreadsheet.read(bytes, source);
        }
        if (starts(bytes, "d0cf11e0")) {
            throw new InputException(
                    source + " is an old or password-protected Excel workbook; save it as xlsx or CSV");
        }
        String text = TextDecoder.decode(bytes, source);
        return SteppedLog.read(text, source).orElseGet(() -> delimited(text, source));
    }

    private static Table delimited(String text, String source) {
        Delimited.Cells cells = Delimited.split(Markdown.plainTable(text), source);
        return HeaderDetector.table(source, cells.rows(), cells.separator());
    }

    private static boolean starts(byte[] bytes, String hex) {
        return HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length)).startsWith(hex);
    }

    /** Reads no more than the heap could hold as a table. */
    static byte[] bounded(InputStream in, String source) throws IOException {
        int most = (int) Math.min(MAX_BYTES, Limits.freeHeap() / EXPANSION);
        byte[] bytes = in.readNBytes(most + 1);
        if (bytes.length > most) {
            throw new InputException(source + " is over " + most / 1_000_000 + " MB, too large for this heap; "
                    + Limits.RAISE_HEAP + ", or keep fewer rows or columns");
        }
        return bytes;
    }

    private static Table folder(Location folder, Storage storage) throws IOException {
        List<TablePart> parts = TableFolder.parts(folder);
        Table first = file(parts.get(0).file(), storage);
        List<String> names = parts.get(0).names(first.names());
        if (parts.size() == 1 && names.equals(first.names())) {
            return first;
        }
        List<Table.Row> rows = new ArrayList<>();
        Map<Integer, String> doubts = new HashMap<>();
        for (int k = 0; k < parts.size(); k++) {
            TablePart part = parts.get(k);
            Table table = k == 0 ? first : file(part.file(), storage);
            boolean continues = table.names().size() == first.names().size()
                    && table.names().stream().allMatch(Table::unnamed);
            List<String> own = continues ? first.names() : table.names();
            requireSameColumns(table.source(), part.names(own), first.source(), names);
            List<String> shared = part.cells(own);
            table.rows()
                    .forEach(row -> rows.add(new Table.Row(
                            table.source(),
                            row.number(),
                            Stream.concat(Arrays.stream(row.cells()), shared.stream())
                                    .toArray(String[]::new))));
            doubts.putAll(table.doubts());
            Limits.requireTable(rows.size(), names.size(), folder);
        }
        return new Table(folder.toString(), names, rows, doubts, first.notes(), first.aliases(), Optional.empty());
    }

    private static void requireSameColumns(String part, List<String> names, String first, List<String> expected) {
        if (!names.equals(expected)) {
            throw new InputException(
                    part + " has the columns " + Text.list(names) + ", but " + first + " has " + Text.list(expected));
        }
    }
}
