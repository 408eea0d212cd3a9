package dev.plumb.active;

import dev.plumb.numeric.Matrix;
import java.util.List;

/**
 * A run that has been asked for.
 *
 * @param number under which its result is to be told
 * @param inputs a design, then the random inputs
 */
public record Trial(long number, double[] inputs) {
    /** A row for each trial. */
    static Matrix inputs(List<Trial> trials, int columns) {
        return Matrix.ofRows(trials.stream().map(one -> one.inputs).toList(), columns);
    }
}
