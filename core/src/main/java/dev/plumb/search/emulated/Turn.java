package dev.plumb.search.emulated;

import java.util.List;

/** The ways in which a run's design is chosen. Runs take them in turn, since none is good on every problem. */
enum Turn {
    /** The best design if the emulator is given the benefit of the doubt. */
    HOPEFUL,
    /** The same with far more doubt than it has, to test an answer that seems settled. */
    DOUBTING,
    /** The best design by the predictions alone. */
    PREDICTED,
    /** The best design that is feasible with confidence, or the nearest to that. Runs there secure an answer. */
    CAUTIOUS,
    /** Wherever a large gain on the best run is most expected, which leads away from a valley that has little left. */
    AMBITIOUS,
    /** Far from every run, since a fit to noisy runs may not suspect a narrow valley at all. */
    UNEXPLORED,

    /** Where most gain is expected near the best run. */
    NEARBY;

    private static final List<Turn> BY_IMPROVEMENT = List.of(AMBITIOUS, NEARBY, PREDICTED);
    private static final List<Turn> BY_DESCENT = List.of(HOPEFUL, CAUTIOUS, PREDICTED, CAUTIOUS);

    /** Whether it only makes the best run's neighbourhood better known. */
    boolean refines() {
        return this == NEARBY || this == PREDICTED;
    }

    /**
     * The turn of a run.
     *
     * @param improving whether runs can be compared by their figures: the goal has only means, and no equality
     * @param settled whether there seems to be nothing left to gain
     * @param late whether the runs that are left are better spent on one design, since a verdict needs many near it
     */
    static Turn of(int run, boolean improving, boolean settled, boolean late) {
        List<Turn> turns = improving ? BY_IMPROVEMENT : late ? List.of(CAUTIOUS) : BY_DESCENT;
        return !settled ? turns.get(run % turns.size()) : improving && run % 2 == 0 ? AMBITIOUS : DOUBTING;
    }
}
