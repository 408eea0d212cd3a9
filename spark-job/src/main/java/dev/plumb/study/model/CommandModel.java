package dev.plumb.study.model;

import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.InputException;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.FileUtils;

/**
 * Any program as a model. Each try of each run gets a new working folder with the study's files and the input file, and
 * the input file is also its stdin. No shell is involved.
 *
 * @param files by relative path; they travel with the model, so executors need no shared disk
 * @param timeout seconds for one try
 */
record CommandModel(
        List<String> command,
        InputDeck deck,
        List<String> outputs,
        Map<String, byte[]> files,
        String inputFile,
        String outputFile,
        double timeout,
        int retries,
        Keep keep,
        int concurrency)
        implements ExternalModel {
    /** Which runs' folders are kept. */
    enum Keep {
        FAILED,
        ALL,
        NONE
    }

    /** The files of this thread's last run. */
    private static final ThreadLocal<Map<String, byte[]>> KEPT = ThreadLocal.withInitial(Map::of);

    /** How much is kept of the end of a failed run's stderr (heuristic). */
    private static final int LOG_BYTES = 4000;

    /** How much is read of the end of a run's output (heuristic). */
    private static final int OUTPUT_BYTES = 1 << 20;

    /** The most bytes of files that are sent to the executors with the model (heuristic). */
    private static final int MAX_FILE_BYTES = 200 << 20;

    /** One day for each try, and one more try after a failure (heuristic). */
    private static final double DEFAULT_TIMEOUT_SECONDS = 86_400;

    private static final int DEFAULT_RETRIES = 1;

    /** A nominal time, long enough that each run gets its own task and is stored for resuming (heuristic). */
    private static final double NOMINAL_SECONDS = 1;

    static CommandModel read(Study study, StudySection model, DesignSpace space, RandomInputs random) {
        List<String> command = new ArrayList<>(model.texts("command"));
        if (command.isEmpty() || (!model.isList("command") && command.get(0).contains(" "))) {
            throw new InputException(
                    "model.command must be a list of the program and its arguments, such as [python3, simulate.py]; no shell is used");
        }
        ExchangeFormat exchange =
                model.choice("format", model.has("template") ? ExchangeFormat.TEMPLATE : ExchangeFormat.JSON);
        String template = exchange == ExchangeFormat.TEMPLATE
                ? new String(study.bytes(study.beside(model.text("template"))), StandardCharsets.UTF_8)
                : "";

        Map<String, byte[]> files = new LinkedHashMap<>();
        model.texts("files")
                .forEach(path -> collect(
                        study,
                        study.beside(path),
                        within(path) ? path : study.beside(path).name(),
                        files));
        String inputFile = fileName(model, "input-file", exchange.inputFile);
        String outputFile = fileName(model, "output-file", exchange.outputFile);
        for (String word : command) {
            if (within(word) && !word.equals(outputFile) && !word.equals(inputFile) && study.hasFileBeside(word)) {
                collect(study, study.beside(word), word, files);
            }
        }
        if (files.containsKey(command.get(0)) && !command.get(0).contains("/")) {
            command.set(0, "./" + command.get(0));
        }
        if (exchange.dakota()) {
            command.addAll(List.of(inputFile, outputFile));
        }
        double timeout = model.number("timeout", DEFAULT_TIMEOUT_SECONDS);
        int retries = model.integer("retries", DEFAULT_RETRIES);
        InputException.require(timeout > 0, "model.timeout", "a positive number of seconds", timeout);
        InputException.require(retries >= 0, "model.retries", "at least 0", retries);
        if (!model.has("outputs")) {
            throw new InputException("a command needs model.outputs, the names of the numbers that it gives");
        }
        int concurrency = model.has("concurrency") ? model.integer("concurrency", 0) : 0;
        InputException.require(
                concurrency >= 1 || !model.has("concurrency"), "model.concurrency", "at least 1", concurrency);
        return new CommandModel(
                command,
                InputDeck.of(exchange, template, command, model.texts("inputs"), space, random),
                model.texts("outputs"),
                files,
                inputFile,
                outputFile,
                timeout,
                retries,
                model.has("keep") ? model.choice("keep", Keep.FAILED) : Keep.FAILED,
                concurrency);
    }

    /** All that decides the outputs for given inputs, as text. */
    String identity() {
        Map<String, String> digests = new TreeMap<>();
        files.forEach((path, bytes) -> digests.put(path, DigestUtils.sha256Hex(bytes)));
        // A Dakota driver may answer by position.
        return Json.MAPPER
                .valueToTree(List.of(
                        command,
                        deck.exchange(),
                        deck.template(),
                        inputFile,
                        outputFile,
                        digests,
                        deck.exchange().dakota()
                                ? List.of(deck.sent(), outputs)
                                : deck.sent().equals(inputs()) ? "" : deck.sent()))
                .toString();
    }

    /** A run's command and its input file, line by line. */
    List<String> shown(double[] given) {
        double[] values = Vectors.of(given.length, k -> written(k, given[k]));
        return Stream.concat(
                        Stream.of("command: " + String.join(" ", arguments(values)), inputFile + ":"),
                        deck.write(1, values, outputs).lines().map(line -> "  " + line))
                .toList();
    }

    private List<String> arguments(double[] values) {
        return command.stream().map(word -> deck.argument(word, values)).toList();
    }

    @Override
    public List<String> inputs() {
        return deck.inputs();
    }

    @Override
    public double written(int input, double value) {
        return deck.written(input, value);
    }

    @Override
    public Map<String, byte[]> takeFiles() {
        Map<String, byte[]> kept = KEPT.get();
        KEPT.remove();
        return kept;
    }

    /** Whether a path stays inside the folder that it starts from. */
    private static boolean within(String path) {
        return path.matches("[\\w.][\\w ./-]{0,200}")
                && !List.of(path.split("/", -1)).contains("..");
    }

    private static String fileName(StudySection model, String key, String fallback) {
        String name = model.text(key, fallback);
        if (!within(name)) {
            throw new InputException(
                    model.name(key) + " must be a name within the run's folder, not " + Text.quote(name));
        }
        return name;
    }

    private static void collect(Study study, Location source, String path, Map<String, byte[]> files) {
        try {
            if (source.isFolder()) {
                for (String name : source.list()) {
                    collect(study, source.child(name), path + "/" + name, files);
                }
            } else if (source.size()
                            + files.values().stream()
                                    .mapToLong(bytes -> bytes.length)
                                    .sum()
                    > MAX_FILE_BYTES) {
                throw new InputException("model.files come to more than 200 MB with " + source
                        + "; install large files on the executors and name them by absolute path");
            } else {
                files.computeIfAbsent(path, key -> study.bytes(source));
            }
        } catch (IOException e) {
            throw Storage.unreadable(source, e);
        }
    }

    @Override
    public double seconds() {
        return NOMINAL_SECONDS;
    }

    @Override
    public void evaluate(double[] in, double[] out) {
        evaluate(1, in, out);
    }

    @Override
    public void evaluate(long run, double[] in, double[] out) {

        for (int attempt = 0; ; attempt++) {
            try {
                System.arraycopy(attempt(run, in), 0, out, 0, out.length);
                return;
            } catch (RunFailure e) {
                if (attempt == retries) {
                    throw e;
                }
            } catch (IOException e) {
                throw new UncheckedIOException("cannot prepare the working folder of a run: " + Storage.reason(e), e);
            }
        }
    }

    private double[] attempt(long run, double[] values) throws IOException {
        Path root = Files.createTempDirectory("plumb-run-");
        KEPT.remove();
        try {
            Path folder = root.resolve("work");
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                put(folder.resolve(file.getKey()), file.getValue()).toFile().setExecutable(true);
            }
            Path input = put(
                    folder.resolve(inputFile), deck.write(run, values, outputs).getBytes(StandardCharsets.UTF_8));
            Path output = folder.resolve(outputFile);
            Files.deleteIfExists(output);
            Path errors = root.resolve("stderr");
            OptionalInt status;
            try {
                status = Subprocess.run(
                        arguments(values), environment(), folder, input, root.resolve("stdout"), errors, timeout);
            } catch (IOException e) {
                throw new RunFailure("the program could not be started", String.valueOf(e.getMessage()));
            }
            try {
                if (status.isEmpty()) {
                    throw new IllegalArgumentException("passed its time limit of " + Text.number(timeout) + " s");
                }
                if (status.getAsInt() != 0) {
                    throw new IllegalArgumentException("exited with status " + status.getAsInt());
                }
                if (deck.exchange().dakota() && !Files.exists(output)) {
                    throw new IllegalArgumentException("wrote no " + outputFile);
                }
                double[] results = deck.exchange()
                        .read(tail(Files.exists(output) ? output : root.resolve("stdout"), OUTPUT_BYTES), outputs);
                KEPT.set(keep == Keep.ALL ? RunRemains.of(root, folder, files) : Map.of());
                return results;
            } catch (IllegalArgumentException e) {
                KEPT.set(keep == Keep.NONE ? Map.of() : RunRemains.of(root, folder, files));
                String log = tail(errors, LOG_BYTES).strip();
                String printed = tail(root.resolve("stdout"), LOG_BYTES).strip();
                throw new RunFailure(
                        "the program " + e.getMessage()
                                + printed.lines()
                                        .filter(line ->
                                                line.toLowerCase(Locale.ROOT).contains("error"))
                                        .findFirst()
                                        .map(line -> ", after printing " + Text.quote(line.strip()))
                                        .orElse(""),
                        log.isEmpty() ? printed : log);
            }
        } finally {
            FileUtils.deleteQuietly(root.toFile());
        }
    }

    /** What Dakota gives a driver. */
    private Map<String, String> environment() {
        return deck.exchange().dakota()
                ? Map.of(
                        "DAKOTA_PARAMETERS_FILE",
                        inputFile,
                        "DAKOTA_RESULTS_FILE",
                        outputFile,
                        "PATH",
                        "." + File.pathSeparator + Objects.requireNonNullElse(System.getenv("PATH"), "/usr/bin:/bin"))
                : Map.of();
    }

    private static Path put(Path file, byte[] bytes) throws IOException {
        Files.createDirectories(Objects.requireNonNull(file.getParent()));
        return Files.write(file, bytes);
    }

    private static String tail(Path file, int most) throws IOException {
        return new String(RunRemains.tail(file, most), StandardCharsets.UTF_8);
    }
}
