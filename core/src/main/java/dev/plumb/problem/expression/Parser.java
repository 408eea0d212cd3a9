package dev.plumb.problem.expression;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads one formula on to a tape, by recursive descent. ^ binds tighter than a sign and groups to the right. */
final class Parser {
    /** The most characters in one formula; heuristic. */
    static final int MAX_LENGTH = 20_000;

    /** The deepest nesting, which keeps the recursion within the stack; heuristic. */
    static final int MAX_DEPTH = 100;

    static final Pattern TOKEN = Pattern.compile(
            "(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|[\\p{L}_][\\p{L}\\p{N}_]*|`(``|[^`])*+`|⟦[^⟧]*+⟧|[<>=!]=|\\*\\*|\\S");

    private final String formula;
    private final String text;
    private final Tape tape;
    private final CurveSteps curves;
    private final Map<String, Term> names;
    private final boolean shapesKnown;
    private final Matcher tokens;
    private String token = "";
    private int at;
    private int depth;

    private Parser(String formula, String text, Tape tape, Map<String, Term> names, boolean shapesKnown) {
        this.curves = new CurveSteps(tape);
        this.shapesKnown = shapesKnown;
        this.formula = formula;
        this.text = text;
        this.tape = tape;
        this.names = names;
        this.tokens = TOKEN.matcher(text);
    }

    /**
     * The value of the named formula, which may use the given names.
     *
     * @param shapesKnown if not, any name may be a curve, and a function of curves gives NaN
     */
    static Term parse(String formula, String text, Tape tape, Map<String, Term> names, boolean shapesKnown) {
        if (Text.bare(text).length() > MAX_LENGTH) {
            throw new InputException("the formula " + Text.quote(formula) + " has " + text.length()
                    + " characters, past the limit of " + MAX_LENGTH + "; split it into named parts");
        }
        Parser parser = new Parser(formula, text, tape, names, shapesKnown);
        parser.advance();
        Term result = parser.comparison();
        if (!parser.token.isEmpty()) {
            throw parser.unexpected("an operator");
        }
        return result;
    }

    private Term checked(int position, Supplier<Term> work) {
        try {
            return work.get();
        } catch (IllegalArgumentException e) {
            throw error(position, String.valueOf(e.getMessage()));
        }
    }

    private Term apply(Op op, Term... operands) {
        return checked(
                at,
                () -> curves.each(
                        steps -> op == Op.POWER ? tape.power(steps[0], steps[1]) : tape.apply(op, steps),
                        List.of(operands)));
    }

    private Term comparison() {
        Term left = sum();
        String relation = token;
        if (!Set.of("<", "<=", ">", ">=", "==", "!=").contains(relation)) {
            return left;
        }
        advance();
        Term right = sum();
        Op op = relation.equals("==")
                ? Op.EQUAL
                : relation.equals("!=") ? Op.UNEQUAL : relation.length() == 1 ? Op.BELOW : Op.ATMOST;
        return relation.startsWith(">") ? apply(op, right, left) : apply(op, left, right);
    }

    private Term sum() {
        Term value = product();
        while (token.equals("+") || token.equals("-")) {
            value = apply(advance().equals("+") ? Op.ADD : Op.SUBTRACT, value, product());
        }
        return value;
    }

    private Term product() {
        Term value = signed();
        while (token.equals("*") || token.equals("/")) {
            value = apply(advance().equals("*") ? Op.MULTIPLY : Op.DIVIDE, value, signed());
        }
        return value;
    }

    private Term signed() {
        if (++depth > MAX_DEPTH) {
            throw error(at, "nesting is deeper than the limit of " + MAX_DEPTH + "; split it into named parts");
        }
        Term value;
        if (take("-")) {
            value = apply(Op.NEGATE, signed());
        } else if (take("+")) {
            value = signed();
        } else {
            value = primary();
            if (take("^") || take("**")) {
                value = apply(Op.POWER, value, signed());
            }
        }
        depth--;
        return value;
    }

