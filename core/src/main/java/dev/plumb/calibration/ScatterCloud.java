package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;

/**
 * The scatter from several inputs, from quasi-random draws. Each reading is put on a scale on which its draws are not skewed. There each draw is
 * blurred by a kernel, in a way that keeps their covariance.
 */
record ScatterCloud(Matrix normals, double[] weights) implements Scatter {
    /** The kernel's width, as a share of the draws' own, for one reading and for each further one; heuristic. */
    private static final double BLUR = 0.55;

    private static final double BLUR_PER_READING = 0.15;

    /** Fewer draws than this show no shape but their skew; heuristic. */
    private static final int SHAPED = 32;

    /** A few draws understate a skew, so it is taken out this many times; heuristic. */
    private static final int ROUNDS = 2;

    /** The scale is straight where it would be over ten times as steep as at the mean, or would bend within this many sds of the noise; heuristic. */
    private static final double STEEPEST = 10;

    private static final double SMOOTH = 1;

    /** The draws come in opposite pairs, and are given the exact covariance. */
    static ScatterCloud of(int inputs, int draws) {
        Matrix points = inputs == 0
                ? Matrix.zeros(1, 0)
                : ImportanceDensity.standard(inputs).draw(draws, 0).points();
        return new ScatterCloud(
                inputs == 0
                        ? points
                        : points.times(
                                Netlib.eigen(points.transposeTimes(points).scaled(1.0 / draws))
                                        .map(variance -> 1 / Math.sqrt(variance))),
                Vectors.filled(points.rows(), 1.0 / points.rows()));
    }

    @Override
    public Score score(double[] residuals, Matrix spread, double[] variances) {
        int draws = weights.length;
        Matrix rows = Matrix.of(
                residuals.length,
                1 + draws,
                (j, c) -> c == 0 ? residuals[j] : Double.isFinite(spread.get(j, c - 1)) ? spread.get(j, c - 1) : 0);
        double[] own = variances.clone();
        double logs = 0;
        for (int j = 0; j < own.length; j++) {
            for (int round = 0; round < ROUNDS; round++) {
                double slope = unskew(rows, j, variances[j]);
                own[j] *= slope * slope;
                logs += Math.log(slope);
            }
        }
        double blur = draws < SHAPED ? 1 : Math.min(1, BLUR + BLUR_PER_READING * (own.length - 1));
        double share = blur / Math.sqrt(draws);
        Score kernel = Score.whitening(rows, Matrix.of(own.length, draws, (j, m) -> share * rows.get(j, 1 + m)), own);
        double shrinking = Math.sqrt(1 - blur * blur);
        double[] exponents = new double[blur < 1 ? draws : 1];
        double squares = 0;
        for (int j = 0; j < own.length; j++) {
            double variance = 1;
            for (int m = 0; m < exponents.length; m++) {
                double centre = shrinking * rows.get(j, 1 + m);
                exponents[m] += centre * (rows.get(j, 0) - centre / 2);
                variance += centre * centre / draws;
            }
            squares += rows.get(j, 0) * rows.get(j, 0) / variance;
        }
        return new Score(logs + kernel.logDensity() + Vectors.logSum(exponents) - Math.log(exponents.length), squares);
    }

    /**
     * Puts a residual and its draws on the log scale of the shifted lognormal that has their skew, noise included, and centres them again. It returns
     * that scale's slope at the residual.
     */
    private static double unskew(Matrix rows, int row, double noise) {
        int draws = rows.columns() - 1;
        double variance = noise;
        double third = 0;
        for (int c = 1; c <= draws; c++) {
            double gap = rows.get(row, c);
            variance += gap * gap / draws;
            third += gap * gap * gap / draws;
        }
        // A lognormal's skew is v³ + 3v, where v is its coefficient of variation.
        double half = third / (variance * Math.sqrt(variance)) / 2;
        double root = Math.cbrt(half + Math.sqrt(half * half + 1));
        double bend = (root - 1 / root) / Math.sqrt(variance);
        if (!(Math.abs(half) > 1e-4)) {
            return 1;
        }
        double lowest = 1;
        for (int c = 1; c <= draws; c++) {
            lowest = Math.min(lowest, 1 + bend * rows.get(row, c));
        }
        lowest = Vectors.clamp(Math.max(lowest, SMOOTH * Math.abs(bend) * Math.sqrt(noise)), 1 / STEEPEST, 1);
        double slope = 1 / Math.max(lowest, 1 + bend * rows.get(row, 0));
        double mean = 0;
        for (int c = 0; c <= draws; c++) {
            double place = 1 + bend * rows.get(row, c);
            rows.set(row, c, (Math.log(Math.max(lowest, place)) + Math.min(0, place - lowest) / lowest) / bend);
            mean += c > 0 ? rows.get(row, c) / draws : 0;
        }
        for (int c = 0; c <= draws; c++) {
            rows.set(row, c, rows.get(row, c) - mean);
        }
        return slope;
    }
}
