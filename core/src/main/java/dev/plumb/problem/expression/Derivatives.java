package dev.plumb.problem.expression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Exact gradients by reverse-mode automatic differentiation: the steps that compute them are appended to the tape. At a
 * kink, one side's slope is taken.
 *
 * <p>See A. Griewank and A. Walther, Evaluating Derivatives, 2nd edition, SIAM, 2008.
 */
final class Derivatives {
    private final Tape tape;

    private Derivatives(Tape tape) {
        this.tape = tape;
    }

    /** The steps that hold one step's derivative by each input. */
    static int[] of(Tape tape, int result, int inputs) {
        Derivatives rules = new Derivatives(tape);
        Map<Integer, Integer> adjoints = new HashMap<>(Map.of(result, tape.constant(1)));
        for (int index = result; index >= 0; index--) {
            Integer adjoint = adjoints.get(index);
            List<Integer> operands = tape.get(index).operands();
            for (int k = 0; adjoint != null && k < operands.size(); k++) {
                adjoints.merge(
                        operands.get(k),
                        tape.apply(Op.CHAIN, adjoint, rules.partial(index, k)),
                        (sum, term) -> tape.apply(Op.ADD, sum, term));
            }
        }
        return IntStream.range(0, inputs)
                .map(k -> adjoints.getOrDefault(tape.input(k), tape.constant(0)))
                .toArray();
    }

    /** A step's derivative by one of its operands. */
    private int partial(int self, int operand) {
        Tape.Step step = tape.get(self);
        int a = step.operands().get(0);
        int b = step.operands().get(Math.min(1, step.operands().size() - 1));
        int one = tape.constant(1);
        int zero = tape.constant(0);
        boolean first = operand == 0;
        return switch (step.op()) {
            case ADD -> one;
            case SUBTRACT -> first ? one : tape.constant(-1);
            case NEGATE -> tape.constant(-1);
            case MULTIPLY, CHAIN -> first ? b : a;
            case DIVIDE -> tape.apply(Op.DIVIDE, first ? one : tape.apply(Op.NEGATE, self), b);
            case POWER ->
                first
                        ? tape.apply(Op.CHAIN, b, tape.apply(Op.POWER, a, tape.apply(Op.SUBTRACT, b, one)))
                        : tape.apply(Op.CHAIN, self, tape.apply(Op.LOG, a));
            case SIN -> tape.apply(Op.COS, a);
            case COS -> tape.apply(Op.NEGATE, tape.apply(Op.SIN, a));
            case TAN -> tape.apply(Op.ADD, one, square(self));
            case ASIN, ACOS ->
                tape.apply(
                        Op.DIVIDE,
                        tape.constant(step.op() == Op.ASIN ? 1 : -1),
                        tape.apply(Op.SQRT, tape.apply(Op.SUBTRACT, one, square(a))));
            case ATAN -> tape.apply(Op.DIVIDE, one, tape.apply(Op.ADD, one, square(a)));
            case TANH -> tape.apply(Op.SUBTRACT, one, square(self));
            case EXP -> self;
            case LOG -> tape.apply(Op.DIVIDE, one, a);
            case SQRT -> tape.apply(Op.DIVIDE, tape.constant(0.5), self);
            case ABS -> tape.apply(Op.SIGN, a);
            case MIN, MAX -> tape.apply(first ? Op.EQUAL : Op.UNEQUAL, self, a);
            case IF -> first ? zero : tape.apply(operand == 1 ? Op.UNEQUAL : Op.EQUAL, a, zero);
            case INPUT, CONSTANT, BELOW, ATMOST, EQUAL, UNEQUAL, SIGN, FLOOR, LOOKUP -> zero;
        };
    }

    private int square(int step) {
        return tape.apply(Op.MULTIPLY, step, step);
    }
}
