package dev.plumb.spark;

import dev.plumb.io.table.PartedTable;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A DataFrame's rows, read where they are. Each pass computes the DataFrame again, unless it is cached. */
public record FrameParts(Dataset<Row> frame, List<String> names, long size, Cells cells, SparkFanout fanout)
        implements PartedTable {
    /** A row's cells. */
    @FunctionalInterface
    public interface Cells extends Serializable {
        @Nullable
        Object[] of(Row row);
    }

    private record Partition(int index, Iterator<Row> rows, Cells cells) implements Part {
        @Override
        public String name() {
            return "partition " + index + " of the DataFrame";
        }

        @Override
        public void forEach(ObjLongConsumer<@Nullable Object[]> receiver) {
            for (long number = 1; rows.hasNext(); number++) {
                receiver.accept(cells.of(rows.next()), number);
            }
        }
    }

    /** With a cell for each column. */
    public static FrameParts of(Dataset<Row> frame, SparkFanout fanout) {
        return new FrameParts(
                frame,
                List.of(frame.columns()),
                frame.count(),
                row -> IntStream.range(0, row.length())
                        .mapToObj(k -> Frames.cell(row, k))
                        .toArray(),
                fanout);
    }

    @Override
    public String source() {
        return "the DataFrame";
    }

    @Override
    public <S, R> R reduce(String stage, S shared, Reader<S, R> reader, Fanout.Merge<R> merge) {
        Cells own = cells;
        return fanout.reduce(
                stage,
                frame.javaRDD(),
                shared,
                (value, index, rows) -> reader.read(value, new Partition(index, rows, own)),
                merge);
    }
}
