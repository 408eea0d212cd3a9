package dev.plumb.io.runs;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import java.io.UncheckedIOException;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Keeps runs.csv and failures.csv up to date while a study goes on, as far as that takes only a small share of its
 * time.
 */
public final class LiveTables {
    /** Between two writes, runs must take this many times as long as a write did; heuristic. */
    private static final int PATIENCE = 20;

    private final OutputFolder out;
    private final Simulation simulation;
    private double owed;
    private int seen;
    private int shown;

    public LiveTables(OutputFolder out, Simulation simulation) {
        this.out = out;
        this.simulation = simulation;
    }

    /** Takes all the runs so far. */
    public synchronized void update(List<Run> runs) {
        owed -= runs.subList(seen, runs.size()).stream()
                .mapToDouble(Run::seconds)
                .sum();
        seen = runs.size();
        try {
            if (owed <= 0) {
                flush(runs);
            }
        } catch (UncheckedIOException e) {
            // The runs themselves are stored, and the last write says so if it fails too.
            LoggerFactory.getLogger(LiveTables.class).info("could not update the tables", e);
        }
    }

    public synchronized void flush(List<Run> runs) {
        if (runs.size() <= shown) {
            return;
        }
        long start = System.nanoTime();
        out.writeProvisional(RunTables.RUNS, RunTables.runs(simulation, runs));
        List<Run> failures = runs.stream().filter(Run::failed).toList();
        if (!failures.isEmpty()) {
            out.writeProvisional(RunTables.FAILURES, RunTables.failures(simulation, failures));
        }
        shown = runs.size();
        owed = PATIENCE * (System.nanoTime() - start) / 1e9;
    }
}
