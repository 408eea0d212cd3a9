package dev.plumb.io.table;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;

/**
 * Says why a Parquet file could not be read. The library that comes with Spark fails on a sound file that uses a
 * feature it lacks just as it does on a damaged one, so the file's raw footer is searched for such a feature.
 */
final class ParquetFailure {
    /** A file ends with its footer's length and four letters. */
    private static final int TAIL_BYTES = 8;

    private static final Set<CompressionCodec> MISSING_CODECS = Set.of(CompressionCodec.BROTLI, CompressionCodec.LZO);

    private ParquetFailure() {}

    static InputException explain(String name, InputFile file, RuntimeException failure) {
        return new InputException(name + lackedFeature(file).orElse(" is damaged or is not a Parquet file"), failure);
    }

    private static Optional<String> lackedFeature(InputFile file) {
        try (SeekableInputStream in = file.newStream()) {
            byte[] length = new byte[Integer.BYTES];
            in.seek(file.getLength() - TAIL_BYTES);
            in.readFully(length);
            in.seek(file.getLength()
                    - TAIL_BYTES
                    - ByteBuffer.wrap(length).order(ByteOrder.LITTLE_ENDIAN).getInt());
            FileMetaData footer = Util.readFileMetaData(in);
            return Stream.concat(
                            footer.getSchema().stream().map(ParquetFailure::lackedType),
                            footer.getRow_groups().stream()
                                    .flatMap(group -> group.getColumns().stream())
                                    .map(ColumnChunk::getMeta_data)
                                    .map(ParquetFailure::lackedStorage))
                    .flatMap(Optional::stream)
                    .findFirst();
        } catch (IOException | RuntimeException damaged) {
            return Optional.empty();
        }
    }

    /** A logical type that is newer than the library is read as a choice of nothing. Only float16 has two bytes. */
    private static Optional<String> lackedType(SchemaElement column) {
        if (!column.isSetLogicalType() || column.getLogicalType().isSet()) {
            return Optional.empty();
        }
        return Optional.of(": the column " + Text.quote(column.getName())
                + (column.getType() == Type.FIXED_LEN_BYTE_ARRAY && column.getType_length() == Short.BYTES
                        ? " is float16, which this Spark cannot decode; write it as float32 or float64"
                        : " has a newer Parquet type than this Spark can decode; write the file without it"));
    }

    private static Optional<String> lackedStorage(ColumnMetaData column) {
        if (MISSING_CODECS.contains(column.getCodec())) {
            return Optional.of(" is compressed with " + column.getCodec()
                    + ", which this Spark cannot decode; write it with snappy, zstd or gzip");
        }
        if (column.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT)
                && !List.of(Type.FLOAT, Type.DOUBLE).contains(column.getType())) {
            return Optional.of(": the column " + Text.quote(String.join(".", column.getPath_in_schema()))
                    + " has the encoding BYTE_STREAM_SPLIT, which this Spark decodes only for floats;"
                    + " write it with the default encoding");
        }
        return Optional.empty();
    }
}
