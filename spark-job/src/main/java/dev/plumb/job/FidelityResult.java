package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.io.storage.Json;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.report.Page;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Surrogate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/**
 * What was spent at each level of a fidelity, and how well the levels agree.
 *
 * @param inputs of every run
 */
record FidelityResult(DesignSpace space, Matrix inputs, List<EmulatedOutput> outputs) {
    static FidelityResult of(DesignSpace space, Matrix inputs, Surrogate surrogate) {
        return new FidelityResult(
                space,
                inputs,
                surrogate instanceof EmulatorSurrogate emulated
                        ? emulated.emulator().outputs()
                        : List.of());
    }

    /** Its part of result.json. */
    Map<String, Object> fields() {
        Fidelity fidelity = Fidelity.of(space);
        Variable variable = space.get(fidelity.column());
        return Json.object(
                "name",
                variable.name(),
                "levels",
                IntStream.rangeClosed(0, fidelity.last())
                        .mapToObj(rank -> {
                            int runs = fidelity.rows(inputs, rank).length;
                            Map<String, Object> level = Json.object(
                                    "level",
                                    variable.shown(fidelity.levels()[rank]),
                                    "runs",
                                    runs,
                                    "spent",
                                    runs * fidelity.costs()[rank]);
                            if (rank < fidelity.last()) {
                                level.put("agreement", agreement(rank));
                            }
                            return level;
                        })
                        .toList());
    }

    private Map<String, Object> agreement(int rank) {
        Map<String, Object> byOutput = new LinkedHashMap<>();
        outputs.forEach(output -> output.agreement().stream()
                .filter(one -> one.rank() == rank)
                .forEach(one -> {
                    Map<String, Object> fields = Json.object(
                            "correlation",
                            one.correlation(),
                            "bias",
                            one.bias(),
                            "use",
                            one.proven() ? "proven" : one.depth() > 0 ? "unproven" : "dropped");
                    fields.values().removeIf(field -> field instanceof Double number && !Double.isFinite(number));
                    byOutput.put(Text.bare(output.name()), fields);
                }));
        return byOutput;
    }

    /** A line for each level, from that part of result.json. */
    static List<String> lines(JsonNode fidelity) {
        List<String> lines = new ArrayList<>();
        for (JsonNode level : fidelity.path("levels")) {
            StringJoiner line = new StringJoiner("; ")
                    .add(fidelity.path("name").asText() + " = " + Summary.value(level.path("level")) + ": "
                            + level.path("runs") + " runs, for the cost of "
                            + Text.number(level.path("spent").asDouble(), 3));
            level.path("agreement").fieldNames().forEachRemaining(name -> {
                JsonNode own = level.get("agreement").get(name);
                line.add(
                        own.path("bias").asDouble() == 0
                                ? name + " is the same"
                                : name + " is off by "
                                        + Text.number(own.path("bias").asDouble(), 2) + " on average"
                                        + (own.has("correlation")
                                                ? ", with correlation "
                                                        + Text.number(
                                                                own.get("correlation")
                                                                        .asDouble(),
                                                                3)
                                                : "")
                                        + switch (own.path("use").asText()) {
                                            case "proven" -> "";
                                            case "unproven" -> ", and is not yet shown to help";
                                            default -> ", and was dropped since it does not help";
                                        });
            });
            lines.add(line.toString());
        }
        return lines;
    }

    Page addTo(Page page) {
        return !Fidelity.of(space).several()
                ? page
                : page.heading("The levels")
                        .paragraph(
                                "Every figure is about the last level. Costs are in runs of it, and the coarser ones are compared with it at its runs.")
                        .list(lines(Json.MAPPER.valueToTree(fields())));
    }
}
