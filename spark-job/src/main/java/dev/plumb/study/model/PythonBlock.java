package dev.plumb.study.model;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.PythonSource;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** Reads the block of a study that names a Python function, and asks a worker what that function takes and gives. */
final class PythonBlock {
    /** The designs at which a function is tried, if only a call can show its outputs; heuristic. */
    private static final int PROBES = 5;

    private final Study study;
    private final StudySection model;
    private final ModelInputs given;
    private final Map<String, Axis> curves;
    private final DesignSpace space;
    private final RandomInputs random;
    private final PythonSource source;

    /** What a worker says of a function. Its outputs are empty unless its source spells them out. */
    record Description(
            List<String> parameters,
            List<String> required,
            boolean takesAny,
            boolean vectorised,
            List<String> outputs,
            String digest) {}

    private PythonBlock(Study study, StudySection model, ModelInputs given) {
        this.study = study;
        this.model = model;
        this.given = given;
        this.curves = CurveBlock.declared(study, given.axes(), "along");
        this.space = given.space();
        this.random = given.random();
        this.source = study.supplied().function(model.text("python")).orElseGet(this::fromFile);
    }

    static PythonModel read(Study study, StudySection model, ModelInputs given) {
        model.allowing(
                "python",
                "outputs",
                "vectorised",
                "files",
                "timeout",
                "retries",
                "concurrency",
                "max-failures",
                "on-failure");
        PythonBlock block = new PythonBlock(study, model, given);
        PythonWorker worker = PythonWorker.start(block.source);
        try {
            PythonModel made = block.describedBy(worker);
            worker.plan(made.plan());
            PythonWorkers.endIdle();
            PythonWorkers.give(made.job(), worker);
            return made;
        } catch (RuntimeException e) {
            worker.close();
            throw e instanceof RunFailure failure ? block.unusable(failure) : e;
        }
    }

    private InputException unusable(RunFailure failure) {
        return new InputException(
                "model.python: " + Text.quote(model.text("python")) + " cannot be used: " + failure.getMessage()
                        + failure.log()
                                .lines()
                                .map(String::strip)
                                .filter(line -> line.startsWith("File "))
                                .reduce((outer, inner) -> inner)
                                .map(line -> " (" + line.replaceFirst("File \"(.*/)?(.*)\"", "$2") + ")")
                                .orElse(""));
    }

    private PythonSource fromFile() {
        String text = model.text("python");
        int colon = text.lastIndexOf(':');
        if (colon < 1 || !text.substring(colon + 1).matches("(?U)\\w+")) {
            throw new InputException(
                    "model.python must be a file and a function, such as beam.py:deflect, not " + Text.quote(text));
        }
        String path = text.substring(0, colon);
        Location file = study.beside(path);
        String name = CommandBlock.within(path) ? path : file.name();
        Map<String, byte[]> files = CommandBlock.files(study, model);
        files.put(name, study.bytes(file));
        return new PythonSource(
                files,
                name,
                text.substring(colon + 1),
                "",
                "",
                List.of(System.getProperty(
                        "spark.pyspark.python",
                        Objects.requireNonNullElse(System.getenv("PYSPARK_PYTHON"), "python3"))),
                file.local().isPresent() ? List.of(file.parent().absolute()) : List.of(),
                "",
                Map.of());
    }

