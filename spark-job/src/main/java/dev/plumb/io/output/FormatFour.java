package dev.plumb.io.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.Traits;
import dev.plumb.problem.ValueRange;
import java.util.List;

/** Supplies the components that a surrogate saved in format 4 or before lacks. */
final class FormatFour {
    private FormatFour() {}

    static void complete(JsonNode records) {
        if (records.at("/surrogate/runs") instanceof ObjectNode runs) {
            runs.putArray("observations");
        }
        if (records.at("/surrogate/assumptions") instanceof ObjectNode assumptions) {
            assumptions.put("noisy", false);
        }
        for (JsonNode model : records.at("/surrogate/models")) {
            // Format 1 has no forms, and its own reader.
            if (model instanceof ObjectNode node && node.has("forms")) {
                node.put("exact", false);
                node.get("forms")
                        .forEach(form -> ((ObjectNode) form.get("lackOfFit"))
                                .put("openBelow", false)
                                .put("openAbove", false));
                node.get("forms")
                        .forEach(form -> ((ObjectNode) form)
                                .putObject("batches")
                                .put("sd", 0)
                                .put("logError", 0)
                                .putArray("shifts")
                                .add(0)
                                .add(0));
            }
        }
        completeEmulator(records);
        records.findParents("mixing").stream()
                .filter(node -> node.has("laws"))
                .forEach(random -> ((ObjectNode) random).putArray("learnt"));
        records.findParents("label").stream()
                .filter(node -> node.has("scaling"))
                .forEach(features -> ((ObjectNode) features).putArray("properties"));
        for (JsonNode variable : records.findParents("integer").stream()
                .filter(node -> node.has("labels"))
                .toList()) {
            ObjectNode traits = ((ObjectNode) variable).putObject("traits").put("role", Traits.Role.CHOSEN.name());
            traits.putObject("properties");
            List.of("levels", "costs")
                    .forEach(key -> traits.putArray(key).add(0).add(0));
        }
        records.findParents("any").stream()
                .filter(node -> node.has("parts"))
                .forEach(event -> ((ObjectNode) event).putArray("brackets"));
    }

    /** Each output's range was saved only among the assumptions. */
    private static void completeEmulator(JsonNode records) {
        JsonNode ranges = records.at("/surrogate/assumptions/ranges");
        for (JsonNode output : records.at("/surrogate/emulator/outputs")) {
            JsonNode stated = ranges.get(output.path("name").asText());
            ((ObjectNode) output)
                    .putObject("levels")
                    .put("origin", 0)
                    .put("step", 0)
                    .set("range", stated != null ? stated : Json.MAPPER.valueToTree(ValueRange.ANY));
            ((ObjectNode) output).putArray("reading");
            ((ObjectNode) output).putArray("agreement");
            ((ObjectNode) output.path("process")).putArray("levels");
            ((ObjectNode) output.path("process")).putArray("sites").add(0).add(0);
            ObjectNode kernel = (ObjectNode) output.at("/process/kernel");
            kernel.putObject("fine").put("variance", 0).put("factor", 0);
            kernel.putArray("ridge").add(0).add(0);
        }
    }
}
