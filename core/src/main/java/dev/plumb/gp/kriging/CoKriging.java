package dev.plumb.gp.kriging;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Extends a {@link Kriging} model to a finer level, which is a factor times the coarser one plus a difference: M. C. Kennedy and A. O'Hagan,
 * "Predicting the output from a complex computer code when fast approximations are available", Biometrika 87 (2000), 1-13.
 *
 * <p>The difference is a share of a function like the coarser level, a shift, a tilt and a bend. A few fine runs cannot fix the sizes of those,
 * and the likeliest would be too small. So each is averaged over its posterior, by a short Metropolis chain, with the factor integrated out.
 *
 * @param process of all the levels
 * @param clarity the factor over its own standard error, which is small if the coarser level tells nothing
 */
public record CoKriging(Kriging process, double clarity) {
    /** The chain's state: the logs of the sds of the share, the shift, the tilt, the bend and any noise, and of the bend's rate. */
    private static final int SHARE = 0;

    private static final int SHIFT = 1;
    private static final int TILT = 2;
    private static final int BEND = 3;
    private static final int NOISE = 4;
    private static final int RATE = 5;

    /** The centres and widths of their priors, which have exponential tails, and their bounds; heuristic. */
    private static final double[] CENTRE = {-3, -1.5, -2.3, -2.7, -7, -0.9};

    private static final double[] WIDTH = {1, 1, 1, 1, 1.5, 0.5};
    private static final double[] LOWER = {-9, -6, -8, -9, -11, -3};
    private static final double[] UPPER = {0.5, 1.5, 1, 1, 0.5, 1.5};

    /** The sd of the factor's normal prior, round 1; heuristic. */
    private static final double FACTOR_SD = 0.8;

    /** Sweeps of the chain, those of them that are discarded, and the most fine runs that it sees; heuristic. */
    private static final int SWEEPS = 150;

    private static final int BURN_IN = 30;
    private static final int MAX_ROWS = 48;

    /** Another scale for the finer level must gain this many nats on the coarser one's own; heuristic. */
    private static final double WARP_COST = 1.5;

    /** A misfit below this share of the spread counts as none when scales are compared; heuristic. */
    private static final double SLIGHT = 0.01;

    /**
     * Fits the finer level.
     *
     * @param caution the factor on the coarser model's standard errors
     * @param exact whether the finer level is known to have no noise of its own
     */
    public static CoKriging of(Kriging coarser, double caution, Matrix points, double[] values, boolean exact) {
        double[] predicted = coarser.mean(points);
        OutputWarp warp = warp(coarser.warp(), predicted, values);
        // A constant level has no scale of its own, and its errors must not vanish from the covariance.
        double scale = Math.max(Kriging.JITTER, caution * caution * coarser.scale());
        List<LevelKernel.Term> terms = (coarser.levels().isEmpty()
                        ? List.of(new LevelKernel.Term(coarser.kernel(), Matrix.ofRow(1)))
                        : coarser.levels())
                .stream()
                        .map(term -> new LevelKernel.Term(
                                term.kernel(), term.factors().scaled(scale)))
                        .toList();
        int[] rows = RandomStreams.subset(values.length, MAX_ROWS, RandomStreams.of(0, "levels", 0));
        Matrix some = points.pickRows(rows);
        Matrix placed = some.beside(Matrix.zeros(rows.length, 1));
        double noise = coarser.noiseVariance(0);
        Difference difference = new Chain(
                        some,
                        Vectors.pick(warp.apply(values), rows),
                        Vectors.pick(predicted, rows),
                        coarser.covariance(some).scaled(caution * caution),
                        new LevelKernel(terms).between(placed, placed),
                        noise,
                        exact)
                .average();
        double nugget = noise + difference.noise();
        Matrix earlier = coarser.centres().transpose();
        int count = earlier.rows();
        int width = points.columns();
        return new CoKriging(
                Kriging.ofLevels(
                        coarser.kernel(),
                        extended(terms, difference, width),
                        warp,
                        nugget,
                        Matrix.of(
                                count + points.rows(),
                                width + 1,
                                (i, k) -> i >= count
                                        ? (k < width ? points.get(i - count, k) : 0)
                                        : k < width
                                                ? earlier.get(i, k)
                                                : 1 + (earlier.columns() > width ? earlier.get(i, k) : 0)),
                        DoubleStream.concat(Arrays.stream(coarser.targets()), Arrays.stream(warp.apply(values)))
                                .toArray(),
                        Vectors.of(
                                count,
                                i -> scale * (coarser.nugget() + (i < coarser.sites().length ? coarser.sites()[i] : 0))
                                        - nugget)),
                Math.abs(difference.factor()) / Math.sqrt(difference.factorVariance()));
    }

