package dev.plumb.sampling;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.surrogate.FitSettings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * A block sampler's law given some features. That law is a mixture of normals, one for each row, so given values weigh the
 * rows and move each one's draws exactly.
 *
 * @param numbers those of the given features that are not levels
 * @param parts one for each row
 */
record Conditional(BlockSampler blockSampler, int[] given, int[] numbers, List<Part> parts) implements Serializable {
    /** The draws at each held-out row, and the most of those rows in a fold; heuristic. */
    private static final int DRAWS = 8;

    private static final int MAX_HELD_OUT = 100;
    /** A smoother move is taken unless it costs this much more; heuristic. */
    private static final double SMOOTHER = 0.01;
    /** Errors below this many standard deviations count as this; heuristic. */
    private static final double LEAST_ERROR = 1e-3;
    /**
     * A row whose levels or atoms differ from the given ones loses this many nats for each, so it serves only if no row
     * has them.
     */
    private static final double MISMATCH = 1e6;

    /** One row's normal law of the given numbers t: whitening · t + offset is standard normal. */
    record Part(Matrix whitening, double[] offset, double logScale) implements Serializable {}

    static Conditional of(BlockSampler blockSampler, int[] given) {
        Columns columns = blockSampler.block().columns();
        int[] numbers = Arrays.stream(given)
                .filter(f -> !columns.features().get(f).level())
                .toArray();
        return new Conditional(
                blockSampler,
                given,
                numbers,
                IntStream.range(0, blockSampler.block().points().rows())
                        .mapToObj(i -> {
                            double[] own = blockSampler.block().points().row(i);
                            int[] kept = Arrays.stream(columns.kept(own))
                                    .filter(f -> Arrays.stream(numbers).noneMatch(other -> other == f))
                                    .toArray();
                            int[] all = IntStream.concat(Arrays.stream(kept), Arrays.stream(numbers))
                                    .toArray();
                            if (numbers.length == 0) {
                                return new Part(Matrix.zeros(0, 0), new double[0], 0);
                            }
                            Patch patch = blockSampler
                                    .block()
                                    .patch(i, blockSampler.move().neighbours());
                            double[] centre = blockSampler.centre(i, patch);
                            // The last rows of the inverse factor whiten the given numbers, given what the row keeps.
                            Matrix rows = patch.factor(all)
                                    .inverseFactor()
                                    .rowRange(kept.length, all.length)
                                    .scaled(1 / blockSampler.move().reach());
                            return new Part(
                                    rows.columnRange(kept.length, all.length),
                                    rows.times(Vectors.of(
                                            all.length, a -> (a < kept.length ? own[all[a]] : 0) - centre[all[a]])),
                                    IntStream.range(0, numbers.length)
                                            .mapToDouble(a -> Math.log(rows.get(a, kept.length + a)))
                                            .sum());
                        })
                        .toList());
    }

    /**
     * With the local move that best predicts the other features of held-out rows, by the continuous ranked probability
     * score.
     */
    static Conditional chosen(Block block, int[] given, FitSettings settings, Fanout fanout) {
        int[] others = IntStream.range(0, block.columns().size())
                .filter(f -> Arrays.stream(given).noneMatch(other -> other == f))
                .toArray();
        ToDoubleBiFunction<MoveSettings, List<double[]>> cost = (move, folds) -> Arrays.stream(others)
                        .mapToDouble(f -> Math.log(LEAST_ERROR
                                + folds.stream()
                                        .mapToDouble(errors -> errors[f])
                                        .average()
                                        .orElse(0)))
                        .average()
                        .orElse(0)
                + SMOOTHER * ((move.neighbours() > 0 ? 1 : 0) + (move.degree() > 0 ? 1 : 0) - move.reach());
        Map<MoveSettings, List<double[]>> scores = new Folds(
                        block,
                        MoveChoice.local(block.points().rows()).stream()
                                .filter(move -> move.reach() > 0.5)
                                .toList(),
                        0,
                        settings.chains(),
                        settings.seed())
                .scores(
                        (blockSampler, heldOut, seed) -> of(blockSampler, given)
                                .errors(
                                        heldOut.rowRange(0, Math.min(MAX_HELD_OUT, heldOut.rows())),
                                        new Gaussians(seed, "errors", 0)),
                        cost,
                        fanout);
        BlockSamplers blockSamplers = new BlockSamplers(block, 0, settings.chains());
        return of(
                scores.entrySet().stream()
                        .sorted(Comparator.comparingDouble(
                                entry -> cost.applyAsDouble(entry.getKey(), entry.getValue())))
                        .map(entry -> blockSamplers.of(entry.getKey()))
                        .filter(Optional::isPresent)
                        .findFirst()
                        .flatMap(found -> found)
                        .orElseThrow(),
                given);
    }

    /** Each feature's score, over some points. */
    private double[] errors(Matrix points, Gaussians random) {
        double[] errors = new double[points.columns()];
        for (int i = 0; i < points.rows(); i++) {
            Matrix draws = draw(points.row(i), DRAWS, random);
            for (int f = 0; f < errors.length; f++) {
                double[] sorted = Arrays.stream(draws.column(f)).sorted().toArray();
                for (int d = 0; d < DRAWS; d++) {
                    errors[f] +=
                            (Math.abs(sorted[d] - points.get(i, f)) - sorted[d] * (2 * d - DRAWS + 1) / (DRAWS - 1))
                                    / DRAWS
                                    / points.rows();
                }
            }
        }
        return errors;
    }

    /** Each row's share in the law at a point's given features. */
    double[] weights(double[] point) {
        Matrix points = blockSampler.block().points();
        double[] values = Vectors.pick(point, numbers);
        double[] logs = Vectors.of(parts.size(), i -> {
            Part part = parts.get(i);
            double log = part.logScale();
            for (int a = 0; a < values.length; a++) {
                double z = part.offset()[a];
                for (int b = 0; b <= a; b++) {
                    z += part.whitening().get(a, b) * values[b];
                }
                log -= z * z / 2;
            }
            for (int f : given) {
                Columns.Feature feature =
                        blockSampler.block().columns().features().get(f);
                log -= (feature.level()
                                ? points.get(i, f) != point[f]
                                : (points.get(i, f) == feature.atom()) != (point[f] == feature.atom()))
                        ? MISMATCH
                        : 0;
            }
            return log;
        });
        double top = Vectors.max(logs);
        double[] weights = Arrays.stream(logs).map(log -> Math.exp(log - top)).toArray();
        return Vectors.plus(
                new double[weights.length], 1 / Arrays.stream(weights).sum(), weights);
    }

    /** New points that share a point's given features. */
    Matrix draw(double[] point, int count, Gaussians random) {
        return Matrix.ofRows(
                Arrays.stream(Weights.resampled(weights(point), count, random))
                        .mapToObj(row -> blockSampler.draw(row, given, point, random))
                        .toList(),
                point.length);
    }
}
