package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How far each batch reads from the average batch, in standardised units.
 *
 * @param sd of a new batch's shift
 * @param logError the standard error of that sd's logarithm
 */
public record BatchShifts(double[] shifts, double sd, double logError) implements Serializable {
    public static final BatchShifts NONE = new BatchShifts(new double[0], 0, 0);

    static BatchShifts of(List<Hyperparameters> draws, List<GpRegression> fits, Observations observations) {
        if (!observations.batched()) {
            return NONE;
        }
        double[] logs = draws.stream()
                .mapToDouble(guess -> guess.values()[Hyperparameters.BATCH])
                .toArray();
        return new BatchShifts(
                Matrix.ofRows(
                                fits.stream().map(GpRegression::shifts).toList(),
                                fits.get(0).shifts().length)
                        .columnMeans(),
                Math.exp(Vectors.mean(logs)),
                Math.max(
                        logs.length > 1 ? Vectors.sd(logs) : 0,
                        Math.sqrt(0.5
                                / ((double) Arrays.stream(observations.batches())
                                                .distinct()
                                                .count()
                                        - 1))));
    }

    /** Zero for a batch that was not seen. */
    public double shift(int batch) {
        return batch < shifts.length ? shifts[batch] : 0;
    }
}
