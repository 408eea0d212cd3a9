package dev.plumb.study.model;

import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Storage;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.Text;
import dev.plumb.study.PythonSource;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkFiles;
import org.apache.spark.TaskContext;
import org.apache.spark.api.python.PythonUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One Python process that has loaded a function, and serves one thread at a time. See plumb_worker.py for its messages. */
final class PythonWorker {
    private static final List<String> SCRIPTS = List.of("plumb_worker.py", "plumb_digest.py", "plumb_curves.py");
    private static final int HEADER_BYTES = 9;

    /** How much is kept of the end of what it prints; heuristic. */
    private static final int LOG_CHARACTERS = 4000;

    /** Milliseconds between looks at a call's time limit, and for a process to end once it is asked to; heuristic. */
    private static final long WATCH = 50;

    private static final long GRACE = 1000;

    /** Seconds after which a worker with nothing to do ends, and that loading a function may take; heuristic. */
    private static final double IDLE_SECONDS = 600;

    private static final double LOAD_SECONDS = 600;

    private final Path folder;
    private final Process process;
    private final StringBuilder printed = new StringBuilder();
    private final Thread listener;
    private volatile @Nullable Thread caller;
    private volatile long deadline = deadline(LOAD_SECONDS);
    private volatile boolean late;

    private PythonWorker(Path folder, Process process) {
        this.folder = folder;
        this.process = process;
        this.listener = daemon(this::listen);
        daemon(this::watch);
    }

    static PythonWorker start(PythonSource source) {
        try {
            Path folder = Files.createTempDirectory("plumb-python-");
            for (String script : SCRIPTS) {
                try (InputStream in = Objects.requireNonNull(PythonWorker.class.getResourceAsStream(script))) {
                    Files.copy(in, folder.resolve(script));
                }
            }
            Path work = Files.createDirectory(folder.resolve(Launcher.WORK));
            for (Map.Entry<String, byte[]> file : source.files().entrySet()) {
                FileUtils.writeByteArrayToFile(work.resolve(file.getKey()).toFile(), file.getValue());
            }
            return new PythonWorker(folder, launch(source, folder));
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot start Python: " + Storage.reason(e) + "; PYSPARK_PYTHON names it", e);
        }
    }

    private static Process launch(PythonSource source, Path folder) throws IOException {
        String interpreter = source.interpreters().stream()
                .filter(path -> !path.contains(File.separator) || new File(path).canExecute())
                .findFirst()
                .orElse(source.interpreters().get(0));
        ProcessBuilder worker = new ProcessBuilder(
                        interpreter.contains(File.separator) ? new File(interpreter).getAbsolutePath() : interpreter,
                        "-u",
                        "-B",
                        folder.resolve(SCRIPTS.get(0)).toString())
                .directory(
                        new File(source.folder()).isDirectory()
                                ? new File(source.folder())
                                : folder.resolve(Launcher.WORK).toFile());
        // Spark runs a task on each core.
        worker.environment().putIfAbsent("OMP_NUM_THREADS", "1");
        try {
            return worker.start();
        } catch (IOException e) {
            FileUtils.deleteQuietly(folder.toFile());
            throw e;
        }
    }

    /** Loads the function, and returns its description if that is wanted. */
    byte[] load(PythonSource source, boolean describe) {
        List<String> path = new ArrayList<>(source.path());
        if (TaskContext.get() != null && !source.version().isEmpty()) {
            // A pickled function needs PySpark, and may need what the session has sent with addPyFile.
            path.addAll(List.of(PythonUtils.sparkPythonPath().split(File.pathSeparator, -1)));
            path.add(SparkFiles.getRootDirectory());
            Stream.of(Objects.requireNonNullElse(new File(SparkFiles.getRootDirectory()).listFiles(), new File[0]))
                    .filter(file -> file.getName().matches(".*\\.(zip|egg)"))
                    .forEach(file -> path.add(file.getPath()));
        }
        return ask(
                'L',
                0,
                Json.bytes(Json.object(
                        "file",
                        folder.resolve(Launcher.WORK).resolve(source.file()).toString(),
                        "name",
                        source.name(),
                        "pickled",
                        !source.version().isEmpty(),
                        "version",
                        source.version(),
                        "source",
                        source.text(),
                        "path",
                        path,
                        "environment",
                        source.environment(),
                        "describe",
                        describe)),
                LOAD_SECONDS);
    }

