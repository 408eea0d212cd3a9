package dev.plumb.gp.kriging;

import dev.plumb.gp.Correlations;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Minus the log posterior density of a {@link Kriging} model's hyperparameters, with the scale at its likeliest value.
 * The hyperparameters are logs: of the curved part's variance, the nugget, the minor inputs' slope variance, the warp's
 * gap, the fine part's factor, and then each rate; and, if there are parts in single inputs, the variance and the rate
 * of each; or else, if there is a ridge, its weights as they are. Values are comparable between kernels, warps and
 * coordinates.
 *
 * @param points a row for each
 * @param major how many inputs, from the first, are expected to matter most
 * @param exact whether the runs are known to have no noise, so that a fine part takes the place of the nugget
 */
public record KrigingLikelihood(Matrix points, double[] values, int major, boolean rough, int side, boolean exact)
        implements QuasiNewton.Smooth {
    static final int CURVED = 0;
    static final int NUGGET = 1;
    private static final int MINOR = 2;
    static final int GAP = 3;
    private static final int FINE = 4;
    static final int RATES = 5;

    /** The bounds and the normal priors of the first five, and then of each rate; heuristic. */
    private static final double[] LOWER = {-20, -28, -14, -12, 0.7, -8};

    private static final double[] UPPER = {12, 8, 4, 4, 7, 2.5};
    private static final double[] CENTRE = {0, -28, -1, -1, 2.3, -0.7};
    private static final double[] WIDTH = {7, 11, 3, 3, 1.2, 1.2};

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

    /**
     * In a sparse start: the curved part's variance, the nugget, and the rate of a flat input; and the rates tried for
     * the bent one; heuristic.
     */
    private static final double[] SPARSE = {-2, -5, -3};

    private static final double[] BENT = {0.2, 1.4};

    /** Gains below this, in nats, end a search; heuristic. */
    static final double TOLERANCE = 0.02;

    /** The step of the difference by the gap. */
    private static final double STEP = 1e-4;

    /** The bounds, centre and width of a single part's variance, and the centre of its rate; heuristic. */
    private static final double[] SINGLE = {-20, 8, -2, 4};

    private static final double SINGLE_RATE = -0.2;
    /** The nats that each of their hyperparameters costs; heuristic. */
    private static final double SINGLE_COST = 0.5;

    /** The same for each weight of a ridge, which can follow noise far more easily; heuristic. */
    private static final double RIDGE_COST = 2;

    /** The log of each rate at the start of a search for a ridge alone; heuristic. */
    private static final double BESIDE_RIDGE = -3;

    /** Whether a hyperparameter is the variance of a single part. */
    private boolean isSingleVariance(int index) {
        return index >= RATES + points.columns() && (index - RATES - points.columns()) % 2 == 0;
    }

    /** Whether an input's slope has a variance that is tuned: that of a minor one, or of any if there are none. */
    private boolean isTuned(int input) {
        return input >= major || major == points.columns();
    }

    /** Whether some hyperparameters have parts in single inputs. */
    public boolean hasSingles(double[] guess) {
        return guess.length == RATES + 3 * points.columns();
    }

    private boolean hasRidge(int count) {
        return count == RATES + 2 * points.columns();
    }

    /** Where a search with a ridge may begin: at an earlier result, with a ridge across which the likelihood gains fastest. */
    public double[] withRidge(double[] guess) {
        int size = points.columns();
        double[] gradient = new double[RATES + 2 * size];
        double[] start = Arrays.copyOf(Arrays.copyOf(guess, RATES + size), gradient.length);
        // Near no ridge the cost is a quadratic form in it, and each small ridge gives a row of that.
        Matrix form = Matrix.ofRows(
                IntStream.range(0, size)
                        .mapToObj(k -> {
                            double[] moved = start.clone();
                            moved[RATES + size + k] = STEP;
                            evaluate(moved, gradient);
                            return Arrays.copyOfRange(gradient, RATES + size, gradient.length);
                        })
                        .toList(),
                size);
        double[] rates = kernel(guess).rates();
        double[] steepest = Netlib.eigen(
                        Matrix.of(size, size, (i, j) -> -(form.get(i, j) + form.get(j, i)) * rates[i] * rates[j]))
                .vectors()
                .column(0);
        return Vectors.of(
                start.length, k -> k < RATES + size ? start[k] : steepest[k - RATES - size] * rates[k - RATES - size]);
    }

    /**
     * Where a search for a ridge alone may begin: across the values' slope, with long length scales beside it. From an earlier
     * result the search may never give up that result's short ones.
     */
    public double[] ridgeAlone(double[] guess) {
        int size = points.columns();
        Matrix centred = points.centred();
        Matrix gram = centred.transposeTimes(centred);
        IntStream.range(0, size).forEach(k -> gram.add(k, k, STEP));
        double[] pull = centred.transposeTimes(warp(guess).apply(values));
        double[] slope = Cholesky.of(gram).map(factor -> factor.solve(pull)).orElse(pull);
        double spread = Math.max(STEP, Vectors.rms(centred.times(slope)));
        return Vectors.of(
                RATES + 2 * size,
                k -> k < RATES ? guess[k] : k < RATES + size ? BESIDE_RIDGE : slope[k - RATES - size] / spread);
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

    /** Where a search may begin that expects a plane with a sharp bend in few inputs: the likeliest of those with it in one. */
    public double[] sparse() {
        double[] flat = start(true);
        flat[CURVED] = SPARSE[0];
        flat[NUGGET] = SPARSE[1];
        Arrays.fill(flat, RATES, flat.length, SPARSE[2]);
        List<double[]> starts = IntStream.range(RATES, flat.length)
                .boxed()
                .flatMap(bent ->
                        Arrays.stream(BENT).mapToObj(rate -> Vectors.of(flat.length, k -> k == bent ? rate : flat[k])))
                .toList();
        return starts.get(
                Vectors.argMin(Vectors.of(starts.size(), k -> evaluate(starts.get(k), new double[flat.length]))));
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
        return Vectors.of(
                count,
                k -> hasRidge(count) && k >= RATES + points.columns()
                        ? -Math.exp(UPPER[RATES])
                        : isSingleVariance(k) ? SINGLE[0] : LOWER[Math.min(k, RATES)]);
    }

    double[] most(int count) {
        return Vectors.of(
                count,
                k -> hasRidge(count) && k >= RATES + points.columns()
                        ? Math.exp(UPPER[RATES])
                        : isSingleVariance(k) ? SINGLE[1] : UPPER[Math.min(k, RATES)]);
    }

    public OutputWarp warp(double[] guess) {
        return OutputWarp.of(values, side, guess[GAP]);
    }

    /** The model with these hyperparameters, conditioned on some points, which may be more than were searched on. */
    public Kriging model(double[] guess, Matrix all, double[] allValues) {
        KrigingLikelihood whole = new KrigingLikelihood(all, allValues, major, rough, side, exact);
        return Kriging.of(
                kernel(guess),
                whole.warp(whole.resumed(guess, warp(guess))),
                exact ? 0 : Math.exp(guess[NUGGET]),
                all,
                allValues);
    }

    /** The same with a nugget, which is quicker to predict from than a fine part that is next to nothing. */
    public KrigingLikelihood withNugget() {
        return new KrigingLikelihood(points, values, major, rough, side, false);
    }

    KrigingKernel kernel(double[] guess) {
        int size = points.columns();
        return new KrigingKernel(
                rough,
                Math.exp(guess[CURVED]),
                Vectors.of(size, k -> Math.exp(guess[RATES + k])),
                Vectors.of(
                        size,
                        k -> isTuned(k) ? Math.exp(guess[MINOR]) / (size > major ? size - major : size) : 1.0 / major),
                IntStream.range(0, hasSingles(guess) ? size : 0)
                        .mapToObj(k -> new KrigingKernel.Single(
                                Math.exp(guess[RATES + size + 2 * k]), Math.exp(guess[RATES + size + 2 * k + 1])))
                        .toList(),
                exact
                        ? new KrigingKernel.Fine(Math.exp(guess[NUGGET]), Math.exp(guess[FINE]))
                        : KrigingKernel.Fine.NONE,
                Arrays.copyOfRange(guess, RATES + size, hasRidge(guess.length) ? guess.length : RATES + size));
    }

    @Override
    public double evaluate(double[] guess, double[] gradient) {
        KrigingKernel kernel = kernel(guess);
        double[] squared = kernel.squaredDistances(points, points);
        double[] correlations = kernel.correlations(squared);
        double[] fine = kernel.fineCorrelations(squared);
        Optional<Cholesky> factor = Cholesky.of(Kriging.withNoise(
                kernel.between(points, points, correlations, fine),
                exact ? 0 : Math.exp(guess[NUGGET]),
                Kriging.JITTER));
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
                fine,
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
                + RIDGE_COST * kernel.ridge().length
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
            double[] fine,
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
                gradient[NUGGET] += exact ? pull * fine[i * n + j] : i == j ? pull : 0;
                if (exact && i != j) {
                    double stretch = kernel.fine().factor() * kernel.fine().factor();
                    double own = -pull
                            * kernel.fine().variance()
                            * fine[i * n + j]
                            * stretch
                            * Correlations.roughSlope(KrigingKernel.Fine.ORDER, stretch * squared[i * n + j]);
                    gradient[FINE] += own * squared[i * n + j];
                    bend += own;
                }
                pulls.set(i, j, pull);
                bends.set(i, j, bend);
                totals[i] += bend;
                totals[j] += bend;
            }
        }
        // A sum of bend (x_i - x_j)² over the pairs is that of total x_i² less 2 bend x_i x_j.
        Matrix bent = bends.times(points);
        Matrix pulled = pulls.times(points);
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < size; k++) {
                double x = points.get(i, k);
                double rate = kernel.rates()[k];
                gradient[RATES + k] += rate * rate * x * (totals[i] * x - 2 * bent.get(i, k));
                gradient[MINOR] += isTuned(k) ? kernel.slopes()[k] * x * pulled.get(i, k) : 0;
            }
        }
        if (kernel.ridge().length > 0) {
            double[] across = points.times(kernel.ridge());
            double[] out = bends.times(across);
            double[] in = bends.transposeTimes(across);
            System.arraycopy(
                    points.transposeTimes(Vectors.of(n, i -> totals[i] * across[i] - out[i] - in[i])),
                    0,
                    gradient,
                    RATES + size,
                    size);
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
        int logs = hasRidge(guess.length) ? RATES + points.columns() : guess.length;
        for (int k = logs; k < guess.length; k++) {
            cost += guess[k] * guess[k] / 2;
            gradient[k] += guess[k];
        }
        for (int k = 0; k < logs; k++) {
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
