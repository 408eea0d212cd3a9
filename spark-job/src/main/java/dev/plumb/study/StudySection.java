package dev.plumb.study;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * A mapping within a study. Reading a setting records its value, default included, in a parallel tree, so that a result
 * can list every setting that was used.
 */
public final class StudySection {
    private static final Pattern SCALAR =
            Pattern.compile(" *([+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|true|false) *");

    private final String path;
    private final Map<String, Object> values;
    private final Supplier<Map<String, Object>> resolved;

    StudySection(String path, Map<String, Object> values, Supplier<Map<String, Object>> resolved) {
        this.path = path;
        this.values = values;
        this.resolved = resolved;
    }

    /** A key's full name, for a message. */
    public String name(String key) {
        return path + key;
    }

    Map<String, Object> values() {
        return values;
    }

    public boolean has(String key) {
        return values.containsKey(key);
    }

    public List<String> keys() {
        return List.copyOf(values.keySet());
    }

    /** Refuses any other key. */
    public StudySection allowing(Collection<String> known) {
        for (String key : values.keySet()) {
            if (!known.contains(key)) {
                throw new InputException(
                        "unknown study key " + Text.quote(name(key)) + "; " + Text.suggest(key, known));
            }
        }
        return this;
    }

    public StudySection allowing(String... known) {
        return allowing(List.of(known));
    }

    /** The mapping under a key; empty if there is none. */
    public StudySection child(String key) {
        return new StudySection(
                name(key) + ".",
                mapping(values.getOrDefault(key, Map.of()), name(key)),
                () -> mapping(resolved.get().computeIfAbsent(key, k -> new LinkedHashMap<String, Object>()), key));
    }

    /** The mappings in the list under a key. */
    public List<StudySection> children(String key) {
        List<StudySection> children = new ArrayList<>();
        for (Object item : list(key)) {
            children.add(new StudySection(
                    name(key) + "[" + (children.size() + 1) + "].",
                    mapping(item, "each item of " + name(key)),
                    LinkedHashMap::new));
        }
        return children;
    }

    @SuppressWarnings("unchecked") // StudyFile gives every mapping text keys.
    static Map<String, Object> mapping(Object value, String name) {
        if (value instanceof Map<?, ?> map) {
            return (Map<String, Object>) map;
        }
        throw new InputException(name + " must be a mapping of keys to values, not " + Text.quote(value.toString()));
    }

    public boolean isMapping(String key) {
        return values.get(key) instanceof Map<?, ?>;
    }

    public boolean isText(String key) {
        return has(key) && unquoted(required(key)) instanceof String;
    }

    public boolean isList(String key) {
        return values.get(key) instanceof List<?>;
    }

    /** Whether the list under a key holds any text. */
    public boolean hasText(String key) {
        return values.get(key) instanceof List<?> items && items.stream().anyMatch(String.class::isInstance);
    }

    /** Whether a key is a dotted path to something that is set. */
    boolean holds(List<String> steps) {
        return has(steps.get(0))
                && (steps.size() == 1
                        || !(values.get(steps.get(0)) instanceof Map<?, ?>)
                        || child(steps.get(0)).holds(steps.subList(1, steps.size())));
    }

    /** Records a setting that was computed rather than read, and returns it. */
    public <T> T record(String key, T value) {
        resolved.get().put(key, value);
        return value;
    }

    private Object required(String key) {
        Object value = values.get(key);
        if (value == null) {
            throw new InputException("the study has no " + Text.quote(name(key)));
        }
        return value;
    }

    public String text(String key) {
        return record(key, asText(required(key), name(key)));
    }

    public String text(String key, String fallback) {
        return has(key) ? text(key) : record(key, fallback);
    }

    public double number(String key) {
        return record(key, asNumber(required(key), name(key)));
    }

    /** An infinite or NaN fallback means "none", and is not recorded. */
    public double number(String key, double fallback) {
        return has(key) ? number(key) : Double.isFinite(fallback) ? record(key, fallback) : fallback;
    }

    public long whole(String key, long fallback) {
        Object value = unquoted(values.getOrDefault(key, fallback));
        if (value instanceof Long || value instanceof Integer) {
            return record(key, ((Number) value).longValue());
        }
        double number = asNumber(value, name(key));
        InputException.require(
                number == Math.rint(number) && Math.abs(number) < 1e18, name(key), "a whole number", number);
        return record(key, (long) number);
    }

    public int integer(String key, int fallback) {
        long value = whole(key, fallback);
        InputException.require(
                value == (int) value, name(key), "at most " + Integer.MAX_VALUE + " in size", (double) value);
        return (int) value;
    }

    public boolean flag(String key, boolean fallback) {
        if (unquoted(values.getOrDefault(key, fallback)) instanceof Boolean value) {
            return record(key, value);
        }
        throw new InputException(name(key) + " must be true or false, not "
                + Text.quote(required(key).toString()));
    }

    /** One of an enum's constants, written in lower case with hyphens. */
    public <E extends Enum<E>> E choice(String key, E fallback) {
        Map<String, E> choices = new LinkedHashMap<>();
        for (E constant : fallback.getDeclaringClass().getEnumConstants()) {
            choices.put(word(constant), constant);
        }
        String text = text(key, word(fallback));
        E chosen = choices.get(text.toLowerCase(Locale.ROOT));
        if (chosen == null) {
            throw new InputException(
                    "unknown " + name(key) + " " + Text.quote(text) + "; " + Text.suggest(text, choices.keySet()));
        }
        return chosen;
    }

    /** A constant as a study writes it. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** A list; a single value counts as a list of one, and a missing key as an empty one. */
    public List<?> list(String key) {
        if (!has(key)) {
            return List.of();
        }
        return record(key, required(key) instanceof List<?> items ? items : List.of(required(key)));
    }

    public List<String> texts(String key) {
        return list(key).stream()
                .map(item -> asText(item, "each item of " + name(key)))
                .toList();
    }

    public double[] numbers(String key) {
        return list(key).stream()
                .mapToDouble(item -> asNumber(item, "each item of " + name(key)))
                .toArray();
    }

    private static String asText(Object value, String name) {
        if (value instanceof Map<?, ?> || value instanceof List<?>) {
            throw new InputException(name + " must be text, not " + Text.quote(value.toString()));
        }
        return value.toString();
    }

    /** The number or truth value that some text spells, or else the value itself. */
    static Object unquoted(Object value) {
        return value instanceof String text && SCALAR.matcher(text).matches()
                ? StudyFile.parse(text, "a value")
                : value;
    }

    private static double asNumber(Object value, String name) {
        if (unquoted(value) instanceof Number number && !Double.isNaN(number.doubleValue())) {
            return number.doubleValue();
        }
        throw new InputException(name + " must be a number, not " + Text.quote(value.toString()));
    }
}
