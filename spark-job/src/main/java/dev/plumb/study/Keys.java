package dev.plumb.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Every key that a study may hold, so that a misspelt one is refused whichever verb runs. */
public final class Keys {
    private static final List<String> PLAIN = List.of(
            "data",
            "pending",
            "design",
            "responses",
            "minimize",
            "maximize",
            "subject-to",
            "seed",
            "estimator",
            "confidence",
            "partitions",
            "random",
            "correlations",
            "method",
            "budget",
            "check",
            "outliers",
            "noise",
            "axes",
            "curves",
            "repeats",
            "batches",
            "censored",
            "errors",
            "ranges",
            "relations",
            "failed-values",
            "constants",
            "cases",
            "fidelity",
            "calibrated",
            "format-version");

    /** The keys of one design variable. */
    public static final List<String> VARIABLE =
            List.of("min", "max", "start", "integer", "values", "continuous", "step", "scale", "catalogue");

    private static final Map<String, List<String>> BLOCKS = new TreeMap<>(Map.ofEntries(
            block("manifold", "epsilon basis-size block-rows groups"),
            block("chains", "count steps samples damping step-size"),
            block("grid", "points"),
            block("next", "count"),
            block("front", "points"),
            block("analyze", "events at"),
            block("spherical-radial", "directions modes iterations"),
            block("sample-average", "schedule reduction first-samples first-iterations stages samples eta"),
            block("arrow-hurwicz", "replicas steps gradient kernel width"),
            block(
                    "cross-entropy",
                    "preset samples elite alpha beta q sigma covariance spread-about restarts max-iterations max-stall"
                            + " max-evaluations target tolerance-absolute tolerance-relative tolerance-function"
                            + " tolerance-constraint constraints initial-penalty penalty-factor draws max-draws verbose"),
            block(
                    "model",
                    "formulas class python vectorised command inputs outputs files format template input-file output-file timeout retries max-failures on-failure keep concurrency queue work-folder"),
            block("calibrate", "data parameters noise"),
            block("simulate", "runs plan at"),
            block("reference", "samples at"),
            block("learn", "initial batch check asynchronous"),
            block("sample", "rows format columns given targets")));

    private Keys() {}

    private static Map.Entry<String, List<String>> block(String name, String keys) {
        return Map.entry(name, List.of(keys.split(" ")));
    }

    /** Whether a key holds settings, and not names of the user's own. */
    static boolean isBlock(String key) {
        return BLOCKS.containsKey(key);
    }

    /** The dotted key that a verb's setting stands for: itself, or one within the verb's own block, as runs is in simulate. */
    static String within(String verb, String key) {
        String block = verb.equals("suggest") ? "next" : verb;
        return (!PLAIN.contains(key) || verb.equals("calibrate"))
                        && BLOCKS.getOrDefault(block, List.of()).contains(key)
                ? block + "." + key
                : key;
    }

    static void check(StudySection root) {
        root.allowing(Stream.concat(PLAIN.stream(), BLOCKS.keySet().stream()).toList());
        BLOCKS.forEach((name, keys) -> root.child(name).allowing(keys));
    }

    /** The dotted names of the keys that were given, and are not among those that were read. */
    static List<String> unread(Map<String, Object> given, Map<String, Object> read) {
        List<String> ignored = new ArrayList<>();
        addIgnored("", given, read, ignored);
        return ignored;
    }

    private static void addIgnored(
            String path, Map<String, Object> given, Map<String, Object> read, List<String> ignored) {
        given.forEach((key, value) -> {
            Object seen = read.get(key);
            if (value instanceof Map<?, ?> && seen instanceof Map<?, ?>) {
                addIgnored(
                        path + key + ".", StudySection.mapping(value, key), StudySection.mapping(seen, key), ignored);
            } else if (seen == null && !holdsNothing(value)) {
                ignored.add(path + key);
            }
        });
    }

    private static boolean holdsNothing(Object value) {
        return value instanceof Map<?, ?> map && map.values().stream().allMatch(Keys::holdsNothing);
    }
}
