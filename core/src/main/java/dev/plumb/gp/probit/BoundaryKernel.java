package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import java.io.Serializable;

/**
 * The prior covariance of a classifier's latent function, whose zero is the boundary between the classes. Inputs must
 * be standardised.
 *
 * @param inputs the columns that the function depends on
 */
record BoundaryKernel(Form form, int[] inputs) implements Serializable {
    /** The variance of the function's constant part, over that of the rest; heuristic. */
    private static final double OFFSET = 2;

    /** The length scale of a small pocket, in standard deviations of the inputs; heuristic. */
    private static final double POCKET_SCALE = 0.4;

    /** A kind of boundary. The larger its amplitude, the sharper it is. The amplitudes are heuristic. */
    enum Form {
        /** A chance that changes gradually in one direction. */
        SLOPE(0.7),
        /** A chance that rises and falls gradually. */
        WAVE(1),
        PLANE(30),
        QUADRIC(30),
        /** A sharp boundary of any smooth shape. */
        CURVE(10),
        POCKETS(5);

        private final double amplitude;

        Form(double amplitude) {
            this.amplitude = amplitude;
        }
    }

    /** The covariance of each row of {@code left} with each row of {@code right}. */
    Matrix between(Matrix left, Matrix right) {
        return Matrix.of(left.rows(), right.rows(), (i, j) -> between(left, i, right, j));
    }

    double between(Matrix left, int row, Matrix right, int otherRow) {
        double product = 0;
        double distance = 0;
        for (int k : inputs) {
            double a = left.get(row, k);
            double b = right.get(otherRow, k);
            product += a * b;
            distance += (a - b) * (a - b);
        }
        product /= inputs.length;
        distance /= inputs.length;
        double varying =
                switch (form) {
                    case SLOPE, PLANE -> product;
                    case QUADRIC -> product * (2 + product);
                    case WAVE, CURVE -> Math.exp(-distance / 2);
                    case POCKETS -> Math.exp(-distance / (2 * POCKET_SCALE * POCKET_SCALE));
                };
        return form.amplitude * form.amplitude * (OFFSET + varying);
    }
}
