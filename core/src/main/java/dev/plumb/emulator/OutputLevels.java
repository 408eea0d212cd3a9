package dev.plumb.emulator;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Relation;
import dev.plumb.problem.ValueRange;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;

/**
 * The values that an output can take. Behind it lies a smooth function, which is rounded to a step and then clipped to a
 * range. A pass or fail is rounded and clipped to two values.
 *
 * @param origin any one of the levels
 * @param step between levels; zero if it is not rounded
 */
public record OutputLevels(ValueRange range, double origin, double step) implements Serializable {
    public static final OutputLevels ANY = new OutputLevels(ValueRange.ANY, 0, 0);

    /** Values on a step with more levels than this between their ends count as continuous; heuristic. */
    private static final int MAX_LEVELS = 60;

    /** Values lie on a step to within this share of it. */
    private static final double ON_STEP = 1e-6;

    /** A level is rounded to this many digits. */
    private static final int DIGITS = 12;

    /** The thresholds on each side of a value that {@link #blurred} sums over. */
    private static final int NEAR_LEVELS = 4;

    /**
     * A stretch of the smooth function.
     *
     * @param lower may be infinite, as may {@code upper}
     */
    record Stretch(double lower, double upper) {}

    /** What some values suggest: a step, if it leaves ties, or else a clip at each end that several share. */
    static OutputLevels suggestedBy(double[] values) {
        double[] distinct = Vectors.distinct(values);
        double least = distinct[0];
        double most = distinct[distinct.length - 1];
        double gap = Vectors.min(Vectors.of(distinct.length - 1, k -> distinct[k + 1] - distinct[k]));
        if (distinct.length == 1) {
            return new OutputLevels(ValueRange.given(least, most), least, 0);
        }
        if (distinct.length == 2 && Math.min(count(values, least), count(values, most)) > 1) {
            return new OutputLevels(inferred(least, most), least, most - least);
        }
        boolean stepped = distinct.length > 2
                && (most - least) / gap <= MAX_LEVELS
                && distinct.length < values.length
                && Arrays.stream(distinct)
                        .allMatch(value -> Math.abs(Math.IEEEremainder(value - least, gap)) <= ON_STEP * gap);
        // On a step ties are usual, so an end is a clip only if it holds more runs than the next level.
        DoubleBinaryOperator clip = (end, next) -> count(values, end) > (stepped ? 2 * count(values, next) + 1 : 1)
                ? end
                : Math.copySign(ValueRange.UNLIMITED, end - next);
        return new OutputLevels(
                inferred(
                        clip.applyAsDouble(least, distinct[1]),
                        clip.applyAsDouble(most, distinct[distinct.length - 2])),
                least,
                stepped ? gap : 0);
    }

    /** A range whose ends are only what the runs have shown. */
    private static ValueRange inferred(double least, double most) {
        return new ValueRange(least, most, 0, 0);
    }

    /** These levels, with only the ends of which something is true. */
    OutputLevels keeping(DoublePredicate end) {
        return new OutputLevels(
                inferred(
                        end.test(range.least()) ? range.least() : -ValueRange.UNLIMITED,
                        end.test(range.most()) ? range.most() : ValueRange.UNLIMITED),
                origin,
                step);
    }

    boolean twoValued() {
        return step > 0 && range.most() - range.least() == step;
    }

    /**
     * The runs at an end that a threshold lies beyond, if that end was only inferred. A level beyond it may simply not have
     * come up yet, as with a count that has so far been 0 or 1.
     */
    Optional<Stretch> doubtful(double threshold) {
        boolean inferred = (threshold < range.least() && range.leastFirmness() == 0)
                || (threshold > range.most() && range.mostFirmness() == 0);
        return inferred ? Optional.of(behind(range.nearest(threshold))) : Optional.empty();
    }

    private static long count(double[] values, double value) {
        return Arrays.stream(values).filter(one -> one == value).count();
    }

    /** Whether it differs from the smooth function anywhere. */
    boolean any() {
        return step > 0 || range.limited();
    }

    /** These levels, within a range that the user gave as well. */
    OutputLevels within(ValueRange given) {
        return new OutputLevels(
                new ValueRange(
                        Math.max(range.least(), given.least()),
                        Math.min(range.most(), given.most()),
                        (given.least() < range.least() ? range : given).leastFirmness(),
                        (given.most() > range.most() ? range : given).mostFirmness()),
                origin,
                step);
    }

    /** The output for a value of the smooth function. */
    double of(double smooth) {
        if (step == 0) {
            return range.nearest(smooth);
        }
        // A level such as 0.7 must come back as just that, to be compared with a bound.
        double digits = Math.pow(10, DIGITS - Math.ceil(Math.log10(Math.abs(origin) + step)));
        double level = origin + step * Math.rint((smooth - origin) / step);
        return range.nearest(Double.isFinite(level * digits) ? Math.rint(level * digits) / digits : level);
    }

    /** The mean output if the smooth function has a normal error of this size, which has a slope where {@link #of} has none. */
    double blurred(double smooth, double error) {
        if (step == 0 || !(error > 0)) {
            return of(smooth);
        }
        double level = of(smooth) - NEAR_LEVELS * step;
        double mean = range.nearest(level);
        for (int k = 0; k < 2 * NEAR_LEVELS; k++, level += step) {
            mean += (range.nearest(level + step) - range.nearest(level))
                    * Normal.cdf((smooth - level - step / 2) / error);
        }
        return mean;
    }

    /** Where the smooth function lay in a run that gave this output. */
    Stretch behind(double output) {
        double slack = ON_STEP * step;
        return new Stretch(
                output <= range.least() + slack ? Double.NEGATIVE_INFINITY : output - step / 2,
                output >= range.most() - slack ? Double.POSITIVE_INFINITY : output + step / 2);
    }

    /** Where the smooth function makes a comparison of the output hold; empty if nowhere. */
    Optional<Stretch> where(Relation relation, double threshold) {
        double place = step > 0 ? (threshold - origin) / step : 0;
        boolean onLevel = Math.abs(place - Math.rint(place)) <= ON_STEP;
        boolean beyond = range.nearest(threshold) != threshold;
        if (relation == Relation.EQUAL) {
            return Optional.of(behind(threshold))
                    .filter(stretch -> onLevel && !beyond && stretch.lower() < stretch.upper());
        }
        boolean rising = relation.sign() < 0;
        if (!relation.holds(rising ? range.most() : range.least(), threshold)) {
            return Optional.empty();
        }
        // The edge is midway between the last level that fails and the first that holds.
        double edge = relation.holds(rising ? range.least() : range.most(), threshold)
                ? relation.sign() * Double.POSITIVE_INFINITY
                : step == 0
                        ? threshold
                        : origin
                                + step
                                        * (onLevel
                                                ? Math.rint(place)
                                                        + (relation.holds(threshold, threshold) == rising ? -0.5 : 0.5)
                                                : Math.floor(place) + 0.5);
        return Optional.of(
                rising ? new Stretch(edge, Double.POSITIVE_INFINITY) : new Stretch(Double.NEGATIVE_INFINITY, edge));
    }
}
