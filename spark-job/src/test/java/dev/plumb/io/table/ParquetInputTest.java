package dev.plumb.io.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Cli;
import dev.plumb.problem.InputException;
import dev.plumb.spark.Frames;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.UUIDType;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Parquet's gaps, and its features that Spark's library cannot write, which are put into a file's footer. */
class ParquetInputTest {
    private Path file;

    @BeforeEach
    void write(@TempDir Path folder) throws IOException {
        file = folder.resolve("t.parquet");
        MessageType schema = MessageTypeParser.parseMessageType("message m { optional double y; }");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toUri()))
                .withType(schema)
                .build()) {
            writer.write(new SimpleGroup(schema));
            writer.write(new SimpleGroup(schema).append("y", Double.NaN));
        }
    }

    private void changeFooter(Consumer<FileMetaData> change) throws IOException {
        byte[] old = Files.readAllBytes(file);
        int length = ByteBuffer.wrap(old).order(ByteOrder.LITTLE_ENDIAN).getInt(old.length - 8);
        int start = old.length - 8 - length;
        FileMetaData footer = Util.readFileMetaData(new ByteArrayInputStream(old, start, length));
        change.accept(footer);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(old, 0, start);
        Util.writeFileMetaData(footer, bytes);
        bytes.write(ByteBuffer.allocate(4)
                .putInt(Integer.reverseBytes(bytes.size() - start))
                .array());
        bytes.write(old, 0, 4);
        Files.write(file, bytes.toByteArray());
    }

    private void assertRefused(String cause) {
        String message =
                assertThrows(InputException.class, () -> Cli.table(file)).getMessage();
        assertTrue(message.contains("t.parquet") && message.contains(cause), message);
    }

    @Test
    void nullStaysApartFromNanInAFileAndInADataFrame() {
        Table frame =
                Frames.table(List.of("y"), List.of(RowFactory.create(new Object[1]), RowFactory.create(Double.NaN)));
        for (Table table : List.of(Cli.table(file), frame)) {
            assertEquals(List.of("", "NaN"), List.of(table.cell(0, 0), table.cell(1, 0)));
        }
    }

    @Test
    void aMissingCodecIsNamed() throws IOException {
        changeFooter(footer ->
                footer.getRow_groups().get(0).getColumns().get(0).getMeta_data().setCodec(CompressionCodec.BROTLI));
        assertRefused("BROTLI, which this Spark cannot decode; write it with snappy");
    }

    /** Thrift's compact form has a field's number in the high half of a byte. UUID is type 14, and float16 is 15. */
    @Test
    void float16IsNamedWithItsColumn() throws IOException {
        changeFooter(footer -> footer.getSchema()
                .get(1)
                .setType(Type.FIXED_LEN_BYTE_ARRAY)
                .setType_length(2)
                .setLogicalType(LogicalType.UUID(new UUIDType())));
        byte[] bytes = Files.readAllBytes(file);
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf((char) 0xec + "\0\0\0")] = (byte) 0xfc;
        Files.write(file, bytes);
        assertRefused("'y' is float16");
    }

    @Test
    void aFileThatIsCutShortIsStillCalledDamaged() throws IOException {
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 60));
        assertRefused("damaged");
    }

    @ParameterizedTest
    @CsvSource({"0x3c00,1", "0xc100,-2.5", "0x7bff,65504", "0x0001,0x1p-24", "0xfc00,-Infinity", "0x7e00,NaN"})
    void halfPrecisionIsDecodedExactly(int bits, float value) {
        assertEquals(value, ParquetInput.half((short) bits));
    }

    @Test
    void aListOfNumbersIsOneCell(@TempDir Path folder) throws IOException {
        Path lists = folder.resolve("lists.parquet");
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { optional group v (LIST) { repeated group list { optional double element; } } required int32 a; }");
        try (ParquetWriter<Group> writer = ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(lists.toUri()))
                .withType(schema)
                .build()) {
            for (int size : new int[] {2, 0, 3}) {
                Group row = new SimpleGroup(schema).append("a", size);
                Group list = size == 0 ? row : row.addGroup("v");
                IntStream.range(0, size).forEach(k -> list.addGroup("list").append("element", k / 2.0));
                writer.write(row);
            }
        }
        Table table = Cli.table(lists);
        assertEquals(
                List.of("[0.0, 0.5]", "", "[0.0, 0.5, 1.0]"),
                IntStream.range(0, 3).mapToObj(i -> table.cell(i, 0)).toList());
        assertEquals(List.of("a"), table.dataNames());
    }
}
