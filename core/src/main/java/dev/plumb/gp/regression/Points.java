package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.HashMap;
import java.util.Map;

/** Standardised inputs, with what every covariance function needs of them worked out once. For use on one thread. */
final class Points {
    private final Matrix values;
    private final Matrix clipped;
    private final Map<Integer, Matrix> bases = new HashMap<>();

    Points(Matrix values) {
        this.values = values;
        this.clipped = new Matrix(
                values.rows(),
                values.columns(),
                Vectors.of(values.data().length, k -> Vectors.clamp(values.data()[k], -Trend.REACH, Trend.REACH)));
    }

    Matrix values() {
        return values;
    }

    int size() {
        return values.rows();
    }

    /** The values, cut off at {@link Trend#REACH}. */
    Matrix clipped() {
        return clipped;
    }

    /** The {@link Trend#basis} of one input. */
    Matrix basis(int input) {
        return bases.computeIfAbsent(input, k -> Trend.basis(values.column(k)));
    }
}
