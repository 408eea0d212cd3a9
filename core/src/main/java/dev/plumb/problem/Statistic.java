package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Normal;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A number that sums up what runs at one design give.
 *
 * @param name the response, or a formula of responses and variables; for a probability, empty or {@code reliability};
 *     for a formula of statistics, that formula, in which {@code `#1`} stands for the first term
 * @param level of a quantile or cvar; otherwise zero
 * @param terms the statistics that a formula of statistics spells out
 * @param written the user's own text, if it holds a formula; otherwise empty. It plays no part in equality
 */
public record Statistic(
        Kind kind,
        String name,
        double level,
        Event event,
        @Internal List<Statistic> terms,
        @Internal String written) implements Serializable {
    private static final String INDEX = "reliability";

    /**
     * CVAR is the mean beyond the quantile: above it for a level of 0.5 or more, below it otherwise. FORMULA combines
     * other statistics.
     */
    public enum Kind {
        MEAN,
        SD,
        QUANTILE,
        CVAR,
        PROBABILITY,
        FORMULA
    }

    @Internal
    public Statistic {
        if (kind == Kind.QUANTILE || kind == Kind.CVAR) {
            InputException.require(
                    level > 0 && level < 1, "the level for " + Text.quote(name), "between 0 and 1", level);
        }
        terms = List.copyOf(terms);
    }

    public Statistic(Kind kind, String name, double level, Event event) {
        this(kind, name, level, event, List.of(), "");
    }

    public static Statistic mean(String name) {
        return new Statistic(Kind.MEAN, name, 0, Event.NONE);
    }

    public static Statistic sd(String name) {
        return new Statistic(Kind.SD, name, 0, Event.NONE);
    }

    public static Statistic quantile(String name, double level) {
        return new Statistic(Kind.QUANTILE, name, level, Event.NONE);
    }

    public static Statistic cvar(String name, double level) {
        return new Statistic(Kind.CVAR, name, level, Event.NONE);
    }

    public static Statistic probability(Event event) {
        return new Statistic(Kind.PROBABILITY, "", 0, event);
    }

    /** A probability that is shown as its normal quantile. */
    static Statistic reliability(Event event) {
        return new Statistic(Kind.PROBABILITY, INDEX, 0, event);
    }

    /**
     * Reads a name, a formula, {@code P(a >= 0 and b >= 0)}, {@code reliability(a >= 0)}, {@code quantile(a, 0.9)},
     * {@code cvar(a, 0.9)}, {@code sd(a)}, or a formula of those.
     */
    public static Statistic parse(String text) {
        return parse(text, name -> false);
    }

    /** As {@link #parse(String)}, where a known name is a name even if it looks like a formula. */
    @Internal
    public static Statistic parse(String text, Predicate<String> known) {
        return known.test(text) ? mean(text) : new GoalParser(text, known).wholeStatistic();
    }

    Statistic writtenAs(String text) {
        return new Statistic(kind, name, level, event, terms, text);
    }

    public boolean isProbability() {
        return kind == Kind.PROBABILITY;
    }

    /** Whether it is a probability that the user asked for as a reliability index. */
    @Internal
    public boolean isIndex() {
        return isProbability() && name.equals(INDEX);
    }

    /** A value as the user asked for it. */
    @Internal
    public double shown(double value) {
        return isIndex() ? Normal.quantile(value) : value;
    }

    @Internal
    public Estimate shown(Estimate value) {
        return new Estimate(shown(value.estimate()), shown(value.lower()), shown(value.upper()));
    }

    /** What has to be estimated: this statistic or, for a formula of statistics, one for each name in the formula. */
    @Internal
    public List<Statistic> parts() {
        return kind != Kind.FORMULA
                ? List.of(this)
                : Formula.of(name).names().stream()
                        .map(part -> termIndex(part) >= 0 ? terms.get(termIndex(part)) : mean(part))
                        .toList();
    }

    /** The parts of some statistics, each once. */
    @Internal
    public static List<Statistic> parts(List<Statistic> statistics) {
        return statistics.stream()
                .flatMap(one -> one.parts().stream())
                .distinct()
                .toList();
    }

    static String placeholder(int term) {
        return "#" + (term + 1);
    }

    int termIndex(String part) {
        return IntStream.range(0, terms.size())
                .filter(k -> placeholder(k).equals(part))
                .findFirst()
                .orElse(-1);
    }

    /** Its estimate, from that of each of its {@link #parts}. */
    @Internal
    public Estimate combine(Function<Statistic, Estimate> ofPart) {
        return kind != Kind.FORMULA
                ? ofPart.apply(this)
                : Formula.of(name)
                        .carry(parts().stream()
                                .map(part -> {
                                    Estimate value = ofPart.apply(part);
                                    // An index is kept finite where no draw fails, so that designs can still be
                                    // compared.
                                    return part.isIndex()
                                            ? new Estimate(
                                                    Normal.probit(value.estimate()),
                                                    Normal.probit(value.lower()),
                                                    Normal.probit(value.upper()))
                                            : value;
                                })
                                .toList());
    }

    /**
     * A stand-in for its value from one run alone, which shows its scale: every part but a probability is taken as its
     * quantity.
     */
    @Internal
    public double valueInRun(ToDoubleFunction<String> ofQuantity) {
        return combine(part -> Estimate.exact(
                        part.isProbability()
                                ? part.event.happens(
                                                part.event.parts().stream()
                                                        .mapToDouble(one -> ofQuantity.applyAsDouble(one.name()))
                                                        .toArray(),
                                                0,
                                                IntStream.range(
                                                                0,
                                                                part.event
                                                                        .parts()
                                                                        .size())
                                                        .toArray())
                                        ? 1
                                        : 0
                                : ofQuantity.applyAsDouble(part.name)))
                .estimate();
    }

    /** The quantities it mentions: names, or formulas of names. */
    public List<String> names() {
        return switch (kind) {
            case PROBABILITY ->
                event.parts().stream().map(Event.Comparison::name).distinct().toList();
            case FORMULA ->
                parts().stream()
                        .flatMap(part -> part.names().stream())
                        .distinct()
                        .toList();
            default -> List.of(name);
        };
    }

    /** The same statistic with each name replaced. */
    public Statistic renamed(UnaryOperator<String> rename) {
        return new Statistic(
                kind,
                switch (kind) {
                    case PROBABILITY -> name;
                    case FORMULA -> Formula.of(name).renamed(part -> termIndex(part) >= 0 ? part : rename.apply(part));
                    default -> rename.apply(name);
                },
                level,
                event.map(part -> new Event.Comparison(rename.apply(part.name()), part.relation(), part.threshold())),
                terms.stream().map(term -> term.renamed(rename)).toList(),
                written);
    }

    /** Text that {@link #parse} reads. */
    public String text() {
        if (!written.isEmpty()) {
            return Text.bare(written);
        }
        return switch (kind) {
            case MEAN -> Text.name(name);
            case SD -> "sd(" + Text.name(name) + ")";
            case QUANTILE -> "quantile(" + Text.name(name) + ", " + level + ")";
            case CVAR -> "cvar(" + Text.name(name) + ", " + level + ")";
            case PROBABILITY -> (isIndex() ? INDEX : "P") + "(" + event.text() + ")";
            case FORMULA -> Text.bare(name);
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Statistic that && meaning().equals(that.meaning());
    }

    @Override
    public int hashCode() {
        return meaning().hashCode();
    }

    private List<Object> meaning() {
        return List.of(kind, name, level, event, terms);
    }
}
