package dev.plumb.spark;

import dev.plumb.io.storage.Limits;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.RowSource;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Converts between DataFrames and Plumb's tables, using only calls that Spark 3.5 and 4 share. */
public final class Frames {

    /** Rows that an executor predicts in one call (heuristic). */
    private static final int BATCH = 2048;
    /** The most chains whose rows one task holds (heuristic). */
    private static final int CHAINS_PER_PARTITION = 50;

    /** Computes columns for a batch of rows. */
    @FunctionalInterface
    public interface Columns extends Serializable {
        Matrix of(List<Row> rows);
    }

    private Frames() {}

    public static JavaSparkContext context(SparkSession spark) {
        return JavaSparkContext.fromSparkContext(spark.sparkContext());
    }

    /** Storage that uses the session's Hadoop settings. */
    public static Storage storage(SparkSession spark) {
        Map<String, String> settings = new HashMap<>();
        spark.sparkContext().hadoopConfiguration().forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
        return new Storage(settings);
    }

    /** Brings rows to the driver, unless there are too many. */
    public static List<Row> collect(Dataset<Row> frame, int columns) {
        Limits.requireTable(frame.count(), columns, "the DataFrame");
        return frame.collectAsList();
    }

    /** Rows are numbered from 1, and null is a missing value. */
    public static Table table(List<String> names, List<Row> rows) {
        return table("the DataFrame", names, rows);
    }

    public static Table table(String source, List<String> names, List<Row> rows) {
        return new Table(
                source,
                names,
                IntStream.range(0, rows.size())
                        .mapToObj(i -> new Table.Row(
                                "",
                                i + 1L,
                                IntStream.range(0, names.size())
                                        .mapToObj(k -> Objects.toString(cell(rows.get(i), k), "")
                                                .strip())
                                        .toArray(String[]::new)))
                        .toList());
    }

    /** An array or a vector is given as its numbers in square brackets. */
    static @Nullable Object cell(Row row, int column) {
        Object cell = row.get(column);
        return cell instanceof Vector vector
                ? Arrays.toString(vector.toArray())
                : cell != null
                                && row.schema() != null
                                && row.schema().fields()[column].dataType() instanceof ArrayType
                        ? row.getList(column).toString()
                        : cell;
    }

    /** A column's name with no dot in it, which Spark would take for a field of a struct. */
    public static String columnName(String heading) {
        return heading.replace('.', '_');
    }

    /** A small DataFrame. Each column is of strings, booleans or doubles, according to the first row. */
    public static Dataset<Row> of(SparkSession spark, List<String> names, List<? extends List<?>> rows) {
        return of(spark, List.of(), names, rows);
    }

    /** A small DataFrame whose first columns are these variables, which may be null. */
    public static Dataset<Row> of(
            SparkSession spark, List<Variable> variables, List<String> names, List<? extends List<?>> rows) {
        List<StructField> fields = IntStream.range(0, names.size())
                .mapToObj(k -> {
                    Object first = rows.get(0).get(k);
                    return DataTypes.createStructField(
                            names.get(k),
                            first instanceof String
                                            || (k < variables.size()
                                                    && variables.get(k).categorical())
                                    ? DataTypes.StringType
                                    : first instanceof Boolean ? DataTypes.BooleanType : DataTypes.DoubleType,
                            true);
                })
                .toList();
        return spark.createDataFrame(
                rows.stream().map(row -> RowFactory.create(row.toArray())).toList(),
                DataTypes.createStructType(fields));
    }

    /** A source's rows, with some of its chains in each partition. */
    public static Dataset<Row> of(SparkSession spark, RowSource source) {
        DesignSpace space = source.space();
        int chains = source.chains();
        int parts = Math.min(chains, Math.max(context(spark).defaultParallelism(), chains / CHAINS_PER_PARTITION));
        Broadcast<Packed<RowSource>> shared = context(spark).broadcast(new Packed<>(source));
        return spark.createDataFrame(
                context(spark)
                        .parallelize(IntStream.range(0, parts).boxed().toList(), parts)
                        .flatMap(part -> {
                            Matrix rows = shared.value().get().rows((int) ((long) part * chains / parts), (int)
                                    ((part + 1L) * chains / parts));
                            return IntStream.range(0, rows.rows())
                                    .mapToObj(i -> RowFactory.create(
                                            space.shown(rows.row(i)).values().toArray()))
                                    .iterator();
                        }),
                DataTypes.createStructType(space.variables().stream()
                        .map(column -> DataTypes.createStructField(
                                column.name(),
                                column.categorical() ? DataTypes.StringType : DataTypes.DoubleType,
                                true))
                        .toList()));
    }

    /** A schema with more columns of doubles. */
    public static StructType extended(StructType schema, List<String> names) {
        StructType extended = schema;
        for (String name : names) {
            if (List.of(schema.fieldNames()).contains(name)) {
                throw new InputException("the DataFrame already has a column " + Text.quote(name));
            }
            extended = extended.add(name, DataTypes.DoubleType, false);
        }
        return extended;
    }

    /** Adds columns on the executors, a batch of rows at a time. */
    public static Dataset<Row> withColumns(Dataset<Row> frame, List<String> names, Columns columns) {
        StructType schema = extended(frame.schema(), names);
        Broadcast<Packed<Columns>> shared = context(frame.sparkSession()).broadcast(new Packed<>(columns));
        return frame.sparkSession()
                .createDataFrame(
                        frame.javaRDD().mapPartitions(rows -> new Iterator<Row>() {
                            private Iterator<Row> ready = Collections.emptyIterator();

                            @Override
                            public boolean hasNext() {
                                return ready.hasNext() || rows.hasNext();
                            }

                            @Override
                            public Row next() {
                                if (!ready.hasNext()) {
                                    List<Row> batch = new ArrayList<>();
                                    do {
                                        batch.add(rows.next());
                                    } while (batch.size() < BATCH && rows.hasNext());
                                    Matrix added = shared.value().get().of(batch);
                                    ready = IntStream.range(0, batch.size())
                                            .mapToObj(i -> RowFactory.create(Stream.concat(
                                                            IntStream.range(
                                                                            0,
                                                                            batch.get(i)
                                                                                    .length())
                                                                    .mapToObj(batch.get(i)::get),
                                                            Arrays.stream(added.row(i))
                                                                    .boxed())
                                                    .toArray()))
                                            .iterator();
                                }
                                return ready.next();
                            }
                        }),
                        schema);
    }
}
