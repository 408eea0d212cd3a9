package dev.plumb.search;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.InputException;
import dev.plumb.search.goal.ConstraintChecks;

/**
 * How to search a surrogate.
 *
 * @param gridPoints nodes along each variable, or Sobol points in all above four variables; zero for the default
 * @param confidence the probability with which each constraint must hold, given the estimate's error; 0.5 is no margin
 * @param suggestions how many designs to suggest for the next runs
 * @param pending the runs that are under way, which suggestions keep away from: a design, then any random inputs
 */
public record SearchSettings(
        int gridPoints,
        double confidence,
        long seed,
        int suggestions,
        @Internal Matrix pending) {
    /** The default and the largest number of suggestions; heuristic. */
    @Internal
    public static final int DEFAULT_SUGGESTIONS = 10;

    private static final int MAX_SUGGESTIONS = 1000;

    /** The conventional 95%. */
    public static final double DEFAULT_CONFIDENCE = 0.95;

    @Internal
    public SearchSettings {
        ConstraintChecks.margin(confidence);
        InputException.require(
                suggestions >= 1 && suggestions <= MAX_SUGGESTIONS,
                "next.count",
                "from 1 to " + MAX_SUGGESTIONS,
                suggestions);
    }

    public SearchSettings(int gridPoints, double confidence, long seed, int suggestions) {
        this(gridPoints, confidence, seed, suggestions, Matrix.zeros(0, 0));
    }

    @Internal
    public SearchSettings besides(Matrix runs) {
        return new SearchSettings(gridPoints, confidence, seed, suggestions, runs);
    }

    public SearchSettings(int gridPoints, double confidence, long seed) {
        this(gridPoints, confidence, seed, DEFAULT_SUGGESTIONS);
    }
}
