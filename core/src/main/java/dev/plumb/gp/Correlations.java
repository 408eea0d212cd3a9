package dev.plumb.gp;

/**
 * The correlation between two points as a function of their squared distance, for many pairs at once. The loops
 * hold only arithmetic, so the JIT compiler vectorises them and every JVM gives the same bits.
 *
 * <p>The formulas are equations 4.9 and 4.16 of Rasmussen and Williams; see {@link GaussianProcess}.
 */
public final class Correlations {
    /** Matérn correlations of order 0, 1 and 2 have the smoothness 1/2, 3/2 and 5/2. */
    public static final int ORDERS = 3;

    /** Past this, exp(-x) is below the rounding of a number near 1. */
    private static final double MAX_EXPONENT = 40;

    private Correlations() {}

    /** The squared-exponential correlation, exp(-d²/2). */
    public static double[] smooth(double[] squared) {
        double[] out = new double[squared.length];
        for (int j = 0; j < out.length; j++) {
            out[j] = 0.5 * squared[j];
        }
        decay(out);
        return out;
    }

    /** The Matérn correlation of an order. */
    public static double[] rough(int order, double[] squared) {
        double stretch = 2 * order + 1;
        double first = Math.min(1, order);
        double second = order == 2 ? 1 / 3.0 : 0;
        double[] r = new double[squared.length];
        for (int j = 0; j < r.length; j++) {
            r[j] = Math.sqrt(stretch * squared[j]);
        }
        double[] out = r.clone();
        decay(out);
        for (int j = 0; j < out.length; j++) {
            out[j] *= 1 + r[j] * (first + second * r[j]);
        }
        return out;
    }

    /** Minus twice the derivative of a Matérn correlation by the squared distance, over that correlation. */
    public static double roughSlope(int order, double squared) {
        double r = Math.sqrt((2 * order + 1) * squared);
        return order == 0 ? (r > 0 ? 1 / r : 0) : order == 1 ? 3 / (1 + r) : 5 * (1 + r) / (3 + 3 * r + r * r);
    }

    /** Replaces x by exp(-x), to within 1e-15: a series for exp(-x / 64) - 1, then six squarings. */
    private static void decay(double[] values) {
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.min(values[j], MAX_EXPONENT) * (-1 / 64.0);
        }
        for (int j = 0; j < values.length; j++) {
            double t = values[j];
            values[j] = t
                    * (1
                            + t
                                    * (1 / 2.0
                                            + t
                                                    * (1 / 6.0
                                                            + t
                                                                    * (1 / 24.0
                                                                            + t
                                                                                    * (1 / 120.0
                                                                                            + t
                                                                                                    * (1 / 720.0
                                                                                                            + t
                                                                                                                    * (1
                                                                                                                                    / 5040.0
                                                                                                                            + t
                                                                                                                                    * (1
                                                                                                                                            / 40320.0))))))));
        }
        for (int j = 0; j < values.length; j++) {
            double e = values[j];
            e *= 2 + e;
            e *= 2 + e;
            e *= 2 + e;
            e *= 2 + e;
            e *= 2 + e;
            values[j] = 1 + e * (2 + e);
        }
    }
}
