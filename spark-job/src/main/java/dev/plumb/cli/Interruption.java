package dev.plumb.cli;

import dev.plumb.job.Execution;
import dev.plumb.study.model.ShellWords;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** While it is open, a JVM that is told to stop says how many runs are safe, and how to go on. */
final class Interruption implements AutoCloseable {
    private final Thread hook;

    /** The arguments are those of the command line. */
    Interruption(Execution execution, List<String> arguments, Console console) {
        this.hook = new Thread(() -> {
            int safe = execution.secure();
            long queued = execution.queued();
            console.line("plumb: interrupted"
                    + (safe == 0 ? ", before any run was stored" : "; " + safe + " runs are safe")
                    + (queued == 0 ? "" : "; " + Execution.stillQueued(queued))
                    + (safe + queued == 0 ? "" : ". To go on:\n  " + resuming(arguments)));
        });
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** The same command with --resume, quoted for a shell. */
    static String resuming(List<String> arguments) {
        return ShellWords.line(Stream.of(
                        Stream.of(Objects.requireNonNullElse(System.getenv("PLUMB_COMMAND"), "plumb")),
                        arguments.stream().filter(word -> !word.matches("--(overwrite|resume|discard-runs)")),
                        Stream.of("--resume"))
                .flatMap(words -> words));
    }

    /** Whether the JVM is shutting down, in which case a failure is only the echo of that. */
    static boolean underWay() {
        try {
            Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
            return false;
        } catch (IllegalStateException stopping) {
            return true;
        }
    }

    @Override
    public void close() {
        if (!underWay()) {
            Runtime.getRuntime().removeShutdownHook(hook);
        }
    }
}
