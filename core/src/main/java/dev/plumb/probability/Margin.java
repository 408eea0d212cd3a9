package dev.plumb.probability;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.function.Function;

/** How far a run is from failing, as a function of standard normals. It is below zero where the run fails. */
@FunctionalInterface
public interface Margin extends Serializable {
    /** One value for each row. */
    double[] at(Matrix normals);

    /** Counts the calls of a margin on one thread. Past its limit it calls it no more, and finds no failure. */
    final class Counted implements Function<Matrix, double[]> {
        private final Margin margin;
        private final long limit;
        private long runs;

        public Counted(Margin margin, long limit) {
            this.margin = margin;
            this.limit = limit;
        }

        @Override
        public double[] apply(Matrix normals) {
            if (runs + normals.rows() > limit) {
                return Vectors.filled(normals.rows(), Double.MAX_VALUE);
            }
            runs += normals.rows();
            return margin.at(normals);
        }

        public double at(double[] normals) {
            return apply(Matrix.ofRow(normals))[0];
        }

        public long runs() {
            return runs;
        }
    }
}
