package dev.plumb.gp.kriging;

import dev.plumb.gp.IntervalSites;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.Optional;

/**
 * As {@link KrigingLikelihood}, where some runs are {@link IntervalSites}. There is no logarithm in the warp, so the log of
 * the scale takes the place of its gap among the hyperparameters. For use on one thread.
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

    private final KrigingLikelihood plain;
    private final OutputWarp warp;
    private final IntervalSites sites;

    /**
     * For some runs whose values are those of a likelihood with no logarithm.
     *
     * @param lower for each run, the least that the function can be there; equal to {@code upper} if the run is exact
     */
    public IntervalLikelihood(KrigingLikelihood plain, double[] lower, double[] upper) {
        this.plain = plain;
        this.warp = OutputWarp.of(plain.values(), 0, 0);
        this.sites = new IntervalSites(warp.apply(plain.values()), warp.apply(lower), warp.apply(upper));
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
        boolean anyExact = sites.anyExact();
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
        sites.propagate(
                Kriging.withNoise(kernel.between(plain.points(), plain.points()), nugget, Kriging.JITTER), scale);
        return Kriging.ofSites(
                kernel, warp, nugget, scale, plain.points(), sites.targets(), Vectors.in(scale, sites.variances()));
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
        Optional<IntervalSites.Propagated> found =
                sites.propagate(prior, scale).filter(one -> Double.isFinite(one.logEvidence()));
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
