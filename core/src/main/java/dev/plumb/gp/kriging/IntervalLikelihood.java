package dev.plumb.gp.kriging;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * As {@link KrigingLikelihood}, where some runs only show that the function lies in an interval: beyond a clip, within
 * half a step of a rounded value, or on one side of a pass. Expectation propagation replaces each such run by a normal
 * "site": a value with a noise of its own. The gradient of its evidence is that of a plain process on those sites.
 *
 * <p>C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, sections 3.6 and
 * 5.5.2. Here all the sites are updated at once, with damping. There is no logarithm in the warp, so the log of the scale
 * takes the place of its gap among the hyperparameters. For use on one thread.
 */
public final class IntervalLikelihood implements QuasiNewton.Smooth {
    /** The bounds, centre and width of the log of the scale; heuristic. */
    private static final double[] SCALE = {-4, 8, 1, 2};

    /** The log of the least nugget, which keeps the sites from contradicting one another by rounding; heuristic. */
    private static final double MIN_NUGGET = -15;

    /**
     * Intervals seldom prove a bend, so with no exact run the logs of the curved part's variance and of each rate stay above
     * these. Otherwise a plane would be taken as sure far from the runs; heuristic.
     */
    private static final double MIN_CURVED = -3;

    private static final double MIN_RATE = -2;

    /** The most sweeps, the share of each update that is taken, and the move in standard errors that ends them; heuristic. */
    private static final int MAX_SWEEPS = 30;

    private static final double DAMPING = 0.5;
    private static final double STILL = 0.01;

    /** A site removes at least this share of a variance, and leaves at least that. */
    private static final double SLIGHT = 1e-6;

    /** Beyond this many standard deviations a normal tail is taken as exponential. */
    private static final double FAR = 30;

    private final KrigingLikelihood plain;
    private final OutputWarp warp;
    private final double[] lower;
    private final double[] upper;
    private final double[] targets;
    private final double[] variances;

    /**
     * For some runs whose values are those of a likelihood with no logarithm.
     *
     * @param lower for each run, the least that the function can be there; equal to {@code upper} if the run is exact
     */
    public IntervalLikelihood(KrigingLikelihood plain, double[] lower, double[] upper) {
        this.plain = plain;
        this.warp = OutputWarp.of(plain.values(), 0, 0);
        this.lower = warp.apply(lower);
        this.upper = warp.apply(upper);
        this.targets = warp.apply(plain.values());
        this.variances = Vectors.of(targets.length, i -> Math.min(1, Math.pow(this.upper[i] - this.lower[i], 2) / 12));
    }

    /** Where a search may begin. */
    public double[] start() {
        double[] start = plain.start(true);
        start[KrigingLikelihood.GAP] = SCALE[2];
        start[KrigingLikelihood.CURVED] = -1;
        start[KrigingLikelihood.NUGGET] = -8;
        return start;
    }

    public QuasiNewton.Minimum minimize(double[] start, int evaluations) {
        boolean anyExact = IntStream.range(0, lower.length).anyMatch(i -> lower[i] == upper[i]);
        double[] least = plain.least(start.length);
        double[] most = plain.most(start.length);
        Arrays.setAll(
                least,
                k -> anyExact
                        ? least[k]
                        : k == KrigingLikelihood.CURVED
                                ? MIN_CURVED
                                : k >= KrigingLikelihood.RATES ? MIN_RATE : least[k]);
        least[KrigingLikelihood.NUGGET] = MIN_NUGGET;
        least[KrigingLikelihood.GAP] = SCALE[0];
        most[KrigingLikelihood.GAP] = SCALE[1];
        return QuasiNewton.minimize(
                this,
                Vectors.of(start.length, k -> Vectors.clamp(start[k], least[k], most[k])),
                least,
                most,
                KrigingLikelihood.TOLERANCE,
                evaluations);
    }

    /** The process with these hyperparameters. */
    public Kriging model(double[] guess) {
        KrigingKernel kernel = plain.kernel(guess);
        double scale = Math.exp(guess[KrigingLikelihood.GAP]);
        double nugget = Math.exp(guess[KrigingLikelihood.NUGGET]);
        propagate(Kriging.withNoise(kernel.between(plain.points(), plain.points()), nugget, Kriging.JITTER), scale);
        return Kriging.ofSites(kernel, warp, nugget, scale, plain.points(), targets, Vectors.in(scale, variances));
    }

    /** The sites' covariance over the scale, once it is factored, and the log evidence. */
    private record Propagated(Cholesky factor, double[] weights, double logEvidence) {}

