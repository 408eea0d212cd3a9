package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.InputException;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjLongConsumer;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The flat columns of a Parquet file, and its lists of numbers, which can be read anywhere, a row group at a time.
 *
 * @param file its name in messages
 * @param names those columns, and then those of its partition
 * @param partition the cells of the latter
 * @param groups the number of rows in each row group
 */
record ParquetInput(String file, String absolute, List<String> names, List<String> partition, List<Long> groups)
        implements Serializable {
    @FunctionalInterface
    private interface Use<R> {
        R apply(ParquetFileReader reader, MessageType flat) throws IOException;
    }

    /** Hadoop's own local file system cannot open a name with a colon. */
    private record OnDisk(Path path) implements InputFile {
        @Override
        public long getLength() throws IOException {
            return Files.size(path);
        }

        @Override
        public SeekableInputStream newStream() throws IOException {
            FileChannel channel = FileChannel.open(path);
            return new DelegatingSeekableInputStream(Channels.newInputStream(channel)) {
                @Override
                public long getPos() throws IOException {
                    return channel.position();
                }

                @Override
                public void seek(long position) throws IOException {
                    channel.position(position);
                }
            };
        }
    }

    static ParquetInput of(TablePart part, Storage storage) {
        Location file = part.file();
        return open(file.toString(), file.absolute(), storage, (reader, flat) -> {
            List<String> own = flat.getFields().stream().map(Type::getName).toList();
            return new ParquetInput(
                    file.toString(),
                    file.absolute(),
                    part.names(own),
                    part.cells(own),
                    reader.getRowGroups().stream()
                            .map(BlockMetaData::getRowCount)
                            .toList());
        });
    }

    private static <R> R open(String file, String absolute, Storage storage, Use<R> use) {
        Location location = storage.at(absolute);
        try {
            return open(
                    file,
                    location.local().isPresent()
                            ? new OnDisk(location.local().get())
                            : HadoopInputFile.fromPath(
                                    new org.apache.hadoop.fs.Path(absolute), storage.configuration()),
                    use);
        } catch (IOException e) {
            throw Storage.unreadable(location, e);
        }
    }

    private static <R> R open(String file, InputFile input, Use<R> use) throws IOException {
        try (ParquetFileReader reader = ParquetFileReader.open(input)) {
            MessageType whole = reader.getFileMetaData().getSchema();
            MessageType flat = new MessageType(
                    whole.getName(),
                    whole.getFields().stream()
                            .filter(field -> (field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED))
                                    || isListOfNumbers(field))
                            .toList());
            reader.setRequestedSchema(flat);
            return use.apply(reader, flat);
        } catch (InputException | ArithmeticException e) {
            throw e;
        } catch (RuntimeException e) {
            throw ParquetFailure.explain(file, input, e);
        }
    }

    private static boolean isListOfNumbers(Type field) {
        List<ColumnDescriptor> leaves = new MessageType("field", field).getColumns();
        return leaves.size() == 1
                && leaves.get(0).getMaxRepetitionLevel() == 1
                && leaves.get(0)
                        .getPrimitiveType()
                        .getPrimitiveTypeName()
                        .name()
                        .matches("DOUBLE|FLOAT|INT32|INT64");
    }

    /** The next row's cell. A list's values go on until one starts a new row. */
    private static @Nullable Object next(ColumnReader column) {
        List<@Nullable Object> values = new ArrayList<>();
        do {
            values.add(cell(column));
            column.consume();
        } while (column.getCurrentRepetitionLevel() > 0);
        return column.getDescriptor().getMaxRepetitionLevel() == 0
                        || values.stream().allMatch(Objects::isNull)
                ? values.get(0)
                : values.toString();
    }

    /** The rows before a row group. */
    long rowsBefore(int group) {
        return groups.stream().limit(group).mapToLong(Long::longValue).sum();
    }

    long size() {
        return rowsBefore(groups.size());
    }

    Table table(Storage storage) {
        Limits.requireTable(size(), names.size(), file);
        List<Table.Row> rows = new ArrayList<>();
        forEach(
                0,
                groups.size(),
                storage,
                (cells, number) -> rows.add(new Table.Row(
                        "", number, Arrays.stream(cells).map(PartedTable::text).toArray(String[]::new))));
        return new Table(file, names, rows);
    }

    /** Gives each row, and its number, from one row group up to but not including another. */
    void forEach(int from, int to, Storage storage, ObjLongConsumer<@Nullable Object[]> receiver) {
        open(file, absolute, storage, (reader, flat) -> {
            long number = rowsBefore(from);
            for (int group = from; group < to; group++) {
                if (groups.get(group) == 0) {
                    continue;
                }
                PageReadStore pages = reader.readRowGroup(group);
                ColumnReadStoreImpl store = new ColumnReadStoreImpl(
                        pages,
                        new GroupRecordConverter(flat).getRootConverter(),
                        flat,
                        reader.getFileMetaData().getCreatedBy());
                List<ColumnReader> columns =
                        flat.getColumns().stream().map(store::getColumnReader).toList();
                for (long i = 0; i < pages.getRowCount(); i++) {
                    @Nullable Object[] cells = new Object[names.size()];
                    for (int k = 0; k < partition.size(); k++) {
                        cells[columns.size() + k] = partition.get(k);
                    }
                    for (int k = 0; k < columns.size(); k++) {
                        cells[k] = next(columns.get(k));
                    }
                    receiver.accept(cells, ++number);
                }
            }
            return number;
        });
    }

    /** IEEE 754's binary16: a sign, five bits of exponent with a bias of 15, and ten of fraction. */
    static float half(short bits) {
        int exponent = (bits >> 10) & 0x1f;
        float fraction = (bits & 0x3ff) / 1024f;
        float size = exponent == 0x1f
                ? (fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN)
                : Math.scalb(exponent == 0 ? 2 * fraction : 1 + fraction, exponent - 15);
        return bits < 0 ? -size : size;
    }

    private static @Nullable Object cell(ColumnReader column) {
        ColumnDescriptor descriptor = column.getDescriptor();
        if (column.getCurrentDefinitionLevel() < descriptor.getMaxDefinitionLevel()) {
            return null;
        }
        PrimitiveType type = descriptor.getPrimitiveType();
        if (type.getLogicalTypeAnnotation() instanceof DecimalLogicalTypeAnnotation decimal) {
            return new BigDecimal(
                    switch (type.getPrimitiveTypeName()) {
                        case INT32 -> BigInteger.valueOf(column.getInteger());
                        case INT64 -> BigInteger.valueOf(column.getLong());
                        default -> new BigInteger(column.getBinary().getBytes());
                    },
                    decimal.getScale());
        }
        if (type.getLogicalTypeAnnotation() instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
            return new BigInteger(
                    whole.getBitWidth() == Long.SIZE
                            ? Long.toUnsignedString(column.getLong())
                            : Integer.toUnsignedString(column.getInteger()));
        }
        // Spark 4 opens a file with this type, for which Spark 3.5 has no class.
        if (type.getTypeLength() == Short.BYTES
                && String.valueOf(type.getLogicalTypeAnnotation()).equals("FLOAT16")) {
            return half(column.getBinary()
                    .toByteBuffer()
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .getShort());
        }
        return switch (type.getPrimitiveTypeName()) {
            case DOUBLE -> Double.valueOf(column.getDouble());
            case FLOAT -> Float.valueOf(column.getFloat());
            case INT32 -> Integer.valueOf(column.getInteger());
            case INT64 -> Long.valueOf(column.getLong());
            case BOOLEAN -> Boolean.valueOf(column.getBoolean());
            case INT96 -> HexFormat.of().formatHex(column.getBinary().getBytes());
            case BINARY, FIXED_LEN_BYTE_ARRAY -> column.getBinary().toStringUsingUTF8();
        };
    }
}
