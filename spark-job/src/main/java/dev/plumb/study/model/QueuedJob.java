package dev.plumb.study.model;

import dev.plumb.numeric.Vectors;
import dev.plumb.study.model.Launcher.Call;
import dev.plumb.study.model.QueueCommands.State;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One job in a queue, followed through its folder. Its script leaves a file when it starts and another when it ends, so
 * the queue is asked only to learn whether a job has vanished.
 */
final class QueuedJob {
    private static final String STARTED = "started";
    private static final String EXIT = "exit";

    /** The folder is looked at, and the queue asked, after these shares of the time so far, within these seconds; heuristic. */
    private static final double[] LOOKING = {0.02, 0.1, 5};

    private static final double[] ASKING = {0.1, 2, 60};

    /**
     * The seconds that a shared disk may take to show a file; and that a cancelled job may take to go, or an unknown
     * queue's error to pass. Heuristic.
     */
    private static final double LAG = 10;

    private static final double LEAVING = 60;

    private final QueueCommands commands;
    private final Path folder;
    private final String id;
    private final long attached = System.nanoTime();
    private boolean listed;

    QueuedJob(QueueCommands commands, Path folder, String id) {
        this.commands = commands;
        this.folder = folder;
        this.id = id;
        this.listed = commands.listsEveryJob();
    }

    /** The script that makes a run in a folder. A job that is told to stop passes that on, and leaves no exit status. */
    static String script(Call call, Path folder) {
        return """
                #!/bin/sh
                cd %s || exit 1
                : > ../%s
                %s
                trap 'kill "$program" 2> /dev/null; wait; exit 143' TERM
                %s < %s > ../%s 2> ../%s &
                program=$!
                wait "$program"
                echo $? > ../status && mv ../status ../%s
                """.formatted(
                        ShellWords.quoted(folder.resolve(Launcher.WORK).toString()),
                        STARTED,
                        call.environment().entrySet().stream()
                                .map(entry -> "export " + entry.getKey() + "=" + ShellWords.quoted(entry.getValue()))
                                .collect(Collectors.joining("\n")),
                        "exec " + ShellWords.line(call.command().stream()),
                        ShellWords.quoted(call.inputFile()),
                        Launcher.STDOUT,
                        Launcher.STDERR,
                        EXIT);
    }

    static boolean hasEnded(Path folder) {
        return Files.exists(folder.resolve(EXIT));
    }

    /** Waits for the job to end, and returns its fault, if it had one. The time limit counts from when it starts to run. */
    String await(Call call) throws IOException, InterruptedException {
        double started = Double.POSITIVE_INFINITY;
        double gone = Double.POSITIVE_INFINITY;
        double askAt = ASKING[1];
        for (List<String> names = names(); !names.contains(EXIT); names = names()) {
            started = names.contains(STARTED) ? Math.min(started, seconds()) : Double.POSITIVE_INFINITY;
            if (seconds() - started > call.timeout()) {
                cancel();
                return call.timedOut();
            }
            if (seconds() >= askAt) {
                double asked = seconds();
                gone = isGone() ? Math.min(gone, asked) : Double.POSITIVE_INFINITY;
                if (asked - gone > (commands.listsEveryJob() ? LAG : LEAVING)) {
                    commands.cancel(folder, id);
                    return "left the queue without finishing, as job " + id;
                }
                askAt = seconds() + (Double.isFinite(gone) ? ASKING[1] : pause(ASKING));
            }
            Thread.sleep((long) (1000 * pause(LOOKING)));
        }
        String status = QueueCommands.text(folder.resolve(EXIT));
        return status.matches("\\d{1,3}") ? Call.fault(Integer.parseInt(status)) : "left no exit status";
    }

    /** Cancels the job, and gives it time to go. */
    void cancel() throws IOException, InterruptedException {
        commands.cancel(folder, id);
        for (double end = seconds() + LEAVING; seconds() < end && !hasEnded(folder) && !isGone(); ) {
            Thread.sleep((long) (1000 * ASKING[1]));
        }
    }

    private boolean isGone() throws IOException, InterruptedException {
        State state = commands.state(folder, id);
        listed |= state == State.LISTED;
        return state == State.GONE || (state == State.SILENT && listed);
    }

    /** Listing a folder, unlike looking for a file in it, makes an NFS client ask its server. */
    private List<String> names() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    private double pause(double[] rule) {
        return Vectors.clamp(rule[0] * seconds(), rule[1], rule[2]);
    }

    private double seconds() {
        return (System.nanoTime() - attached) / 1e9;
    }
}