    /** The terms with a new depth 0. What is not known of the factor counts with the share. */
    private static List<LevelKernel.Term> extended(List<LevelKernel.Term> terms, Difference difference, int width) {
        int size = terms.get(0).factors().rows() + 1;
        double[] variances = difference.variances();
        return Stream.concat(
                        terms.stream()
                                .map(term -> new LevelKernel.Term(
                                        term.kernel(),
                                        Matrix.of(
                                                size,
                                                size,
                                                (i, j) -> term.factors().get(Math.max(0, i - 1), Math.max(0, j - 1))
                                                        * (i + j == 0
                                                                ? Math.pow(difference.factor(), 2)
                                                                        + difference.factorVariance()
                                                                        + variances[SHARE]
                                                                : i * j == 0 ? difference.factor() : 1)))),
                        Stream.of(new LevelKernel.Term(
                                smooth(
                                        width,
                                        variances[TILT] / variances[SHIFT],
                                        variances[BEND] / variances[SHIFT],
                                        difference.logRate()),
                                Matrix.of(size, size, (i, j) -> i + j == 0 ? variances[SHIFT] : 0))))
                .toList();
    }

    /** A shift with a variance of 1, a tilt and a bend. */
    private static KrigingKernel smooth(int width, double tilt, double bend, double logRate) {
        return new KrigingKernel(
                true,
                bend,
                Vectors.filled(width, Math.exp(logRate) / Math.sqrt(width)),
                Vectors.filled(width, tilt / width),
                List.of(),
                KrigingKernel.Fine.NONE,
                new double[0]);
    }

    /** The coarser level's scale as it is, or moved or stretched to the finer values: whichever leaves them nearest to a line in its predictions. */
    private static OutputWarp warp(OutputWarp coarse, double[] predicted, double[] values) {
        if (!(coarse.sd() > 0)) {
            return OutputWarp.plain(values, false);
        }
        double[] raw = Arrays.stream(predicted).map(coarse::restore).toArray();
        double from = Vectors.mean(raw);
        double to = Vectors.mean(values);
        double spread = Vectors.sd(values) / Vectors.sd(raw);
        double room = coarse.side() * ((coarse.side() > 0 ? Vectors.min(raw) : Vectors.max(raw)) - coarse.origin());
        double past = (coarse.side() > 0 ? Vectors.min(values) : Vectors.max(values))
                - coarse.side() * room * (spread > 0 && Double.isFinite(spread) ? spread : 1);
        List<OutputWarp> warps = List.of(
                coarse,
                moved(coarse, 1, to - from),
                moved(coarse, to / from, 0),
                moved(coarse, spread, to - spread * from),
                moved(coarse, spread, past - spread * coarse.origin()));
        return warps.get(Vectors.argMin(Vectors.of(
                warps.size(),
                w -> (w == 0 ? 0 : w < 3 ? WARP_COST : 2 * WARP_COST) + misfit(warps.get(w), predicted, values))));
    }

    private static OutputWarp moved(OutputWarp warp, double factor, double shift) {
        return warp.side() == 0
                ? new OutputWarp(0, 0, factor * warp.mean() + shift, factor * warp.sd())
                : new OutputWarp(
                        warp.side(),
                        factor * warp.origin() + shift,
                        warp.mean() + warp.side() * Math.log(factor),
                        warp.sd());
    }

    /** Minus the log likelihood of a line, under the priors of its slope and its shift. NaN if the scale does not hold the values. */
    private static double misfit(OutputWarp warp, double[] predicted, double[] values) {
        double[] targets = warp.apply(values);
        double[] x = Matrix.ofColumn(predicted).centred().data();
        double[] y = Matrix.ofColumn(targets).centred().data();
        double slope = Vectors.dot(x, y) / (Vectors.dot(x, x) + Double.MIN_NORMAL);
        int n = values.length;
        return (n - 1)
                        * Math.log(Math.hypot(Vectors.rms(Vectors.plus(y, -slope, x)), SLIGHT * Vectors.rms(y))
                                + Double.MIN_NORMAL)
                - warp.logJacobian(values) * (n - 1) / n
                + Math.pow((slope - 1) / FACTOR_SD, 2) / 2
                + Math.pow(Vectors.mean(targets) - slope * Vectors.mean(predicted), 2) / 2;
    }

