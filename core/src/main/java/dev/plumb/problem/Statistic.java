package dev.plumb.problem;

import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A number that sums up what runs at one design give.
 *
 * @param name the response; empty for a probability
 * @param level of a quantile or cvar; otherwise zero
 */
public record Statistic(Kind kind, String name, double level, Event event) implements Serializable {
    /** CVAR is the mean beyond the quantile: above it for a level of 0.5 or more, below it otherwise. */
    public enum Kind {
        MEAN,
        SD,
        QUANTILE,
        CVAR,
        PROBABILITY
    }

    public Statistic {
        if (kind == Kind.QUANTILE || kind == Kind.CVAR) {
            InputException.require(
                    level > 0 && level < 1, "the level for " + Text.quote(name), "between 0 and 1", level);
        }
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

    /** Reads a bare name, {@code P(a >= 0 and b >= 0)}, {@code quantile(a, 0.9)}, {@code cvar(a, 0.9)} or {@code sd(a)}. */
    public static Statistic parse(String text) {
        return new GoalParser(text).wholeStatistic();
    }

    public boolean isProbability() {
        return kind == Kind.PROBABILITY;
    }

    /** The names it mentions. */
    public List<String> names() {
        return isProbability()
                ? event.parts().stream().map(Event.Comparison::name).distinct().toList()
                : List.of(name);
    }

    /** The same statistic with each name replaced. */
    public Statistic renamed(UnaryOperator<String> rename) {
        if (!isProbability()) {
            return new Statistic(kind, rename.apply(name), level, event);
        }
        return probability(new Event(
                event.parts().stream()
                        .map(part -> new Event.Comparison(rename.apply(part.name()), part.relation(), part.threshold()))
                        .toList(),
                event.any()));
    }

    /** Text that {@link #parse} reads. */
    public String text() {
        return switch (kind) {
            case MEAN -> Text.name(name);
            case SD -> "sd(" + Text.name(name) + ")";
            case QUANTILE -> "quantile(" + Text.name(name) + ", " + level + ")";
            case CVAR -> "cvar(" + Text.name(name) + ", " + level + ")";
            case PROBABILITY -> "P(" + event.text() + ")";
        };
    }
}
