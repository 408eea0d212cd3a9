package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Variable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The forms that a table comes in. */
public class TableReaderTest {
    private static final String CLEAN = "x,höhe,y\n0.001,2.5,-3\n4,5.25,6000\n7,8,9.5\n";

    private static Table read(String text) {
        return TableReader.parse(text.getBytes(StandardCharsets.UTF_8), "t");
    }

    private static void assertClean(Table table) {
        assertArrayEquals(new double[] {0.001, 4, 7}, table.numbers(table.column("x")));
        assertArrayEquals(new double[] {2.5, 5.25, 8}, table.numbers(table.column("höhe")));
        assertArrayEquals(new double[] {-3, 6000, 9.5}, table.numbers(table.column("y")));
    }

    static Stream<String> twins() {
        String spaces = CLEAN.replace(",", "   ");
        return Stream.of(
                CLEAN.replace(',', ';'),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(',', '|'),
                CLEAN.replace(",", " , "),
                spaces,
                CLEAN.replace(',', ';').replace('.', ','),
                spaces.replace('.', ','),
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace('\n', '\r'),
                CLEAN.strip(),
                "sep=;\n" + CLEAN.replace(',', ';'),
                "Beam study, run 12\n\n" + CLEAN,
                "Beam study,,\nRuns,3,\n" + CLEAN,
                "# made by \"sim\n% v2, final, really\n" + CLEAN.replace("7,8", "# 1,1,1\n7,8"),
                "# " + CLEAN,
                "# " + spaces,
                "Results of the beam study\n" + spaces,
                CLEAN.replace("y\n", "y\nmm,kg/m3,-\n"),
                CLEAN.replace("y\n", "y\n[m],[s],[N]\n"),
                CLEAN.replace("y\n", "y\n,mm,\n"),
                CLEAN.replace("\n", "\n\n,,\n"),
                CLEAN.replace("\n", ",,\n"),
                CLEAN.replace("x,", ",x,")
                        .replace("\n0", "\n0,0")
                        .replace("\n4", "\n1,4")
                        .replace("\n7", "\n2,7"),
                CLEAN.replace("\n0", "\n1,0").replace("\n4", "\n2,4").replace("\n7", "\n3,7"),
                CLEAN.replace("x,höhe,y", "\"x\", \"höhe\",\"y\""),
                CLEAN.replace("x,höhe,y", "X,HO\u0308HE,y (kN)"),
                spaces.replace("x", "x [m s]"),
                CLEAN.replace("0.001", "1.0D-03").replace("-3", "−0.3+001"),
                CLEAN.replace("6000", "\"6,000\""),
                CLEAN.replace(',', ';').replace('.', ',').replace("6000", "6.000"),
                CLEAN.replace("7,8", "x,höhe,y\n7,8"),
                CLEAN + "Total,15.75,6006.5\n",
                CLEAN + "End of file\n",
                CLEAN.replace("y\n", "y\nDATA,DATA,DATA\n"),
                CLEAN.replace("y\n", "y\nspan,height,load\n"),
                "in,in,out\n" + CLEAN,
                "level,höhe,y\npart,mean,mean\nx,,\n" + CLEAN.substring(CLEAN.indexOf('0')),
                "```csv\n" + CLEAN + "```\n",
                "~~~\n| x | höhe | y |\n|:--|---:|:-:|\n"
                        + CLEAN.substring(CLEAN.indexOf('0')).replaceAll("(?m)^|$|,", " | ") + "\n~~~",
                "%" + spaces);
    }

