package dev.plumb.emulator;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A quantity at each of some draws: its prediction, and how low and how high the emulator's error lets it be. */
record Band(double[] lower, double[] centre, double[] upper) {
    static Band exact(double[] values) {
        return new Band(values, values, values);
    }

    /** A function of the whole band that rises with every value. */
    Estimate map(ToDoubleFunction<double[]> figure) {
        double value = figure.applyAsDouble(centre);
        return lower == centre && upper == centre
                ? Estimate.exact(value)
                : new Estimate(
                        value,
                        Math.min(value, figure.applyAsDouble(lower)),
                        Math.max(value, figure.applyAsDouble(upper)));
    }

    /** Each of some equal stretches of it, in order. */
    Stream<Band> split(int parts) {
        int size = centre.length / parts;
        return IntStream.range(0, parts).mapToObj(i -> {
            UnaryOperator<double[]> part = values -> Arrays.copyOfRange(values, i * size, (i + 1) * size);
            return new Band(part.apply(lower), part.apply(centre), part.apply(upper));
        });
    }

    /** The band through a function that never falls. */
    Band through(DoubleUnaryOperator function) {
        UnaryOperator<double[]> map = values -> Vectors.of(values.length, j -> function.applyAsDouble(values[j]));
        return new Band(map.apply(lower), map.apply(centre), map.apply(upper));
    }

    /** The values less an origin, times a factor. */
    Band scaled(double origin, double factor) {
        UnaryOperator<double[]> map = values -> Vectors.of(values.length, j -> factor * (values[j] - origin));
        return new Band(
                map.apply(factor > 0 ? lower : upper), map.apply(centre), map.apply(factor > 0 ? upper : lower));
    }

    /** The same centre, with ends this many times as far from it. */
    Band widened(double factor) {
        UnaryOperator<double[]> map = end -> Vectors.of(end.length, j -> centre[j] + factor * (end[j] - centre[j]));
        return new Band(map.apply(lower), centre, map.apply(upper));
    }

    /** How far each value is inside a stretch, in some unit; 1 if the stretch has no ends. */
    Band inside(OutputLevels.Stretch stretch, double unit) {
        return Stream.of(-1, 1)
                .filter(side -> Double.isFinite(side < 0 ? stretch.lower() : stretch.upper()))
                .map(side -> scaled(side < 0 ? stretch.lower() : stretch.upper(), -side / unit))
                .reduce((one, other) -> one.join(other, false))
                .orElseGet(() -> through(value -> 1));
    }

    /** A band of one sign, which may have the other wherever some values are above zero. */
    Band inDoubtWhere(double[] values) {
        return new Band(
                Vectors.of(values.length, j -> Math.min(lower[j], -values[j])),
                centre,
                Vectors.of(values.length, j -> Math.max(upper[j], values[j])));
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
