package dev.plumb.surrogate.validation;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.surrogate.Runs;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * One split of the runs for cross-validation. The test rows are held out from the whole fit.
 *
 * @param rows the training rows' indices among the runs, ascending
 */
public record Fold(Runs training, Runs test, int[] rows) implements Serializable {
    /** How many folds the rows are split into; heuristic. */
    private static final int COUNT = 5;

    /** No more folds are used once this many rows have been held out, and one fold holds out at most that many; heuristic. */
    private static final int ENOUGH_ROWS = 300;

    private static final int MAX_TEST_ROWS = 1000;

    /** Of five random folds, as many as it takes to hold out 300 rows. If that leaves too many rows to sample hyperparameters on, one fold holds them all. */
    public static List<Fold> of(Runs runs, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "folds", 0);
        if (runs.size() - ENOUGH_ROWS > GpFit.MAX_SAMPLED_ROWS) {
            return List.of(without(
                    runs,
                    RandomStreams.subset(
                            runs.size(), Math.max(ENOUGH_ROWS, Math.min(MAX_TEST_ROWS, runs.size() / COUNT)), random)));
        }
        int needed = Math.min(COUNT, (ENOUGH_ROWS * COUNT + runs.size() - 1) / runs.size());
        return RandomStreams.split(runs.size(), COUNT, random).stream()
                .limit(needed)
                .map(test -> without(runs, test))
                .toList();
    }

    private static Fold without(Runs runs, int[] test) {
        int[] rows = IntStream.range(0, runs.size())
                .filter(i -> Arrays.binarySearch(test, i) < 0)
                .toArray();
        return new Fold(runs.pick(rows), runs.pick(test), rows);
    }
}