    @ParameterizedTest
    @MethodSource("twins")
    void eachFormReadsAsItsCleanTwin(String text) {
        assertClean(read(text));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-32LE,true", "windows-1252,false"
    })
    void eachEncodingIsTold(String charset, boolean mark) {
        assertClean(TableReader.parse(((mark ? "\uFEFF" : "") + CLEAN).getBytes(Charset.forName(charset)), "t"));
    }

    @Test
    void aTableWithNoHeaderKeepsItsFirstRow() {
        assertArrayEquals(
                new double[] {1, 3},
                read("1 2\n3 4\n").numbers(read("1 2\n3 4\n").column("column1")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "NaN", "inf", "-nan(ind)", "#N/A", "-Infinity", "1.#QNAN", "#DIV/0!"})
    void marksOfFailureAreMissingValuesEvenInTheFirstCell(String mark) {
        assertArrayEquals(
                new double[] {Double.NaN, 4, 7},
                read(CLEAN.replace("0.001", mark)).numbers(0));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x\\ty\\n1,234\\t2\\n5,678\\t3|row 2, column 'x'|thousands",
                "x,y\\n1,2\\n3,5,4\\n5,6\\n7,8\\n9,1|row 3|decimal comma",
                "x,y,z\\n1,2,3\\n4,5,6\\n1,2,3\\n7,8|row 5|cut short",
                "x,y\\noops,2\\n3,4\\n5,6\\n7,8|row 2, column 'x'|'oops'",
                "X,y,x (m),x (mm)\\n1,2,3,4\\n1,2,3,4|X|two"
            })
    void whatIsInDoubtIsRefusedWithItsPlace(String text, String place, String cause) {
        String message = assertThrows(InputException.class, () -> {
                    Table table =
                            read(text.replace("\\n", "\n").replace("\\t", "\t").replace("X,y", "X,X"));
                    table.numbers(table.column("x"));
                })
                .getMessage();
        assertTrue(message.contains(place) && message.contains(cause), message);
    }

    @Test
    void gzipAndAFolderOfPartsReadAsOneTable(@TempDir Path folder) throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("part-0.csv.gz")))) {
            out.write(CLEAN.replace("7,8,9.5\n", "").getBytes(StandardCharsets.UTF_8));
        }
        Files.writeString(folder.resolve("part-1.csv"), "x,höhe,y\n7,8,9.5\n");
        Files.writeString(folder.resolve("part-2.csv"), "x,höhe,y\n");
        Files.createFile(folder.resolve("_SUCCESS"));
        assertClean(Cli.table(folder));
        Files.writeString(folder.resolve("part-3.csv"), "y,höhe,x\n7,8,9.5\n");
        assertTrue(assertThrows(InputException.class, () -> Cli.table(folder))
                .getMessage()
                .contains("part-3.csv"));
    }

    public static byte[] workbook() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Workbook workbook = new Workbook(bytes, "test", "1.0");
        workbook.newWorksheet("notes").value(0, 0, "see the next sheet");
        Worksheet sheet = workbook.newWorksheet("runs");
        sheet.value(0, 1, "A title");
        Table clean = read(CLEAN);
        for (int k = 0; k < 3; k++) {
            sheet.value(2, k + 1, clean.names().get(k));
            for (int i = 0; i < 3; i++) {
                sheet.value(3 + i, k + 1, clean.numbers(k)[i]);
            }
        }
        workbook.finish();
        return bytes.toByteArray();
    }

    @Test
    void aWorkbookIsRead() throws IOException {
        assertClean(TableReader.parse(workbook(), "t"));
    }

    private static void tableOrClearError(byte[] bytes) {
        try {
            Table table = TableReader.parse(bytes, "the.file");
            table.rows().forEach(row -> assertEquals(table.names().size(), row.cells().length));
            IntStream.range(0, table.names().size()).forEach(table::numbers);
        } catch (InputException e) {
            assertTrue(
                    e.getMessage().contains("the.file")
                            && e.getMessage().lines().count() == 1,
                    e.getMessage());
        }
    }

    @Property(seed = "1", tries = 500)
    void anyBytesGiveATableOrAClearError(@ForAll byte[] bytes) {
        tableOrClearError(bytes);
    }

    @Property(seed = "1", tries = 3000)
    void soDoesAnyDamageToAGoodFile(@ForAll @IntRange(max = 1_000_000) int seed) throws IOException {
        Random random = new Random(seed);
        List<String> twins = twins().toList();
        byte[] bytes = seed % 20 == 0
                ? workbook()
                : twins.get(random.nextInt(twins.size())).getBytes(StandardCharsets.UTF_8);
        for (int hit = random.nextInt(6); hit >= 0; hit--) {
            bytes[random.nextInt(bytes.length)] = random.nextBoolean()
                    ? (byte) random.nextInt()
                    : (byte) "\n\n,; \t\"#.-e".charAt(random.nextInt(11));
        }
        tableOrClearError(Arrays.copyOf(bytes, random.nextBoolean() ? bytes.length : random.nextInt(bytes.length)));
    }

    /** Dakota pads the id to 8 characters, the interface to 9 and each value to 14, and follows every cell with one space. Values have ten digits. */
    @ParameterizedTest
    @CsvSource({
        "%14s,NO_ID,true",
        "%-14s,NO_ID,true",
        "%14s,APPROX_INTERFACE_1,true",
        "%-14s,APPROX_INTERFACE_1,true",
        "%14s,NO_ID,false",
        "%-14s,'',true"
    })
    void dakotasColumnsMayStandOneSpaceApart(String value, String source, boolean header) {
        String[][] values = {
            {"0.9", "0.0001996404857", "-1.234567891e-05"},
            {"0.002630753626", "0.008283257425", "3609"},
            {"-2", "1.1", "0.26"},
            {"0.5", "0.007509288984", "1.56736562"}
        };
        String format = "%-8s " + (source.isEmpty() ? "%s" : "%-9s ") + (value + " ").repeat(3) + "\n";
        StringBuilder text = new StringBuilder(
                header
                        ? format.formatted(
                                "%eval_id",
                                source.isEmpty() ? "" : "interface", "wall_thickness", "x2", "nln_ineq_con_1")
                        : "");
        IntStream.range(0, 4)
                .forEach(i -> text.append(format.formatted(i + 1, source, values[i][0], values[i][1], values[i][2])));
        Table table = read(text.toString());
        int first = source.isEmpty() ? 1 : 2;
        assertEquals(header ? "wall_thickness" : "column3", table.names().get(first));
        for (int k = 0; k < 3; k++) {
            int column = k;
            assertArrayEquals(Vectors.of(4, i -> Double.parseDouble(values[i][column])), table.numbers(first + k));
        }
    }

    @Test
    void aLabelInAlignedTextMayHoldASpace() {
        Table table = read("steel grade   x    y\nmild steel    1    2\nS 355         3    4\ncast          5    6\n");
        assertEquals(List.of("steel grade", "x", "y"), table.names());
        assertEquals("S 355", table.cell(1, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {",-,-", "-,-,-", ",mm,-", ",[-],[-]"})
    void unitsAreNoDesignWhenALabelComesFirst(String units) {
        DesignSpace space = DesignSpace.of(
                Variable.category("kind", List.of("oak", "ash")),
                Variable.between("x", 0, 9),
                Variable.between("z", 0, 9));
        Table table = read("kind,x,z\n" + units + "\nash,2,3\n");
        assertArrayEquals(new double[] {1, 2, 3}, table.designs(space).data());
        assertEquals(List.of("row 2 is taken as units"), table.notes());
    }

    @ParameterizedTest
    @ValueSource(strings = {"wood,glue\n", "Designs to try\nwood,glue\n", "wood,glue\n-,-\n"})
    void aTableOfLabelsAloneKeepsItsRows(String top) {
        Table table = read(top + "oak,hide\nash,epoxy\nelm,hide\n");
        assertEquals(List.of("wood", "glue"), table.names());
        assertEquals(3, table.size());
        assertEquals("oak", table.cell(0, 0));
    }

    @Test
    void aRowBetweenTheHeaderAndTheRunsIsNoted() {
        assertEquals(
                List.of("row 2, which begins 'ppm', is not taken as a run"),
                read("x,y\nppm,\n1,2\n3,4\n").notes());
    }

    @Test
    void levelsThatRepeatAreJoined() {
        assertEquals(
                List.of("x", "y_mean", "y_std", "z_mean", "z_std"),
                read("x,y,y,z,z\n,mean,std,mean,std\n1,2,3,4,5\n6,7,8,9,0\n").names());
    }

    @ParameterizedTest
    @CsvSource({"'average,3,9',5", "'Average,2.5,5',4", "'Total,10,20',4", "'mean,,5',4"})
    void aCategoryIsNotTakenForASummary(String last, int rows) {
        assertEquals(
                rows,
                read("grade,x,y\ngood,1,2\npoor,2,4\ngood,3,6\npoor,4,8\n" + last)
                        .size());
        assertEquals(
                4,
                read("grade,x,y\naverage,1,2\npoor,3,6\naverage,2,4\naverage,2,4\n")
                        .size());
    }

    @Test
    void failIsZeroBesidePassAndOtherwiseAFailedRun() {
        Table table = read("x,test,y\n1,fail,fail\n2,PASS,3\n3,,4\n4,Failed,5\n");
        assertArrayEquals(new double[] {0, 1, Double.NaN, 0}, table.numbers(1));
        assertArrayEquals(new double[] {Double.NaN, 3, 4, 5}, table.numbers(2));
    }

    @Test
    void aCategoryIsKnownInAnyCaseThatLeavesNoDoubt() {
        DesignSpace space = DesignSpace.of(Variable.category("kind", List.of("spring", "m", "M")));
        assertArrayEquals(
                new double[] {0, 2, 1},
                read("kind,y\nSPRING,1\nM,2\nm,3\n").designs(space).data());
    }

    @ParameterizedTest
    @CsvSource({
        "_delta_log/0.json,.,Delta Lake",
        "_delta_log/0.json,year=1/day=2,Delta Lake",
        "metadata/v1.metadata.json,data,Iceberg",
        ".hoodie/hoodie.properties,.,Hudi"
    })
    void aTableWithALogIsRefusedByName(String log, String parts, String format, @TempDir Path folder)
            throws IOException {
        Cli.at(folder.resolve(log)).write(new byte[1]);
        Cli.at(folder.resolve(parts).resolve("part-0.csv")).write(CLEAN.getBytes(StandardCharsets.UTF_8));
        assertTrue(assertThrows(InputException.class, () -> Cli.table(folder.resolve(parts)))
                .getMessage()
                .contains(format));
    }

    @Test
    void unsignedParquetIntegersStayPositiveAndANameMayHoldAColon(@TempDir Path folder) throws IOException {
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { required int32 a (UINT_32); optional int64 b (UINT_64); required int32 c (INT_8); }");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(
                        new org.apache.hadoop.fs.Path(folder.resolve("_written").toUri()))
                .withType(schema)
                .build()) {
            writer.write(new SimpleGroup(schema)
                    .append("a", (int) 3_000_000_000L)
                    .append("b", -1L)
                    .append("c", -5));
            writer.write(new SimpleGroup(schema).append("a", 1).append("c", 2));
        }
        Files.move(folder.resolve("_written"), folder.resolve("12:30.parquet"));
        assertEquals(
                List.of(List.of("3000000000", "18446744073709551615", "-5"), List.of("1", "", "2")),
                Cli.table(folder).rows().stream()
                        .map(row -> List.of(row.cells()))
                        .toList());
    }
}
