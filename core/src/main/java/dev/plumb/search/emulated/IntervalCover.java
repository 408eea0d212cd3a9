package dev.plumb.search.emulated;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Scenarios;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How well runs cover the intervals. An emulator is most in doubt at their ends, and so would never look for a peak inside
 * them that no run has touched.
 */
record IntervalCover(Scenarios scenarios) {
    /** The intervals are covered once no gap is wider than this many runs for each would leave; heuristic. */
    private static final int RUNS_PER_INTERVAL = 8;

    /** Points among which the widest gap is sought; heuristic. */
    private static final int CANDIDATES = 256;

    /** The middle of the widest gap between some runs, if it is too wide. */
    Optional<double[]> gap(List<double[]> runs, long seed) {
        int[] intervals = scenarios.intervals();
        if (intervals.length == 0) {
            return Optional.empty();
        }
        DesignSpace space = scenarios.space();
        DesignSpace box =
                new DesignSpace(Arrays.stream(intervals).mapToObj(space::get).toList());
        Matrix candidates = SpaceFillingPlan.SOBOL.designs(box, CANDIDATES, seed);
        List<double[]> made = runs.stream()
                .map(run -> box.toUnit(Vectors.pick(run, intervals)))
                .toList();
        // A run at an end would show half as much.
        double[] room = Vectors.of(candidates.rows(), i -> {
            double[] unit = box.toUnit(candidates.row(i));
            return -Math.min(
                    2 * Math.min(Vectors.min(unit), 1 - Vectors.max(unit)),
                    made.stream()
                            .mapToDouble(run -> Vectors.distance(run, unit))
                            .min()
                            .orElse(1));
        });
        int widest = Vectors.argMin(room);
        double allowed = Math.sqrt(intervals.length)
                / 2
                * Math.pow(RUNS_PER_INTERVAL * intervals.length, -1.0 / intervals.length);
        return Optional.of(candidates.row(widest)).filter(gap -> -room[widest] > allowed);
    }

    /** A run's inputs with those values of the intervals. */
    double[] filling(double[] inputs, double[] gap) {
        double[] moved = inputs.clone();
        int[] intervals = scenarios.intervals();
        IntStream.range(0, intervals.length).forEach(k -> moved[intervals[k]] = gap[k]);
        return moved;
    }
}
