package dev.plumb.io;

import dev.plumb.problem.InputException;

/** The limits on what Plumb takes on. Each is checked before the work that it guards. */
public final class Limits {
    public static final int ROWS = 2_000_000;
    public static final int COLUMNS = 5000;

    /** Design features and responses that one surrogate or sampler learns. */
    public static final int LEARNT_COLUMNS = 500;

    /** Heap that Spark itself holds, in bytes. */
    private static final double RESERVE = 120e6;

    private Limits() {}

    /** Refuses work that would not fit the heap, and says what to change. */
    public static void requireHeap(double bytes, String what, String remedy) {
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes + RESERVE > heap) {
            throw new InputException(what + " would need about " + Math.round((bytes + RESERVE) / 1e6)
                    + " MB, but the heap is " + Math.round(heap / 1e6)
                    + " MB; raise PLUMB_HEAP (--driver-memory under spark-submit), or " + remedy);
        }
    }
}
