package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * Something that happens in a run: all of some comparisons, or any of them.
 *
 * @param any true for "or", false for "and"
 * @param brackets the stretches of the parts that stand in brackets, in order
 */
public record Event(
        List<Comparison> parts, boolean any, @Internal List<Bracket> brackets) implements Serializable {
    /** One response against a number. */
    public record Comparison(String name, Relation relation, double threshold) implements Serializable {}

    /** The event of a statistic that has none. */
    public static final Event NONE = new Event(List.of(), false);

    /** Keeps a value that lies on its threshold on the side where its comparison puts it. */
    private static final double LEAST_MARGIN = 1e-100;

    @Internal
    public Event {
        parts = List.copyOf(parts);
        brackets = List.copyOf(brackets);
    }

    public Event(List<Comparison> parts, boolean any) {
        this(parts, any, List.of());
    }

    /** All of some events, or any of them. */
    @Internal
    public static Event joining(List<Event> events, boolean any) {
        if (events.size() == 1) {
            return events.get(0);
        }
        List<Comparison> parts = new ArrayList<>();
        List<Bracket> brackets = new ArrayList<>();
        for (Event event : events) {
            Bracket own = event.whole().shifted(parts.size());
            brackets.addAll(event.any == any || event.parts.size() == 1 ? own.brackets() : List.of(own));
            parts.addAll(event.parts);
        }
        return new Event(parts, any, brackets);
    }

    @Internal
    public Bracket whole() {
        return new Bracket(0, parts.size(), any, brackets);
    }

    /** The same event with each comparison replaced. */
    @Internal
    public Event map(UnaryOperator<Comparison> change) {
        return new Event(parts.stream().map(change).toList(), any, brackets);
    }

    /** The part whose margin is the event's: the least within an "and", and the greatest within an "or". */
    @Internal
    public int deciding(IntToDoubleFunction margin) {
        return whole().deciding(margin);
    }

    /** Where each part's response stands in a list of names. */
    public int[] columns(List<String> names) {
        return parts.stream().mapToInt(part -> names.indexOf(part.name())).toArray();
    }

    /** Whether it happens in a run, whose responses are found through {@link #columns}. */
    public boolean happens(double[] responses, int offset, int[] columns) {
        if (!brackets.isEmpty()) {
            return holds(deciding(p -> holds(p, responses, offset, columns) ? 1 : 0), responses, offset, columns);
        }
        for (int p = 0; p < columns.length; p++) {
            if (holds(p, responses, offset, columns) == any) {
                return any;
            }
        }
        return !any;
    }

    private boolean holds(int part, double[] responses, int offset, int[] columns) {
        return parts.get(part)
                .relation()
                .holds(responses[offset + columns[part]], parts.get(part).threshold());
    }

    /**
     * How far a run is from changing sides: above zero if the event happens and below if not, but never zero. NaN if a
     * response is not finite.
     *
     * @param scales for each part, the unit in which its response's distance from the threshold is taken
     */
    @Internal
    public double margin(double[] responses, int[] columns, double[] scales) {
        for (int column : columns) {
            if (!Double.isFinite(responses[column])) {
                return Double.NaN;
            }
        }
        IntToDoubleFunction margin = p -> {
            double size = Math.max(
                    LEAST_MARGIN, Math.abs(responses[columns[p]] - parts.get(p).threshold()) / scales[p]);
            return holds(p, responses, 0, columns) ? size : -size;
        };
        return margin.applyAsDouble(columns.length == 1 ? 0 : deciding(margin));
    }

    public String text() {
        return text(Text::name);
    }

    /** With each quantity written in some way. */
    @Internal
    public String text(UnaryOperator<String> written) {
        return whole().fold(
                        p -> written.apply(parts.get(p).name()) + " "
                                + parts.get(p).relation().symbol() + " "
                                + Text.exact(parts.get(p).threshold()),
                        (bracket, texts) -> {
                            String joined = String.join(bracket.any() ? " or " : " and ", texts);
                            return bracket.to() - bracket.from() < parts.size() ? "(" + joined + ")" : joined;
                        });
    }
}
