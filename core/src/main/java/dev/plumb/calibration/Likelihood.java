package dev.plumb.calibration;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How likely the measurements are, as a function of standard normals: those of the parameters, then one for each noise that is learnt, and with a
 * discrepancy two for each output, for the sizes of its smooth part and of any scatter beyond a noise that was given.
 *
 * <p>A test's readings share the other random inputs, whose {@link Scatter} gives their density. That some errors are shared between tests changes
 * it as it would change a normal one. For the discrepancy see M. C. Kennedy and A. O'Hagan, "Bayesian calibration of computer
 * models", Journal of the Royal Statistical Society B 63 (2001), 425-464.
 *
 * @param discrepancy with no columns if the model is taken to be right
 * @param scales of each output
 */
record Likelihood(Forecaster forecaster, SharedError discrepancy, double[] scales) implements Tempering.LogLikelihood {
    /** The lognormal prior of an unknown sd: its median and its least value as shares of the output's scale, and the sd of its log; heuristic. */
    private static final double USUAL = 0.05;

    private static final double LEAST = 1e-4;
    private static final double BREADTH = 2;

    /** Runs that are made at a time, which bounds the memory; heuristic. */
    private static final int RUNS_AT_ONCE = 8192;

    static Likelihood of(Forecaster forecaster, boolean wrong) {
        Experiment experiment = forecaster.experiment();
        return new Likelihood(
                forecaster,
                wrong ? SharedError.ofDiscrepancy(experiment) : SharedError.none(experiment.size()),
                Vectors.of(experiment.measured().outputs().size(), experiment.measured()::scale));
    }

    Experiment experiment() {
        return forecaster.experiment();
    }

    boolean hasDiscrepancy() {
        return discrepancy.loadings().columns() > 0;
    }

    private int learnt(int before) {
        return (int) Arrays.stream(experiment().measured().noise())
                .limit(before)
                .filter(Double::isNaN)
                .count();
    }

    int dimension() {
        return experiment().parameters().length + learnt(scales.length) + (hasDiscrepancy() ? 2 * scales.length : 0);
    }

    private double sd(int output, double z) {
        return scales[output] * (LEAST + USUAL * Math.exp(BREADTH * z));
    }

    /** Each output's noise, with any scatter beyond what was given. */
    double[] noise(double[] normals) {
        double[] given = experiment().measured().noise();
        return Vectors.of(
                given.length,
                r -> Double.isNaN(given[r])
                        ? sd(r, normals[experiment().parameters().length + learnt(r)])
                        : hasDiscrepancy() ? Math.hypot(given[r], sd(r, normals[normals.length - 1 - r])) : given[r]);
    }

    /** The size of each output's smooth discrepancy. */
    double[] bias(double[] normals) {
        return Vectors.of(
                scales.length, r -> hasDiscrepancy() ? sd(r, normals[normals.length - 1 - scales.length - r]) : 0);
    }

    List<Forecaster.Forecast> forecasts(Matrix normals) {
        int step = Math.max(1, RUNS_AT_ONCE / experiment().runs().rows());
        return IntStream.iterate(0, from -> from < normals.rows(), from -> from + step)
                .boxed()
                .flatMap(from ->
                        forecaster
                                .at(experiment().values(normals.rowRange(from, Math.min(normals.rows(), from + step))))
                                .stream())
                .toList();
    }

    /** The median of any emulator's error over the noise, in some draws and their forecasts. A test's scatter is noise too, if it has one reading. */
    double emulatorShare(Matrix normals, List<Forecaster.Forecast> forecasts) {
        List<Measurements.Reading> readings = experiment().measured().readings();
        boolean single = readings.stream()
                        .mapToInt(Measurements.Reading::test)
                        .distinct()
                        .count()
                == readings.size();
        return Vectors.quantile(
                Vectors.of(forecasts.size(), i -> {
                    double[] noise = noise(normals.row(i));
                    double[] errors = forecasts.get(i).errors();
                    Matrix spread = Matrix.zeros(errors.length, experiment().draws());
                    IntStream.range(0, single ? errors.length : 0)
                            .forEach(j -> centred(forecasts.get(i).values(), j, spread));
                    Matrix scatter = loadings(spread);
                    return errors.length == 0
                            ? 0
                            : Vectors.rms(Vectors.of(
                                    errors.length,
                                    j -> errors[j]
                                            / Math.hypot(
                                                    noise[readings.get(j).output()], Vectors.norm(scatter.row(j)))));
                }),
                0.5);
    }

    @Override
    public double[] at(Matrix normals) {
        List<Forecaster.Forecast> forecasts = forecasts(normals);
        return Vectors.of(
                normals.rows(), i -> score(forecasts.get(i), normals.row(i)).logDensity());
    }

