package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An error with a variance of 1 at each reading, which the readings share in part.
 *
 * @param loadings a row for each reading, and a column for each shared normal
 * @param rest the variance that each has to itself
 */
record SharedError(Matrix loadings, double[] rest) implements Serializable {
    /** The most shared normals, and the variance that they may leave at any reading; heuristic. */
    private static final int MAX_RANK = 24;

    private static final double LEFT = 1e-4;

    static SharedError none(int size) {
        return new SharedError(Matrix.zeros(size, 0), new double[size]);
    }

    /** From its correlations, by a Cholesky factor that takes the largest pivot first and stops early. */
    static SharedError of(int size, Matrix.Entry correlation) {
        double[] rest = Vectors.filled(size, 1);
        List<double[]> columns = new ArrayList<>();
        while (columns.size() < MAX_RANK && Vectors.max(rest) > LEFT) {
            int pivot = Vectors.argMin(Vectors.in(-1, rest));
            double root = Math.sqrt(rest[pivot]);
            double[] column = Vectors.of(
                    size,
                    i -> (correlation.at(i, pivot)
                                    - columns.stream()
                                            .mapToDouble(own -> own[i] * own[pivot])
                                            .sum())
                            / root);
            columns.add(column);
            Arrays.setAll(rest, i -> Math.max(0, rest[i] - column[i] * column[i]));
        }
        return new SharedError(Matrix.ofColumns(columns, size), rest);
    }

    /**
     * A model's discrepancy: for each output a smooth function of the settings and of the place on its curve. Most of it is a shift, a tilt
     * and a wide bend, since those are what parameters can mimic. The sizes and lengths are heuristic.
     */
    static SharedError ofDiscrepancy(Experiment experiment) {
        Measurements measured = experiment.measured();
        List<Measurements.Reading> readings = measured.readings();
        int width = experiment.space().design().size();
        Matrix places = Matrix.of(
                readings.size(),
                width + 1,
                (j, k) -> k < width
                        ? measured.tests().get(readings.get(j).test(), k)
                        : readings.get(j).at());
        for (int output = 0; output < measured.outputs().size(); output++) {
            int own = output;
            int[] rows = IntStream.range(0, readings.size())
                    .filter(j -> readings.get(j).output() == own)
                    .toArray();
            Matrix raw = Matrix.of(
                    rows.length,
                    width + 1,
                    (i, k) -> Double.isNaN(places.get(rows[i], k)) ? 0 : places.get(rows[i], k));
            Matrix standard = Standardizer.of(raw).apply(raw);
            IntStream.range(0, rows.length)
                    .forEach(
                            i -> System.arraycopy(standard.row(i), 0, places.data(), rows[i] * (width + 1), width + 1));
        }
        Matrix.Entry covariance =
                (i, j) -> readings.get(i).output() != readings.get(j).output()
                        ? 0
                        : 1
                                + Math.exp(-places.squaredDistance(i, places, j) / 8) * 2
                                + Math.exp(-places.squaredDistance(i, places, j)) / 10;
        return of(readings.size(), (i, j) -> covariance.at(i, j) / covariance.at(i, i));
    }
}
