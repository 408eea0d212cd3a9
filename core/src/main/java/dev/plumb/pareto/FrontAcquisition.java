package dev.plumb.pareto;

import dev.plumb.acquisition.HypervolumeImprovement;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Chooses designs by how much they are expected to add to the hypervolume of the front that is already sure. What a
 * design would add even on a cautious reading is left out, since that needs no run.
 */
final class FrontAcquisition {
    /** The reference lies this share of the front's range beyond its worst costs; heuristic. */
    private static final double BEYOND = 0.2;
    /** The most points of the sure front; heuristic. */
    private static final int BASELINE = 40;
    /** Candidates that are read again for each later choice of a batch; heuristic. */
    private static final int RIVALS = 24;
    /** Choices keep this far apart in the unit cube while others have any promise; heuristic. */
    private static final double APART = 0.03;

    /** A design, and what it promises as a share of the volume that the front spans. */
    record Choice(Reading reading, double promise) {}

    private final Judge judge;
    private final DesignSpace space;
    private final List<double[]> sure;
    private final double[] reference;
    private final double[] ranges;
    private final List<double[]> chosen = new ArrayList<>();
    private List<Reading> candidates;

    FrontAcquisition(Judge judge, DesignSpace space, List<Reading> readings) {
        this.judge = judge;
        this.space = space;
        this.sure = new ArrayList<>(
                judge.front(readings, BASELINE).stream().map(judge::costs).toList());
        this.candidates = readings;
        int size = judge.tradeoff().goals().size();
        List<double[]> spanned = Stream.concat(
                        sure.stream(),
                        judge.optimistic(1).front(readings, BASELINE).stream().map(reading -> judge.costs(reading, 0)))
                .toList();
        IntFunction<double[]> costs =
                k -> spanned.stream().mapToDouble(point -> point[k]).toArray();
        this.ranges = Vectors.of(size, k -> {
            double range = spanned.isEmpty() ? 0 : Vectors.max(costs.apply(k)) - Vectors.min(costs.apply(k));
            return range > 0
                    ? range
                    : Math.max(
                            Double.MIN_NORMAL,
                            Tolerance.spread(readings.stream()
                                    .mapToDouble(reading -> judge.costs(reading)[k])
                                    .toArray()));
        });
        this.reference =
                Vectors.of(size, k -> spanned.isEmpty() ? 0 : Vectors.max(costs.apply(k)) + BEYOND * ranges[k]);
    }

    /** The range of each cost along the front. */
    double[] ranges() {
        return ranges;
    }

    private double promise(HypervolumeImprovement improvement, Reading reading) {
        if (sure.isEmpty()) {
            return judge.chanceFeasible(reading) + Double.MIN_NORMAL / (1 + judge.violation(reading));
        }
        double[] errors = Vectors.plus(judge.costs(reading, 0.5), -1, judge.costs(reading, -0.5));
        double gain = judge.chanceFeasible(reading) * improvement.score(judge.costs(reading, 0), errors)
                - (judge.violation(reading) == 0
                        ? improvement.score(judge.costs(reading), new double[errors.length])
                        : 0);
        return gain > 0 ? gain / Arrays.stream(ranges).reduce(1, (one, other) -> one * other) : 0;
    }

    /** The most that any candidate promises. */
    double bestPromise() {
        HypervolumeImprovement improvement = HypervolumeImprovement.over(sure, reference);
        return candidates.stream()
                .mapToDouble(reading -> promise(improvement, reading))
                .max()
                .orElseThrow();
    }

    /** The next choice. After the first, the best of the candidates are read again. */
    Choice next(Reader reader) {
        HypervolumeImprovement improvement = HypervolumeImprovement.over(sure, reference);
        if (!chosen.isEmpty()) {
            List<Reading> before = candidates;
            double[] earlier = before.stream()
                    .mapToDouble(reading -> -promise(improvement, reading))
                    .toArray();
            List<Reading> ordered =
                    Arrays.stream(Vectors.order(earlier)).mapToObj(before::get).toList();
            List<Reading> apart = ordered.stream()
                    .filter(reading -> chosen.stream()
                            .allMatch(unit ->
                                    Vectors.norm(Vectors.plus(unit, -1, space.toUnit(reading.design()))) > APART))
                    .toList();
            candidates = apart.isEmpty() ? ordered : apart;
        }
        List<Reading> rivals = chosen.isEmpty()
                ? candidates
                : reader.at(FrontSearch.designs(candidates.subList(0, Math.min(RIVALS, candidates.size()))));
        double[] promises = rivals.stream()
                .mapToDouble(reading -> -promise(improvement, reading))
                .toArray();
        Reading best = rivals.get(Vectors.argMin(promises));
        chosen.add(space.toUnit(best.design()));
        if (!sure.isEmpty() && judge.chanceFeasible(best) > 0) {
            sure.add(judge.costs(best, 0));
        }
        return new Choice(best, -Vectors.min(promises));
    }

    /**
     * The next choice's inputs, which the emulator then believes. They serve the statistic whose doubt matters most there.
     */
    double[] inputs(EmulatorReader reader, Reading reading, long seed) {
        Tradeoff tradeoff = judge.tradeoff();
        double[] doubts = new double[reading.figures().size()];
        for (int k = 0; k < ranges.length; k++) {
            doubts[tradeoff.place(k)] = (judge.costs(reading, -1)[k] - judge.costs(reading, 1)[k]) / ranges[k];
        }
        for (int c = 0; c < judge.scales().length; c++) {
            doubts[1 + c] = reading.moved(1 + c, 2 * Normal.Z95) > 0
                    ? (reading.moved(1 + c, -1) - reading.moved(1 + c, 1)) / judge.scales()[c] / BEYOND
                    : 0;
        }
        double[] inputs = reader.mostInformative(
                Vectors.argMin(doubts), reading.design(), RandomStreams.derive(seed, "draw", chosen.size()));
        reader.believe(Matrix.ofRow(inputs));
        return inputs;
    }
}
