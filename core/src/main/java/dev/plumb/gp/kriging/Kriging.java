package dev.plumb.gp.kriging;

import dev.plumb.gp.ConditionedProcess;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.Kernel;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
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
 * @param sites for each of the first centres, a variance besides the nugget; none unless some runs only gave intervals, or are of coarser levels
 * @param levels none, or the terms of a {@link LevelKernel} that stands in for the kernel. Each centre then ends with its depth, and
 * a point that has none is at the finest level
 */
public record Kriging(
        KrigingKernel kernel,
        OutputWarp warp,
        double nugget,
        double scale,
        Matrix centres,
        double[] weights,
        Matrix removed,
        double[] sites,
        List<LevelKernel.Term> levels)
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
                new double[0],
                List.of());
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
                kernel,
                warp,
                nugget,
                scale,
                points.transpose(),
                factor.solve(targets),
                factor.inverseFactor(),
                sites,
                List.of());
    }

    /** The same at several levels, with a scale of 1. */
    static Kriging ofLevels(
            KrigingKernel coarsest,
            List<LevelKernel.Term> levels,
            OutputWarp warp,
            double nugget,
            Matrix points,
            double[] targets,
            double[] sites) {
        Cholesky factor = factor(new LevelKernel(levels), nugget, points, sites);
        return new Kriging(
                coarsest,
                warp,
                nugget,
                1,
                points.transpose(),
                factor.solve(targets),
                factor.inverseFactor(),
                sites,
                levels);
    }

    private Kernel prior() {
        return levels.isEmpty() ? kernel : new LevelKernel(levels);
    }

    private Matrix placed(Matrix points) {
        return points.columns() < centres.rows() ? points.beside(Matrix.zeros(points.rows(), 1)) : points;
    }

    /** Whether some runs gave only intervals. */
    public boolean hasIntervals() {
        return sites.length > 0 && levels.isEmpty();
    }

    /** The variance of a run's noise at a depth. */
    public double noiseVariance(int depth) {
        return scale
                * (nugget
                        + IntStream.range(0, levels.isEmpty() ? 0 : sites.length)
                                .filter(i -> centres.get(centres.rows() - 1, i) == depth)
                                .mapToDouble(i -> sites[i])
                                .findFirst()
                                .orElse(0));
    }

    /** What it was conditioned on, on each level's own scale. */
    double[] targets() {
        double[] fitted = mean(centres.transpose());
        return Vectors.of(fitted.length, i -> fitted[i] + (nugget + (i < sites.length ? sites[i] : 0)) * weights[i]);
    }

    private static Cholesky factor(Kernel kernel, double nugget, Matrix points, double[] sites) {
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
        Matrix all = centres.beside(placed(points).transpose());
        return new Kriging(
                kernel,
                warp,
                nugget,
                scale,
                all,
                Arrays.copyOf(weights, all.columns()),
                factor(prior(), nugget, all.transpose(), sites).inverseFactor(),
                sites,
                levels);
    }

    /** The standard deviation of the noise. */
    public double noise() {
        return Math.sqrt(scale * nugget);
    }

    private ConditionedProcess conditioned() {
        return new ConditionedProcess(
                prior(), centres.transpose(), weights, removed, Matrix.zeros(0, 0), scale, JITTER);
    }

    @Override
    public double[] mean(Matrix points) {
        return conditioned().mean(placed(points));
    }

    @Override
    public Prediction at(Matrix points) {
        return conditioned().at(placed(points));
    }

    @Override
    public Matrix covariance(Matrix points) {
        return conditioned().covariance(placed(points));
    }

    /** Each centre's prediction from the others. */
    public double[] heldOutMeans() {
        return Vectors.plus(targets(), -1, heldOutResiduals());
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