    Score score(Forecaster.Forecast forecast, double[] normals) {
        List<Measurements.Reading> readings = experiment().measured().readings();
        SharedError shared = forecaster.shared();
        double[] noise = noise(normals);
        double[] bias = bias(normals);
        int emulated = shared.loadings().columns();
        int rank = emulated + discrepancy.loadings().columns();
        double[] variances = new double[readings.size()];
        // Each row holds a reading's residual, and then its loadings.
        Matrix rows = Matrix.zeros(readings.size(), 1 + rank);
        Matrix spread = Matrix.zeros(readings.size(), experiment().draws());
        for (int j = 0; j < variances.length; j++) {
            int r = readings.get(j).output();
            double error = emulated > 0 ? forecast.errors()[j] : 0;
            variances[j] = noise[r] * noise[r]
                    + bias[r] * bias[r] * discrepancy.rest()[j]
                    + (emulated > 0 ? error * error * shared.rest()[j] + Math.pow(forecast.noise()[j], 2) : 0);
            rows.set(j, 0, readings.get(j).value() - centred(forecast.values(), j, spread));
            for (int k = 0; k < rank; k++) {
                rows.set(
                        j,
                        1 + k,
                        k < emulated
                                ? error * shared.loadings().get(j, k)
                                : bias[r] * discrepancy.loadings().get(j, k - emulated));
            }
        }
        Score own = spread.columns() == 1 ? apart(rows, variances) : byTest(rows, variances, spread);
        Score whole = rank == 0 || !Double.isFinite(own.logDensity()) ? own : together(own, rows);
        return Double.isFinite(whole.logDensity())
                ? whole
                : new Score(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /** The mean of those of a reading's draws that have a value. It writes each one's distance from that. */
    private double centred(Matrix values, int row, Matrix spread) {
        double[] weights = experiment().scatter().weights();
        double sum = 0;
        double answered = 0;
        for (int m = 0; m < values.columns(); m++) {
            sum += Double.isFinite(values.get(row, m)) ? weights[m] * values.get(row, m) : 0;
            answered += Double.isFinite(values.get(row, m)) ? weights[m] : 0;
        }
        for (int m = 0; m < values.columns(); m++) {
            spread.set(row, m, values.get(row, m) - sum / answered);
        }
        return sum / answered;
    }

    /** Those of a normal scatter with the same covariance. */
    private Matrix loadings(Matrix spread) {
        double[] weights = experiment().scatter().weights();
        return Matrix.of(
                spread.rows(),
                spread.columns(),
                (j, m) -> Double.isFinite(spread.get(j, m)) ? Math.sqrt(weights[m]) * spread.get(j, m) : 0);
    }

    /** For readings whose own errors are independent. It divides each row by its sd. */
    private static Score apart(Matrix rows, double[] variances) {
        double logs = 0;
        double squares = 0;
        for (int j = 0; j < variances.length; j++) {
            double sd = Math.sqrt(variances[j]);
            for (int k = 0; k < rows.columns(); k++) {
                rows.set(j, k, rows.get(j, k) / sd);
            }
            logs += Math.log(sd);
            squares += rows.get(j, 0) * rows.get(j, 0);
        }
        return new Score(-logs - squares / 2, squares);
    }

    /** The same where each test's readings move together with the draws. The rows are whitened only if they have loadings. */
    private Score byTest(Matrix rows, double[] variances, Matrix spread) {
        List<Measurements.Reading> readings = experiment().measured().readings();
        Scatter scatter = experiment().scatter();
        Score score = Score.NONE;
        for (int from = 0, to = 1; from < readings.size(); from = to++) {
            while (to < readings.size()
                    && readings.get(to).test() == readings.get(from).test()) {
                to++;
            }
            Matrix own = rows.rowRange(from, to);
            Matrix draws = spread.rowRange(from, to);
            double[] noise = Arrays.copyOfRange(variances, from, to);
            double[] residuals = own.column(0);
            double[] unshared = Vectors.of(
                    noise.length,
                    j -> noise[j] + Math.pow(Vectors.norm(Arrays.copyOfRange(own.row(j), 1, own.columns())), 2));
            score = score.plus(1, scatter.score(residuals, draws, unshared));
            if (rows.columns() > 1) {
                Matrix loadings = loadings(draws);
                score = score.plus(-1, Score.whitening(Matrix.ofColumn(residuals), loadings, unshared))
                        .plus(1, Score.whitening(own, loadings, noise));
                System.arraycopy(own.data(), 0, rows.data(), from * rows.columns(), own.data().length);
            }
        }
        return score;
    }

    /** Adds the shared errors to the score of whitened rows, by Woodbury's identity. */
    private static Score together(Score own, Matrix rows) {
        Matrix products = rows.transposeTimes(rows);
        int rank = rows.columns() - 1;
        return Cholesky.of(Matrix.of(rank, rank, (i, j) -> products.get(1 + i, 1 + j) + (i == j ? 1 : 0)))
                .map(factor -> {
                    double explained = Math.min(
                            products.get(0, 0), factor.quadraticForm(Vectors.of(rank, k -> products.get(0, 1 + k))));
                    return new Score(
                            own.logDensity() + (explained - factor.logDeterminant()) / 2,
                            Math.max(0, own.squares() - explained));
                })
                .orElse(new Score(Double.NaN, Double.NaN));
    }
}
