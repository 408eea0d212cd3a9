package dev.plumb.calibration;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.GaussianMixture;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

    /** Components of the mixture that follows a curved ridge; heuristic. */
    private static final int COMPONENTS = 8;

    /** Those of which only a combination is known. */
    List<String> combined() {
        double[] given = new double[names.size()];
        for (GaussianMixture.Component one :
                GaussianMixture.fit(normals, COMPONENTS).components()) {
            Matrix precision = Cholesky.of(one.lower().times(one.lower().transpose()))
                    .map(Cholesky::inverse)
                    .orElse(Matrix.zeros(given.length, given.length));
            // Within one mode a parameter is tied only if it also spreads along it.
            Arrays.setAll(
                    given,
                    k -> given[k]
                            + Math.exp(one.logWeight())
                                    / Math.sqrt(
                                            precision.get(k, k) * one.lower().rowProduct(k, one.lower())));
        }
        Matrix whole = Cholesky.of(normals.covariance())
                .map(Cholesky::inverse)
                .orElse(Matrix.of(given.length, given.length, (i, j) -> Double.MAX_VALUE));
        int[] tied = IntStream.range(0, given.length)
                .filter(k -> Math.min(given[k], 1 / Math.sqrt(whole.get(k, k)) / sd(k)) < TIED)
                .toArray();
        double loosest = Arrays.stream(tied).mapToDouble(this::sd).max().orElse(0);
        List<String> combined = Arrays.stream(tied)
                .filter(k -> sd(k) > PARTNER * loosest)
                .mapToObj(names::get)
                .toList();
        return loosest > LOOSE && combined.size() > 1 ? combined : List.of();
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
