package dev.plumb.problem.expression;

import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** A straight-line program. A step is known by its index and refers only to earlier steps; equal steps are shared. */
final class Tape {
    /** The highest power that is written as products; heuristic. */
    private static final int MAX_EXPANDED_POWER = 16;

    /** For INPUT the value is the input's index, for CONSTANT the number, and for LOOKUP where its entries begin. */
    record Step(Op op, List<Integer> operands, double value) {}

    private final List<Step> steps = new ArrayList<>();
    private final BitSet varying = new BitSet();
    private final Map<Step, Integer> known = new HashMap<>();

    private final Map<List<Double>, Integer> starts = new HashMap<>();
    private double[] table = {};

    Step get(int index) {
        return steps.get(index);
    }

    int size() {
        return steps.size();
    }

    /** Whether a step rests on no input. */
    boolean isConstant(int index) {
        return !varying.get(index);
    }

    int input(int index) {
        return add(new Step(Op.INPUT, List.of(), index));
    }

    int constant(double value) {
        return add(new Step(Op.CONSTANT, List.of(), value));
    }

    int apply(Op op, int... operands) {
        return add(new Step(op, Arrays.stream(operands).boxed().toList(), 0));
    }

    /** The entry for a label's code. */
    int lookup(int code, double[] entries) {
        int from = starts.computeIfAbsent(Vectors.key(entries), key -> {
            table = DoubleStream.concat(Arrays.stream(table), Arrays.stream(entries))
                    .toArray();
            return table.length - entries.length;
        });
        return add(new Step(Op.LOOKUP, List.of(code, constant(entries.length)), from));
    }

    /** The entries of every lookup. */
    double[] table() {
        return table;
    }

    /** Small whole powers become products, which are many times faster than Math.pow. */
    int power(int base, int exponent) {
        double value = get(exponent).value();
        if (get(exponent).op() != Op.CONSTANT || value != Math.rint(value) || value < 1 || value > MAX_EXPANDED_POWER) {
            return apply(Op.POWER, base, exponent);
        }
        if (value == 1) {
            return base;
        }
        int half = power(base, constant(Math.floor(value / 2)));
        int square = apply(Op.MULTIPLY, half, half);
        return value % 2 == 0 ? square : apply(Op.MULTIPLY, square, base);
    }

    private int add(Step step) {
        return known.computeIfAbsent(step, key -> {
            varying.set(
                    steps.size(),
                    step.op() == Op.INPUT || step.operands().stream().anyMatch(varying::get));
            steps.add(step);
            return steps.size() - 1;
        });
    }
}
