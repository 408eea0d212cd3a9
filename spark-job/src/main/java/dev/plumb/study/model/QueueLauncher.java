package dev.plumb.study.model;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.RunFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.FileUtils;

/**
 * Runs a program through a cluster's queue. A run's folder is named after its number and all that it is given, and
 * holds its job's id. So whoever asks for the same run again, after a lost executor or a killed driver, attaches to that
 * job. A run's outputs stay there until the study is over.
 *
 * @param folder holds the runs' folders of one output folder
 * @param model a digest of the model
 */
public record QueueLauncher(QueueCommands commands, String folder, String model) implements Launcher {
    private static final String TICKET = "run.json";
    private static final String OUTPUTS = "outputs.json";

    /** The hexadecimal digits of a digest in a folder's name. */
    static final int DIGITS = 16;

    /** What a run's folder says of it. The values are in the order of the model's inputs. */
    public record Ticket(String model, long run, double[] values) {}

    /** A run that was submitted, and whose folder is still there. */
    public record Submitted(Path folder, Ticket ticket) {
        public boolean hasEnded() {
            return QueuedJob.hasEnded(folder);
        }
    }

    Path folderOf(Call call) {
        return Path.of(
                folder,
                call.run() + "-"
                        + DigestUtils.sha256Hex(Json.bytes(List.of(model, call.command(), call.given())))
                                .substring(0, DIGITS));
    }

    @Override
    public double[] run(Call call, Exchange exchange) throws IOException {
        Path own = folderOf(call);
        Optional<double[]> known = read(own.resolve(OUTPUTS), double[].class);
        if (known.isPresent()) {
            return known.get();
        }
        try {
            Optional<String> earlier = QueueCommands.id(own);
            String id = earlier.isPresent() ? earlier.get() : submit(call, exchange, own);
            double[] outputs = exchange.read(own, new QueuedJob(commands, own, id).await(call));
            write(own.resolve(OUTPUTS), outputs);
            FileUtils.deleteQuietly(own.resolve(WORK).toFile());
            return outputs;
        } catch (RunFailure e) {
            String said = queueLog(own);
            discard(own);
            throw e.log().isEmpty() ? new RunFailure(String.valueOf(e.getMessage()), said) : e;

        } catch (InterruptedException e) {
            throw stopped();
        }
    }

    private String submit(Call call, Exchange exchange, Path own) throws IOException, InterruptedException {
        FileUtils.deleteDirectory(own.toFile());
        exchange.write(own);
        for (String stream : List.of(STDOUT, STDERR)) {
            Files.createFile(own.resolve(stream));
        }
        write(own.resolve(TICKET), new Ticket(model, call.run(), call.values()));
        Files.writeString(own.resolve(QueueCommands.SCRIPT), QueuedJob.script(call, own))
                .toFile()
                .setExecutable(true);
        return commands.submit(own);
    }

    /** What Slurm itself said to a job, as when it ended it for its memory or its time. */
    private static String queueLog(Path own) throws IOException {
        return QueueCommands.text(own.resolve("slurm-" + QueueCommands.id(own).orElse("") + ".out"));
    }

    /** The id goes first, in case a shared disk keeps a file that the job still has open. */
    private static void discard(Path own) throws IOException {
        QueueCommands.forget(own);
        FileUtils.deleteQuietly(own.toFile());
    }

    /** The runs that have been submitted for this output folder, of any model, since it was last cleared. */
    public List<Submitted> submitted() {
        List<Submitted> found = new ArrayList<>();
        try (Stream<Path> folders = Files.isDirectory(Path.of(folder)) ? Files.list(Path.of(folder)) : Stream.empty()) {
            for (Path own : folders.sorted().toList()) {
                if (QueueCommands.id(own).isPresent()) {
                    read(own.resolve(TICKET), Ticket.class).ifPresent(ticket -> found.add(new Submitted(own, ticket)));
                }
            }
            return found;
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read " + folder + ": " + Storage.reason(e), e);
        }
    }

    /** Cancels the jobs that have not ended, deletes every run's folder, and returns how many were cancelled. */
    public int clear() {
        List<Submitted> flying =
                submitted().stream().filter(one -> !one.hasEnded()).toList();
        try {
            for (Submitted one : flying) {
                commands.cancel(one.folder(), QueueCommands.id(one.folder()).orElseThrow());
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot cancel the jobs in " + folder + ": " + Storage.reason(e), e);
        } catch (InterruptedException e) {
            throw stopped();
        }
        FileUtils.deleteQuietly(Path.of(folder).toFile());
        return flying.size();
    }

    private static CancellationException stopped() {
        Thread.currentThread().interrupt();
        return new CancellationException("the job is being stopped");
    }

    private static void write(Path file, Object value) throws IOException {
        Files.move(
                Files.write(file.resolveSibling("partial"), Json.bytes(value)), file, StandardCopyOption.ATOMIC_MOVE);
    }

    private static <T> Optional<T> read(Path file, Class<T> type) throws IOException {
        try {
            return Files.exists(file) ? Optional.of(Json.MAPPER.readValue(file.toFile(), type)) : Optional.empty();
        } catch (JsonProcessingException damaged) {
            return Optional.empty();
        }
    }
}