    private Term primary() {
        if (take("(")) {
            Term value = comparison();
            expect(")");
            return value;
        }
        int start = at;
        if (token.matches("\\.?\\d.*")) {
            double value = Double.parseDouble(advance());
            if (Double.isInfinite(value)) {
                throw error(start, "the number is too large");
            }
            return Term.of(tape.constant(value));
        }
        if (!isName(token)) {
            throw unexpected("a number, a name or '('");
        }
        String name = unquoted(advance());
        if (take("(")) {
            return call(name, start);
        }
        return token.startsWith("⟦") ? bound(advance(), start) : named(name, start);
    }

    /** A constant's value, or a category and a value for each of its labels, as {@link Formula#bound} writes them. */
    private Term bound(String binding, int start) {
        int colon = binding.lastIndexOf(':');
        return checked(start, () -> {
            double[] values = Arrays.stream(binding.substring(Math.max(1, colon + 1), Math.max(1, binding.length() - 1))
                            .split(" ", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            return Term.of(
                    colon < 0
                            ? tape.constant(values[0])
                            : tape.lookup(
                                    named(unquoted(binding.substring(1, colon)), start)
                                            .step(0),
                                    values));
        });
    }

    private Term named(String name, int start) {
        Term known = names.get(name);
        if (known == null && !name.equals("pi")) {
            throw error(
                    start,
                    Text.quote(name) + " is not an input or an earlier formula; " + Text.suggest(name, names.keySet()));
        }
        return known == null ? Term.of(tape.constant(Math.PI)) : known;
    }

    static boolean isName(String token) {
        return token.matches("(?s)[\\p{L}_].*|`.+`");
    }

    static String unquoted(String token) {
        return token.startsWith("`") ? token.substring(1, token.length() - 1).replace("``", "`") : token;
    }

    private Term call(String name, int start) {
        Op op = Op.FUNCTIONS.get(name);
        if (op == null && !CurveSteps.FUNCTIONS.containsKey(name)) {
            throw error(
                    start,
                    Text.quote(name) + " is not a function; "
                            + Text.suggest(
                                    name,
                                    Stream.concat(
                                                    Op.FUNCTIONS.keySet().stream(),
                                                    CurveSteps.FUNCTIONS.keySet().stream())
                                            .sorted()
                                            .toList())
                            + " (put a name that has brackets in `backticks`)");
        }
        List<Term> arguments = new ArrayList<>();
        do {
            arguments.add(comparison());
        } while (take(","));
        expect(")");
        boolean extreme = op == Op.MIN || op == Op.MAX;
        int arity = op != null ? op.arity : CurveSteps.FUNCTIONS.getOrDefault(name, 0);
        if (arguments.size() != arity && !extreme) {
            throw error(
                    start,
                    name + " takes " + arity + " argument" + (arity > 1 ? "s" : "") + ", not " + arguments.size());
        }
        if (op == null || (extreme && arguments.size() == 1)) {
            return shapesKnown
                    ? checked(start, () -> curves.call(name, arguments))
                    : Term.of(tape.constant(Double.NaN));
        }
        return extreme
                ? arguments.stream()
                        .reduce((one, other) -> apply(op, one, other))
                        .orElseThrow()
                : apply(op, arguments.toArray(Term[]::new));
    }

    /** Moves on, and returns the token that it leaves. */
    private String advance() {
        String left = token;
        boolean found = tokens.find();
        token = found ? tokens.group() : "";
        at = found ? tokens.start() : text.length();
        return left;
    }

    private boolean take(String wanted) {
        boolean found = token.equals(wanted);
        if (found) {
            advance();
        }
        return found;
    }

    private void expect(String wanted) {
        if (!take(wanted)) {
            throw unexpected("'" + wanted + "'");
        }
    }

    private InputException unexpected(String wanted) {
        return error(at, "expected " + wanted + " but found " + (token.isEmpty() ? "the end" : Text.quote(token)));
    }

    private InputException error(int place, String problem) {
        int position = Text.bare(text.substring(0, place)).length();
        String shown = Text.bare(text);
        String near = shown.substring(Math.max(0, position - 20), position) + ">>>"
                + shown.substring(position, Math.min(shown.length(), position + 20));
        return new InputException("the formula " + Text.quote(formula) + ", character " + (position + 1) + " ("
                + Text.quote(near) + "): " + problem);
    }
}
