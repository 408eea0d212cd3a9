package dev.plumb.calibration;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a posterior says of the priors. It is judged on the standard normals behind the parameters, on which every prior is the same.
 *
 * @param normals a column for each parameter
 */
record PriorChecks(List<String> names, Matrix normals) {
    /** A parameter whose sd is above this share of its prior's has hardly been learnt; heuristic. */
    private static final double UNMOVED = 0.85;

    /** One whose sd is above this share of it, and would fall to this share of that if the others were known, is known only with them; heuristic. */
    private static final double LOOSE = 0.3;

    private static final double TIED = 0.2;

    /** So is any other such parameter whose sd is above this share of that one's; heuristic. */
    private static final double PARTNER = 0.1;

    /** A prior is contradicted if the mean has moved this many of its own standard errors; or this many, if nothing fits; heuristic. */
    private static final double CONFLICT = 2.8;

    private static final double SUSPECT = 1.8;

    /** A parameter is tied if this share of swaps between draws lose this many nats, as they would on a straight ridge that is {@link #TIED}. */
    private static final double SWAPS = 0.4;

    private static final double LOSS = Math.pow(Normal.quantile(1 - SWAPS / 2) / TIED, 2);

    /**
     * Those of which only a combination is known. A straight ridge shows in the covariance. On a curved one, or among separate modes, a draw fits
     * badly once it takes that parameter from another draw.
     *
     * @param some draws of all that the likelihood takes; it is called on them once, and once more for each parameter
     */
    List<String> combined(Tempering.LogLikelihood likelihood, Matrix some) {
        double[] logs = likelihood.at(some);
        IntToDoubleFunction loss = k -> Vectors.quantile(
                Arrays.stream(Vectors.plus(logs, -1, likelihood.at(swapped(some, k))))
                        .map(lost -> Math.min(lost, 2 * LOSS))
                        .toArray(),
                1 - SWAPS);
        Matrix whole = Cholesky.of(normals.covariance())
                .map(Cholesky::inverse)
                .orElse(Matrix.of(names.size(), names.size(), (i, j) -> Double.MAX_VALUE));
        int[] tied = IntStream.range(0, names.size())
                .filter(k -> loss.applyAsDouble(k) > LOSS || 1 / Math.sqrt(whole.get(k, k)) / sd(k) < TIED)
                .toArray();
        double loosest = Arrays.stream(tied).mapToDouble(this::sd).max().orElse(0);
        List<String> combined = Arrays.stream(tied)
                .filter(k -> sd(k) > PARTNER * loosest)
                .mapToObj(names::get)
                .toList();
        return loosest > LOOSE && combined.size() > 1 ? combined : List.of();
    }

    private static Matrix swapped(Matrix draws, int column) {
        return Matrix.of(
                draws.rows(), draws.columns(), (i, k) -> draws.get(k == column ? (i + 1) % draws.rows() : i, k));
    }

    private double sd(int parameter) {
        return Vectors.sd(normals.column(parameter));
    }

    /** Those that stay at their priors, both in spread and in shape. */
    List<String> unmoved(List<String> combined) {
        return IntStream.range(0, names.size())
                .filter(k -> {
                    double[] own = normals.column(k);
                    return !combined.contains(names.get(k))
                            && sd(k) > UNMOVED
                            && DoubleStream.of(-1, -0.3, 0.3, 1)
                                    .allMatch(z ->
                                            Math.abs(Vectors.quantile(own, Normal.cdf(z)) - z) < 2 * (1 - UNMOVED));
                })
                .mapToObj(names::get)
                .toList();
    }

    /** For each whose prior the measurements contradict, 1 if they ask for more and -1 if for less. */
    Map<String, Integer> contradicted(boolean misfit) {
        Map<String, Integer> sides = new LinkedHashMap<>();
        for (int k = 0; k < names.size(); k++) {
            double mean = Vectors.mean(normals.column(k));
            // Over data that the prior itself would give, the posterior's mean has this variance.
            if (Math.abs(mean) / Math.sqrt(Math.max(0.25, 1 - sd(k) * sd(k))) > (misfit ? SUSPECT : CONFLICT)) {
                sides.put(names.get(k), mean > 0 ? 1 : -1);
            }
        }
        return sides;
    }
}
