package dev.plumb.problem;

import dev.plumb.numeric.Normal;
import dev.plumb.problem.expression.Formula;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads objectives and constraints. It finds the relations and the statistics, and leaves the arithmetic between them
 * to {@link Formula}. A name in backticks or quotes may hold any character; a doubled quote is one.
 */
final class GoalParser {
    private static final Pattern CALL =
            Pattern.compile("(?i)(?<![\\p{L}\\p{N}_.])(p|e|mean|sd|quantile|cvar|reliability)\\s*\\(");
    private static final Pattern JOINER = Pattern.compile("(?i)(?<![\\p{L}_])(and|or)\\b");
    private static final Pattern QUOTED =
            Pattern.compile("`(``|[^`])*+`|(?<![\\p{L}\\p{N}])(\"(\"\"|[^\"])*+\"|'(''|[^'])*+')");

    /** Words for the two values of a response, which a table reads as 1 and 0. */
    private static final Pattern OUTCOME = Pattern.compile("(?i)pass|fail|yes|no|true|false");

    /** Beyond this, a double cannot tell a probability from 1. */
    private static final double MAX_INDEX = 8;

    /** The deepest brackets in an event, which keeps the recursion within the stack; heuristic. */
    private static final int MAX_BRACKETS = 20;

    /** A comparison of one quantity with a number. */
    private record Comparison(Statistic quantity, Relation relation, double bound) {}

    private final String text;
    private final Predicate<String> known;
    private int at;
    private boolean inStatistic;
    private int formulas;
    private int brackets;

    /** A known name is a name even if it looks like a formula. */
    GoalParser(String text, Predicate<String> known) {
        this.text = text;
        this.known = known;
    }

    Statistic wholeStatistic() {
        Statistic statistic = side(false);
        end();
        return statistic;
    }

    Constraint wholeConstraint() {
        Comparison read = comparison();
        end();
        if (read.quantity().isIndex()) {
            InputException.require(
                    Math.abs(read.bound()) <= MAX_INDEX,
                    "the index in " + Text.quote(text),
                    "from -8 to 8",
                    read.bound());
        }
        return new Constraint(
                Text.bare(text.strip()),
                read.quantity(),
                read.relation(),
                read.quantity().isIndex() ? Normal.cdf(read.bound()) : read.bound());
    }

    /** If neither side is a number, their difference is compared with zero. */
    private Comparison comparison() {
        Statistic left = side(false);
        Relation relation = relation();
        Statistic right = side(inStatistic);
        if (relation == Relation.EQUAL
                && right.kind() == Statistic.Kind.MEAN
                && OUTCOME.matcher(right.name()).matches()
                && !known.test(right.name())) {
            return new Comparison(left, relation, right.name().matches("(?i)pass|yes|true") ? 1 : 0);
        }
        if (constant(right).isPresent()) {
            return new Comparison(left, relation, constant(right).orElseThrow());
        }
        if (constant(left).isPresent()) {
            return new Comparison(right, relation.mirrored(), constant(left).orElseThrow());
        }
        formulas++;
        List<Statistic> terms = new ArrayList<>();
        boolean plain = left.kind() == Statistic.Kind.MEAN && right.kind() == Statistic.Kind.MEAN;
        String difference = operand(left, plain, terms) + " - " + operand(right, plain, terms);
        return new Comparison(
                plain
                        ? Statistic.mean(difference).writtenAs(difference)
                        : formula(difference, terms, left.text() + " - (" + right.text() + ")"),
                relation,
                0);
    }

    /** One side of a difference, as text. */
    private String operand(Statistic side, boolean plain, List<Statistic> terms) {
        if (plain) {
            return isFormula(side.name()) ? "(" + side.name() + ")" : Formula.quoted(side.name());
        }
        if (side.kind() != Statistic.Kind.FORMULA) {
            return term(side, terms);
        }
        int first = terms.size();
        terms.addAll(side.terms());
        return "("
                + Formula.of(side.name())
                        .renamed(part ->
                                side.termIndex(part) < 0 ? part : Statistic.placeholder(first + side.termIndex(part)))
                + ")";
    }

