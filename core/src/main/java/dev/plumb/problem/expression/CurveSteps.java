package dev.plumb.problem.expression;

import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Writes the arithmetic of curves on to a tape, point by point. A fault is thrown as an {@link IllegalArgumentException}. */
record CurveSteps(Tape tape) {
    /** The functions that only a curve has, with the number of their arguments. */
    static final Map<String, Integer> FUNCTIONS = Map.of("integral", 1, "at", 2, "crossing", 2, "between", 3);

    /** An operation at each point that all the curves among its operands have. */
    Term each(ToIntFunction<int[]> operation, List<Term> operands) {
        Optional<Axis> shared =
                operands.stream().flatMap(term -> term.axis().stream()).reduce(CurveSteps::overlap);
        List<Term> terms = operands.stream()
                .map(term -> shared.map(axis -> on(axis, term)).orElse(term))
                .toList();
        IntUnaryOperator at = point -> operation.applyAsInt(
                terms.stream().mapToInt(term -> term.step(point)).toArray());
        return shared.map(axis -> folded(Term.along(axis, at))).orElseGet(() -> Term.of(at.applyAsInt(0)));
    }

    /** A curve of its axis alone is worked out once, and not in every run. */
    private Term folded(Term curve) {
        if (!Arrays.stream(curve.steps()).allMatch(tape::isConstant)) {
            return curve;
        }
        double[] values = values(curve);
        return Term.along(curve.axis().orElseThrow(), point -> tape.constant(values[point]));
    }

    private double[] values(Term constant) {
        double[] values = new double[constant.steps().length];
        new Program(tape, constant.steps()).run(new double[0], values);
        return values;
    }

    private static Axis overlap(Axis one, Axis other) {
        if (!one.name().equals(other.name())) {
            throw new IllegalArgumentException("curves along " + Text.quote(one.name()) + " and along "
                    + Text.quote(other.name()) + " cannot be combined; make a number of one, as with max or at");
        }
        double from = Math.max(one.first(), other.first());
        double to = Math.min(one.last(), other.last());
        if (!(from < to)) {
            throw new IllegalArgumentException("two stretches of " + Text.quote(one.name()) + " do not overlap");
        }
        return one.hasPointsOf(other) ? one : one.between(from, to);
    }

    private Term on(Axis axis, Term term) {
        return term.axis().filter(own -> !own.hasPointsOf(axis)).isEmpty()
                ? term
                : Term.along(axis, point -> at(term, axis.at()[point]));
    }

    /** One of {@link #FUNCTIONS}, or max or min of one curve. */
    Term call(String name, List<Term> arguments) {
        Term curve = arguments.get(0);
        Axis axis = curve.axis()
                .orElseThrow(() -> new IllegalArgumentException(name
                        + (FUNCTIONS.containsKey(name) ? " needs a curve first" : " takes 2 arguments or one curve")
                        + ", not one number; an output that is a curve is named under curves"));
        if (arguments.stream().skip(1).anyMatch(term -> term.axis().isPresent())) {
            throw new IllegalArgumentException(name + " needs a number after its curve, not another curve");
        }
        return switch (name) {
            case "integral" -> Term.of(integral(curve, axis));
            case "crossing" -> Term.of(crossing(curve, axis, arguments.get(1).step(0)));
            case "at" ->
                Term.of(
                        tape.isConstant(arguments.get(1).step(0))
                                ? at(curve, place(axis, arguments.get(1)))
                                : atMoving(curve, axis, arguments.get(1).step(0)));
            case "between" -> between(curve, axis, place(axis, arguments.get(1)), place(axis, arguments.get(2)));
            default ->
                Term.of(Arrays.stream(curve.steps())
                        .reduce((one, other) -> tape.apply(Objects.requireNonNull(Op.FUNCTIONS.get(name)), one, other))
                        .orElseThrow());
        };
    }

    private double place(Axis axis, Term term) {
        if (!tape.isConstant(term.step(0))) {
            throw new IllegalArgumentException("the ends of a stretch must be fixed numbers");
        }
        double[] value = values(term);
        if (!(value[0] >= axis.first() && value[0] <= axis.last())) {
            throw new IllegalArgumentException(
                    Text.exact(value[0]) + " is off the curve, whose " + Text.quote(axis.name()) + " runs from "
                            + Text.exact(axis.first()) + " to " + Text.exact(axis.last()));
        }
        return value[0];
    }

    private Term between(Term curve, Axis axis, double from, double to) {
        if (!(from < to)) {
            throw new IllegalArgumentException("a stretch must end above its start");
        }
        return on(axis.between(from, to), curve);
    }

    private int scaled(double factor, int step) {
        return tape.apply(Op.MULTIPLY, tape.constant(factor), step);
    }

    private int integral(Term curve, Axis axis) {
        double[] weights = axis.weights();
        return IntStream.range(0, weights.length)
                .map(i -> scaled(weights[i], curve.step(i)))
                .reduce((sum, term) -> tape.apply(Op.ADD, sum, term))
                .orElseThrow();
    }

    private int at(Term curve, double place) {
        double[] at = curve.axis().orElseThrow().at();
        int i = curve.axis().orElseThrow().stepAt(place);
        double share = (place - at[i]) / (at[i + 1] - at[i]);
        return share == 0 || share == 1
                ? curve.step(i + (int) share)
                : tape.apply(Op.ADD, scaled(1 - share, curve.step(i)), scaled(share, curve.step(i + 1)));
    }

    /** At a place that differs between runs; NaN off the axis. */
    private int atMoving(Term curve, Axis axis, int place) {
        int value = tape.constant(Double.NaN);
        for (int i = axis.size() - 2; i >= 0; i--) {
            int share = scaled(
                    1 / (axis.at()[i + 1] - axis.at()[i]), tape.apply(Op.SUBTRACT, place, tape.constant(axis.at()[i])));
            int line = tape.apply(
                    Op.ADD,
                    curve.step(i),
                    tape.apply(Op.MULTIPLY, share, tape.apply(Op.SUBTRACT, curve.step(i + 1), curve.step(i))));
            value = tape.apply(Op.IF, tape.apply(Op.ATMOST, place, tape.constant(axis.at()[i + 1])), line, value);
        }
        return tape.apply(
                Op.IF, tape.apply(Op.BELOW, place, tape.constant(axis.first())), tape.constant(Double.NaN), value);
    }

    /** Where a curve first reaches a level, from either side; NaN if it never does. */
    private int crossing(Term curve, Axis axis, int level) {
        int zero = tape.constant(0);
        int place = tape.constant(Double.NaN);
        for (int i = axis.size() - 2; i >= 0; i--) {
            int before = tape.apply(Op.SUBTRACT, curve.step(i), level);
            int after = tape.apply(Op.SUBTRACT, curve.step(i + 1), level);
            int share = tape.apply(
                    Op.IF, before, tape.apply(Op.DIVIDE, before, tape.apply(Op.SUBTRACT, before, after)), zero);
            place = tape.apply(
                    Op.IF,
                    tape.apply(Op.ATMOST, tape.apply(Op.MULTIPLY, tape.apply(Op.SIGN, before), after), zero),
                    tape.apply(Op.ADD, tape.constant(axis.at()[i]), scaled(axis.at()[i + 1] - axis.at()[i], share)),
                    place);
        }
        return place;
    }
}
