package dev.plumb.surrogate;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** The rows of a large table that a surrogate holds. */
public final class RunSample {
    /** Rows kept of each category or level, however rare it is; heuristic. */
    public static final int ROWS_PER_LEVEL = 30;

    private RunSample() {}

    /** This many rows at random, and then the ends of each variable and some rows of each level and each partly measured response. Those are not chosen by their values, so they bias no response. */
    static Runs of(Runs runs, int count, long seed) {
        if (runs.size() <= count) {
            return runs;
        }
        int[] order = RandomStreams.shuffled(runs.size(), RandomStreams.of(seed, "held rows", 0));
        BitSet kept = new BitSet();
        Arrays.stream(order, 0, count).forEach(kept::set);
        for (int k = 0; k < runs.space().size(); k++) {
            double[] column = runs.designs().column(k);
            kept.set(Vectors.argMin(column));
            kept.set(Vectors.argMin(Vectors.of(column.length, i -> -column[i])));
            if (runs.space().get(k).discrete()) {
                Map<Double, Integer> seen = new HashMap<>();
                Arrays.stream(order)
                        .filter(i -> seen.merge(column[i], 1, Integer::sum) <= ROWS_PER_LEVEL)
                        .forEach(kept::set);
            }
        }
        for (int r = 0; r < runs.responses().size(); r++) {
            int response = r;
            Arrays.stream(order)
                    .filter(i -> !Double.isNaN(runs.values().get(i, response)))
                    .limit(Math.min(count, GpFit.MAX_SAMPLED_ROWS))
                    .forEach(kept::set);
        }
        return runs.pick(kept.stream().toArray());
    }
}
