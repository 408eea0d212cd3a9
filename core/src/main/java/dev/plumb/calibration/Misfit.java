package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;

/** Tells whether no parameters fit the measurements. */
final class Misfit {
    /** A model does not fit if chance would give such residuals less often than this, or a discrepancy explains them this many nats better; heuristic. */
    private static final double BY_CHANCE = 0.001;

    private static final double BETTER = 4;

    /** An emulator's error matters above this share of the noise; heuristic. */
    static final double BLURRED = 0.5;

    private Misfit() {}

    /** Whether the residuals are larger than the noise, or have a pattern that noise would not, or are excused only by an emulator's error far outside the priors. */
    static boolean shows(Likelihood trusting, Posterior posterior, long seed) {
        Matrix some = posterior.normals().rowRange(0, Calibration.CHECKED);
        List<Forecaster.Forecast> forecasts = trusting.forecasts(some);
        double squares = Vectors.mean(Vectors.of(
                Calibration.CHECKED,
                i -> trusting.score(forecasts.get(i), some.row(i)).squares()));
        Forecaster.Forecast best =
                trusting.forecasts(Matrix.ofRow(posterior.best())).get(0);
        int parameters = trusting.experiment().parameters().length;
        ToDoubleFunction<Likelihood> evidence = likelihood -> likelihood.dimension() == parameters
                ? likelihood.score(best, posterior.best()).logDensity()
                : Posterior.of(
                                new Tempering(
                                        normals -> sizes(likelihood, best, normals),
                                        likelihood.dimension() - parameters,
                                        Calibration.CHECKED),
                                1,
                                seed,
                                Fanout.LOCAL)
                        .logEvidence();
        double remoteness = Vectors.mean(Vectors.of(
                Calibration.CHECKED, i -> Math.pow(Vectors.norm(Arrays.copyOf(some.row(i), parameters)), 2)));
        return ChiSquaredDistribution.of(trusting.experiment().size()).survivalProbability(squares) < BY_CHANCE
                || (ChiSquaredDistribution.of(parameters).survivalProbability(remoteness) < BY_CHANCE
                        && trusting.emulatorShare(some, forecasts) > BLURRED)
                || evidence.applyAsDouble(Likelihood.of(trusting.forecaster(), true)) - evidence.applyAsDouble(trusting)
                        > BETTER;
    }

    /** The log likelihood of one forecast, for the normals that follow the parameters. */
    private static double[] sizes(Likelihood likelihood, Forecaster.Forecast forecast, Matrix normals) {
        Matrix all = Matrix.zeros(normals.rows(), likelihood.dimension() - normals.columns())
                .beside(normals);
        return Vectors.of(
                all.rows(), i -> likelihood.score(forecast, all.row(i)).logDensity());
    }
}
