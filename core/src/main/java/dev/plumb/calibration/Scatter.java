package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import java.io.Serializable;

/** Fixed draws of the random inputs that vary from test to test, and the density of one test's readings that they stand for. */
interface Scatter extends Serializable {
    /** A row of standard normals for each draw. */
    Matrix normals();

    /** Of each draw; they sum to 1. */
    double[] weights();

    /**
     * Scores one test. Its arguments are not changed.
     *
     * @param residuals of each reading, from the mean of its draws
     * @param spread a row for each reading, with each draw's distance from that mean; NaN where the model gave no result
     * @param variances of each reading's own noise
     */
    Score score(double[] residuals, Matrix spread, double[] variances);

    /** The draw that a uniform number picks. */
    default int pick(double uniform) {
        double[] weights = weights();
        int draw = 0;
        for (double left = uniform; draw < weights.length - 1 && left >= weights[draw]; draw++) {
            left -= weights[draw];
        }
        return draw;
    }
}
