package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A job's log. It collects the warnings and the time of each stage, and passes messages to a watcher, such as a
 * console.
 */
public final class Journal {
    /** The least time between two lines of progress; heuristic. */
    private static final double PROGRESS_NANOS = 5e9;

    private final Set<String> warnings = new LinkedHashSet<>();
    private final Map<String, Double> timings = new LinkedHashMap<>();
    private final Consumer<String> watcher;
    private final Consumer<String> status;
    private final double pause;
    private long lastProgress = System.nanoTime();
    private volatile boolean cancelled;

    public Journal(Consumer<String> watcher) {
        this(watcher, watcher, PROGRESS_NANOS);
    }

    /** With a watcher of its own for progress, which is told at most once in this many nanoseconds. */
    @Internal
    public Journal(Consumer<String> watcher, Consumer<String> status, double pause) {
        this.watcher = watcher;
        this.status = status;
        this.pause = pause;
    }

    /** A journal that nobody watches. */
    public static Journal silent() {
        return new Journal(line -> {});
    }

    public synchronized void warn(String warning) {
        if (warnings.add(warning)) {
            watcher.accept("warning: " + warning);
        }
    }

    /** Tells the watcher something that the result need not keep. */
    public synchronized void note(String line) {
        watcher.accept(line);
    }

    /** As {@link #note}, but at most once in five seconds. */
    public synchronized void progress(String line) {
        requireWanted();
        if (System.nanoTime() - lastProgress > pause) {
            lastProgress = System.nanoTime();
            status.accept(line);
        }
    }

    /** From any thread, has the job stop at its next stage or report of progress. */
    @Internal
    public void cancel() {
        cancelled = true;
    }

    /** Throws if the job has been cancelled. */
    @Internal
    public void requireWanted() {
        if (cancelled) {
            throw new CancellationException("the job is being stopped");
        }
    }

    /** Runs a stage, and adds its seconds to that stage's total. */
    public <T> T time(String stage, Supplier<T> work) {
        requireWanted();
        long start = System.nanoTime();
        T result = work.get();
        timings.merge(stage, (System.nanoTime() - start) / 1e9, Double::sum);
        return result;
    }

    public synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    public Map<String, Double> timings() {
        return new LinkedHashMap<>(timings);
    }
}
