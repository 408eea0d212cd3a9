package dev.plumb.gp.kriging;

import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Maps an output to the scale on which it is modelled: the logarithm of its distance from an origin, or the output
 * itself, then standardised. A margin such as 1 - stress / strength is a product of powers only once it is measured
 * from the right origin, so the origin is fitted. See E. Snelson, C. E. Rasmussen and Z. Ghahramani, "Warped Gaussian
 * processes", NIPS 2003.
 *
 * @param side 1 if the values lie above the origin, -1 if below, and 0 for no logarithm
 */
public record OutputWarp(int side, double origin, double mean, double sd) implements Serializable {
    /** The most e-folds by which a prediction may pass the usual value; it keeps squares finite. */
    private static final double MAX_EXPONENT = 60;

    /** With the origin beyond the nearest value by exp(logGap) times their range. */
    static OutputWarp of(double[] values, int side, double logGap) {
        double range = Vectors.max(values) - Vectors.min(values);
        OutputWarp bare = new OutputWarp(
                side, (side > 0 ? Vectors.min(values) : Vectors.max(values)) - side * range * Math.exp(logGap), 0, 1);
        double[] warped = bare.apply(values);
        return new OutputWarp(side, bare.origin, Vectors.mean(warped), range > 0 ? Vectors.sd(warped) : 0);
    }

    /** With no origin to fit: the plain logarithm if that is asked for and the values allow it, and otherwise none. */
    public static OutputWarp plain(double[] values, boolean log) {
        double[] own = log && Vectors.min(values) > 0
                ? Arrays.stream(values).map(Math::log).toArray()
                : values;
        return new OutputWarp(log && Vectors.min(values) > 0 ? 1 : 0, 0, Vectors.mean(own), Vectors.sd(own));
    }

    /** It rises with the value. A value at or past the origin is taken to lie just inside it. */
    public double apply(double value) {
        double raw = side == 0 ? value : side * Math.log(Math.max(side * (value - origin), Double.MIN_NORMAL));
        return sd > 0 ? (raw - mean) / sd : raw == mean ? 0 : Math.copySign(MAX_EXPONENT, raw - mean);
    }

    double[] apply(double[] values) {
        return Vectors.of(values.length, i -> apply(values[i]));
    }

    public double restore(double warped) {
        return side == 0
                ? mean + sd * warped
                : origin + side * Math.exp(side * mean + Math.min(MAX_EXPONENT, side * sd * warped));
    }

    /** How much of the output one unit of this scale is, at a value. */
    public double unitAt(double value) {
        return sd * (side == 0 ? 1 : Math.abs(value - origin));
    }

    /** The log of the product of the map's slopes at some values. */
    double logJacobian(double[] values) {
        return Arrays.stream(values)
                .map(value -> -Math.log(sd) - (side == 0 ? 0 : Math.log(side * (value - origin))))
                .sum();
    }
}
