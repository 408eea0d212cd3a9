package dev.plumb.surrogate.validation;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.execution.GraphRunner;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FeatureEncoder;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Validation;
import dev.plumb.surrogate.response.Readings;
import dev.plumb.surrogate.response.ResponseFit;
import dev.plumb.surrogate.response.ResponseModel;
import dev.plumb.tasks.TaskGraph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The estimators that were asked for, fitted and cross-validated.
 *
 * @param models the residual estimator's, on all the rows; empty if it was not asked for
 */
public record EstimatorComparison(
        List<ResponseModel> models,
        Optional<Validation> constant,
        Optional<BandwidthChoice> manifold,
        Optional<Validation> residual) {
    /** A fold needs only means, so it averages over fewer hyperparameters; heuristic. */
    private static final double FOLD_EFFORT = 0.1;

    /** Below this many rows a whole fit is too short to be worth splitting into tasks; heuristic. */
    private static final int MIN_SPLIT_ROWS = 200;

    /** With more responses a large table has tasks enough, and split fits would pass too much through the driver; heuristic. */
    private static final int MAX_SPLIT_RESPONSES = 8;

    /** One response's model of all the rows, and its predictions for each fold. */
    private record Fitted(ResponseModel model, List<double[]> predictions) implements Serializable {}

    /** Makes a graph wherever it is sent. */
    @FunctionalInterface
    private interface Recipe<T> extends Serializable {
        TaskGraph<T> graph();
    }

    public static EstimatorComparison fit(Runs runs, List<Fold> folds, FitSettings settings, Fanout fanout) {
        return GraphRunner.run("fits and folds", graph(runs, folds, settings), fanout);
    }

    /** The residual estimator's models, with no validation and this share of the usual effort. */
    public static List<ResponseModel> quickModels(Runs runs, double effort, Fanout fanout) {
        FeatureEncoder encoding = FeatureEncoder.of(runs);
        return GraphRunner.run(
                "quick fits",
                TaskGraph.all(IntStream.range(0, runs.responses().size())
                        .mapToObj(r -> ResponseFit.fit(readings(runs, encoding, r, TrainingData.Scatter.ANY), effort))
                        .toList()),
                fanout);
    }

    public static TaskGraph<EstimatorComparison> graph(Runs runs, List<Fold> folds, FitSettings settings) {
        TrainingData.Scatter scatter = settings.assumptions().scatter();
        int responses = settings.estimator() == Estimator.MANIFOLD
                ? 0
                : runs.responses().size();
        List<Fold> ofManifold = settings.estimator() == Estimator.RESIDUAL
                        || settings.assumptions().exact()
                        || !runs.plain()
                ? List.of()
                : folds;
        TaskGraph<List<Fitted>> fits = TaskGraph.all(IntStream.range(0, responses)
                .mapToObj(r -> responses > MAX_SPLIT_RESPONSES && runs.size() > GpFit.MAX_SAMPLED_ROWS
                        ? TaskGraph.task(() -> fit(runs, folds, r, scatter).run())
                        : fit(runs, folds, r, scatter))
                .toList());
        TaskGraph<List<List<Matrix>>> smoothed = TaskGraph.all(IntStream.range(0, ofManifold.size())
                .mapToObj(k -> sized(runs, () -> BandwidthChoice.predict(folds.get(k), settings.forFold(k))))
                .toList());
        return fits.and(smoothed, (one, other) -> compare(runs, folds, one, other));
    }

    private static <T> TaskGraph<T> sized(Runs runs, Recipe<T> recipe) {
        return runs.size() < MIN_SPLIT_ROWS
                ? TaskGraph.task(() -> recipe.graph().run())
                : recipe.graph();
    }

    private static TaskGraph<Fitted> fit(Runs runs, List<Fold> folds, int response, TrainingData.Scatter scatter) {
        FeatureEncoder encoding = FeatureEncoder.of(runs);
        Readings readings = readings(runs, encoding, response, scatter);
        if (folds.size() == 1 && runs.plain()) {
            Matrix test = encoding.features(folds.get(0).test().designs());
            return ResponseFit.grow(readings, folds.get(0).rows())
                    .map(grown ->
                            new Fitted(grown.ofAll(), List.of(grown.ofPart().means(test))));
        }
        return sized(runs, () -> ResponseFit.fit(readings, 1))
                .and(
                        TaskGraph.all(folds.stream()
                                .map(fold -> sized(runs, () -> predict(fold, response, scatter)))
                                .toList()),
                        Fitted::new);
    }

    /** Further readings of a few specimens tell little, so no more are taken than hyperparameters can be sampled on. */
    private static Readings readings(Runs runs, FeatureEncoder encoding, int response, TrainingData.Scatter scatter) {
        int each = GpFit.MAX_SAMPLED_ROWS / runs.firstReadings(response, 1).length;
        return new Readings(
                        encoding.features(runs.designs()),
                        runs.values().column(response),
                        scatter,
                        runs.observations(response))
                .pick(each < 2 ? runs.measured(response) : runs.firstReadings(response, each));
    }

    private static TaskGraph<double[]> predict(Fold fold, int response, TrainingData.Scatter scatter) {
        FeatureEncoder encoding = FeatureEncoder.of(fold.training());
        return ResponseFit.fit(readings(fold.training(), encoding, response, scatter), FOLD_EFFORT)
                .map(model -> model.means(
                        encoding.features(fold.test().designs()), fold.test().observations(response)));
    }

    /** For each test row, the mean of the training rows of its batch, or else of them all. */
    private static double[] constant(Fold fold, int response) {
        Runs training = fold.training();
        Map<Integer, Double> ofBatch = Arrays.stream(training.measured(response))
                .boxed()
                .collect(Collectors.groupingBy(
                        training.observations(response)::batch,
                        Collectors.averagingDouble(i -> training.values().get(i, response))));
        double overall = Vectors.mean(training.measuredValues(response));
        return Vectors.of(
                fold.test().size(),
                i -> ofBatch.getOrDefault(fold.test().observations(response).batch(i), overall));
    }

    private static EstimatorComparison compare(
            Runs runs, List<Fold> folds, List<Fitted> fits, List<List<Matrix>> smoothed) {
        List<ResponseModel> models = fits.stream().map(Fitted::model).toList();
        if (folds.isEmpty()) {
            return new EstimatorComparison(models, Optional.empty(), Optional.empty(), Optional.empty());
        }
        List<Matrix> constant = folds.stream()
                .map(fold -> Matrix.ofColumns(
                        IntStream.range(0, runs.responses().size())
                                .mapToObj(r -> constant(fold, r))
                                .toList(),
                        fold.test().size()))
                .toList();
        List<Matrix> residual = IntStream.range(0, folds.size())
                .mapToObj(k -> Matrix.ofColumns(
                        fits.stream().map(fit -> fit.predictions().get(k)).toList(),
                        folds.get(k).test().size()))
                .toList();
        return new EstimatorComparison(
                models,
                Optional.of(Validation.of(Fit.CONSTANT, runs, folds, constant)),
                smoothed.isEmpty() ? Optional.empty() : Optional.of(BandwidthChoice.of(runs, folds, smoothed)),
                fits.isEmpty()
                        ? Optional.empty()
                        : Optional.of(Validation.of(Estimator.RESIDUAL.text(), runs, folds, residual)));
    }

    public List<Validation> validations() {
        return Stream.of(constant, manifold.map(BandwidthChoice::validation), residual)
                .flatMap(Optional::stream)
                .toList();
    }
}
