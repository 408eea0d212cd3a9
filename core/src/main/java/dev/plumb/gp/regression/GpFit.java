package dev.plumb.gp.regression;

import dev.plumb.numeric.Vectors;
import dev.plumb.tasks.TaskGraph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A regression that allows for doubt about its hyperparameters: one process for each of several draws of them. A table
 * too large to sample on leaves little such doubt, and gets the likeliest hyperparameters alone.
 *
 * <p>A row's leave-one-out prediction weighs each draw by one over its density at that row, which also takes the row
 * out of the hyperparameters: A. Vehtari, A. Gelman and J. Gabry, "Practical Bayesian model evaluation using
 * leave-one-out cross-validation and WAIC", Statistics and Computing 27 (2017), 1413-1432.
 *
 * @param draws the hyperparameters of each member
 * @param residuals each row's target less its leave-one-out prediction
 * @param errors the variance of the error in each of those predictions
 * @param noise each row's noise variance, with its specimen's and that of its known error
 * @param beyond what was added to each censored target before its residual was taken
 */
public record GpFit(
        GpMixture process,
        List<Hyperparameters> draws,
        double[] residuals,
        double[] errors,
        double[] noise,
        double[] beyond,
        BatchShifts batches)
        implements Serializable {
    /** The most rows on which hyperparameters are sampled; heuristic. */
    public static final int MAX_SAMPLED_ROWS = 500;

    /** Steps of a chain at full effort, on a table of up to {@link #CHEAP_ROWS}; heuristic. */
    private static final int STEPS = 1200;

    private static final int STEPS_PER_INPUT = 100;

    /** Past this many rows, steps and draws are cut to keep the work in bounds; heuristic. */
    private static final double CHEAP_ROWS = 110;

    private static final int MAX_DRAWS = 16;

    /**
     * Samples from a start, and conditions on the data.
     *
     * @param effort 1 for a fit whose errors matter; less for a shorter chain and fewer draws
     */
    public static GpFit of(Hyperparameters start, TrainingData data, double effort) {
        if (data.size() > MAX_SAMPLED_ROWS) {
            return of(List.of(start), data);
        }
        double share = Math.min(1, CHEAP_ROWS / data.size());
        int steps = (int) (effort * share * share * (STEPS + STEPS_PER_INPUT * start.inputs()));
        return of(
                HyperparameterSampler.sample(
                        start, data, steps, (int) Math.ceil(Math.sqrt(effort) * share * MAX_DRAWS)),
                data);
    }

    /** For a table too large to sample on. */
    public static TaskGraph<GpFit> graph(Hyperparameters guess, TrainingData data) {
        return GpRegression.graph(guess, data).map(fit -> of(List.of(guess), List.of(fit), data));
    }

    private static GpFit of(List<Hyperparameters> draws, TrainingData data) {
        return of(
                draws, draws.stream().map(guess -> GpRegression.of(guess, data)).toList(), data);
    }

    private static GpFit of(List<Hyperparameters> draws, List<GpRegression> fits, TrainingData data) {
        int n = data.size();
        Points points = new Points(data.inputs());
        List<double[]> noises = draws.stream()
                .map(guess -> Vectors.plus(
                        Vectors.plus(guess.noise(data, points), 1, data.known()),
                        guess.variance(Hyperparameters.SPECIMEN),
                        Vectors.filled(n, 1)))
                .toList();
        double[] beyond = new double[n];
        double[] residuals = new double[n];
        double[] errors = new double[n];
        double[] noise = new double[n];
        for (int i = 0; i < n; i++) {
            double[] weights = weights(fits, i);
            for (int m = 0; m < weights.length; m++) {
                residuals[i] += weights[m] * fits.get(m).residuals()[i];
                beyond[i] += weights[m] * fits.get(m).beyond()[i];
            }
            for (int m = 0; m < weights.length; m++) {
                GpRegression fit = fits.get(m);
                double own = fit.process().scale() * noises.get(m)[i];
                noise[i] += own / weights.length;
                errors[i] += weights[m]
                        * (Math.max(0, fit.variances()[i] - own)
                                + Math.pow(fit.residuals()[i] - residuals[i] - (fit.beyond()[i] - beyond[i]), 2));
            }
        }
        return new GpFit(
                new GpMixture(fits.stream().map(GpRegression::process).toList()),
                draws,
                residuals,
                errors,
                noise,
                beyond,
                BatchShifts.of(draws, fits, data.observations()));
    }

    /** The same fit, with the figures of only some rows. */
    public GpFit pick(int[] rows) {
        return new GpFit(
                process,
                draws,
                Vectors.pick(residuals, rows),
                Vectors.pick(errors, rows),
                Vectors.pick(noise, rows),
                Vectors.pick(beyond, rows),
                batches);
    }

    private static double[] weights(List<GpRegression> fits, int row) {
        double[] logs = Vectors.of(
                fits.size(),
                m -> 0.5
                        * (Math.log(fits.get(m).variances()[row])
                                + Math.pow(fits.get(m).residuals()[row], 2)
                                        / fits.get(m).variances()[row]));
        double top = Vectors.max(logs);
        double[] weights = Vectors.of(logs.length, m -> Math.exp(logs[m] - top));
        double total = Arrays.stream(weights).sum();
        return Vectors.of(weights.length, m -> weights[m] / total);
    }

    /** Where the chain ended, from which another can start. */
    public Hyperparameters last() {
        return draws.get(draws.size() - 1);
    }

    /** For each input, the share of the draws in which it matters. */
    public double[] relevance() {
        return Vectors.of(
                last().inputs(),
                k -> (double) draws.stream()
                                .filter(guess -> guess.roles().get(k) != Hyperparameters.Role.INERT
                                        || guess.creases().stream().anyMatch(crease -> crease.direction()[k] != 0))
                                .count()
                        / draws.size());
    }

    /** Whether any draw holds a cone. */
    public boolean hasCone() {
        return draws.stream().flatMap(guess -> guess.creases().stream()).anyMatch(Crease::cone);
    }
}