    private PythonModel describedBy(PythonWorker worker) {
        Description function = parsed(worker.load(source, true), Description.class);
        List<String> all = Stream.concat(given.named().stream(), given.curves().keySet().stream())
                .toList();
        function.required().stream()
                .filter(name -> !all.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(source.name() + " takes " + Text.quote(name)
                            + ", which is neither a design variable nor a random input;  " + Text.suggest(name, all));
                });
        List<String> inputs = all.stream()
                .filter(name -> function.takesAny() || function.parameters().contains(name))
                .toList();
        boolean vectorised = model.has("vectorised") ? model.flag("vectorised", false) : function.vectorised();
        double timeout = CommandBlock.timeout(model);
        List<String> outputs = model.has("outputs") ? model.texts("outputs") : function.outputs();
        outputs = Stream.concat((outputs.isEmpty() ? named(all) : outputs).stream(), curves.keySet().stream())
                .filter(name -> !given.axes().containsKey(name))
                .distinct()
                .toList();
        if (outputs.isEmpty()) {
            worker.plan(plan(inputs, List.of(), vectorised));
            outputs = probed(worker, inputs, timeout);
        }
        Map<String, String> digests = new TreeMap<>();
        source.files().forEach((path, bytes) -> digests.put(path, DigestUtils.sha256Hex(bytes)));
        digests.remove(source.file());
        // Which output is which may rest on their order alone, if the function returns a tuple.
        String identity = function.digest()
                + digests
                + (model.has("outputs") && function.outputs().isEmpty() ? outputs : "");
        study.dependOn(identity.getBytes(StandardCharsets.UTF_8));
        return new PythonModel(
                UUID.randomUUID().toString(),
                source,
                plan(inputs, outputs, vectorised),
                points(inputs),
                points(model.record("outputs", outputs)),
                vectorised,
                identity,
                timeout,
                CommandBlock.retries(model, 0),
                CommandBlock.concurrency(model));
    }

    /** Some inputs or outputs with a name for each point of a field or a curve, and none for an axis. */
    private List<String> points(List<String> names) {
        return names.stream()
                .filter(name -> !given.axes().containsKey(name))
                .flatMap(name -> Optional.ofNullable(
                        curves.getOrDefault(name, given.curves().get(name)))
                        .map(axis -> axis.columns(name))
                        .orElse(List.of(name))
                        .stream())
                .toList();
    }

    /** The outputs that the study's goal, events and responses name. */
    private List<String> named(List<String> inputs) {
        return Quantities.sources(CurveBlock.quantities(study, Curves.NONE, inputs::contains), inputs::contains)
                .stream()
                .filter(name -> !inputs.contains(name))
                .toList();
    }

    /** The keys of what a call returns; or the function's own name, if that has none. */
    private List<String> probed(PythonWorker worker, List<String> inputs, double timeout) {
        CurveModel fields =
                new CurveModel(new ModelRunByHand(List.of(), List.of("")), given.names(), given.fields(), Curves.NONE);
        Simulation bare = new Simulation(space, random, fields);
        Matrix rows = SpaceFillingPlan.SOBOL.inputs(bare, space, PROBES, 0);
        List<String> names = Stream.concat(bare.columns().stream(), given.scope().names().stream())
                .toList();
        int[] columns = points(inputs).stream().mapToInt(names::indexOf).toArray();
        for (int probe = 0; ; probe++) {
            double[] row = fields.begun(rows.row(probe));
            try {
                String[] keys = parsed(
                        worker.call(
                                        Vectors.pick(
                                                DoubleStream.concat(
                                                                Arrays.stream(row),
                                                                given.scope().values().stream()
                                                                        .mapToDouble(value -> value.in(row)))
                                                        .toArray(),
                                                columns),
                                        1,
                                        timeout)
                                .array(),
                        String[].class);
                return keys.length > 0 ? List.of(keys) : List.of(source.name().matches("\\w+") ? source.name() : "y");
            } catch (RunFailure e) {
                if (probe + 1 == rows.rows() || !worker.claim()) {
                    throw e;
                }
            }
        }
    }

    private byte[] plan(List<String> inputs, List<String> outputs, boolean vectorised) {
        Map<String, Object> along = new LinkedHashMap<>();
        Stream.of(given.curves(), curves)
                .forEach(some -> some.forEach(
                        (name, axis) -> along.put(name, Json.object("axis", axis.name(), "at", axis.at()))));
        return Json.bytes(Json.object(
                "inputs",
                inputs.stream().map(this::input).toList(),
                "outputs",
                outputs,
                "curves",
                along,
                "vectorised",
                vectorised));
    }

    /** A label reaches the function as text, and a whole number as an int. */
    private Map<String, Object> input(String name) {
        int k = space.names().indexOf(name);
        boolean whole = k < 0
                ? random.names().contains(name)
                        && !random.laws().get(random.names().indexOf(name)).continuous()
                : space.get(k).discrete();
        return Json.object(
                "name", name, "labels", k < 0 ? List.of() : space.get(k).labels(), "whole", whole);
    }

    private static <T> T parsed(byte[] json, Class<T> type) {
        try {
            return Json.MAPPER.readValue(json, type);
        } catch (IOException e) {
            throw new UncheckedIOException("a Python worker's answer cannot be read", e);
        }
    }
}
