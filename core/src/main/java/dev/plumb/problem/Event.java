package dev.plumb.problem;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Something that happens in a run: all of some comparisons, or any of them.
 *
 * @param any true for "or", false for "and"
 */
public record Event(List<Comparison> parts, boolean any) implements Serializable {
    /** One response against a number. */
    public record Comparison(String name, Relation relation, double threshold) implements Serializable {}

    /** The event of a statistic that has none. */
    public static final Event NONE = new Event(List.of(), false);

    public Event {
        parts = List.copyOf(parts);
    }

    /** Where each part's response stands in a list of names. */
    public int[] columns(List<String> names) {
        return parts.stream().mapToInt(part -> names.indexOf(part.name())).toArray();
    }

    /** Whether it happens in a run, whose responses are found through {@link #columns}. */
    public boolean happens(double[] responses, int offset, int[] columns) {
        for (int p = 0; p < columns.length; p++) {
            Comparison part = parts.get(p);
            if (part.relation().holds(responses[offset + columns[p]], part.threshold()) == any) {
                return any;
            }
        }
        return !any;
    }

    public String text() {
        return parts.stream()
                .map(part ->
                        Text.name(part.name()) + " " + part.relation().symbol() + " " + Text.exact(part.threshold()))
                .collect(Collectors.joining(any ? " or " : " and "));
    }
}
