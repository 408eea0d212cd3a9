package dev.plumb.calibration;

import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.OutputWarp;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Skeleton;
import dev.plumb.numeric.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Predicts an experiment's readings by an emulator, with its errors. Those are much alike at the same parameters, so many tests do not average
 * them away.
 *
 * @param outputs in the order of {@link Measurements#columns}
 * @param skeletons for each output, the experiment's runs from which its mean at the others follows
 * @param caution a further factor on the errors
 */
record EmulatedForecaster(
        Experiment experiment,
        List<EmulatedOutput> outputs,
        List<Skeleton> skeletons,
        FailureModel failures,
        SharedError shared,
        double caution)
        implements Forecaster {
    /** An error is converted to the output's units over at most this many of its own sizes; heuristic. */
    private static final double SECANT = 3;

    /** Parameters, outputs and held-out runs from which the errors' correlations are taken; heuristic. */
    private static final int TYPICAL = 8;

    /** A skeleton may miss by this share of the emulator's error, at typical parameters and at these many from widened priors; heuristic. */
    private static final double MISSED = 0.05;

    private static final int REMOTE = 100;
    private static final double WIDENING = 1.5;

    /** With the correlations that the errors have at some typical parameters. */
    static EmulatedForecaster of(
            Experiment experiment, Emulator emulator, FailureModel failures, Matrix typical, double caution) {
        List<EmulatedOutput> outputs = experiment.measured().columns().stream()
                .map(name -> emulator.outputs().get(emulator.names().indexOf(name)))
                .toList();
        Matrix runs = experiment.typicalRuns();
        Matrix settings = Matrix.zeros(runs.rows(), runs.rows());
        for (int p = 0; p < Math.min(TYPICAL, typical.rows()); p++) {
            settings.addScaled(
                    1,
                    correlations(outputs.get(p * outputs.size() / TYPICAL)
                            .covariance(experiment.inputs(typical.rowRange(p, p + 1), runs))));
        }
        Matrix between = correlations(settings);
        List<double[]> misses =
                outputs.stream().map(EmulatedOutput::heldOutResiduals).toList();
        Matrix held = Matrix.ofColumns(misses, misses.get(0).length);
        Matrix across = correlations(held.transposeTimes(held));
        return new EmulatedForecaster(
                experiment,
                outputs,
                outputs.stream()
                        .map(output -> skeleton(experiment, output, typical))
                        .toList(),
                failures,
                SharedError.of(
                        experiment.size(),
                        (i, j) ->
                                between.get(experiment.settings()[i], experiment.settings()[j])
                                        * across.get(
                                                experiment.columns().get(i)[0],
                                                experiment.columns().get(j)[0])),
                caution);
    }

    /** An emulator is smooth, so the many draws of a test's scatter seldom need a prediction each. */
    private static Skeleton skeleton(Experiment experiment, EmulatedOutput output, Matrix typical) {
        int size = experiment.runs().rows();
        if (experiment.draws() == 1) {
            return Skeleton.whole(size);
        }
        Matrix remote = experiment.values(new Gaussians(0, "skeleton", 0)
                .matrix(REMOTE, typical.columns())
                .scaled(WIDENING));
        Matrix parameters = Matrix.stack(List.of(typical, remote));
        return Skeleton.of(
                Matrix.ofRows(
                        IntStream.range(0, parameters.rows())
                                .mapToObj(p -> {
                                    Matrix own = parameters.rowRange(p, p + 1);
                                    double variance =
                                            Vectors.min(output.at(experiment.inputs(own, experiment.typicalRuns()))
                                                    .variance());
                                    return Vectors.in(
                                            Math.sqrt(variance),
                                            output.mean(experiment.inputs(own, experiment.runs())));
                                })
                                .toList(),
                        size),
                MISSED);
    }

    private static Matrix correlations(Matrix covariance) {
        return Matrix.of(covariance.rows(), covariance.rows(), (i, j) -> {
            double own = covariance.get(i, j) / Math.sqrt(covariance.get(i, i) * covariance.get(j, j));
            return i == j ? 1 : Double.isFinite(own) ? Vectors.clamp(own, -1, 1) : 0;
        });
    }

    @Override
    public List<Forecast> at(Matrix parameters) {
        Matrix first = experiment.inputs(parameters, experiment.typicalRuns());
        List<GaussianProcess.Prediction> predicted =
                outputs.stream().map(output -> output.at(first)).toList();
        int size = parameters.rows() * experiment.runs().rows();
        double[] clearance = failures.varies()
                ? failures.clearance(experiment.inputs(parameters, experiment.runs()))
                : new double[size];
        List<Matrix> values = experiment.readings(Matrix.ofColumns(
                IntStream.range(0, outputs.size())
                        .mapToObj(r -> {
                            double[] mean =
                                    experiment.draws() == 1 ? predicted.get(r).mean() : mean(r, parameters);
                            return Vectors.of(
                                    size,
                                    i -> clearance[i] < 0
                                            ? Double.NaN
                                            : outputs.get(r).restore(mean[i]));
                        })
                        .toList(),
                size));
        int count = first.rows() / parameters.rows();
        return IntStream.range(0, parameters.rows())
                .mapToObj(p -> {
                    double[] errors = new double[experiment.size()];
                    double[] noise = new double[errors.length];
                    for (int j = 0; j < errors.length; j++) {
                        int r = experiment.columns().get(j)[0];
                        int row = p * count + experiment.settings()[j];
                        double error = caution * Math.sqrt(predicted.get(r).variance()[row]);
                        double slope = slope(
                                outputs.get(r).warp(),
                                predicted.get(r).mean()[row],
                                Math.hypot(error, outputs.get(r).noise()),
                                experiment.measured().readings().get(j).value());
                        errors[j] = slope * error;
                        noise[j] = slope * outputs.get(r).noise();
                    }
                    return new Forecast(values.get(p), errors, noise);
                })
                .toList();
    }

    /** Of one output at all the experiment's runs, for each row of parameters in turn. */
    private double[] mean(int output, Matrix parameters) {
        Skeleton skeleton = skeletons.get(output);
        Matrix few = experiment.runs().pickRows(skeleton.columns());
        return skeleton.completed(new Matrix(
                        parameters.rows(), few.rows(), outputs.get(output).mean(experiment.inputs(parameters, few))))
                .data();
    }

    /** How much of the output one unit of its warped scale is, on the way from a prediction towards a measurement. */
    private static double slope(OutputWarp warp, double mean, double error, double measured) {
        double towards = Vectors.clamp(warp.apply(measured), mean - SECANT * error, mean + SECANT * error);
        return warp.side() == 0 || Math.abs(towards - mean) < 1e-6
                ? warp.unitAt(warp.restore(mean))
                : (warp.restore(towards) - warp.restore(mean)) / (towards - mean);
    }
}
