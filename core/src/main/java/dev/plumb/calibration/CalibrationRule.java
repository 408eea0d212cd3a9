package dev.plumb.calibration;

import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.Emulator;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.Fanout;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/** Chooses a costly model's runs at the tests' settings, and at parameters from the posterior so far, where they most lower the emulator's error. */
final class CalibrationRule implements NextRunRule {
    /** The particles of the posterior that steers, and the candidates that are taken from it; heuristic. */
    private static final int PARTICLES = 200;

    private static final int CANDIDATES = 200;

    /** That posterior takes the emulator's errors to be this many times as large, so that a mode is not given up too soon; heuristic. */
    private static final double DOUBT = 2;

    /** It is settled once those errors, added over the readings, are under this share of the noise; heuristic. */
    private static final double SETTLED = 0.05;

    /** The first plan is spread this many times as widely as the priors; heuristic. */
    private static final double WIDENING = 1.2;

    /** If the model seems wrong, one candidate in this many still takes it to be right; heuristic. */
    private static final int TRUSTING_EVERY = 8;

    private final Experiment experiment;
    private Matrix typical;
    private Matrix candidates = Matrix.zeros(0, 0);
    private double[] noise = {};
    private boolean settled;

    CalibrationRule(Experiment experiment) {
        this.experiment = experiment;
        this.typical = experiment.values(spread(CANDIDATES, 0));
    }

    private Matrix spread(int count, long seed) {
        return ImportanceDensity.standard(experiment.parameters().length)
                .draw(2 * count, seed)
                .points()
                .pickRows(IntStream.range(0, count).map(i -> 2 * i).toArray())
                .scaled(WIDENING);
    }

    /** Each row of parameters in one of the experiment's runs. The settings take turns. */
    private Matrix placed(Matrix parameters, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "settings", 0);
        int[] order = RandomStreams.shuffled(experiment.runs().rows() / experiment.draws(), random);
        return Matrix.stack(IntStream.range(0, parameters.rows())
                .mapToObj(i -> {
                    int run = order[i % order.length] * experiment.draws()
                            + experiment.scatter().pick(random.nextDouble());
                    return experiment.inputs(
                            parameters.rowRange(i, i + 1), experiment.runs().rowRange(run, run + 1));
                })
                .toList());
    }

    /** This many runs spread over the priors. */
    Matrix plan(int count, long seed) {
        return placed(experiment.values(spread(count, seed)), seed);
    }

    /** Parameters from the last posterior. */
    Matrix typical() {
        return typical;
    }

    private static long stream(LearningState state) {
        return RandomStreams.derive(state.seed(), "calibration", state.asked());
    }

    @Override
    public Matrix explore(LearningState state, int count) {
        return plan(count, stream(state));
    }

    @Override
    public boolean update(LearningState state) {
        state.emulator().ifPresent(emulator -> {
            Likelihood likelihood =
                    Likelihood.of(EmulatedForecaster.of(experiment, emulator, state.failures(), typical, DOUBT), false);
            Posterior posterior = Posterior.of(
                    new Tempering(likelihood, likelihood.dimension(), PARTICLES), 1, stream(state), Fanout.LOCAL);
            Matrix normals = posterior.normals();
            // A wrong model's posterior will be wider. The runs cover both, since it may be the prior that is wrong.
            if (Misfit.shows(likelihood, posterior, stream(state))) {
                likelihood = Likelihood.of(likelihood.forecaster(), true);
                Matrix wide = Posterior.of(
                                new Tempering(likelihood, likelihood.dimension(), PARTICLES),
                                1,
                                stream(state),
                                Fanout.LOCAL)
                        .normals();
                Matrix narrow = normals;
                normals = Matrix.of(
                        wide.rows(),
                        wide.columns(),
                        (i, k) -> (i % TRUSTING_EVERY == 1 && k < narrow.columns() ? narrow : wide).get(i, k));
            }
            assess(likelihood, normals, stream(state));
        });
        return state.emulator().isPresent();
    }

    private void assess(Likelihood likelihood, Matrix normals, long seed) {
        typical = experiment.values(normals);
        candidates = placed(typical, seed);
        double[] own = Matrix.ofRows(
                        IntStream.range(0, normals.rows())
                                .mapToObj(i -> likelihood.noise(normals.row(i)))
                                .toList(),
                        likelihood.scales().length)
                .columnMeans();
        List<Measurements.Reading> readings = experiment.measured().readings();
        noise = Vectors.filled(experiment.measured().columns().size(), 1);
        IntStream.range(0, readings.size())
                .forEach(j -> Arrays.stream(experiment.columns().get(j))
                        .forEach(column -> noise[column] = own[readings.get(j).output()]));
        settled = Vectors.quantile(
                        likelihood.forecasts(normals).stream()
                                .mapToDouble(forecast -> Vectors.norm(Vectors.of(
                                        readings.size(),
                                        j -> forecast.errors()[j]
                                                / own[readings.get(j).output()])))
                                .toArray(),
                        0.98)
                < SETTLED;
    }

    @Override
    public boolean settled() {
        return settled;
    }

    @Override
    public Matrix propose(LearningState state, int count) {
        Emulator emulator = state.emulator().orElseThrow().withPending(state.unanswered());
        List<EmulatedOutput> outputs = experiment.measured().columns().stream()
                .map(name -> emulator.outputs().get(emulator.names().indexOf(name)))
                .toList();
        List<Matrix> covariances =
                outputs.stream().map(output -> output.covariance(candidates)).toList();
        // Each candidate's error counts against the noise of its reading, and less once it is far above that.
        List<double[]> weights = IntStream.range(0, outputs.size())
                .mapToObj(r -> {
                    double[] mean = outputs.get(r).mean(candidates);
                    return Vectors.of(mean.length, i -> {
                        double unit = outputs.get(r)
                                        .warp()
                                        .unitAt(outputs.get(r).warp().restore(mean[i]))
                                / noise[r];
                        return unit
                                * unit
                                / Math.sqrt(1
                                        + unit
                                                * unit
                                                * Math.max(0, covariances.get(r).get(i, i)));
                    });
                })
                .toList();
        int[] chosen = new int[Math.min(count, candidates.rows())];
        for (int c = 0; c < chosen.length; c++) {
            double[] loss = new double[candidates.rows()];
            for (int r = 0; r < outputs.size(); r++) {
                for (int j = 0; j < loss.length; j++) {
                    double[] row = covariances.get(r).row(j);
                    loss[j] -= Vectors.dot(Vectors.of(row.length, i -> row[i] * row[i]), weights.get(r))
                            / variance(row[j], outputs.get(r));
                }
            }
            int best = Vectors.argMin(loss);
            chosen[c] = best;
            for (int r = 0; r < outputs.size(); r++) {
                Matrix column = Matrix.ofColumn(covariances.get(r).row(best));
                covariances
                        .get(r)
                        .addScaled(
                                -1 / variance(column.get(best, 0), outputs.get(r)), column.times(column.transpose()));
            }
        }
        return candidates.pickRows(chosen);
    }

    private static double variance(double error, EmulatedOutput output) {
        return Math.max(0, error) + output.noise() * output.noise() + 1e-14;
    }
}
