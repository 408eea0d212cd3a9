package dev.plumb.problem;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * The values that a response can take. A surrogate keeps its figures within them.
 *
 * <p>An inferred end may be a coincidence of the table: a margin can be positive in every run and still turn negative
 * elsewhere. So each end has a firmness, the number of standard errors by which a predicted mean must pass it for the
 * end to be dropped at that design.
 */
public record ValueRange(double least, double most, double leastFirmness, double mostFirmness) implements Serializable {
    /** Stands for no end, and for an end that never gives way. Saved files hold no infinity. */
    public static final double UNLIMITED = Double.MAX_VALUE;

    public static final ValueRange ANY = given(-UNLIMITED, UNLIMITED);

    /** The firmness of an end that no run passes, and of one that the runs also crowd against; heuristic. */
    private static final double NEVER_PASSED = 1;

    private static final double CROWDED = 30;

    /**
     * Runs crowd against an end if this share of them, and at least MIN_CROWD, would pass it when mirrored about the
     * median; heuristic.
     */
    private static final double CROWD_SHARE = 0.05;

    private static final int MIN_CROWD = 3;

    /** A response is taken for a share or a percentage only if it reaches this part of 1 or 100; heuristic. */
    private static final double NEAR_FULL = 0.8;

    private static final Pattern PERCENTAGE = Pattern.compile("(?i)%|percent|(?<![a-z])pct(?![a-z])");

    /** A range that the user vouches for. */
    public static ValueRange given(double least, double most) {
        return new ValueRange(least, most, UNLIMITED, UNLIMITED);
    }

    /**
     * From 0 up if no value is negative, and up to 1 or 100 if the values or the name suggest a share or a percentage.
     */
    public static ValueRange inferred(String name, double[] values) {
        double top = Vectors.max(values);
        if (Vectors.min(values) < 0) {
            return ANY;
        }
        if (top <= 100 && PERCENTAGE.matcher(name).find()) {
            return given(0, 100);
        }
        double full = top <= 1 ? 1 : 100;
        boolean share = top <= full && top >= NEAR_FULL * full;
        return new ValueRange(
                0, share ? full : UNLIMITED, firmness(values, 0), share ? firmness(values, full) : UNLIMITED);
    }

    private static double firmness(double[] values, double end) {
        double[] distances = Vectors.of(values.length, i -> Math.abs(values[i] - end));
        double median = Vectors.quantile(distances, 0.5);
        if (Arrays.stream(distances).filter(distance -> distance == 0).count() > 1) {
            return UNLIMITED;
        }
        return (double) Arrays.stream(distances)
                                .filter(distance -> distance > 2 * median)
                                .count()
                        >= Math.max(MIN_CROWD, CROWD_SHARE * values.length)
                ? CROWDED
                : NEVER_PASSED;
    }

    public boolean limited() {
        return least > -UNLIMITED || most < UNLIMITED;
    }

    /** The nearest value within the range. */
    public double nearest(double value) {
        return limited() ? Vectors.clamp(value, least, most) : value;
    }

    /** Whether the range stands at a design where the mean was predicted so. */
    public boolean stands(double mean, double error) {
        return !(least - mean > leastFirmness * error && leastFirmness < UNLIMITED)
                && !(mean - most > mostFirmness * error && mostFirmness < UNLIMITED);
    }

    /**
     * An estimate with a normal error, given that the truth lies within the range: the median of that normal cut off at
     * the nearer end. Unlike a plain cut, this keeps the order of estimates that lie beyond the end.
     */
    public double inside(double value, double error) {
        int side = value - least < most - value ? 1 : -1;
        double end = side > 0 ? least : most;
        double z = side * (value - end) / error;
        // Far beyond the end, the cut-off normal is an exponential.
        double distance = z < -30
                ? Math.log(2) / -z
                : z - Normal.quantile(Normal.cdf(Vectors.clamp(Double.isNaN(z) ? 0 : z, -30, 30)) / 2);
        // However large the error, the nearer end pushes no estimate past the middle.
        return nearest(error > 0 && z < 8 ? end + side * Math.min(error * distance, most / 2 - least / 2) : value);
    }
}
