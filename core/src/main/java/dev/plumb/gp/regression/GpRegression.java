package dev.plumb.gp.regression;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.tasks.TaskGraph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A Gaussian process fitted to data, with each row's leave-one-out residual. If those residuals are larger
 * than the process expects, its variances are scaled up to match.
 *
 * <p>Up to 2,000 rows the posterior is exact. Past that it goes through about 800 {@link InducingRows}, which uses every row in time linear in their number.
 *
 * <p>See C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning, MIT Press, 2006, chapter 2 and section 5.4.2.
 *
 * @param variances of the residuals: the row's noise plus the process's own uncertainty
 * @param beyond what was added to each censored target before its residual was taken
 * @param shifts of each batch
 */
public record GpRegression(
        GpPosterior process, double[] residuals, double[] variances, double[] beyond, double[] shifts)
        implements Serializable {
    /** The most rows that are fitted exactly; heuristic. */
    public static final int MAX_EXACT_ROWS = 2000;

    /** Rows through which a larger table is approximated; heuristic. */
    private static final int INDUCING_ROWS = 800;

    /** One task's rows times the square of the inducing rows; heuristic. */
    private static final double WORK_PER_TASK = 2.5e9;

    /** Past this, rounding is not the cause. */
    private static final double MAX_JITTER = 2e-9;

    static GpRegression of(Hyperparameters guess, TrainingData relative) {
        return graph(guess, relative).run();
    }

    static TaskGraph<GpRegression> graph(Hyperparameters guess, TrainingData relative) {
        CovarianceFunction covariance = guess.covariance();
        TrainingData data = relative.withNoise(
                Vectors.plus(guess.noise(relative, new Points(relative.inputs())), 1, relative.known()));
        if (data.observations().coupled()) {
            return TaskGraph.task(() -> CoupledRegression.of(guess, data));
        }
        // A trend alone has few features, which a few inducing rows represent.
        int inducing = covariance.curved()
                ? INDUCING_ROWS
                : Math.min(
                        INDUCING_ROWS,
                        2 * Trend.FEATURES * (1 + covariance.trend().active().length));
        return data.size() <= Math.min(MAX_EXACT_ROWS, 4 * inducing)
                ? TaskGraph.task(() -> exact(covariance, data))
                : sparse(covariance, data, centres(data.inputs(), inducing));
    }

    /** Random rows, and those at the ends of each input, which a rare category would otherwise lack. */
    private static Matrix centres(Matrix inputs, int count) {
        IntStream ends = IntStream.range(0, Math.min(count, inputs.columns()))
                .mapToObj(inputs::column)
                .flatMapToInt(column -> IntStream.of(
                        Vectors.argMin(column), Vectors.argMin(Vectors.of(column.length, i -> -column[i]))));
        return inputs.pickRows(IntStream.concat(Arrays.stream(TrainingData.subset(inputs.rows(), count)), ends)
                .distinct()
                .toArray());
    }

    static GpRegression exact(CovarianceFunction covariance, TrainingData data) {
        Cholesky factor = factor(
                covariance.between(data.inputs(), data.inputs()),
                Vectors.plus(data.noise(), 1, covariance.trend().doubt(data.inputs())));
        Matrix removed = factor.inverseFactor();
        double[] weights = factor.solve(data.targets());
        double[] precision = removed.squaredLengths();
        return calibrated(
                new GpPosterior(covariance, data.inputs(), weights, removed, Matrix.zeros(0, 0), 1),
                Vectors.of(data.size(), i -> weights[i] / precision[i]),
                Vectors.of(data.size(), i -> 1 / precision[i]));
    }

    static TaskGraph<GpRegression> sparse(CovarianceFunction covariance, TrainingData data, Matrix centres) {
        long n = data.size();
        int count = (int) Math.ceil(n * Math.pow(centres.rows(), 2) / WORK_PER_TASK);
        List<TrainingData> parts = IntStream.range(0, count)
                .mapToObj(k -> data.pick(IntStream.range((int) (k * n / count), (int) ((k + 1) * n / count))
                        .toArray()))
                .toList();
        return TaskGraph.task(() -> InducingRows.of(covariance, centres))
                .then(inducing -> TaskGraph.tasks(count, k -> () -> read(inducing, parts.get(k)))
                        .then(readings -> conditioned(inducing, readings)));
    }

    private static InducingRows.Reading read(InducingRows inducing, TrainingData rows) {
        return inducing.read(
                rows.inputs(),
                rows.targets(),
                (first, cross) -> Arrays.copyOfRange(rows.noise(), first, first + cross.columns()));
    }

    private static TaskGraph<GpRegression> conditioned(InducingRows inducing, List<InducingRows.Reading> readings) {
        InducingRows.Sums sums = readings.stream()
                .map(InducingRows.Reading::sums)
                .reduce(InducingRows.Sums::merge)
                .orElseThrow();
        List<TrainingData> parts =
                readings.stream().map(InducingRows.Reading::rows).toList();
        return TaskGraph.task(() -> inducing.posterior(sums, 1))
                .then(process -> TaskGraph.tasks(parts.size(), k -> () -> InducingRows.leftOut(process, parts.get(k)))
                        .map(Matrix::stack)
                        .map(leftOut -> calibrated(process, leftOut.column(0), leftOut.column(1))));
    }

    /** Factors a matrix plus a diagonal. Against rounding, the sum's own diagonal grows by at most one part in 1e9. */
    static Cholesky factor(Matrix matrix, double[] diagonal) {
        for (double jitter = MarginalLikelihood.JITTER; jitter < MAX_JITTER; jitter *= 10) {
            Matrix sum = matrix.copy();
            for (int i = 0; i < diagonal.length; i++) {
                sum.add(i, i, jitter * matrix.get(i, i) + diagonal[i]);
            }
            Optional<Cholesky> factor = Cholesky.of(sum);
            if (factor.isPresent()) {
                return factor.get();
            }
        }
        throw new ArithmeticException("a covariance matrix is not positive definite");
    }

    static GpRegression calibrated(GpPosterior unit, double[] residuals, double[] variances) {
        double scale = Math.max(
                1, Vectors.mean(Vectors.of(residuals.length, i -> residuals[i] * residuals[i] / variances[i])));
        return new GpRegression(
                new GpPosterior(
                        unit.covariance(), unit.centres(), unit.weights(), unit.removed(), unit.restored(), scale),
                residuals,
                Vectors.of(variances.length, i -> scale * variances[i]),
                new double[residuals.length],
                new double[0]);
    }
}
