package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Variable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Folders that are partitioned by columns. */
class PartitionsTest {
    @TempDir
    Path folder;

    private void write(String file, double y, int rows) throws IOException {
        Matrix values = Matrix.zeros(rows, 1);
        Arrays.fill(values.data(), y);
        Cli.at(folder.resolve(file))
                .write(
                        file.endsWith("csv")
                                ? ("y\n" + (y + "\n").repeat(rows)).getBytes(StandardCharsets.UTF_8)
                                : ParquetOutput.encode(DesignSpace.of(Variable.between("y", 0, 1)), values));
    }

    private static List<List<String>> cells(Table table) {
        return table.rows().stream().map(row -> List.of(row.cells())).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "csv"})
    void foldersGiveTheirValuesToTheRowsWithin(String format) throws IOException {
        write("_t=-1.5/mix%3Aid=50% a+b/part-0." + format, 1, 1);
        write("_t=-1.5/mix%3Aid=b%C3%A9ton%2F2%3D%2541/part-0." + format, 2, 1);
        write("_t=20/mix%3Aid=__HIVE_DEFAULT_PARTITION__/part-0." + format, 3, 1);
        write("_temporary/0/part-0." + format, 4, 1);
        Files.createDirectories(folder.resolve("_t=30"));
        Table table = Cli.table(folder);
        assertEquals(List.of("y", "_t", "mix:id"), table.names());
        assertEquals(
                List.of(
                        List.of("1.0", "-1.5", "50% a+b"),
                        List.of("2.0", "-1.5", "béton/2=%41"),
                        List.of("3.0", "20", "")),
                cells(table));
    }

    @Test
    void aColumnThatTheFilesAlsoHoldAppearsOnce() throws IOException {
        write("y=1/k=a/0.parquet", 1, 1);
        assertEquals(List.of(List.of("1.0", "a")), cells(Cli.table(folder)));
    }

    @Test
    void partitionsByDifferentColumnsAreRefused() throws IOException {
        write("a=1/0.parquet", 1, 1);
        write("b=1/0.parquet", 1, 1);
        String message =
                assertThrows(InputException.class, () -> Cli.table(folder)).getMessage();
        assertTrue(message.contains("b=1") && message.contains("has the columns"), message);
    }

    @Test
    void anUnfinishedPartitionIsRefused() throws IOException {
        write("a=1/0.parquet", 1, 1);
        write("a=2/_temporary/0.parquet", 1, 1);
        assertTrue(assertThrows(InputException.class, () -> Cli.table(folder))
                .getMessage()
                .contains("a=2 holds no part files"));
    }

    @Test
    void tasksGiveTheSameCellsAsTheDriver() throws IOException {
        int rows = 700_000;
        write("t=5/kind=a%20b/0.parquet", 1, rows);
        write("t=7/kind=__HIVE_DEFAULT_PARTITION__/0.parquet", 2, rows);
        PartedTable parts = TableReader.parted(List.of(Cli.at(folder)), Storage.fromSystem(), Fanout.LOCAL, true)
                .orElseThrow();
        assertEquals(List.of("y", "t", "kind"), parts.names());
        assertEquals(
                Set.of(List.of("1.0", "5", "a b"), List.of("2.0", "7", "")),
                Set.copyOf(cells(TableSample.of(parts, List.of("t", "kind"), 1))));
    }
}
