package dev.plumb.problem.expression;

import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** What a part of a formula stands for: one step of a tape, or for a curve one at each point of its axis. */
record Term(Optional<Axis> axis, int[] steps) {
    static Term of(int step) {
        return new Term(Optional.empty(), new int[] {step});
    }

    static Term along(Axis axis, IntUnaryOperator stepAt) {
        return new Term(
                Optional.of(axis), IntStream.range(0, axis.size()).map(stepAt).toArray());
    }

    /** A number is the same at every point. */
    int step(int point) {
        return steps[axis.isPresent() ? point : 0];
    }
}
