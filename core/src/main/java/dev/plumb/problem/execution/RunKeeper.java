package dev.plumb.problem.execution;

import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Stores runs as they finish. Those that a failed write has left behind are held, and tried again. */
final class RunKeeper {
    /** Nanoseconds between tries, and the tries that are made once nothing else is running; heuristic. */
    private static final long PAUSE = TimeUnit.SECONDS.toNanos(1);

    private static final int LAST_TRIES = 4;

    private final RunStore store;
    private final Journal journal;
    private final Deque<List<Run>> unsaved = new ArrayDeque<>();
    private long triedAt;

    RunKeeper(RunStore store, Journal journal) {
        this.store = store;
        this.journal = journal;
    }

    void keep(List<Run> runs) {
        boolean first = unsaved.isEmpty();
        unsaved.add(runs);
        save().filter(failure -> first)
                .ifPresent(failure -> journal.note(failure.getMessage() + "; no new run starts until that is stored"));
    }

    /** A run's files only help to explain it, so the study goes on without them. */
    void keepFiles(RunBatch.Done done) {
        for (Run run : done.runs()) {
            try {
                Optional.ofNullable(done.files().get(run.number())).ifPresent(files -> store.keepFiles(run, files));
            } catch (UncheckedIOException e) {
                journal.note("the files of run " + run.number() + " were not kept: " + e.getMessage());
            }
        }
    }

    boolean isBehind() {
        return !unsaved.isEmpty();
    }

    /** Tries again, unless it has only just tried. */
    void catchUp() {
        if (System.nanoTime() - triedAt > PAUSE) {
            save();
        }
    }

    /** Tries a few more times. Then it throws, having put the runs wherever the store can. */
    void insist() {
        Optional<UncheckedIOException> failure = save();
        for (int tries = 1; failure.isPresent() && tries < LAST_TRIES; tries++) {
            LockSupport.parkNanos(PAUSE);
            failure = save();
        }
        if (failure.isPresent()) {
            List<Run> runs = unsaved.stream().flatMap(List::stream).toList();
            unsaved.clear();
            throw new UncheckedIOException(
                    failure.get().getMessage()
                            + store.rescue(runs).map(advice -> "; " + advice).orElse(""),
                    failure.get().getCause());
        }
    }

    private Optional<UncheckedIOException> save() {
        triedAt = System.nanoTime();
        try {
            for (; !unsaved.isEmpty(); unsaved.remove()) {
                store.keep(unsaved.element());
            }
            return Optional.empty();
        } catch (UncheckedIOException e) {
            return Optional.of(e);
        }
    }
}