    /** Moves the sites, from where the last call left them, until they agree with the intervals. */
    private Optional<Propagated> propagate(Matrix prior, double scale) {
        int n = targets.length;
        for (int sweep = 1; ; sweep++) {
            Matrix sum = prior.copy();
            IntStream.range(0, n).forEach(i -> sum.add(i, i, variances[i] / scale));
            Optional<Cholesky> factor = Cholesky.of(sum);
            if (factor.isEmpty()) {
                return Optional.empty();
            }
            double[] weights = factor.get().solve(targets);
            double[] precision = factor.get().inverseFactor().squaredLengths();
            double logEvidence = -(Vectors.dot(targets, weights) / scale
                            + n * Math.log(scale)
                            + factor.get().logDeterminant())
                    / 2;
            double change = 0;
            List<Runnable> updates = new ArrayList<>();
            for (int i = 0; i < n; i++) {
                double whole = scale / precision[i];
                double mean = targets[i] - weights[i] / precision[i];
                double variance = Math.max(whole - variances[i], SLIGHT * SLIGHT * whole);
                if (lower[i] < upper[i]) {
                    Site site = Site.of(mean, variance, lower[i], upper[i]);
                    double gap = targets[i] - mean;
                    logEvidence += site.logChance() + (gap * gap / whole + Math.log(whole)) / 2;
                    change = Math.max(
                            change,
                            Math.sqrt(variance)
                                            * Math.abs(
                                                    gap / whole - (site.target() - mean) / (variance + site.variance()))
                                    + variance * Math.abs(1 / whole - 1 / (variance + site.variance())));
                    int run = i;
                    updates.add(() -> moveTowards(run, site));
                }
            }
            if (change < STILL || sweep == MAX_SWEEPS) {
                return Optional.of(new Propagated(factor.get(), weights, logEvidence));
            }
            updates.forEach(Runnable::run);
        }
    }

    private void moveTowards(int run, Site site) {
        double kept = (1 - DAMPING) / variances[run];
        double taken = DAMPING / site.variance();
        targets[run] = (kept * targets[run] + taken * site.target()) / (kept + taken);
        variances[run] = 1 / (kept + taken);
    }

    /** The noisy value that gives a normal law the same mean and variance as cutting it to an interval does. */
    private record Site(double target, double variance, double logChance) {
        static Site of(double mean, double variance, double lower, double upper) {
            if (lower - mean > mean - upper) {
                Site mirrored = of(-mean, variance, -upper, -lower);
                return new Site(-mirrored.target, mirrored.variance, mirrored.logChance);
            }
            double sd = Math.sqrt(variance);
            double b = Math.min(FAR, (upper - mean) / sd);
            double a = Math.max(Math.min(b, 0) - FAR, (lower - mean) / sd);
            double chance = Normal.cdf(b) - Normal.cdf(a);
            boolean far = b < -FAR || !(chance > 0);
            double shift = far ? b + 1 / Math.min(-1, b) : (Normal.density(a) - Normal.density(b)) / chance;
            double removed = Vectors.clamp(
                    far ? 1 - 1 / (b * b) : shift * shift + (b * Normal.density(b) - a * Normal.density(a)) / chance,
                    SLIGHT,
                    1 - SLIGHT);
            return new Site(
                    mean + sd * shift / removed,
                    variance * (1 / removed - 1),
                    far ? -b * b / 2 - Math.log(Math.sqrt(2 * Math.PI) * Math.max(1, -b)) : Math.log(chance));
        }
    }

    @Override
    public double evaluate(double[] guess, double[] gradient) {
        KrigingKernel kernel = plain.kernel(guess);
        Matrix points = plain.points();
        double[] squared = kernel.squaredDistances(points, points);
        double[] correlations = kernel.correlations(squared);
        double scale = Math.exp(guess[KrigingLikelihood.GAP]);
        double nugget = Math.exp(guess[KrigingLikelihood.NUGGET]);
        Matrix prior =
                Kriging.withNoise(kernel.between(points, points, correlations, new double[0]), nugget, Kriging.JITTER);
        Optional<Propagated> found = propagate(prior, scale).filter(one -> Double.isFinite(one.logEvidence()));
        if (found.isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        Matrix inverse = found.get().factor().inverse();
        double[] weights = Vectors.in(Math.sqrt(scale), found.get().weights());
        Arrays.fill(gradient, 0);
        plain.addKernelGradient(kernel, squared, correlations, new double[0], inverse, weights, gradient);
        gradient[KrigingLikelihood.NUGGET] *= nugget;
        double[] withoutGap = guess.clone();
        withoutGap[KrigingLikelihood.GAP] = plain.centre(KrigingLikelihood.GAP);
        double z = (guess[KrigingLikelihood.GAP] - SCALE[2]) / SCALE[3];
        gradient[KrigingLikelihood.GAP] =
                (Vectors.dot(inverse.data(), prior.data()) - Vectors.dot(weights, prior.times(weights))) / 2
                        + z / SCALE[3];
        return plain.prior(withoutGap, gradient) + z * z / 2 - found.get().logEvidence();
    }
}
