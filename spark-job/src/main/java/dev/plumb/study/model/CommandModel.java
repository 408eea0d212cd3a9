package dev.plumb.study.model;

import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Storage;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.Text;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * Any program as a model. Each try of each run gets a new working folder with the study's files and the input file, and
 * the input file is also its stdin. No shell is involved.
 *
 * @param numbers the outputs that are not curves
 * @param files by relative path; they travel with the model, so only a queue needs a shared disk
 * @param timeout seconds for one try
 */
record CommandModel(
        List<String> command,
        InputDeck deck,
        List<String> numbers,
        List<CurveOutput> curves,
        Map<String, byte[]> files,
        String inputFile,
        String outputFile,
        double timeout,
        int retries,
        Keep keep,
        int concurrency,
        Launcher launcher)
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

    /** How much is read of the end of a run's output, and of one that may hold curves (heuristic). */
    private static final int OUTPUT_BYTES = 1 << 20;

    private static final int CURVE_BYTES = 1 << 25;

    /** A nominal time, long enough that each run gets its own task and is stored for resuming (heuristic). */
    private static final double NOMINAL_SECONDS = 1;

    CommandModel withoutRetries() {
        return new CommandModel(
                command, deck, numbers, curves, files, inputFile, outputFile, timeout, 0, keep, concurrency, launcher);
    }

    CommandModel through(Launcher other) {
        return new CommandModel(
                command,
                deck,
                numbers,
                curves,
                files,
                inputFile,
                outputFile,
                timeout,
                retries,
                keep,
                concurrency,
                other);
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
                                        ? List.of(deck.sent(), numbers)
                                        : deck.sent().equals(deck.inputs()) ? "" : deck.sent()))
                        .toString()
                + deck.identity(command)
                + curves.stream()
                        .map(curve -> List.of(curve.name(), curve.file(), curve.column())
                                .toString())
                        .collect(Collectors.joining());
    }

    /** A run's command and its input file, line by line. */
    List<String> shown(double[] given) {
        double[] values = Vectors.of(given.length, k -> written(k, given[k]));
        return Stream.concat(
                        Stream.of("command: " + String.join(" ", arguments(values)), inputFile + ":"),
                        deck.write(1, values, numbers).lines().map(line -> "  " + line))
                .toList();
    }

    private List<String> arguments(double[] values) {
        return command.stream().map(word -> deck.argument(word, values)).toList();
    }

    @Override
    public List<String> inputs() {
        return deck.ofRun();
    }

    @Override
    public List<String> outputs() {
        return Stream.concat(
                        numbers.stream(), curves.stream().flatMap(curve -> curve.axis().columns(curve.name()).stream()))
                .toList();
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
                KEPT.remove();
                Launcher.Call call = call(run, in);
                System.arraycopy(
                        launcher.run(call, new RunFiles(call.given(), deck.fieldFiles(in))), 0, out, 0, out.length);
                return;
            } catch (RunFailure e) {
                if (attempt == retries) {
                    throw e;
                }
            } catch (IOException e) {
                throw new UncheckedIOException("cannot use the working folder of a run: " + Storage.reason(e), e);
            }
        }
    }

    Launcher.Call call(long run, double[] values) {
        return new Launcher.Call(
                run, values, arguments(values), environment(), deck.write(run, values, numbers), inputFile, timeout);
    }

    /** Writes a run's working folder, and reads what the program left. */
    private final class RunFiles implements Launcher.Exchange {
        private final String given;

        private final Map<String, String> fields;

        RunFiles(String given, Map<String, String> fields) {
            this.given = given;
            this.fields = fields;
        }

        @Override
        public void write(Path root) throws IOException {
            Path folder = root.resolve(Launcher.WORK);
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                put(folder.resolve(file.getKey()), file.getValue()).toFile().setExecutable(true);
            }
            put(folder.resolve(inputFile), given.getBytes(StandardCharsets.UTF_8));
            for (Map.Entry<String, String> field : fields.entrySet()) {
                put(folder.resolve(field.getKey()), field.getValue().getBytes(StandardCharsets.UTF_8));
            }
            Files.deleteIfExists(folder.resolve(outputFile));
            for (CurveOutput curve :
                    curves.stream().filter(one -> !one.file().isEmpty()).toList()) {
                Files.deleteIfExists(folder.resolve(curve.file()));
            }
        }

        @Override
        public double[] read(Path root, String fault) throws IOException {
            Path folder = root.resolve(Launcher.WORK);
            Path output = folder.resolve(outputFile);
            try {
                if (!fault.isEmpty()) {
                    throw new IllegalArgumentException(fault);
                }
                if (deck.exchange().dakota() && !numbers.isEmpty() && !Files.exists(output)) {
                    throw new IllegalArgumentException("wrote no " + outputFile);
                }
                String text = tail(
                        Files.exists(output) ? output : root.resolve(Launcher.STDOUT),
                        curves.isEmpty() ? OUTPUT_BYTES : CURVE_BYTES);
                DoubleStream.Builder results = DoubleStream.builder();
                Arrays.stream(deck.exchange().read(text, numbers)).forEach(results);
                for (CurveOutput curve : curves) {
                    Arrays.stream(curve.read(folder, text)).forEach(results);
                }
                KEPT.set(keep == Keep.ALL ? RunRemains.of(root, folder, files) : Map.of());
                return results.build().toArray();
            } catch (IllegalArgumentException e) {
                KEPT.set(keep == Keep.NONE ? Map.of() : RunRemains.of(root, folder, files));
                String log = tail(root.resolve(Launcher.STDERR), LOG_BYTES).strip();
                String printed = tail(root.resolve(Launcher.STDOUT), LOG_BYTES).strip();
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
