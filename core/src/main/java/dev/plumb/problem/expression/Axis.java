package dev.plumb.problem.expression;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The points at which curves are known, such as times or frequencies. Between them a curve is a straight line. */
public record Axis(String name, double[] at) implements Serializable {
    /** The most points; heuristic. */
    public static final int MAX_POINTS = 10_000;

    /** Other steps may end this share of the axis short of it, which is the rounding of printed numbers. */
    private static final double ROUNDING = 1e-6;

    /** Evenly spaced points are rounded to this many digits, so that they can name columns. */
    private static final MathContext DIGITS = new MathContext(12);

    public Axis {
        InputException.require(
                at.length >= 2 && at.length <= MAX_POINTS,
                "the number of points on the axis " + Text.quote(name),
                "from 2 to " + MAX_POINTS,
                at.length);
        for (int i = 1; i < at.length; i++) {
            if (!(at[i] > at[i - 1] && Double.isFinite(at[i] - at[i - 1]))) {
                throw new InputException("the axis " + Text.quote(name) + " must rise, but " + Text.exact(at[i])
                        + " follows " + Text.exact(at[i - 1]));
            }
        }
    }

    /** With points that are evenly spaced, or so on a log scale. */
    public static Axis even(String name, double from, double to, int points, boolean log) {
        InputException.require(
                points >= 2 && points <= MAX_POINTS,
                "the number of points on the axis " + Text.quote(name),
                "from 2 to " + MAX_POINTS,
                points);
        InputException.require(
                Double.isFinite(to - from) && to > from,
                "the end of the axis " + Text.quote(name),
                "above its start",
                to);
        InputException.require(
                !log || from > 0, "the start of the axis " + Text.quote(name) + " on a log scale", "above 0", from);
        return new Axis(name, Vectors.of(points, i -> {
            double share = i / (points - 1.0);
            double value = log ? from * Math.pow(to / from, share) : from * (1 - share) + to * share;
            return Math.abs(value) < 1e-14 * (to - from) && !log ? 0 : new BigDecimal(value, DIGITS).doubleValue();
        }));
    }

    public int size() {
        return at.length;
    }

    public double first() {
        return at[0];
    }

    public double last() {
        return at[at.length - 1];
    }

    /** The names of a curve's points in a row or a table, such as gain_0.5. */
    public List<String> columns(String curve) {
        return Arrays.stream(at)
                .mapToObj(point -> curve + "_" + Text.exact(point))
                .toList();
    }

    public boolean hasPointsOf(Axis other) {
        return Arrays.equals(at, other.at);
    }

    /** The index of the point that starts the step in which a place lies. */
    public int stepAt(double place) {
        int found = Arrays.binarySearch(at, place);
        return Math.max(0, Math.min(at.length - 2, found < 0 ? -found - 2 : found));
    }

    /** The points between two places, and those two. */
    Axis between(double from, double to) {
        return new Axis(
                name,
                DoubleStream.concat(
                                DoubleStream.of(from, to),
                                Arrays.stream(at).filter(point -> point > from && point < to))
                        .sorted()
                        .toArray());
    }

    /** The indices of no more than this many points, evenly spread and with both ends. */
    public int[] thinned(int most) {
        int count = Math.min(most, at.length);
        return IntStream.range(0, count)
                .map(k -> (int) Math.round(k * (at.length - 1.0) / (count - 1)))
                .toArray();
    }

    public Axis pick(int[] points) {
        return new Axis(name, Vectors.pick(at, points));
    }

    /** Each point's weight in an integral, by the trapezium rule. */
    public double[] weights() {
        return Vectors.of(at.length, i -> (at[Math.min(at.length - 1, i + 1)] - at[Math.max(0, i - 1)]) / 2);
    }

    /** Whether some rising steps reach both its ends. */
    public boolean isSpannedBy(double[] steps) {
        double slack = ROUNDING * (last() - first());
        return steps.length >= 2 && steps[0] <= first() + slack && steps[steps.length - 1] >= last() - slack;
    }

    /**
     * A curve at these points, from its values on steps of its own.
     *
     * @throws IllegalArgumentException with the reason, if the steps fall or do not span the axis
     */
    public double[] resampled(double[] steps, double[] values) {
        for (int i = 1; i < steps.length; i++) {
            if (!(steps[i] >= steps[i - 1])) {
                throw new IllegalArgumentException(Text.quote(name) + " does not rise: " + Text.exact(steps[i])
                        + " follows " + Text.exact(steps[i - 1]));
            }
        }
        if (!isSpannedBy(steps)) {
            throw new IllegalArgumentException(
                    steps.length == 0
                            ? "there are no points"
                            : Text.quote(name) + " runs only from " + Text.number(steps[0]) + " to "
                                    + Text.number(steps[steps.length - 1]) + ", short of the axis, which runs from "
                                    + Text.number(first()) + " to " + Text.number(last()));
        }
        double[] curve = new double[at.length];
        for (int i = 0, k = 1; i < at.length; i++) {
            while (k < steps.length - 1 && steps[k] < at[i]) {
                k++;
            }
            double share = steps[k] > steps[k - 1]
                    ? Vectors.clamp((at[i] - steps[k - 1]) / (steps[k] - steps[k - 1]), 0, 1)
                    : 1;
            curve[i] = values[k - 1] * (1 - share) + values[k] * share;
        }
        return curve;
    }
}
