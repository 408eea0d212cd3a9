package dev.plumb.gp;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Runs that only show a value to lie in an interval: beyond a clip or a detection limit, within half a step of a rounded
 * value, or on one side of a pass. Expectation propagation replaces each by a normal "site": a value with a noise of its
 * own. The gradient of its evidence is that of a plain process on those sites.
 *
 * <p>C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, sections 3.6 and
 * 5.5.2. Here all the sites are updated at once, with damping. For use on one thread.
 */
public final class IntervalSites {
    /** The most sweeps, the share of each update that is taken, and the move in standard errors that ends them; heuristic. */
    private static final int MAX_SWEEPS = 30;

    private static final double DAMPING = 0.5;
    private static final double STILL = 0.01;

    /** A site removes at least this share of a variance, and leaves at least that. */
    private static final double SLIGHT = 1e-6;

    /** Beyond this many standard deviations a normal tail is taken as exponential. */
    private static final double FAR = 30;

    private final double[] lower;
    private final double[] upper;
    private final double[] targets;
    private final double[] variances;

    /**
     * For standardised values.
     *
     * @param lower for each run, the least that its value can be; equal to {@code upper} if the run is exact
     */
    public IntervalSites(double[] values, double[] lower, double[] upper) {
        this.lower = lower.clone();
        this.upper = upper.clone();
        this.targets = values.clone();
        this.variances = Vectors.of(values.length, i -> Math.min(1, Math.pow(upper[i] - lower[i], 2) / 12));
    }

    public boolean anyExact() {
        return IntStream.range(0, lower.length).anyMatch(i -> lower[i] == upper[i]);
    }

    /** The value that now stands for each run. */
    public double[] targets() {
        return targets.clone();
    }

    /** The noise that each of those has besides the run's own; zero for an exact run. */
    public double[] variances() {
        return variances.clone();
    }

    /** The sites' covariance over the scale, once it is factored, and the log evidence. */
    public record Propagated(Cholesky factor, double[] weights, double logEvidence) {}

    /** Moves the sites, from where the last call left them, until they agree with the intervals. */
    public Optional<Propagated> propagate(Matrix prior, double scale) {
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
}
