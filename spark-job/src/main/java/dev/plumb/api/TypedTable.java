package dev.plumb.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.problem.InputException;
import dev.plumb.spark.Frames;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A small table whose columns have kinds, as it passes to and from a program. Its form as JSON is its three fields.
 *
 * @param columns the cells of each; null where one is blank
 */
record TypedTable(List<String> names, List<Kind> kinds, List<List<@Nullable Object>> columns) {
    /** A label is text that must not be taken for a number, whatever it looks like. */
    enum Kind {
        NUMBER(DataTypes.DoubleType),
        WHOLE(DataTypes.LongType),
        TRUTH(DataTypes.BooleanType),
        TEXT(DataTypes.StringType),
        LABEL(DataTypes.StringType);

        private final DataType type;

        Kind(DataType type) {
            this.type = type;
        }

        static Kind of(DataType type) {
            return List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType)
                            .contains(type)
                    ? WHOLE
                    : Stream.of(TRUTH, TEXT)
                            .filter(kind -> kind.type.equals(type))
                            .findFirst()
                            .orElse(NUMBER);
        }

        /** Empty if a cell that is not blank cannot be of this kind. */
        Optional<Object> read(String cell) {
            return switch (this) {
                case NUMBER ->
                    Numbers.parse(cell).stream()
                            .<Object>mapToObj(value -> value)
                            .findFirst();
                case WHOLE ->
                    Numbers.parse(cell).stream()
                            .filter(value -> value == (long) value)
                            .<Object>mapToObj(value -> (long) value)
                            .findFirst();
                case TRUTH ->
                    Optional.of(cell)
                            .filter(text -> text.matches("(?i)true|false|[01](\\.0)?"))
                            .map(text -> text.matches("(?i)true|1.*"));
                case TEXT, LABEL -> Optional.of(cell);
            };
        }
    }

    static TypedTable parse(String json) {
        try {
            return Json.MAPPER.readValue(json, TypedTable.class);
        } catch (JsonProcessingException e) {
            throw new InputException("a table is not the JSON of names, kinds and columns", e);
        }
    }

    /** Each column is of the kind that is expected, if its cells allow that; or else of numbers, or else of text. */
    static TypedTable of(Table table, List<String> names, Map<String, Kind> expected) {
        List<Kind> kinds = new ArrayList<>();
        List<List<@Nullable Object>> columns = new ArrayList<>();
        for (int k = 0; k < names.size(); k++) {
            int column = k;
            List<String> cells =
                    table.rows().stream().map(row -> row.cells()[column]).toList();
            Kind kind = Stream.of(expected.getOrDefault(table.names().get(k), Kind.NUMBER), Kind.NUMBER)
                    .filter(one -> cells.stream()
                            .allMatch(cell -> cell.isEmpty() || one.read(cell).isPresent()))
                    .findFirst()
                    .orElse(Kind.TEXT);
            kinds.add(kind);
            columns.add(cells.stream()
                    .map(cell -> cell.isEmpty() ? null : kind.read(cell).orElseThrow())
                    .toList());
        }
        return new TypedTable(names, kinds, columns);
    }

    private Stream<Row> rows() {
        return IntStream.range(0, columns.isEmpty() ? 0 : columns.get(0).size())
                .mapToObj(i -> RowFactory.create(
                        columns.stream().map(column -> column.get(i)).toArray()));
    }

    Table table(String source) {
        return Frames.table(source, names, rows().toList());
    }

    Dataset<Row> frame(SparkSession spark) {
        return spark.createDataFrame(
                rows().toList(),
                DataTypes.createStructType(IntStream.range(0, names.size())
                        .mapToObj(k -> DataTypes.createStructField(names.get(k), kinds.get(k).type, true))
                        .toList()));
    }

    void writeCsv(OutputStream out) throws IOException {
        Csv.write(
                out,
                names,
                columns.get(0).size(),
                i -> columns.stream().map(column -> column.get(i)).toList());
    }

    String json() {
        return Json.MAPPER.valueToTree(this).toString();
    }
}
