package dev.plumb.search;

import dev.plumb.emulator.FailureModel;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.search.emulated.EmulatedAnswer;
import dev.plumb.search.emulated.OptimisticAcquisition;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Runs;

/** A {@link SurrogateSearch} on an emulator. The search needs no grid, so the grid is only for show. */
public record EmulatedSearch(
        EmulatorSurrogate emulated,
        FailureModel failures,
        DesignSpace space,
        Goal goal,
        SearchSettings settings,
        Fanout fanout,
        Journal journal) {
    /** About how many designs the default grid has, since each takes many draws; heuristic. */
    private static final int GRID = 625;

    /** The most runs that are suggested, since each is chosen given those before it; heuristic. */
    private static final int MAX_SUGGESTIONS = 100;

    /** The default for {@link DesignSpace#grid}. */
    public static int gridPoints(DesignSpace space) {
        int free = Math.max(1, space.free().length);
        return free > DesignSpace.MOST_GRID_VARIABLES
                ? GRID
                : (int) Math.min(space.defaultGridPoints(), Math.round(Math.pow(GRID, 1.0 / free)));
    }

    /** For a table, of whose failed runs only the designs are known. */
    SurrogateSearch run() {
        Runs runs = emulated.runs();

        OptimisticAcquisition steering = journal.time("refinement", () -> {
            // The first look chooses its draws for the middle of the space, and the second for the answer.
            OptimisticAcquisition first = new OptimisticAcquisition(
                    emulated.emulator(), failures, space, goal, runs.designs(), space.start(), settings);
            return new OptimisticAcquisition(
                    emulated.emulator(), failures, space, goal, runs.designs(), first.answer(), settings);
        });
        return around(journal.time("refinement", new EmulatedAnswer(steering, goal, settings, fanout)::find), steering);
    }

    /** The grid, the warnings and the runs to make next, for an optimum that has been found. */
    public SurrogateSearch around(Optimum optimum, OptimisticAcquisition steering) {
        return SurrogateSearch.around(
                emulated,
                failures,
                space,
                goal,
                optimum,
                journal.time("steering", () -> steering.suggestions(Math.min(MAX_SUGGESTIONS, settings.suggestions()))),
                settings,
                fanout,
                journal);
    }
}
