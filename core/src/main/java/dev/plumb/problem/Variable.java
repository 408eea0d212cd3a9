package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;

/**
 * A design variable.
 *
 * @param start where a local search begins, or NaN for the middle
 * @param values the only values allowed, ascending; empty for a range
 * @param labels for a category, the name of each value 0, 1, ...; otherwise empty
 * @param log whether it is planned, searched and fitted on a logarithmic scale
 */
public record Variable(
        String name,
        double lower,
        double upper,
        double start,
        boolean integer,
        double[] values,
        List<String> labels,
        boolean log,
        @Internal Traits traits)
        implements Serializable {
    /** The most values that a step may leave; heuristic. */
    private static final int MAX_STEPS = 1_000_000;

    /** Up to this many listed values are spaced evenly, even on a log scale; heuristic. */
    private static final int FEW_VALUES = 16;

    @Internal
    public Variable {
        if (!Double.isFinite(upper - lower)) {
            throw new InputException(
                    "the bounds of " + Text.quote(name) + " must be finite, not " + lower + " and " + upper);
        }
        if (lower > upper) {
            throw new InputException("the lower bound of " + Text.quote(name) + ", " + Text.exact(lower)
                    + ", is above its upper bound, " + Text.exact(upper));
        }
        if (start < lower || start > upper) {
            throw new InputException(
                    "the start of " + Text.quote(name) + ", " + Text.exact(start) + ", is outside its bounds");
        }
        if (integer) {
            lower = Math.ceil(lower) + 0.0;
            upper = Math.floor(upper);
            if (lower > upper) {
                throw new InputException("no whole number lies within the bounds of " + Text.quote(name));
            }
        }
        if (log && !(lower > 0)) {
            throw new InputException(Text.quote(name) + " is on a log scale, so its lower bound must be above 0, not "
                    + Text.exact(lower) + "; raise it, or use scale: linear");
        }
        labels = List.copyOf(labels);
    }

    public Variable(
            String name,
            double lower,
            double upper,
            double start,
            boolean integer,
            double[] values,
            List<String> labels,
            boolean log) {
        this(name, lower, upper, start, integer, values, labels, log, Traits.PLAIN);
    }

    public Variable(
            String name,
            double lower,
            double upper,
            double start,
            boolean integer,
            double[] values,
            List<String> labels) {
        this(name, lower, upper, start, integer, values, labels, false);
    }

    /** The lower bound, and each whole number of steps above it up to the upper one. */
    public static Variable stepped(String name, double lower, double upper, double step) {
        between(name, lower, upper);
        InputException.require(
                step > 0 && Double.isFinite(step) && (upper - lower) / step <= MAX_STEPS,
                "the step of " + Text.quote(name),
                "positive, and at least a millionth of its range",
                step);
        BigDecimal first = BigDecimal.valueOf(lower);
        BigDecimal stride = BigDecimal.valueOf(step);
        // Decimal arithmetic gives 0.3 and not 0.30000000000000004.
        int steps = BigDecimal.valueOf(upper)
                .subtract(first)
                .divideToIntegralValue(stride)
                .intValue();
        return oneOf(
                name,
                Vectors.of(
                        steps + 1,
                        i -> first.add(stride.multiply(BigDecimal.valueOf(i))).doubleValue()));
    }

    /** This variable on a logarithmic scale. */
    public Variable onLogScale() {
        return new Variable(name, lower, upper, start, integer, values, labels, true, traits);
    }

    public static Variable between(String name, double lower, double upper) {
        return new Variable(name, lower, upper, Double.NaN, false, new double[0], List.of());
    }

    public static Variable integer(String name, double lower, double upper) {
        return new Variable(name, lower, upper, Double.NaN, true, new double[0], List.of());
    }

    public static Variable oneOf(String name, double... values) {
        if (values.length == 0) {
            throw new InputException(Text.quote(name) + " has no values to choose from");
        }
        double[] sorted = Vectors.distinct(values);
        return new Variable(name, sorted[0], sorted[sorted.length - 1], Double.NaN, false, sorted, List.of());
    }

    /** A choice among names, coded 0, 1, ... in a design. */
    public static Variable category(String name, List<String> labels) {
        return new Variable(name, 0, labels.size() - 1.0, Double.NaN, false, Vectors.of(labels.size(), i -> i), labels);
    }

    public Variable startingAt(double value) {
        return new Variable(name, lower, upper, value, integer, values, labels, log, traits);
    }

    /** This variable limited to the allowed values that pass a test. Empty if none does. */
    public Optional<Variable> keeping(DoublePredicate test) {
        double[] kept = Arrays.stream(values).filter(test).toArray();
        return kept.length == 0
                ? Optional.empty()
                : Optional.of(new Variable(
                        name, kept[0], kept[kept.length - 1], Double.NaN, false, kept, labels, log, traits));
    }

    /** This variable limited to a range. Empty if nothing is left. */
    public Optional<Variable> within(double from, double to) {
        if (values.length > 0) {
            return keeping(value -> value >= from && value <= to);
        }
        double least = Math.max(lower, integer ? Math.ceil(from) : from);
        double most = Math.min(upper, integer ? Math.floor(to) : to);
        return least > most
                ? Optional.empty()
                : Optional.of(new Variable(
                        name, least, most, Vectors.clamp(start, least, most), integer, values, labels, log, traits));
    }

    @Internal
    public Variable with(Traits other) {
        return new Variable(name, lower, upper, start, integer, values, labels, log, other);
    }

    /** Whether it is a design variable proper, and not a case, an interval or a fidelity. */
    @Internal
    public boolean isChosen() {
        return traits.role() == Traits.Role.CHOSEN;
    }

    /** This variable held at one of its values. */
    @Internal
    public Variable heldAt(double value) {
        return within(value, value).orElseThrow();
    }

    public boolean fixed() {
        return lower == upper;
    }

    public boolean discrete() {
        return integer || values.length > 0;
    }

    public boolean categorical() {
        return !labels.isEmpty();
    }

    /** How many values it can take; infinite for a range. */
    public double choices() {
        return values.length > 0 ? values.length : integer || fixed() ? upper - lower + 1 : Double.POSITIVE_INFINITY;
    }

    /** Maps [0, 1] on to the variable, giving each discrete value an equal share unless the scale is logarithmic. */
    public double fromUnit(double unit) {
        double share = Vectors.clamp(unit, 0, 1);
        if (spacedByLogs()) {
            return share == 1 ? upper : snap(lower * Math.exp(share * Math.log(upper / lower)));
        }
        if (!discrete()) {
            return share == 1 ? upper : Math.min(upper, lower + share * (upper - lower));
        }
        double index = Math.min(choices() - 1, Math.floor(share * choices()));
        return values.length > 0 ? values[(int) index] : lower + index;
    }

    /** The position in [0, 1] of the allowed value nearest to this one. */
    public double toUnit(double value) {
        if (spacedByLogs()) {
            return Math.log(snap(value) / lower) / Math.log(upper / lower);
        }
        if (discrete()) {
            double index = values.length > 0 ? nearestIndex(value) : snap(value) - lower;
            return (index + 0.5) / choices();
        }
        return fixed() ? 0.5 : (snap(value) - lower) / (upper - lower);
    }

    /** The nearest allowed value. */
    public double snap(double value) {
        return values.length > 0
                ? values[nearestIndex(value)]
                : Vectors.clamp(integer ? Math.rint(value) + 0.0 : value, lower, upper);
    }

    private boolean spacedByLogs() {
        return log && !fixed() && choices() > FEW_VALUES;
    }

    /** How fast the value rises with its position in [0, 1], at a value. */
    @Internal
    public double slope(double value) {
        return spacedByLogs() ? value * Math.log(upper / lower) : upper - lower;
    }

    /** A value moved by a small share of the range, up or down, but not past a bound. */
    @Internal
    public double nudged(double value, double share) {
        return Vectors.clamp(value + share * slope(value), Math.min(lower, value), Math.max(upper, value));
    }

    private int nearestIndex(double value) {
        int found = Arrays.binarySearch(values, value);
        int above = Math.min(values.length - 1, found >= 0 ? found : -found - 1);
        return above > 0 && !(values[above] - value < value - values[above - 1]) ? above - 1 : above;
    }

    /** A value as the user knows it: a category's name, or the number. */
    public Object shown(double value) {
        return categorical() ? labels.get((int) value) : value;
    }

    /** The range with every value between its bounds allowed. */
    @Internal
    public Variable relaxed() {
        return new Variable(name, lower, upper, Double.NaN, false, new double[0], List.of(), log);
    }

    /** A discrete variable's next value above (1) or below (-1) one of its values; the same at a bound. */
    @Internal
    public double next(double value, int side) {
        return values.length > 0
                ? values[(int) Vectors.clamp(nearestIndex(value) + side, 0, values.length - 1)]
                : snap(value + side);
    }
}
