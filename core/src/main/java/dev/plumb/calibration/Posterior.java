package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.RunFailure;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.ArraySampler;

/**
 * Equally weighted draws from independent parts of a {@link Tempering}. Each part counts by its evidence, so one that missed a mode counts less.
 *
 * @param normals a row for each draw
 * @param best the draw with the greatest likelihood
 * @param disagreement how far the parts lie apart in their means and spreads, in the posterior's own sds; infinite if too few of them count
 */
record Posterior(Matrix normals, double[] best, double logEvidence, long evaluations, double disagreement) {
    /** The most draws that are kept; heuristic. */
    private static final int MAX_DRAWS = 5000;

    /** Parts that disagree by more than this have not converged; heuristic. */
    private static final double AGREED = 0.2;

    /** Nor have they if fewer than this share of them count; heuristic. */
    private static final double COUNTING = 0.3;

    static Posterior of(Tempering tempering, int count, long seed, Fanout fanout) {
        List<Tempering.Part> all =
                fanout.map("calibration", tempering, count, (shared, index) -> shared.run(seed, index));
        List<Tempering.Part> parts =
                all.stream().filter(part -> Double.isFinite(part.logEvidence())).toList();
        if (parts.isEmpty()) {
            throw new RunFailure(
                    "the model gives no finite result at the tests' settings, for any parameters that were drawn from the priors",
                    "");
        }
        double[] logs = parts.stream().mapToDouble(Tempering.Part::logEvidence).toArray();
        double sum = Vectors.logSum(logs);
        double[] shares = Vectors.of(logs.length, p -> Math.exp(logs[p] - sum));
        Matrix points = Matrix.stack(parts.stream().map(Tempering.Part::normals).toList());
        int[] picked = Vectors.resampled(
                Vectors.of(points.rows(), i -> shares[i / tempering.particles()]), Math.min(MAX_DRAWS, points.rows()));
        Matrix draws = points.pickRows(ArraySampler.shuffle(RandomStreams.of(seed, "draws", 0), picked));
        boolean counted = parts.stream().allMatch(Tempering.Part::finished)
                && 1 / Vectors.dot(shares, shares) >= COUNTING * count;
        return new Posterior(
                draws,
                points.row(Vectors.argMin(parts.stream()
                        .flatMapToDouble(part -> Arrays.stream(part.logLikelihoods()))
                        .map(log -> -log)
                        .toArray())),
                sum - Math.log(count),
                all.stream().mapToLong(Tempering.Part::evaluations).sum(),
                counted
                        ? Vectors.max(Vectors.of(draws.columns(), k -> disagreement(parts, draws.column(k), k)))
                        : Double.POSITIVE_INFINITY);
    }

    private static double disagreement(List<Tempering.Part> parts, double[] draws, int column) {
        return Stream.<ToDoubleFunction<double[]>>of(Vectors::mean, Vectors::sd)
                        .mapToDouble(figure -> Vectors.sd(parts.stream()
                                .map(part -> part.normals().column(column))
                                .mapToDouble(figure)
                                .toArray()))
                        .max()
                        .orElseThrow()
                / (Vectors.sd(draws) + Double.MIN_NORMAL);
    }

    boolean converged() {
        return disagreement <= AGREED;
    }
}
