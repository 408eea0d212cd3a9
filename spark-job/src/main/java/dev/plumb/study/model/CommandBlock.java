package dev.plumb.study.model;

import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;

/** Reads the block of a study that describes a program. */
final class CommandBlock {
    /** The most bytes of files that are sent to the executors with the model (heuristic). */
    private static final int MAX_FILE_BYTES = 200 << 20;

    /** One day for each try, and one more try after a failure (heuristic). */
    private static final double DEFAULT_TIMEOUT_SECONDS = 86_400;

    private static final int DEFAULT_RETRIES = 1;

    private CommandBlock() {}

    static CommandModel read(Study study, StudySection model, ModelInputs inputs) {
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

        Map<String, byte[]> files = files(study, model);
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
        double timeout = timeout(model);
        int retries = retries(model, DEFAULT_RETRIES);
        if (model.has("vectorised")) {
            throw new InputException("model.vectorised is for a Python function, not a command");
        }
        List<CurveOutput> curves = CurveOutput.of(study, inputs.axes());
        if (!model.has("outputs") && curves.isEmpty()) {
            throw new InputException("a command needs model.outputs, the names of the numbers that it gives");
        }
        int concurrency = concurrency(model);
        String workFolder = model.has("work-folder") ? local(study.location(model, "work-folder")) : "";
        CommandModel direct = new CommandModel(
                command,
                InputDeck.of(exchange, template, command, model.texts("inputs"), inputs),
                model.texts("outputs").stream()
                        .filter(name ->
                                curves.stream().noneMatch(curve -> curve.name().equals(name)))
                        .toList(),
                curves,
                files,
                inputFile,
                outputFile,
                timeout,
                retries,
                model.has("keep") ? model.choice("keep", CommandModel.Keep.FAILED) : CommandModel.Keep.FAILED,
                concurrency,
                new DirectLauncher(workFolder));
        return model.has("queue") ? direct.through(queue(study, model, workFolder, direct.identity())) : direct;
    }

    /** Those under the key files, by their paths in a run's folder. */
    static Map<String, byte[]> files(Study study, StudySection model) {
        Map<String, byte[]> files = new LinkedHashMap<>();
        model.texts("files")
                .forEach(path -> collect(
                        study,
                        study.beside(path),
                        within(path) ? path : study.beside(path).name(),
                        files));
        return files;
    }

    static double timeout(StudySection model) {
        double timeout = model.number("timeout", DEFAULT_TIMEOUT_SECONDS);
        InputException.require(timeout > 0, "model.timeout", "a positive number of seconds", timeout);
        return timeout;
    }

    static int retries(StudySection model, int usual) {
        int retries = model.integer("retries", usual);
        InputException.require(retries >= 0, "model.retries", "at least 0", retries);
        return retries;
    }

    /** Zero if the study does not say. */
    static int concurrency(StudySection model) {
        int concurrency = model.has("concurrency") ? model.integer("concurrency", 0) : 0;
        InputException.require(
                concurrency >= 1 || !model.has("concurrency"), "model.concurrency", "at least 1", concurrency);
        return concurrency;
    }

    private static String local(Location folder) {
        if (folder.local().isEmpty()) {
            throw new InputException("model.work-folder must be a path on a disk, not " + folder);
        }
        return folder.absolute();
    }

    /** By default a queue's jobs run within the output folder. */
    private static QueueLauncher queue(Study study, StudySection model, String workFolder, String identity) {
        QueueCommands commands = QueueCommands.read(study, model);
        Optional<Location> out = study.output();
        if (workFolder.isEmpty() && out.filter(place -> place.local().isEmpty()).isPresent()) {
            throw new InputException(
                    "with --out on " + out.get() + ", a queue needs model.work-folder: a folder that its nodes share");
        }
        String place = out.map(Location::absolute).orElse("");
        return new QueueLauncher(
                commands,
                (workFolder.isEmpty()
                                ? Path.of(place, "_jobs")
                                : Path.of(
                                        workFolder,
                                        "plumb-" + DigestUtils.sha256Hex(place).substring(0, QueueLauncher.DIGITS)))
                        .toString(),
                DigestUtils.sha256Hex(identity));
    }

    /** Whether a path stays inside the folder that it starts from. */
    static boolean within(String path) {
        return path.matches("[\\w.][\\w ./-]{0,200}")
                && !List.of(path.split("/", -1)).contains("..");
    }

    static String fileName(StudySection model, String key, String fallback) {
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
}
