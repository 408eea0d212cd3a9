package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.calibration.Calibration;
import dev.plumb.calibration.Measurements;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Text;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A calibration as tables, as its part of result.json, and as lines of the summary. */
record CalibrationResult(DesignSpace space, Calibration found) {
    static final String PREDICTIONS = "predictions.csv";

    LazyRows posterior() {
        return new LazyRows(
                found.names(),
                found.draws().rows(),
                i -> Arrays.stream(found.draws().row(i)).boxed().toList());
    }

    /** A row for each reading: its test's settings, what was measured, and the band of a fresh measurement. */
    LazyRows predictions() {
        Measurements measured = found.measured();
        return new LazyRows(
                Stream.concat(
                                space.names().stream(),
                                Stream.concat(
                                        Stream.of("output", "output.at", "measured"),
                                        SurveyTable.withInterval("predicted").stream()))
                        .toList(),
                measured.readings().size(),
                j -> {
                    Measurements.Reading reading = measured.readings().get(j);
                    Estimate band = found.predicted().get(j);
                    List<Object> row = Csv.cells(space, measured.tests().row(reading.test()));
                    row.addAll(List.of(
                            measured.outputs().get(reading.output()),
                            reading.at(),
                            reading.value(),
                            band.estimate(),
                            band.lower(),
                            band.upper()));
                    return row;
                });
    }

    private Map<String, Object> byOutput(List<Estimate> values) {
        Map<String, Object> fields = new LinkedHashMap<>();
        IntStream.range(0, values.size())
                .forEach(r -> fields.put(Text.bare(found.measured().outputs().get(r)), Result.estimate(values.get(r))));
        return fields;
    }

    Result describe(Result result) {
        Map<String, Object> parameters = new LinkedHashMap<>();
        for (int k = 0; k < found.names().size(); k++) {
            Map<String, Object> own =
                    Result.estimate(Calibration.estimate(found.draws().column(k)));
            own.put("sd", Vectors.sd(found.draws().column(k)));
            own.put("priorSd", Vectors.sd(found.priors().column(k)));
            own.put("finding", found.finding(found.names().get(k)));
            parameters.put(found.names().get(k), own);
        }
        result.put("parameters", parameters)
                .put("noise", byOutput(found.noise()))
                .put("converged", found.doubts().converged())
                .put("readings", found.measured().readings().size());
        return found.discrepancy().isEmpty() ? result : result.put("discrepancy", byOutput(found.discrepancy()));
    }

    static void print(JsonNode result, PrintWriter out) {
        out.println(
                "From " + result.get("readings") + (result.get("readings").asInt() == 1 ? " reading:" : " readings:"));
        result.get("parameters").fieldNames().forEachRemaining(name -> {
            JsonNode own = result.get("parameters").get(name);
            out.println("  " + name + " = " + Summary.estimate(own) + ", sd "
                    + Text.number(own.path("sd").asDouble(), 3) + "; "
                    + own.path("finding").asText());
        });
        for (String part : List.of("noise", "discrepancy")) {
            result.path(part)
                    .fieldNames()
                    .forEachRemaining(name -> out.println("  sd of the " + part + " in " + name + ": "
                            + Summary.estimate(result.get(part).get(name))));
        }
    }
}
