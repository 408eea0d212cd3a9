package dev.plumb.study.model;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The three commands of a cluster's queue. Each runs in the folder of a run. A job's script or id takes the place of
 * {script} or {job}, or else comes last.
 */
record QueueCommands(List<String> submit, List<String> status, List<String> cancel) implements Serializable {
    static final String SCRIPT = "job.sh";

    /** The submit command prints into this file itself, so the id is stored even if Plumb is killed meanwhile. */
    private static final String RECEIPT = "job.id";

    private static final QueueCommands SLURM = new QueueCommands(
            List.of("sbatch", "--parsable", "--job-name=plumb"),
            List.of("squeue", "--noheader", "--format=%T", "--jobs"),
            List.of("scancel"));

    /** How long any of the commands may take; heuristic. */
    private static final long PATIENCE_SECONDS = 300;

    /** What a queue's client says when it cannot ask its server, which tells nothing of a job. */
    private static final Pattern UNREACHABLE =
            Pattern.compile("(?i)(unable to|cannot|could not) (contact|connect|reach)|connection refused|timed out");

    /** What the status command tells of a job. */
    enum State {
        /** It succeeded and printed something. */
        LISTED,
        /** It succeeded and printed nothing. */
        SILENT,
        UNKNOWN,
        GONE
    }

    static QueueCommands read(Study study, StudySection model) {
        if (!model.isMapping("queue")) {
            if (!model.text("queue").equalsIgnoreCase("slurm")) {
                throw new InputException("model.queue must be slurm, or the commands submit, status and cancel, not "
                        + Text.quote(model.text("queue")));
            }
            return SLURM;
        }
        StudySection queue = model.child("queue").allowing("submit", "status", "cancel");
        List<String> submit = command(study, queue, "submit");
        boolean slurm = submit.get(0).matches("(.*/)?sbatch");
        return new QueueCommands(
                submit,
                slurm && !queue.has("status") ? SLURM.status : command(study, queue, "status"),
                slurm && !queue.has("cancel") ? SLURM.cancel : command(study, queue, "cancel"));
    }

    /** A word that names a file beside the study stands for that file. */
    private static List<String> command(Study study, StudySection queue, String key) {
        List<String> words = queue.texts(key);
        if (words.isEmpty() || (!queue.isList(key) && words.get(0).contains(" "))) {
            throw new InputException(
                    queue.name(key) + " must be a list of a program and its arguments; no shell is used");
        }
        return words.stream()
                .map(word -> CommandBlock.within(word) && study.hasFileBeside(word)
                        ? study.beside(word).absolute()
                        : word)
                .toList();
    }

    /** Whether silence means that a job is gone, even before the job has once been listed. */
    boolean listsEveryJob() {
        return status.get(0).matches("(.*/)?squeue");
    }

    /** Submits a folder's script, and returns the job's id. A refusal is no fault of the run's design, and stops the study. */
    String submit(Path folder) throws IOException, InterruptedException {
        Path said = folder.resolve("submit.log");
        int exit = run(submit, "{script}", folder.resolve(SCRIPT).toString(), folder.resolve(RECEIPT), said);
        Optional<String> id = id(folder);
        if (exit != 0 || id.isEmpty()) {
            String reason = "model.queue: " + Text.quote(submit.get(0))
                    + (exit != 0 ? " did not take a job" : " printed no job id")
                    + Stream.of(text(said), text(folder.resolve(RECEIPT)))
                            .flatMap(String::lines)
                            .findFirst()
                            .map(line -> ": " + line)
                            .orElse("");
            forget(folder);
            throw new UncheckedIOException(reason, new IOException(reason));
        }
        return id.get();
    }

    /** The id of a folder's job, if it has been submitted: a last line of one word, or else the first number that was printed. */
    static Optional<String> id(Path folder) throws IOException {
        String printed = text(folder.resolve(RECEIPT));
        String last = printed.substring(printed.lastIndexOf('\n') + 1).replaceFirst(";.*", "");
        return last.matches("\\S+")
                ? Optional.of(last)
                : Stream.of(last, printed)
                        .flatMap(text ->
                                Pattern.compile("\\b\\d+\\b").matcher(text).results())
                        .map(MatchResult::group)
                        .findFirst();
    }

    static void forget(Path folder) throws IOException {
        Files.deleteIfExists(folder.resolve(RECEIPT));
    }

    State state(Path folder, String id) throws IOException, InterruptedException {
        Path listed = folder.resolve("status.txt");
        Path said = folder.resolve("status.log");
        int exit = run(status, "{job}", id, listed, said);
        if (exit == 0) {
            return text(listed).isEmpty() ? State.SILENT : State.LISTED;
        }
        return exit < 0 || UNREACHABLE.matcher(text(said)).find() ? State.UNKNOWN : State.GONE;
    }

    void cancel(Path folder, String id) throws IOException, InterruptedException {
        run(cancel, "{job}", id, folder.resolve("cancel.txt"), folder.resolve("cancel.log"));
    }

    /** The exit status, or -1 if it took too long. It has a session of its own, so that Ctrl-C cannot cut it short. */
    private static int run(List<String> command, String placeholder, String value, Path output, Path errors)
            throws IOException, InterruptedException {
        List<String> words = Stream.of(
                        Subprocess.SETSID.stream(),
                        command.stream().map(word -> word.replace(placeholder, value)),
                        Stream.of(value).filter(last -> command.stream().noneMatch(word -> word.contains(placeholder))))
                .flatMap(some -> some)
                .toList();
        Process process = new ProcessBuilder(words)
                .directory(output.resolveSibling(".").toFile())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile())
                .start();
        process.getOutputStream().close();
        if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
            process.destroy();
            return -1;
        }
        return process.exitValue();
    }

    static String text(Path file) throws IOException {
        return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8).strip() : "";
    }
}
