package dev.plumb.io.runs;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plumb.io.storage.Json;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Some stored runs of one model, with all that is needed to read them in a study whose variables or outputs differ.
 *
 * @param model a digest of the model
 * @param epoch rises by one with each different study in a folder
 * @param labels for each column that is a category, the name of each code
 */
record RunFile(
        String model,
        int epoch,
        List<String> inputs,
        List<String> outputs,
        Map<String, List<String>> labels,
        List<Run> runs) {

    private static final String CHECKSUMS = "checksums";

    /** What could be read of a file, and how many of its runs were damaged. */
    record Read(RunFile sound, int damaged) {}

    /** As JSON, with a checksum for each run. */
    byte[] bytes() {
        ObjectNode json = Json.MAPPER.valueToTree(this);
        ArrayNode sums = json.putArray(CHECKSUMS);
        runs.forEach(run -> sums.add(checksum(run)));
        return Json.bytes(json);
    }

    /** Empty if nothing can be read. Formats before 3 have no checksums, so only the shape of their runs is checked. */
    static Optional<Read> read(byte[] bytes) throws IOException {
        try {
            if (!(Json.MAPPER.readTree(bytes) instanceof ObjectNode json)
                    || !json.path("runs").isArray()) {
                return Optional.empty();
            }
            JsonNode sums = json.remove(CHECKSUMS);
            JsonNode all = json.get("runs");
            json.putArray("runs");
            RunFile file = Json.MAPPER
                    .readerFor(RunFile.class)
                    .with(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
                    .readValue(json);
            for (int i = 0; i < all.size(); i++) {
                JsonNode sum = sums == null ? null : sums.path(i);
                parsed(all.get(i))
                        .filter(run -> file.fits(run) && (sum == null || sum.asLong(-1) == file.checksum(run)))
                        .ifPresent(file.runs::add);
            }
            return Optional.of(new Read(file, all.size() - file.runs.size()));
        } catch (JsonProcessingException | CharConversionException damaged) {
            return Optional.empty();
        }
    }

    private static Optional<Run> parsed(JsonNode run) throws IOException {
        try {
            return Optional.ofNullable(Json.MAPPER
                    .readerFor(Run.class)
                    .with(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
                    .readValue(run));
        } catch (JsonProcessingException damaged) {
            return Optional.empty();
        }
    }

    private boolean fits(Run run) {
        return run.row().length == inputs.size() + outputs.size()
                && IntStream.range(0, inputs.size())
                        .allMatch(k -> !labels.containsKey(inputs.get(k))
                                || (run.row()[k] >= 0
                                        && run.row()[k]
                                                < labels.getOrDefault(inputs.get(k), List.of())
                                                        .size()));
    }

    /** Of all that gives a run its meaning. Numbers count by their bits, since Java's releases print them differently. */
    private long checksum(Run run) {
        CRC32 sum = new CRC32();
        sum.update(List.of(
                        model,
                        inputs,
                        outputs,
                        new TreeMap<>(labels),
                        run.number(),
                        run.failed(),
                        Arrays.stream(run.row())
                                .mapToObj(Double::doubleToLongBits)
                                .toList())
                .toString()
                .getBytes(StandardCharsets.UTF_8));
        return sum.getValue();
    }

    static RunFile of(String model, int epoch, Simulation simulation, List<Run> runs) {
        return new RunFile(
                model,
                epoch,
                simulation.ownColumns().subList(0, simulation.inputCount()),
                simulation.model().outputs(),
                simulation.space().variables().stream()
                        .filter(Variable::categorical)
                        .collect(Collectors.toMap(Variable::name, Variable::labels)),
                runs);
    }

    /**
     * The runs in a simulation's columns. None if its inputs differ or it has a new output, other than a reading of its curves; and none whose category it
     * no longer has.
     */
    List<Run> in(Simulation simulation) {
        List<String> wanted = simulation.ownColumns();
        Curves curves = CurveModel.curvesOf(simulation.model());
        if (!Set.copyOf(inputs).equals(Set.copyOf(wanted.subList(0, simulation.inputCount())))
                || !Set.copyOf(outputs)
                        .containsAll(simulation.model().outputs().stream()
                                .filter(name -> !curves.readings().contains(name))
                                .toList())) {
            return List.of();
        }
        int[] sources = wanted.stream()
                .mapToInt(Stream.concat(inputs.stream(), outputs.stream()).toList()::indexOf)
                .map(k -> Math.max(0, k))
                .toArray();
        List<Run> found = new ArrayList<>();
        for (Run run : runs) {
            double[] row = curves.withReadings(wanted, Matrix.ofRow(Vectors.pick(run.row(), sources)))
                    .data();
            boolean known = true;
            for (int k = 0; k < simulation.space().size(); k++) {
                List<String> then = labels.getOrDefault(wanted.get(k), List.of());
                Variable variable = simulation.space().get(k);
                row[k] = then.isEmpty() ? row[k] : variable.labels().indexOf(then.get((int) row[k]));
                known &= then.isEmpty() ? !variable.categorical() : row[k] >= 0;
            }
            if (known && Fidelity.of(simulation.space()).rank(row) >= 0) {
                found.add(new Run(run.number(), row, run.failure(), run.log(), run.seconds()));
            }
        }
        return found;
    }
}
