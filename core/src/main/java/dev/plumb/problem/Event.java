package dev.plumb.problem;

import dev.plumb.numeric.Internal;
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

    /** Keeps a value that lies on its threshold on the side where its comparison puts it. */
    private static final double LEAST_MARGIN = 1e-100;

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

    /**
     * How far a run is from changing sides: above zero if the event happens and below if not, but never zero. NaN if a
     * response is not finite.
     *
     * @param scales for each part, the unit in which its response's distance from the threshold is taken
     */
    @Internal
    public double margin(double[] responses, int[] columns, double[] scales) {
        double joined = any ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        for (int p = 0; p < columns.length; p++) {
            Comparison part = parts.get(p);
            double value = responses[columns[p]];
            if (!Double.isFinite(value)) {
                return Double.NaN;
            }
            double size = Math.max(LEAST_MARGIN, Math.abs(value - part.threshold()) / scales[p]);
            double margin = part.relation().holds(value, part.threshold()) ? size : -size;
            joined = any ? Math.max(joined, margin) : Math.min(joined, margin);
        }
        return joined;
    }

    public String text() {
        return parts.stream()
                .map(part ->
                        Text.name(part.name()) + " " + part.relation().symbol() + " " + Text.exact(part.threshold()))
                .collect(Collectors.joining(any ? " or " : " and "));
    }
}
