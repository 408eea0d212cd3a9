package dev.plumb.io.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.ValueRange;

/** Supplies the components that an emulator saved in format 3 or 4 lacks. */
final class FormatFour {
    private FormatFour() {}

    /** Each output's range was saved only among the assumptions. */
    static void complete(JsonNode records) {
        JsonNode ranges = records.at("/surrogate/assumptions/ranges");
        for (JsonNode output : records.at("/surrogate/emulator/outputs")) {
            JsonNode stated = ranges.get(output.path("name").asText());
            ((ObjectNode) output)
                    .putObject("levels")
                    .put("origin", 0)
                    .put("step", 0)
                    .set("range", stated != null ? stated : Json.MAPPER.valueToTree(ValueRange.ANY));
            ((ObjectNode) output.path("process")).putArray("sites").add(0).add(0);
            ObjectNode kernel = (ObjectNode) output.at("/process/kernel");
            kernel.putObject("fine").put("variance", 0).put("factor", 0);
            kernel.putArray("ridge").add(0).add(0);
        }
    }
}
