package dev.plumb.surrogate.validation;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.Runs;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
        if (!runs.plain()) {
            return dealt(runs, random);
        }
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

    /**
     * Five folds, or one of them if the table is large. The readings of a specimen stay together. The rarest response's runs
     * are dealt out first, then the next's, so that each response is in every fold.
     */
    private static List<Fold> dealt(Runs runs, UniformRandomProvider random) {
        int count = runs.responses().size();
        Observations specimens = IntStream.range(0, count)
                .mapToObj(runs::observations)
                .filter(Observations::repeated)
                .findFirst()
                .orElse(Observations.PLAIN);
        Map<Integer, Integer> folds = new HashMap<>();
        int[] order = RandomStreams.shuffled(runs.size(), random);
        for (int r : Vectors.order(Vectors.of(count, runs::independentValues))) {
            Arrays.stream(order)
                    .filter(i -> !Double.isNaN(runs.values().get(i, r))
                            && runs.observations(r).side(i) == 0)
                    .forEach(i -> folds.putIfAbsent(specimens.specimen(i), folds.size() % COUNT));
        }
        Arrays.stream(order).forEach(i -> folds.putIfAbsent(specimens.specimen(i), folds.size() % COUNT));
        int fewest = IntStream.range(0, count)
                .map(r -> runs.measured(r).length)
                .min()
                .orElseThrow();
        return IntStream.range(0, Math.min(COUNT, (ENOUGH_ROWS * COUNT + fewest - 1) / fewest))
                .mapToObj(k -> without(
                        runs,
                        IntStream.range(0, runs.size())
                                .filter(i -> Objects.equals(folds.get(specimens.specimen(i)), k))
                                .toArray()))
                .toList();
    }

    private static Fold without(Runs runs, int[] test) {
        int[] rows = IntStream.range(0, runs.size())
                .filter(i -> Arrays.binarySearch(test, i) < 0)
                .toArray();
        return new Fold(runs.pick(rows), runs.pick(test), rows);
    }
}
