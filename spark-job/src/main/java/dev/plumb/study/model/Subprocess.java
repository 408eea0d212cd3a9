package dev.plumb.study.model;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/**
 * Runs one program under a time limit. All that it started ends with it, or when the limit passes, the job is stopped
 * or the JVM dies.
 */
final class Subprocess {
    private static final String SHELL = "/bin/sh";
    private static final Set<Subprocess> RUNNING = ConcurrentHashMap.newKeySet();

    /** Under setsid a program gets its own process group, so even its orphaned children can be ended. */
    static final List<String> SETSID = Stream.of("/usr/bin/setsid", "/bin/setsid")
            .filter(path -> new File(path).canExecute())
            .limit(1)
            .toList();

    /**
     * Reads the program's id from a pipe from this JVM, and ends its group when the pipe closes, as it also does when
     * the JVM is killed outright. It asks first, so that a program can cancel a job that it has queued, and kills after
     * ten seconds; or after one, if a second line says that only children are left. If the pipe closes before the id
     * comes, the program is known by its output file, $0.
     */
    private static final String GUARD = """
            trap '' INT TERM
            end() {
              tenths=$1; shift
              kill -TERM "$@"
              while [ "$tenths" -gt 0 ] && { kill -0 "$1" || kill -0 "${2:-$1}"; }; do
                sleep 0.1; tenths=$((tenths - 1))
              done
              [ "$tenths" -gt 0 ] || kill -KILL "$@"
            }
            if read -r id; then
              if read -r exited; then end 10 "-$id"; else end 100 "-$id" "$id"; fi
            else
              for process in /proc/[0-9]*; do
                [ "$process/fd/1" -ef "$0" ] && end 100 "-${process#/proc/}" "${process#/proc/}"
              done
            fi
            """;

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            List<Subprocess> all = List.copyOf(RUNNING);
            RUNNING.removeAll(all);
            all.forEach(Subprocess::askToEnd);
            all.forEach(Subprocess::awaitEnd);
        }));
    }

    private final Process process;
    private final Optional<Process> guard;
    private volatile List<ProcessHandle> descendants = List.of();

    private Subprocess(Process process, Optional<Process> guard) {
        this.process = process;
        this.guard = guard;
    }

    /** The exit status; empty if the time limit ended it. */
    static OptionalInt run(
            List<String> command,
            Map<String, String> environment,
            Path folder,
            Path input,
            Path output,
            Path errors,
            double seconds)
            throws IOException {
        ProcessBuilder program = new ProcessBuilder(
                        Stream.concat(SETSID.stream(), command.stream()).toList())
                .directory(folder.toFile())
                .redirectInput(input.toFile())
                .redirectOutput(output.toFile())
                .redirectError(errors.toFile());
        program.environment().putAll(environment);
        Optional<Process> guard = guard(output);
        try {
            return new Subprocess(program.start(), guard).await(seconds);
        } finally {
            guard.ifPresent(Process::destroyForcibly);
        }
    }

    /** It starts before the program, so that the program is never unguarded. */
    private static Optional<Process> guard(Path output) throws IOException {
        return !new File(SHELL).canExecute()
                ? Optional.empty()
                : Optional.of(new ProcessBuilder(Stream.concat(
                                        SETSID.stream(),
                                        Stream.of(
                                                SHELL,
                                                "-c",
                                                GUARD,
                                                output.toAbsolutePath().toString()))
                                .toList())
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start());
    }

    private OptionalInt await(double seconds) throws IOException {
        RUNNING.add(this);
        try {
            tellGuard(Long.toString(process.pid()));
            boolean finished = process.waitFor((long) (seconds * 1000), TimeUnit.MILLISECONDS);
            // A program that the JVM's own shutdown ended has not failed, and must not be stored as if it had.
            if (!RUNNING.contains(this)) {
                throw new CancellationException("the job is being stopped");
            }
            if (!finished) {
                return OptionalInt.empty();
            }
            tellGuard("exited");
            return OptionalInt.of(process.exitValue());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the job is being stopped");
        } finally {
            askToEnd();
            awaitEnd();
            RUNNING.remove(this);
        }
    }

    private void tellGuard(String line) throws IOException {
        if (guard.isPresent()) {
            guard.get().getOutputStream().write((line + "\n").getBytes(StandardCharsets.US_ASCII));
            guard.get().getOutputStream().flush();
        }
    }

    /** Descendants that have left the program's group are beyond the guard's reach, so they are noted first. */
    private synchronized void askToEnd() {
        if (process.isAlive() && descendants.isEmpty()) {
            descendants = process.descendants().toList();
        }
        guard.ifPresent(own -> IOUtils.closeQuietly(own.getOutputStream()));
    }

    private void awaitEnd() {
        guard.ifPresent(own -> own.onExit().join());
        process.destroyForcibly();
        descendants.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }
}