    /** Posterior means. The variances are in the order of the chain's state. */
    private record Difference(double factor, double factorVariance, double[] variances, double noise, double logRate) {}

    /** A state, minus the log of its density, and the factor's mean and variance there. */
    private record State(double[] logs, double cost, double factor, double variance) {}

    /**
     * The posterior of the difference.
     *
     * @param errors the covariance of the coarser model's errors at the points
     * @param like the prior covariance of the coarser level there
     */
    private record Chain(
            Matrix points,
            double[] targets,
            double[] predicted,
            Matrix errors,
            Matrix like,
            double noise,
            boolean exact) {
        Difference average() {
            UniformRandomProvider random = RandomStreams.of(0, "levels", targets.length);
            Gaussians normals = new Gaussians(random);
            State state = at(CENTRE, 1);
            List<State> kept = new ArrayList<>();
            for (int sweep = 0; sweep < SWEEPS; sweep++) {
                double factor = sweep <= BURN_IN ? state.factor() : kept.get(0).factor();
                state = at(state.logs(), factor);
                for (int k = 0; k < CENTRE.length; k++) {
                    double[] moved = state.logs().clone();
                    moved[k] += 1.5 * WIDTH[k] * normals.next();
                    State trial = moved[k] < LOWER[k] || moved[k] > UPPER[k] ? state : at(moved, factor);
                    state = Math.log(random.nextDouble()) < state.cost() - trial.cost() ? trial : state;
                }
                if (sweep >= BURN_IN) {
                    kept.add(state);
                }
            }
            Function<ToDoubleFunction<State>, double[]> all =
                    part -> kept.stream().mapToDouble(part).toArray();
            // Noise would change how every run is read, so it counts only if the chain seldom does without it.
            double least = Vectors.quantile(all.apply(one -> one.logs()[NOISE]), 0.2);
            return new Difference(
                    Vectors.mean(all.apply(State::factor)),
                    Vectors.mean(all.apply(State::variance)) + Math.pow(Vectors.sd(all.apply(State::factor)), 2),
                    Vectors.of(NOISE, k -> Vectors.mean(all.apply(one -> Math.exp(2 * one.logs()[k])))),
                    exact || least < CENTRE[NOISE] + WIDTH[NOISE]
                            ? 0
                            : Vectors.mean(all.apply(one -> Math.exp(2 * one.logs()[NOISE]))),
                    Vectors.mean(all.apply(one -> one.logs()[RATE])));
        }

        /** The coarser model's errors count by a factor that is taken as known. */
        private State at(double[] logs, double factor) {
            double[] variances = Vectors.of(RATE, k -> Math.exp(2 * logs[k]));
            Matrix covariance = smooth(
                            points.columns(),
                            variances[TILT] / variances[SHIFT],
                            variances[BEND] / variances[SHIFT],
                            logs[RATE])
                    .between(points, points)
                    .scaled(variances[SHIFT]);
            covariance.addScaled(variances[SHARE], like);
            covariance.addScaled(factor * factor, errors);
            return Cholesky.of(Kriging.withNoise(covariance, noise + (exact ? 0 : variances[NOISE]), Kriging.JITTER))
                    .map(cholesky -> {
                        double[] residuals = Vectors.plus(targets, -1, predicted);
                        double[] solved = cholesky.solve(predicted);
                        double precision = Vectors.dot(solved, predicted) + 1 / (FACTOR_SD * FACTOR_SD);
                        double pull = Vectors.dot(solved, residuals);
                        double prior = IntStream.range(0, logs.length)
                                .mapToDouble(k -> Math.hypot(1, (logs[k] - CENTRE[k]) / WIDTH[k]))
                                .sum();
                        return new State(
                                logs,
                                prior
                                        + (cholesky.quadraticForm(residuals)
                                                        - pull * pull / precision
                                                        + cholesky.logDeterminant()
                                                        + Math.log(precision))
                                                / 2,
                                1 + pull / precision,
                                1 / precision);
                    })
                    .orElse(new State(logs, Double.MAX_VALUE, factor, FACTOR_SD * FACTOR_SD));
        }
    }
}
