package dev.plumb.gp.kriging;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Minus the log posterior density of a {@link Kriging} model's hyperparameters, with the scale at its likeliest value.
 * The hyperparameters are logs: of the curved part's variance, the nugget, the minor inputs' slope variance, the
 * warp's gap, and then each rate; and, if there are parts in single inputs, the variance and the rate of each. Values
 * are comparable between kernels, warps and coordinates.
 *
 * @param points a row for each
 * @param major how many inputs, from the first, are expected to matter most
 */
public record KrigingLikelihood(Matrix points, double[] values, int major, boolean rough, int side)
        implements QuasiNewton.Smooth {
    static final int CURVED = 0;
    static final int NUGGET = 1;
    private static final int MINOR = 2;
    static final int GAP = 3;
    static final int RATES = 4;

    /** The bounds and the normal priors of the first four, and then of each rate; heuristic. */
    private static final double[] LOWER = {-20, -28, -14, -12, -8};

    private static final double[] UPPER = {12, 8, 4, 4, 2.5};
    private static final double[] CENTRE = {0, -28, -1, -1, -0.7};
    private static final double[] WIDTH = {7, 11, 3, 3, 1.2};

    /** A minor input's usual rate is this many e-folds lower; heuristic. */
    private static final double MINOR_RATE = 1;

    /**
     * The prior of a rate falls by only this much for each e-fold far below its centre, since inputs are often idle;
     * heuristic.
     */
    private static final double IDLE_COST = 0.3;

    /** The nats that a warp costs before its gap is tuned; heuristic. */
    private static final double WARP_COST = 2;

    /** The first nugget of a search that expects noise, and of one that does not; heuristic. */
    private static final double NOISY = -4;

    private static final double QUIET = -16;

    /** Gains below this, in nats, end a search; heuristic. */
    static final double TOLERANCE = 0.02;

    /** The step of the difference by the gap. */
    private static final double STEP = 1e-4;

    /** The bounds, centre and width of a single part's variance, and the centre of its rate; heuristic. */
    private static final double[] SINGLE = {-20, 8, -2, 4};

    private static final double SINGLE_RATE = -0.2;
    /** The nats that each of their hyperparameters costs; heuristic. */
    private static final double SINGLE_COST = 0.5;

    /** Whether a hyperparameter is the variance of a single part. */
    private boolean isSingleVariance(int index) {
        return index >= RATES + points.columns() && (index - RATES - points.columns()) % 2 == 0;
    }

    /** Whether some hyperparameters have parts in single inputs. */
    public boolean hasSingles(double[] guess) {
        return guess.length > RATES + points.columns();
    }

    /** Where a search with such parts may begin: at an earlier result without them, whose curved part is made smoother. */
    public double[] withSingles(double[] guess) {
        return Vectors.of(
                RATES + 3 * points.columns(), k -> k == CURVED ? SINGLE[2] : k < RATES ? guess[k] : centre(k));
    }

    double centre(int index) {
        if (index >= RATES + points.columns()) {
            return isSingleVariance(index) ? SINGLE[2] : SINGLE_RATE;
        }
        return index < RATES
                ? CENTRE[index]
                : CENTRE[RATES] - Math.log(points.columns()) / 2 - (index - RATES < major ? 0 : MINOR_RATE);
    }

    /** Where a search may begin. With a warp, the origin is at zero if that is beyond the values. */
    public double[] start(boolean noisy) {
        double[] start = Vectors.of(RATES + points.columns(), this::centre);
        start[NUGGET] = noisy ? NOISY : QUIET;
        double room = side > 0 ? Vectors.min(values) : -Vectors.max(values);
        start[GAP] = side != 0 && room > 0
                ? Vectors.clamp(Math.log(room / (Vectors.max(values) - Vectors.min(values))), LOWER[GAP], UPPER[GAP])
                : start[GAP];
        return start;
    }

    /** An earlier result, with its origin where it was, if that is still beyond the values. */
    public double[] resumed(double[] earlier, OutputWarp warp) {
        double[] start = earlier.clone();
        double room = side * ((side > 0 ? Vectors.min(values) : Vectors.max(values)) - warp.origin());
        start[GAP] = room > 0
                ? Vectors.clamp(Math.log(room / (Vectors.max(values) - Vectors.min(values))), LOWER[GAP], UPPER[GAP])
                : start[GAP];
        return start;
    }

    public QuasiNewton.Minimum minimize(double[] start, int evaluations) {
        return QuasiNewton.minimize(this, start, least(start.length), most(start.length), TOLERANCE, evaluations);
    }

    double[] least(int count) {
        return Vectors.of(count, k -> isSingleVariance(k) ? SINGLE[0] : LOWER[Math.min(k, RATES)]);
    }

    double[] most(int count) {
        return Vectors.of(count, k -> isSingleVariance(k) ? SINGLE[1] : UPPER[Math.min(k, RATES)]);
    }

    public OutputWarp warp(double[] guess) {
        return OutputWarp.of(values, side, guess[GAP]);
    }

    /** The model with these hyperparameters, conditioned on some points, which may be more than were searched on. */
    public Kriging model(double[] guess, Matrix all, double[] allValues) {
        KrigingLikelihood whole = new KrigingLikelihood(all, allValues, major, rough, side);
        return Kriging.of(
                kernel(guess), whole.warp(whole.resumed(guess, warp(guess))), Math.exp(guess[NUGGET]), all, allValues);
    }

    KrigingKernel kernel(double[] guess) {
        int size = points.columns();
        return new KrigingKernel(
                rough,
                Math.exp(guess[CURVED]),
                Vectors.of(size, k -> Math.exp(guess[RATES + k])),
                Vectors.of(size, k -> k < major ? 1.0 / major : Math.exp(guess[MINOR]) / (size - major)),
                IntStream.range(0, hasSingles(guess) ? size : 0)
                        .mapToObj(k -> new KrigingKernel.Single(
                                Math.exp(guess[RATES + size + 2 * k]), Math.exp(guess[RATES + size + 2 * k + 1])))
                        .toList());
    }

    @Override
    public double evaluate(double[] guess, double[] gradient) {
        KrigingKernel kernel = kernel(guess);
        double[] squared = kernel.squaredDistances(points, points);
        double[] correlations = kernel.correlations(squared);
        Optional<Cholesky> factor = Cholesky.of(Kriging.withNoise(
                kernel.between(points, points, correlations), Math.exp(guess[NUGGET]), Kriging.JITTER));
        if (factor.isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        int n = values.length;
        OutputWarp warp = warp(guess);
        double[] targets = warp.apply(values);
        double[] weights = factor.get().solve(targets);
        double scale = Vectors.dot(targets, weights) / n;
        Arrays.fill(gradient, 0);
        addKernelGradient(
                kernel,
                squared,
                correlations,
                factor.get().inverse(),
                Vectors.of(n, i -> weights[i] / Math.sqrt(scale)),
                gradient);
        gradient[NUGGET] *= Math.exp(guess[NUGGET]);
        OutputWarp above = OutputWarp.of(values, side, guess[GAP] + STEP);
        OutputWarp below = OutputWarp.of(values, side, guess[GAP] - STEP);
        gradient[GAP] = (Vectors.dot(weights, Vectors.plus(above.apply(values), -1, below.apply(values))) / scale
                        - above.logJacobian(values)
                        + below.logJacobian(values))
                / (2 * STEP);
        double cost = (n * Math.log(scale) + factor.get().logDeterminant()) / 2
                - warp.logJacobian(values)
                + (side == 0 ? 0 : WARP_COST)
                + 2 * SINGLE_COST * kernel.singles().size()
                + prior(guess, gradient);
        return Double.isFinite(cost) ? cost : Double.POSITIVE_INFINITY;
    }

    /**
     * Half the trace of (K⁻¹ - w w') times each derivative of K: equation 5.9 of Rasmussen and Williams, whom
     * {@link dev.plumb.gp.GaussianProcess} cites.
     */
    void addKernelGradient(
            KrigingKernel kernel,
            double[] squared,
            double[] correlations,
            Matrix inverse,
            double[] weights,
            double[] gradient) {
        int n = values.length;
        int size = points.columns();
        Matrix pulls = Matrix.zeros(n, n);
        Matrix bends = Matrix.zeros(n, n);
        double[] totals = new double[n];
        for (int i = 0; i < n; i++) {
            for (int j = i; j < n; j++) {
                double pull = (i == j ? (1 + Kriging.JITTER) / 2 : 1) * (inverse.get(i, j) - weights[i] * weights[j]);
                double bend = i == j
                        ? 0
                        : 2
                                * pull
                                * kernel.curved()
                                * kernel.correlationSlope(squared[i * n + j], correlations[i * n + j]);
                gradient[CURVED] += pull * kernel.curved() * correlations[i * n + j];
                gradient[NUGGET] += i == j ? pull : 0;
                pulls.set(i, j, pull);
                bends.set(i, j, bend);
                totals[i] += bend;
                totals[j] += bend;
            }
        }
        // A sum of bend (x_i - x_j)² over the pairs is that of total x_i² less 2 bend x_i x_j.
        Matrix bent = bends.times(points);
        Matrix pulled = major < size ? pulls.times(points) : bent;
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < size; k++) {
                double x = points.get(i, k);
                double rate = kernel.rates()[k];
                gradient[RATES + k] += rate * rate * x * (totals[i] * x - 2 * bent.get(i, k));
                gradient[MINOR] += k < major ? 0 : kernel.slopes()[k] * x * pulled.get(i, k);
            }
        }
        for (int k = 0; k < kernel.singles().size(); k++) {
            double[] own = kernel.squaredDistances(k, points, points);
            double[] related = kernel.correlations(own);
            for (int i = 0; i < n; i++) {
                for (int j = i; j < n; j++) {
                    double pull = kernel.singles().get(k).variance()
                            * (i == j ? (1 + Kriging.JITTER) / 2 : 1)
                            * (inverse.get(i, j) - weights[i] * weights[j]);
                    gradient[RATES + size + 2 * k] += pull * related[i * n + j];
                    gradient[RATES + size + 2 * k + 1] +=
                            2 * pull * own[i * n + j] * kernel.correlationSlope(own[i * n + j], related[i * n + j]);
                }
            }
        }
    }

    double prior(double[] guess, double[] gradient) {
        double cost = 0;
        for (int k = 0; k < guess.length; k++) {
            double width = isSingleVariance(k) ? SINGLE[3] : WIDTH[Math.min(k, RATES)];
            double z = (guess[k] - centre(k)) / width;
            double knee = -IDLE_COST * width;
            boolean idle = k >= RATES && z < knee;
            cost += idle ? knee * (z - knee / 2) : z * z / 2;
            gradient[k] += (idle ? knee : z) / width;
        }
        return cost;
    }
}
