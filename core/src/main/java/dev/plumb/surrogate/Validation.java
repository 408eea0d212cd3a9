package dev.plumb.surrogate;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.validation.Fold;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The result of cross-validating one estimator (the candidate): how well it predicted real rows that were held out of
 * its fit.
 *
 * @param actual the held-out responses; NaN where one was not measured
 * @param error for each response, the RMS error over the response's standard deviation
 */
public record Validation(String candidate, Matrix actual, Matrix predicted, double[] error) implements Serializable {
    @Internal
    public static Validation of(String candidate, Runs runs, List<Fold> folds, List<Matrix> predictions) {
        return of(candidate, folds.stream().map(Fold::test).toList(), predictions, runs);
    }

    /** A prediction is recorded as a test could have shown it, so one beyond a censored value is no miss. */
    static Validation of(String candidate, List<Runs> tests, List<Matrix> predictions, Runs all) {
        Matrix actual = Matrix.stack(tests.stream().map(Runs::values).toList());
        Matrix ends = Matrix.of(
                2,
                actual.columns(),
                (end, r) -> end == 0
                        ? all.observations(r).censored(-1)
                                ? Vectors.min(all.measuredValues(r))
                                : Double.NEGATIVE_INFINITY
                        : all.observations(r).censored(1)
                                ? Vectors.max(all.measuredValues(r))
                                : Double.POSITIVE_INFINITY);
        Matrix seen = Matrix.stack(IntStream.range(0, tests.size())
                .mapToObj(k -> Matrix.of(tests.get(k).size(), actual.columns(), (i, r) -> {
                    double value = tests.get(k).values().get(i, r);
                    double predicted = Vectors.clamp(predictions.get(k).get(i, r), ends.get(0, r), ends.get(1, r));
                    return tests.get(k).observations(r).side(i) * (predicted - value) > 0 ? value : predicted;
                }))
                .toList());
        return new Validation(candidate, actual, seen, Vectors.of(actual.columns(), r -> {
            double sd = Standardizer.of(Matrix.ofColumn(all.measuredValues(r))).sd()[0];
            double[] misses = IntStream.range(0, actual.rows())
                    .filter(i -> !Double.isNaN(actual.get(i, r)))
                    .mapToDouble(i -> actual.get(i, r) - seen.get(i, r))
                    .toArray();
            return sd == 0 || misses.length == 0 ? 0 : Vectors.rms(misses) / sd;
        }));
    }

    /** Lower is better. Each response counts alike, whatever its noise. */
    @Internal
    public double score() {
        return Vectors.mean(Vectors.of(error.length, r -> Math.log(error[r] + 1e-3)));
    }
}
