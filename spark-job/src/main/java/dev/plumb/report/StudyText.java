package dev.plumb.report;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Says in a few sentences what a report is about, for a reader who has not seen the study file. */
final class StudyText {
    private StudyText() {}

    /** From a study's settings, as result.json gives them. */
    static String of(Map<String, Object> resolved) {
        JsonNode settings = Json.MAPPER.valueToTree(resolved);
        List<String> sentences = new ArrayList<>();
        add(
                sentences,
                "Runs from",
                values(settings.path("data")).stream()
                        .map(path -> path.replaceFirst(".*/(?=.)", ""))
                        .toList());
        JsonNode model = settings.path("model");
        add(sentences, "Model: formulas for", names(model.path("formulas")));
        add(
                sentences,
                "Model: the program",
                values(model.path("command")).stream().limit(1).toList());
        add(sentences, "Model: the class", values(model.path("class")));
        add(sentences, "Design variables:", names(settings.path("design")));
        add(
                sentences,
                "Load cases:",
                settings.path("cases").isObject() ? names(settings.path("cases")) : values(settings.path("cases")));
        add(sentences, "Fidelity:", names(settings.path("fidelity")));
        JsonNode random = settings.path("random");
        add(
                sentences,
                "Random inputs:",
                random.isObject()
                        ? names(random).stream()
                                .map(name -> name + law(random.get(name)))
                                .toList()
                        : values(random));
        return String.join(" ", sentences);
    }

    private static void add(List<String> sentences, String opening, List<String> items) {
        if (!items.isEmpty()) {
            sentences.add(opening + " " + Text.list(items) + ".");
        }
    }

    /** Such as " (normal, mean 500, sd 100)". */
    private static String law(JsonNode law) {
        List<String> parts = names(law).stream()
                .filter(key -> law.get(key).isValueNode() && !key.equals("data"))
                .map(key -> (key.equals("distribution") ? "" : key + " ")
                        + (law.get(key).isNumber()
                                ? Text.number(law.get(key).asDouble())
                                : law.get(key).asText()))
                .toList();
        return parts.isEmpty() ? "" : " (" + String.join(", ", parts) + ")";
    }

    private static List<String> names(JsonNode mapping) {
        List<String> names = new ArrayList<>();
        mapping.fieldNames().forEachRemaining(names::add);
        return names;
    }

    /** One text, or each of a list. */
    private static List<String> values(JsonNode node) {
        List<String> values = new ArrayList<>();
        (node.isArray() ? node : List.of(node)).forEach(item -> values.add(item.asText("")));
        return values.stream().filter(value -> !value.isEmpty()).toList();
    }
}