    /** Tells it the inputs and outputs of the rows to come. */
    void plan(byte[] plan) {
        ask('P', 0, plan, LOAD_SECONDS);
    }

    /** The answer to some rows of inputs. */
    ByteBuffer call(double[] inputs, int rows, double seconds) {
        ByteBuffer body = ByteBuffer.allocate(Double.BYTES * inputs.length).order(ByteOrder.nativeOrder());
        body.asDoubleBuffer().put(inputs);
        return ByteBuffer.wrap(ask('R', rows, body.array(), seconds)).order(ByteOrder.nativeOrder());
    }

    /** Throws a {@link RunFailure} if Python raises an exception, passes the time limit or dies. */
    private byte[] ask(char kind, int rows, byte[] body, double seconds) {
        deadline = deadline(seconds);
        caller = Thread.currentThread();
        try {
            OutputStream requests = process.getOutputStream();
            requests.write(ByteBuffer.allocate(HEADER_BYTES)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .put((byte) kind)
                    .putInt(rows)
                    .putInt(body.length)
                    .array());
            requests.write(body);
            requests.flush();
            ByteBuffer header = ByteBuffer.wrap(read(HEADER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
            byte[] answer = read(header.getInt(1 + Integer.BYTES));
            if (header.get(0) == 'F') {
                String[] parts = new String(answer, StandardCharsets.UTF_8).split("\n", 2);
                throw new RunFailure(parts[0], parts.length > 1 ? parts[1].strip() : "");
            }
            return answer;
        } catch (IOException ended) {
            throw death(seconds);
        } finally {
            deadline = deadline(IDLE_SECONDS);
            caller = null;
        }
    }

    private byte[] read(int count) throws IOException {
        byte[] bytes = new byte[count];
        if (process.getInputStream().readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return bytes;
    }

    private RuntimeException death(double seconds) {
        try {
            process.waitFor(GRACE, TimeUnit.MILLISECONDS);
            close();
            listener.join(GRACE);
            if (!Thread.currentThread().isInterrupted()) {
                synchronized (printed) {
                    return new RunFailure(
                            late
                                    ? "passed its time limit of " + Text.number(seconds) + " s"
                                    : "ended its Python process, with status " + process.waitFor(),
                            printed.toString().strip());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return new CancellationException("the job is being stopped");
    }

    private static long deadline(double seconds) {
        return System.nanoTime() + (long) Math.min(Long.MAX_VALUE / 2.0, seconds * 1e9);
    }

    /** Whether it can take a call, which keeps it from ending for lack of one. */
    synchronized boolean claim() {
        deadline = deadline(IDLE_SECONDS);
        return !late && process.isAlive();
    }

    private synchronized boolean isLate() {
        late |= System.nanoTime() - deadline > 0;
        return late;
    }

    /** A thread that reads a pipe notices neither a time limit nor an interrupt, so the process is ended for it. */
    private void watch() {
        try {
            while (!process.waitFor(WATCH, TimeUnit.MILLISECONDS)) {
                if (isLate()
                        || Optional.ofNullable(caller)
                                .filter(Thread::isInterrupted)
                                .isPresent()) {
                    close();
                }
            }
        } catch (InterruptedException e) {
            close();
        }
        FileUtils.deleteQuietly(folder.toFile());
    }

    private void listen() {
        byte[] some = new byte[LOG_CHARACTERS];
        try (InputStream errors = process.getErrorStream()) {
            for (int count = errors.read(some); count > 0; count = errors.read(some)) {
                synchronized (printed) {
                    printed.append(new String(some, 0, count, StandardCharsets.UTF_8));
                    printed.delete(0, Math.max(0, printed.length() - LOG_CHARACTERS));
                }
            }
        } catch (IOException closed) {
            LoggerFactory.getLogger(PythonWorker.class).debug("a worker's stderr closed", closed);
        }
    }

    /** Ends it and all that it started, asking first. */
    void close() {
        List<ProcessHandle> all = Stream.concat(process.descendants(), Stream.of(process.toHandle()))
                .toList();
        all.forEach(ProcessHandle::destroy);
        process.onExit()
                .completeOnTimeout(process, GRACE, TimeUnit.MILLISECONDS)
                .join();
        all.forEach(ProcessHandle::destroyForcibly);
        FileUtils.deleteQuietly(folder.toFile());
    }

    private static Thread daemon(Runnable work) {
        Thread thread = new Thread(work, "plumb-python");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
