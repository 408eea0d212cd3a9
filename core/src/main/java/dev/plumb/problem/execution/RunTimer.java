package dev.plumb.problem.execution;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Run;
import java.util.List;

/** Knows how long a model's runs take, and so how many make a task. Its first runs load and compile it, and are soon forgotten. */
final class RunTimer {
    /** Quick runs are grouped into tasks about this long; heuristic. */
    static final double SECONDS_PER_TASK = 0.1;

    /** The most runs in one task, and for each run that has been timed; heuristic. */
    private static final int MAX_RUNS_PER_TASK = 10_000;

    private static final int GROWTH = 4;

    private final double stated;
    private double recent = Double.NaN;
    private double total;
    private long timed;

    /** With the time that the model states, or NaN. */
    RunTimer(double stated) {
        this.stated = stated;
    }

    /** Takes in one task's runs, and returns the time of one, as it is stated or was taken. */
    double add(List<Run> runs) {
        double seconds = runs.stream().mapToDouble(Run::seconds).sum();
        double each = seconds / runs.size();
        recent = timed == 0 ? each : (recent + each) / 2;
        total += seconds;
        timed += runs.size();
        return Double.isNaN(stated) ? each : stated;
    }

    /** For the next run. Until one has been timed it is taken to be costly. */
    double expected() {
        return !Double.isNaN(stated) ? stated : timed > 0 ? recent : 1;
    }

    int runsPerTask() {
        return (int) Vectors.clamp(
                SECONDS_PER_TASK / expected(),
                1,
                Double.isNaN(stated) ? Math.min(MAX_RUNS_PER_TASK, 1 + GROWTH * timed) : MAX_RUNS_PER_TASK);
    }

    /** The seconds of all the runs so far. */
    double total() {
        return total;
    }

    long count() {
        return timed;
    }

    double mean() {
        return total / (double) timed;
    }
}
