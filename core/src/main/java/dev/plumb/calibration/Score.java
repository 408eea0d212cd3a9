package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;

/** The log of a density, less a constant, and the sum of the squared residuals in their own errors. */
record Score(double logDensity, double squares) {
    static final Score NONE = new Score(0, 0);

    Score plus(double times, Score other) {
        return new Score(logDensity + times * other.logDensity, squares + times * other.squares);
    }

    /**
     * That of normal residuals, which stand in the first column of some rows. Their covariance is their variances plus the products of their
     * loadings. It multiplies the rows, in place, by the inverse of its Cholesky factor.
     */
    static Score whitening(Matrix rows, Matrix loadings, double[] variances) {
        Matrix lower = Matrix.zeros(variances.length, variances.length);
        double logs = 0;
        double squares = 0;
        for (int i = 0; i < lower.rows(); i++) {
            for (int j = 0; j <= i; j++) {
                double sum = i == j ? variances[i] : 0;
                for (int m = 0; m < loadings.columns(); m++) {
                    sum += loadings.get(i, m) * loadings.get(j, m);
                }
                for (int k = 0; k < j; k++) {
                    sum -= lower.get(i, k) * lower.get(j, k);
                }
                lower.set(i, j, i == j ? Math.sqrt(Math.max(sum, variances[i])) : sum / lower.get(j, j));
            }
            for (int c = 0; c < rows.columns(); c++) {
                double sum = rows.get(i, c);
                for (int k = 0; k < i; k++) {
                    sum -= lower.get(i, k) * rows.get(k, c);
                }
                rows.set(i, c, sum / lower.get(i, i));
            }
            logs += Math.log(lower.get(i, i));
            squares += rows.get(i, 0) * rows.get(i, 0);
        }
        return new Score(-logs - squares / 2, squares);
    }
}
