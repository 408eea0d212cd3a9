package dev.plumb.problem.execution;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Run;

/** Counts a study's failed runs, and decides when so many have failed that it should stop. */
public final class FailureLimit {
    /**
     * A study stops if the runs with this many first numbers all fail. Crashes finish first, so the order of finishing
     * would mislead. Heuristic.
     */
    private static final int EARLY_FAILURES = 8;

    /** Risked runs may fail this often in a row, or as often as the share allows; heuristic. */
    private static final int MAX_RISKED_IN_A_ROW = 20;

    private final double share;
    private long counted;
    private long early;
    private long inARow;
    private long riskedFrom = Long.MAX_VALUE;

    /** This share of all the study's runs may fail; 1 never stops it. */
    public FailureLimit(double share) {
        InputException.require(share >= 0 && share <= 1, "model.max-failures", "a share from 0 to 1", share);
        this.share = share;
    }

    public double share() {
        return share;
    }

    /** From the run with this number on, failures stop the study only if many come in a row. */
    public void riskFrom(long number) {
        riskedFrom = Math.min(riskedFrom, number);
    }

    public void add(Run run) {
        boolean risking = run.number() >= riskedFrom;
        inARow = run.failed() ? inARow + 1 : 0;
        counted += run.failed() && !risking ? 1 : 0;
        early += run.failed() && !risking && run.number() <= EARLY_FAILURES ? 1 : 0;
    }

    /** Whether to stop a study of this many runs in all. */
    public boolean stops(long total) {
        return (share < 1 && early > 0 && early >= Math.min(EARLY_FAILURES, total))
                || counted > share * (double) total
                || (riskedFrom < Long.MAX_VALUE && inARow > Math.max(MAX_RISKED_IN_A_ROW, share * (double) total));
    }
}
