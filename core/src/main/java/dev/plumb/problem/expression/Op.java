package dev.plumb.problem.expression;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The steps that a formula is made of. Each is a static method of {@link Arithmetic}, and there are no others. */
enum Op {
    INPUT(0),
    CONSTANT(0),
    ADD(2),
    SUBTRACT(2),
    MULTIPLY(2),
    DIVIDE(2),
    POWER(2),
    NEGATE(1),
    BELOW(2),
    ATMOST(2),
    EQUAL(2),
    UNEQUAL(2),
    SIGN(1),
    CHAIN(2),
    LOOKUP(2),
    // From here on, the functions that a formula may name.
    SIN(1),
    COS(1),
    TAN(1),
    ASIN(1),
    ACOS(1),
    ATAN(1),
    TANH(1),
    EXP(1),
    LOG(1),
    SQRT(1),
    ABS(1),
    FLOOR(1),
    MIN(2),
    MAX(2),
    IF(3);

    static final Map<String, Op> FUNCTIONS = Arrays.stream(values())
            .filter(op -> op.compareTo(SIN) >= 0)
            .collect(Collectors.toMap(Op::word, op -> op, (a, b) -> a, TreeMap::new));

    final int arity;

    Op(int arity) {
        this.arity = arity;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
