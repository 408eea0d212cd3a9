package dev.plumb.problem;

import dev.plumb.numeric.Vectors;
import java.io.Serializable;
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
 */
public record Variable(
        String name, double lower, double upper, double start, boolean integer, double[] values, List<String> labels)
        implements Serializable {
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
        labels = List.copyOf(labels);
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
        return new Variable(name, lower, upper, value, integer, values, labels);
    }

    /** This variable limited to the allowed values that pass a test. Empty if none does. */
    public Optional<Variable> keeping(DoublePredicate test) {
        double[] kept = Arrays.stream(values).filter(test).toArray();
        return kept.length == 0
                ? Optional.empty()
                : Optional.of(new Variable(name, kept[0], kept[kept.length - 1], Double.NaN, false, kept, labels));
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
                : Optional.of(
                        new Variable(name, least, most, Vectors.clamp(start, least, most), integer, values, labels));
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

    /** Maps [0, 1] on to the variable, giving each discrete value an equal share. */
    public double fromUnit(double unit) {
        double share = Vectors.clamp(unit, 0, 1);
        if (!discrete()) {
            return share == 1 ? upper : Math.min(upper, lower + share * (upper - lower));
        }
        double index = Math.min(choices() - 1, Math.floor(share * choices()));
        return values.length > 0 ? values[(int) index] : lower + index;
    }

    /** The position in [0, 1] of the allowed value nearest to this one. */
    public double toUnit(double value) {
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

    private int nearestIndex(double value) {
        return Vectors.argMin(Vectors.of(values.length, i -> Math.abs(values[i] - value)));
    }

    /** A value as the user knows it: a category's name, or the number. */
    public Object shown(double value) {
        return categorical() ? labels.get((int) value) : value;
    }
}
