package dev.plumb.ml;

import dev.plumb.io.storage.Limits;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableSample;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.spark.FrameParts;
import dev.plumb.spark.SparkFanout;
import dev.plumb.study.table.PartedRuns;
import dev.plumb.surrogate.RunParts;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A DataFrame of feature vectors and labels, as runs.
 *
 * @param runs all its rows, or a sample of many
 */
record LabelledRows(Runs runs, RunParts all) {
    private static final String INCOMPLETE = "the DataFrame must have rows, each with features and a label";

    static LabelledRows of(Dataset<Row> frame, long seed, SparkFanout fanout, Journal journal) {
        long count = frame.count();
        int size = count == 0 ? 0 : complete(frame.first()).<Vector>getAs(0).size();
        InputException.require(
                size <= Limits.LEARNT_COLUMNS, "the number of features", "at most " + Limits.LEARNT_COLUMNS, size);
        if (count == 0) {
            throw new InputException(INCOMPLETE);
        }
        DesignSpace space = DesignSpace.box(new double[size], new double[size]);
        if (!TableSample.isWorthTaking(count, size + 1)) {
            Runs runs = runs(
                    space,
                    Matrix.ofRows(
                            frame.collectAsList().stream()
                                    .map(row -> numbers(row, size))
                                    .toList(),
                            size + 1));
            return new LabelledRows(runs, RunParts.of(runs, fanout));
        }
        List<String> names = Stream.concat(space.names().stream(), Stream.of(PlumbRegressionModel.LABEL))
                .toList();
        FrameParts parts = new FrameParts(
                frame,
                names,
                count,
                row -> Arrays.stream(numbers(row, size)).boxed().toArray(),
                fanout);
        Table sample = TableSample.of(parts, space.names(), seed);
        Runs runs = runs(
                space,
                Matrix.ofColumns(
                        IntStream.rangeClosed(0, size)
                                .mapToObj(sample::finiteNumbers)
                                .toList(),
                        sample.size()));
        return new LabelledRows(
                runs, PartedRuns.of(sample, runs, new FailedValues(new double[0]), true, true, journal));
    }

    private static Row complete(Row row) {
        if (row.anyNull()) {
            throw new InputException(INCOMPLETE);
        }
        return row;
    }

    /** The features, and then the label. */
    private static double[] numbers(Row row, int size) {
        return ColumnParams.features(List.of(complete(row)), 0, size)
                .beside(Matrix.ofRow(row.getDouble(1)))
                .data();
    }

    private static Runs runs(DesignSpace space, Matrix rows) {
        return new Runs(
                space,
                rows.columnRange(0, space.size()),
                List.of(PlumbRegressionModel.LABEL),
                rows.columnRange(space.size(), rows.columns()));
    }
}