    private static String term(Statistic statistic, List<Statistic> terms) {
        terms.add(statistic);
        return Formula.quoted(Statistic.placeholder(terms.size() - 1));
    }

    private boolean isFormula(String name) {
        return !known.test(name) && Formula.ifCompound(name).isPresent();
    }

    /** The value of a side that was written as a number, or as a formula of numbers. */
    private static Optional<Double> constant(Statistic side) {
        return side.kind() == Statistic.Kind.MEAN && !side.written().isEmpty()
                ? Formula.ifCompound(side.name())
                        .filter(formula -> formula.names().isEmpty())
                        .map(Formula::value)
                : Optional.empty();
    }

    /** All up to a relation, a comma, a closing bracket or, if asked, the word that joins two comparisons. */
    private Statistic side(boolean toJoiner) {
        skipSpace();
        int start = at;
        int end = endOfSide(toJoiner);
        String raw = text.substring(start, end).strip();
        if (raw.isEmpty()) {
            throw error("a name, a number or a formula");
        }
        boolean number = Formula.ifCompound(raw)
                .filter(formula -> formula.names().isEmpty())
                .isPresent();
        if (QUOTED.matcher(raw).matches()
                || (known.test(raw) && !number && !CALL.matcher(raw).lookingAt())) {
            at = end;
            return Statistic.mean(QUOTED.matcher(raw).matches() ? unquoted(raw) : raw);
        }
        int before = formulas;
        List<Statistic> terms = new ArrayList<>();
        String arithmetic = arithmetic(end, terms).strip();
        if (terms.isEmpty()) {
            // With no bracket or quote in it, text that is not a formula may be a name, such as Wall thickness.
            boolean compound = raw.matches("(?s).*[(`⟦].*")
                    || Formula.ifCompound(arithmetic).isPresent();
            formulas += compound && !number ? 1 : 0;
            return compound ? Statistic.mean(Formula.of(arithmetic).text()).writtenAs(raw) : Statistic.mean(raw);
        }
        if (arithmetic.equals(Formula.quoted(Statistic.placeholder(0)))) {
            return formulas > before ? terms.get(0).writtenAs(raw) : terms.get(0);
        }
        return formula(arithmetic, terms, raw);
    }

    private Statistic formula(String arithmetic, List<Statistic> terms, String written) {
        try {
            return new Statistic(Statistic.Kind.FORMULA, Formula.of(arithmetic).text(), 0, Event.NONE, terms, written);
        } catch (InputException e) {
            throw new InputException(
                    "cannot read " + Text.quote(text) + ", with each statistic shown as `#n`: " + e.getMessage(), e);
        }
    }

    private int endOfSide(boolean toJoiner) {
        int depth = 0;
        int end = at;
        while (end < text.length()) {
            char next = text.charAt(end);
            if (depth == 0
                    && ("<>=,)".indexOf(next) >= 0
                            || (toJoiner && matchAt(JOINER, end).isPresent()))) {
                break;
            }
            depth += next == '(' ? 1 : next == ')' ? -1 : 0;
            end = matchAt(QUOTED, end).map(MatchResult::end).orElse(end + 1);
        }
        return end;
    }

    /** The text up to an end, with a placeholder for each statistic and backticks for every kind of quote. */
    private String arithmetic(int end, List<Statistic> terms) {
        StringBuilder arithmetic = new StringBuilder();
        while (at < end) {
            Optional<MatchResult> quoted = matchAt(QUOTED, at);
            Optional<MatchResult> call = matchAt(CALL, at);
            if (quoted.isPresent()) {
                arithmetic.append(Formula.quoted(unquoted(quoted.get().group())));
                at = quoted.get().end();
            } else if (call.isPresent()) {
                arithmetic.append(term(statistic(call.get()), terms));
            } else {
                arithmetic.append(text.charAt(at++));
            }
        }
        return arithmetic.toString();
    }

