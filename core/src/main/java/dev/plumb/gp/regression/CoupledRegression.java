package dev.plumb.gp.regression;

import dev.plumb.gp.IntervalSites;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Conditions a process on rows that share effects or are censored. A specimen is left out whole, since its other readings
 * would give it away. A censored row is completed by a fixed draw from beyond its limit, so that the residuals as a whole
 * keep their law.
 */
final class CoupledRegression {
    /** Steps of this size spread any number of draws evenly over the unit interval. */
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** No draw lies further out among the values beyond a limit than this share of them; heuristic. */
    private static final double OUTERMOST = 0.02;

    /** A limit further above its prediction, in standard deviations, is itself taken for the value. */
    private static final double FAR = 8;

    private CoupledRegression() {}

    /** For data whose noise is each row's whole variance. */
    static GpRegression of(Hyperparameters guess, TrainingData data) {
        int n = data.size();
        CovarianceFunction covariance = guess.covariance();
        SharedEffects effects = SharedEffects.of(data);
        Matrix prior = covariance.between(data.inputs(), data.inputs());
        double[] noise = Vectors.plus(data.noise(), 1, covariance.trend().doubt(data.inputs()));
        IntStream.range(0, n).forEach(i -> prior.add(i, i, MarginalLikelihood.JITTER * prior.get(i, i) + noise[i]));
        effects.addTo(guess, prior);
        IntervalSites sites = data.sites();
        if (data.observations().censored()) {
            sites.propagate(prior, 1);
        }
        double[] targets = sites.targets();
        double[] ofSites = sites.variances();
        Cholesky factor = GpRegression.factor(prior, ofSites);
        double[] weights = factor.solve(targets);
        Matrix precision = factor.inverse();
        double[] predicted = new double[n];
        double[] variances = new double[n];
        for (int[] rows : effects.specimens()) {
            Cholesky block = GpRegression.factor(precision.pickRows(rows).pickColumns(rows), new double[rows.length]);
            double[] misses = block.solve(Vectors.pick(weights, rows));
            double[] wholes = block.inverseFactor().squaredLengths();
            for (int k = 0; k < rows.length; k++) {
                predicted[rows[k]] = targets[rows[k]] - misses[k];
                variances[rows[k]] = Math.max(noise[rows[k]], wholes[k] - ofSites[rows[k]]);
            }
        }
        double[] completed = completed(data, predicted, variances);
        double[] shifts = new double
                [1 + Arrays.stream(data.observations().batches()).max().orElse(0)];
        IntStream.range(0, n)
                .forEach(i ->
                        shifts[data.observations().batch(i)] += guess.variance(Hyperparameters.BATCH) * weights[i]);
        GpRegression fit = GpRegression.calibrated(
                new GpPosterior(covariance, data.inputs(), weights, factor.inverseFactor(), Matrix.zeros(0, 0), 1),
                Vectors.plus(completed, -1, predicted),
                variances);
        return new GpRegression(
                fit.process(), fit.residuals(), fit.variances(), Vectors.plus(completed, -1, data.targets()), shifts);
    }

    private static double[] completed(TrainingData data, double[] predicted, double[] variances) {
        double[] values = data.targets().clone();
        double share = 0.5;
        for (int i = 0; i < values.length; i++) {
            int side = data.observations().side(i);
            double sd = Math.sqrt(variances[i]);
            double cut = side * (values[i] - predicted[i]) / sd;
            if (side != 0 && cut < FAR) {
                values[i] = predicted[i]
                        - side
                                * sd
                                * Normal.quantile(Vectors.clamp(share, OUTERMOST, 1 - OUTERMOST) * Normal.cdf(-cut));
                share = (share + GOLDEN) % 1;
            }
        }
        return values;
    }
}
