package dev.plumb.sampling;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Weighs a sample so that it has some means and standard deviations, and is otherwise as little changed as can be. The
 * weights are exp(λ·h), where h holds the values and their squares, and Newton's method finds λ: see C. Soize and R.
 * Ghanem, "Physics-constrained non-Gaussian probabilistic learning on manifolds", International Journal for Numerical
 * Methods in Engineering 121 (2020), 110-145, who rerun their chains for each λ.
 */
final class ExponentialTilting {
    /** The most steps, the most halvings of one, and the error in standard deviations that ends them; heuristic. */
    private static final int STEPS = 100;

    private static final int HALVINGS = 30;
    private static final double TOLERANCE = 1e-6;
    /** Rounds in which a free mean settles; heuristic. */
    private static final int ROUNDS = 20;

    private static final double RIDGE = 1e-10;

    private ExponentialTilting() {}

    /** Empty if no weights can do it. */
    static Optional<double[]> weights(Matrix values, Request.Moments asked) {
        int size = values.columns();
        double[] scales = Vectors.of(size, k -> Math.max(Double.MIN_NORMAL, Vectors.sd(values.column(k))));
        Optional<double[]> weights = Optional.of(Vectors.filled(values.rows(), 1.0 / values.rows()));
        boolean free = IntStream.range(0, size).anyMatch(k -> Double.isNaN(asked.means()[k]));
        for (int round = 0; round < (free ? ROUNDS : 1) && weights.isPresent(); round++) {
            double[] means = values.transposeTimes(weights.get());
            List<double[]> terms = new ArrayList<>();
            for (int k = 0; k < size; k++) {
                double mean = Double.isNaN(asked.means()[k]) ? means[k] : asked.means()[k];
                double scale = scales[k];
                double sd = asked.sds()[k] / scale;
                double[] gaps = Arrays.stream(values.column(k))
                        .map(value -> (value - mean) / scale)
                        .toArray();
                if (!Double.isNaN(asked.means()[k])) {
                    terms.add(gaps);
                }
                if (!Double.isNaN(sd)) {
                    terms.add(
                            Arrays.stream(gaps).map(gap -> gap * gap - sd * sd).toArray());
                }
            }
            weights = balanced(Matrix.ofColumns(terms, values.rows()));
        }
        return weights;
    }

    /**
     * The weights under which each column's mean is zero. They minimise the log of the sum of exp(λ·h), which is convex.
     */
    private static Optional<double[]> balanced(Matrix terms) {
        double[] multipliers = new double[terms.columns()];
        for (int step = 0; step < STEPS; step++) {
            double cost = logSum(terms.times(multipliers));
            double[] weights = Arrays.stream(terms.times(multipliers))
                    .map(log -> Math.exp(log - cost))
                    .toArray();
            double[] mean = terms.transposeTimes(weights);
            if (Vectors.norm(mean) < TOLERANCE) {
                return Optional.of(weights);
            }
            Matrix scatter =
                    Matrix.of(terms.rows(), mean.length, (i, k) -> Math.sqrt(weights[i]) * (terms.get(i, k) - mean[k]));
            Matrix curvature = scatter.transposeTimes(scatter);
            IntStream.range(0, mean.length).forEach(k -> curvature.add(k, k, RIDGE));
            double[] move =
                    Cholesky.of(curvature).map(factor -> factor.solve(mean)).orElse(mean);
            double[] from = multipliers;
            multipliers = IntStream.range(0, HALVINGS)
                    .mapToObj(halving -> Vectors.plus(from, -Math.scalb(1.0, -halving), move))
                    .filter(trial -> logSum(terms.times(trial)) < cost)
                    .findFirst()
                    .orElse(from);
        }
        return Optional.empty();
    }

    private static double logSum(double[] logs) {
        double top = Vectors.max(logs);
        return top
                + Math.log(Arrays.stream(logs).map(log -> Math.exp(log - top)).sum());
    }
}