    private Statistic statistic(MatchResult call) {
        if (inStatistic) {
            throw new InputException("cannot read " + Text.quote(text)
                    + ": a statistic cannot stand inside a statistic, as at character " + (at + 1)
                    + "; combine them outside, as in mean(a) + 2 * sd(a)");
        }
        at = call.end();
        inStatistic = true;
        Statistic statistic =
                switch (call.group(1).toLowerCase(Locale.ROOT)) {
                    case "p" -> Statistic.probability(event());
                    case "reliability" -> Statistic.reliability(event());
                    case "sd" -> Statistic.sd(side(false).name());
                    case "quantile" -> Statistic.quantile(side(false).name(), level());
                    case "cvar" -> Statistic.cvar(side(false).name(), level());
                    default -> Statistic.mean(side(false).name());
                };
        expect(")");
        inStatistic = false;
        return statistic;
    }

    /** As usual, "and" binds more tightly than "or". */
    private Event event() {
        return joined(true);
    }

    private Event joined(boolean any) {
        List<Event> members = new ArrayList<>();
        Optional<MatchResult> joiner;
        do {
            members.add(any ? joined(false) : member());
            skipSpace();
            joiner = matchAt(JOINER, at).filter(word -> word.group().equalsIgnoreCase("or") == any);
            at = joiner.map(MatchResult::end).orElse(at);
        } while (joiner.isPresent());
        return Event.joining(members, any);
    }

    /** An event in brackets, or one comparison. A bound on abs(x) becomes two bounds on x, which have no kink. */
    private Event member() {
        skipSpace();
        if (opensEvent()) {
            InputException.require(
                    ++brackets <= MAX_BRACKETS,
                    "the depth of the brackets in " + Text.quote(text),
                    "at most " + MAX_BRACKETS,
                    brackets);
            expect("(");
            Event inner = event();
            expect(")");
            brackets--;
            return inner;
        }
        Comparison read = comparison();
        Event.Comparison part = new Event.Comparison(read.quantity().name(), read.relation(), read.bound());
        return absolute(part)
                .filter(inner -> part.relation() != Relation.EQUAL)
                .map(inner -> new Event(
                        List.of(
                                new Event.Comparison(inner, part.relation(), part.threshold()),
                                new Event.Comparison(inner, part.relation().mirrored(), -part.threshold())),
                        part.relation().sign() < 0))
                .orElseGet(() -> new Event(List.of(part), false));
    }

    /** Whether a bracket opens here that holds a whole event: no relation follows the side that it begins. */
    private boolean opensEvent() {
        int end = endOfSide(true);
        return text.startsWith("(", at) && (end == text.length() || "<>=".indexOf(text.charAt(end)) < 0);
    }

    /** What stands inside abs(...), if the comparison is of just that. */
    private Optional<String> absolute(Event.Comparison part) {
        String name = part.name();
        if (!isFormula(name) || !name.matches("(?s)abs\\(.*\\)")) {
            return Optional.empty();
        }
        String inner = name.substring(name.indexOf('(') + 1, name.length() - 1).strip();
        return new GoalParser(inner, known).endOfSide(false) < inner.length()
                ? Optional.empty()
                : Optional.of(QUOTED.matcher(inner).matches() ? unquoted(inner) : inner);
    }

    private double level() {
        expect(",");
        return constant(side(false)).orElseThrow(() -> error("a number"));
    }

    private static String unquoted(String name) {
        String quote = name.substring(0, 1);
        return name.substring(1, name.length() - 1).replace(quote + quote, quote);
    }

    private Relation relation() {
        for (Relation relation : Relation.values()) {
            if (take(relation.symbol())) {
                return relation;
            }
        }
        throw error("<=, >= or ==");
    }

    private Optional<MatchResult> matchAt(Pattern pattern, int position) {
        Matcher matcher = pattern.matcher(text).region(position, text.length()).useTransparentBounds(true);
        return matcher.lookingAt() ? Optional.of(matcher) : Optional.empty();
    }

    private boolean take(String token) {
        skipSpace();
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }

    private void expect(String token) {
        if (!take(token)) {
            throw error("'" + token + "'");
        }
    }

    private void end() {
        skipSpace();
        if (at < text.length()) {
            throw error("the end");
        }
    }

    private void skipSpace() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
    }

    private InputException error(String expected) {
        return new InputException(
                "cannot read " + Text.quote(text) + ": expected " + expected + " at character " + (at + 1));
    }
}
