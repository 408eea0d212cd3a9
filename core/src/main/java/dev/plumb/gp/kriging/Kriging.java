package dev.plumb.gp.kriging;

import dev.plumb.gp.ConditionedProcess;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A Gaussian process for a function that has little or no noise, such as a simulator with all its inputs known. It is
 * quick to fit and to ask, so that it can steer runs. Predictions are on the warp's scale.
 *
 * <p>See J. Sacks, W. J. Welch, T. J. Mitchell and H. P. Wynn, "Design and analysis of computer experiments",
 * Statistical Science 4 (1989), 409-423.
 *
 * @param nugget the variance of the noise, relative to the kernel
 * @param scale the factor on the kernel's variances
 * @param centres a column for each, as they are saved
 * @param weights of the first centres; the others only lower the variance
 * @param removed the inverse of the Cholesky factor of the centres' covariance
 * @param sites for each of the first centres, a variance besides the nugget; none unless some runs only gave intervals
 */
public record Kriging(
        KrigingKernel kernel,
        OutputWarp warp,
        double nugget,
        double scale,
        Matrix centres,
        double[] weights,
        Matrix removed,
        double[] sites)
        implements GaussianProcess, Serializable {
    /** The share of the prior variance that is added against rounding; heuristic. */
    static final double JITTER = 1e-11;

    /** Conditions on some values. The scale is the likeliest, or larger if the leave-one-out errors ask for that. */
    static Kriging of(KrigingKernel kernel, OutputWarp warp, double nugget, Matrix points, double[] values) {
        Cholesky factor = factor(kernel, nugget, points, new double[0]);
        double[] targets = warp.apply(values);
        double[] weights = factor.solve(targets);
        Matrix removed = factor.inverseFactor();
        double[] precision = removed.squaredLengths();
        double heldOut = Vectors.mean(Vectors.of(values.length, i -> weights[i] * weights[i] / precision[i]));
        return new Kriging(
                kernel,
                warp,
                nugget,
                Math.max(heldOut, Vectors.dot(targets, weights) / values.length),
                points.transpose(),
                weights,
                removed,
                new double[0]);
    }

    /** Conditions on values that are already on the warp's scale, each with a variance of its own. */
    static Kriging ofSites(
            KrigingKernel kernel,
            OutputWarp warp,
            double nugget,
            double scale,
            Matrix points,
            double[] targets,
            double[] sites) {
        Cholesky factor = factor(kernel, nugget, points, sites);
        return new Kriging(
                kernel, warp, nugget, scale, points.transpose(), factor.solve(targets), factor.inverseFactor(), sites);
    }

    private static Cholesky factor(KrigingKernel kernel, double nugget, Matrix points, double[] sites) {
        Matrix covariance = kernel.between(points, points);
        IntStream.range(0, sites.length).forEach(i -> covariance.add(i, i, sites[i]));
        return DoubleStream.iterate(JITTER, jitter -> jitter < 1, jitter -> 10 * jitter)
                .mapToObj(jitter -> Cholesky.of(withNoise(covariance, nugget, jitter)))
                .filter(Optional::isPresent)
                .findFirst()
                .flatMap(found -> found)
                .orElseThrow(() -> new ArithmeticException("a covariance matrix is not positive definite"));
    }

    static Matrix withNoise(Matrix covariance, double nugget, double jitter) {
        Matrix sum = covariance.copy();
        for (int i = 0; i < sum.rows(); i++) {
            sum.add(i, i, nugget + jitter * covariance.get(i, i));
        }
        return sum;
    }

    /** As if more points had been run and had given just what was predicted (the kriging believer). */
    public Kriging withPending(Matrix points) {
        Matrix all = centres.beside(points.transpose());
        return new Kriging(
                kernel,
                warp,
                nugget,
                scale,
                all,
                Arrays.copyOf(weights, all.columns()),
                factor(kernel, nugget, all.transpose(), sites).inverseFactor(),
                sites);
    }

    /** The standard deviation of the noise. */
    public double noise() {
        return Math.sqrt(scale * nugget);
    }

    private ConditionedProcess conditioned() {
        return new ConditionedProcess(kernel, centres.transpose(), weights, removed, Matrix.zeros(0, 0), scale, JITTER);
    }

    @Override
    public double[] mean(Matrix points) {
        return conditioned().mean(points);
    }

    @Override
    public Prediction at(Matrix points) {
        return conditioned().at(points);
    }

    @Override
    public Matrix covariance(Matrix points) {
        return conditioned().covariance(points);
    }

    /** Each centre's prediction from the others. */
    public double[] heldOutMeans() {
        double[] fitted = mean(centres.transpose());
        double[] residuals = heldOutResiduals();
        return Vectors.of(
                fitted.length,
                i -> fitted[i] + (nugget + (i < sites.length ? sites[i] : 0)) * weights[i] - residuals[i]);
    }

    /** Each centre's value less its prediction from the others. */
    public double[] heldOutResiduals() {
        double[] precision = removed.squaredLengths();
        return Vectors.of(weights.length, i -> weights[i] / precision[i]);
    }

    /** The standard deviation of a centre's run, given only those before it. */
    public double errorGivenEarlier(int centre) {
        return Math.sqrt(scale
                * Math.max(0, Math.pow(removed.get(centre, centre), -2) - (centre < sites.length ? sites[centre] : 0)));
    }
}
