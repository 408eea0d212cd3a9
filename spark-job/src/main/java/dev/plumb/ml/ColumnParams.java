package dev.plumb.ml;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.spark.Frames;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** The column parameters that the estimator and its model share. */
final class ColumnParams implements Serializable {
    private static final long serialVersionUID = 1;

    final Param<String> features;
    final Param<String> prediction;
    final Param<String> sd;

    ColumnParams(String uid) {
        features = new Param<>(uid, "featuresCol", "the column of feature vectors");
        prediction = new Param<>(uid, "predictionCol", "the column for the predicted mean");
        sd = new Param<>(uid, "sdCol", "the column for the noise's standard deviation; empty for none");
    }

    /** Call it once the owner has all its parameters, since Spark lists them on first use. */
    void setDefaults(Params owner) {
        owner.setDefault(features, "features");
        owner.setDefault(prediction, "prediction");
        owner.setDefault(sd, "");
    }

    List<String> outputs(Params owner) {
        return owner.getOrDefault(sd).isEmpty()
                ? List.of(owner.getOrDefault(prediction))
                : List.of(owner.getOrDefault(prediction), owner.getOrDefault(sd));
    }

    StructType transformSchema(Params owner, StructType schema) {
        require(schema, owner.getOrDefault(features), SQLDataTypes.VectorType()::equals, "vectors");
        return Frames.extended(schema, outputs(owner));
    }

    static void require(StructType schema, String name, Predicate<DataType> test, String what) {
        if (Arrays.stream(schema.fields())
                .noneMatch(field -> field.name().equals(name) && test.test(field.dataType()))) {
            throw new InputException("the DataFrame needs a column " + Text.quote(name) + " of " + what + "; it has "
                    + schema.simpleString());
        }
    }

    static Matrix features(List<Row> rows, int column, int size) {
        return Matrix.ofRows(
                rows.stream()
                        .map(row -> {
                            double[] values = row.isNullAt(column)
                                    ? new double[0]
                                    : row.<Vector>getAs(column).toArray();
                            if (values.length != size || !Arrays.stream(values).allMatch(Double::isFinite)) {
                                throw new InputException("each row needs " + size + " finite features, not "
                                        + Text.quote(String.valueOf(row.get(column))));
                            }
                            return values;
                        })
                        .toList(),
                size);
    }
}
