package dev.plumb.study.model;

import dev.plumb.io.table.Numbers;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Writes the parameters files of Sandia's Dakota toolkit, and reads its results files. */
final class DakotaFiles {
    private DakotaFiles() {}

    /**
     * A parameters file that asks for the value of each response and no derivatives. Only continuous inputs are listed
     * as having any.
     */
    static String parameters(
            boolean aprepro,
            long run,
            Map<String, String> inputs,
            Set<String> categories,
            Set<String> discrete,
            List<String> outputs) {
        StringBuilder file = new StringBuilder(line(aprepro, inputs.size(), "variables", "DAKOTA_VARS"));
        inputs.forEach((name, text) -> file.append(line(
                aprepro,
                aprepro && categories.contains(name) ? String.format(Locale.ROOT, "%22s%s\"", "\"", text) : text,
                name,
                name)));
        file.append(line(aprepro, outputs.size(), "functions", "DAKOTA_FNS"));
        for (int k = 0; k < outputs.size(); k++) {
            String tag = "ASV_" + (k + 1) + ":" + outputs.get(k);
            file.append(line(aprepro, 1, tag, tag));
        }
        List<String> continuous = inputs.keySet().stream()
                .filter(name -> !discrete.contains(name))
                .toList();
        file.append(line(aprepro, continuous.size(), "derivative_variables", "DAKOTA_DER_VARS"));
        for (int k = 0; k < continuous.size(); k++) {
            String tag = "DVV_" + (k + 1) + ":" + continuous.get(k);
            file.append(line(aprepro, List.copyOf(inputs.keySet()).indexOf(continuous.get(k)) + 1, tag, tag));
        }
        return file
                + line(aprepro, 0, "analysis_components", "DAKOTA_AN_COMPS")
                + line(aprepro, run, "eval_id", "DAKOTA_EVAL_ID")
                + line(aprepro, 0, "metadata", "DAKOTA_METADATA");
    }

    private static String line(boolean aprepro, Object value, String tag, String apreproTag) {
        return aprepro
                ? String.format(Locale.ROOT, "%20s{ %-15s = %22s }\n", "", apreproTag, value)
                : String.format(Locale.ROOT, "%43s %s\n", value, tag);
    }

    /**
     * Each output's value, as text. Values go by their labels if those name every output, and otherwise by position.
     *
     * @throws IllegalArgumentException if their number is wrong, or if a position contradicts a label
     */
    static Map<String, String> results(String text, List<String> outputs) {
        if (text.regionMatches(true, 0, "fail", 0, 4)) {
            throw new IllegalArgumentException("reported a failure in its results file");
        }
        List<String> values = new ArrayList<>();
        Map<Integer, String> labels = new TreeMap<>();
        // Gradients and Hessians follow the values, each from a word that begins with a bracket.
        for (String word : Arrays.stream(text.split("\\s+", -1))
                .takeWhile(one -> !one.startsWith("["))
                .toList()) {
            if (Numbers.parse(word).isPresent() && !outputs.contains(word)) {
                values.add(word);
            } else if (values.isEmpty() || labels.put(values.size() - 1, word) != null) {
                throw new IllegalArgumentException(
                        "wrote " + Text.quote(text) + ", which is not a Dakota results file");
            }
        }
        if (values.size() != outputs.size()) {
            throw new IllegalArgumentException(
                    "wrote " + values.size() + " values for the " + outputs.size() + " of model.outputs");
        }
        Map<Integer, String> named = new TreeMap<>();
        labels.forEach((position, label) -> output(label, outputs).ifPresent(name -> named.put(position, name)));
        boolean byLabel = Set.copyOf(named.values()).size() == outputs.size();
        Map<String, String> found = new HashMap<>();
        for (int k = 0; k < outputs.size(); k++) {
            String name = named.getOrDefault(k, outputs.get(k));
            if (!byLabel && !name.equals(outputs.get(k))) {
                throw new IllegalArgumentException("labelled value " + (k + 1) + " " + Text.quote(name)
                        + ", where model.outputs has " + Text.quote(outputs.get(k))
                        + "; label every value with its output's name, or put them in order");
            }
            found.put(name, values.get(k));
        }
        return found;
    }

    /** The output that a label names: exactly, or in another letter case, or with units in brackets. */
    private static Optional<String> output(String label, List<String> outputs) {
        return Stream.<Predicate<String>>of(
                        label::equals, label::equalsIgnoreCase, label.replaceFirst("[\\[(].*", "")::equalsIgnoreCase)
                .flatMap(rule -> outputs.stream().filter(rule))
                .findFirst();
    }
}
