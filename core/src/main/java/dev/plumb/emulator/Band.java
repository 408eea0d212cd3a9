package dev.plumb.emulator;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.ValueRange;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** A quantity at each of some draws: its prediction, and how low and how high the emulator's error lets it be. */
record Band(double[] lower, double[] centre, double[] upper) {
    static Band exact(double[] values) {
        return new Band(values, values, values);
    }

    /** A function of the whole band that rises with every value. */
    Estimate map(ToDoubleFunction<double[]> figure) {
        double value = figure.applyAsDouble(centre);
        return new Estimate(
                value, Math.min(value, figure.applyAsDouble(lower)), Math.max(value, figure.applyAsDouble(upper)));
    }

    /** The band within a range. */
    Band within(ValueRange range) {
        UnaryOperator<double[]> map = values -> Vectors.of(values.length, j -> range.nearest(values[j]));
        return range.limited() ? new Band(map.apply(lower), map.apply(centre), map.apply(upper)) : this;
    }

    /** The values less an origin, times a factor. */
    Band scaled(double origin, double factor) {
        UnaryOperator<double[]> map = values -> Vectors.of(values.length, j -> factor * (values[j] - origin));
        return new Band(
                map.apply(factor > 0 ? lower : upper), map.apply(centre), map.apply(factor > 0 ? upper : lower));
    }

    /** The greater, or the lesser, of two bands at each draw. */
    Band join(Band other, boolean greater) {
        BinaryOperator<double[]> join = (one, two) ->
                Vectors.of(one.length, j -> greater ? Math.max(one[j], two[j]) : Math.min(one[j], two[j]));
        return new Band(
                join.apply(lower, other.lower), join.apply(centre, other.centre), join.apply(upper, other.upper));
    }

    /** The band with each undefined value replaced. */
    Band orElse(double value) {
        UnaryOperator<double[]> map =
                values -> Vectors.of(values.length, j -> Double.isFinite(values[j]) ? values[j] : value);
        return new Band(map.apply(lower), map.apply(centre), map.apply(upper));
    }
}
