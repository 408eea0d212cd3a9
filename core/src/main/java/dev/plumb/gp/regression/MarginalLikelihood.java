package dev.plumb.gp.regression;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.IntervalSites;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How well hyperparameters explain some data: minus the log marginal likelihood and its gradient (Rasmussen and
 * Williams, section 5.4; see {@link dev.plumb.gp.GaussianProcess}). A sampler changes one hyperparameter at a time, so an evaluation
 * takes over from an earlier one whatever parts of the covariance matrix are still the same.
 */
public final class MarginalLikelihood {
    /** This share of each row's prior variance is added to its noise, against rounding. */
    static final double JITTER = 1e-12;

    /** A trend alone is factored through its features if there are this many rows for each; heuristic. */
    private static final double ROWS_PER_FEATURE = 2.5;

    /**
     * The likelihood at some hyperparameters, and the parts that it was made from.
     *
     * @param cost infinite if rounding defeats the factorisation
     * @param trend the trend's covariances, unless they were not needed
     * @param pairs empty for a trend alone
     * @param targets those of the data, with a site for each that is censored
     */
    record Evaluation(
            Hyperparameters guess,
            CovarianceFunction covariance,
            double cost,
            Optional<Matrix> trend,
            Optional<RowPairs> pairs,
            Optional<RowCovariance> factor,
            double[] targets) {}

    private final TrainingData data;
    private final int n;
    private final Points points;
    private final SharedEffects effects;
    private final boolean coupled;
    private final Optional<IntervalSites> sites;

    MarginalLikelihood(TrainingData data) {
        this.data = data;
        this.n = data.size();
        this.points = new Points(data.inputs());
        this.effects = SharedEffects.of(data);
        this.coupled = data.observations().coupled();
        this.sites = data.observations().censored() ? Optional.of(data.sites()) : Optional.empty();
    }

    /** How many of the rows are not just further readings of a specimen. */
    int specimens() {
        return effects.specimens().size();
    }

    TrainingData data() {
        return data;
    }

    Evaluation at(Hyperparameters guess, @Nullable Evaluation earlier) {
        CovarianceFunction covariance = guess.covariance();
        double[] noise = Vectors.plus(
                Vectors.plus(guess.noise(data, points), 1, data.known()),
                1,
                covariance.trend().doubt(data.inputs()));
        if (!covariance.curved()
                && !coupled
                && ROWS_PER_FEATURE * covariance.trend().features() <= n) {
            Matrix features = covariance.trend().features(points);
            return evaluation(
                    guess,
                    covariance,
                    Optional.empty(),
                    Optional.empty(),
                    LowRankCovariance.of(features, Vectors.plus(noise, JITTER, features.squaredLengths())));
        }
        Matrix trend = trend(covariance.trend(), earlier);
        Matrix matrix = trend.copy();
        Optional<RowPairs> pairs =
                Optional.of(covariance).filter(CovarianceFunction::curved).map(curved -> pairs(curved, earlier));
        pairs.ifPresent(known -> known.addTo(covariance, covariance.sizes(points), matrix));
        for (int i = 0; i < n; i++) {
            matrix.add(i, i, JITTER * matrix.get(i, i) + noise[i]);
        }
        effects.addTo(guess, matrix);
        if (sites.isPresent()) {
            Optional<IntervalSites.Propagated> found =
                    sites.get().propagate(matrix, 1).filter(one -> Double.isFinite(one.logEvidence()));
            return new Evaluation(
                    guess,
                    covariance,
                    found.map(one -> -one.logEvidence()).orElse(Double.POSITIVE_INFINITY),
                    Optional.of(trend),
                    pairs,
                    found.map(one -> new RowCovariance.Dense(one.factor())),
                    sites.get().targets());
        }
        return evaluation(
                guess,
                covariance,
                Optional.of(trend),
                pairs,
                Cholesky.of(matrix).map(RowCovariance.Dense::new));
    }

    private Evaluation evaluation(
            Hyperparameters guess,
            CovarianceFunction covariance,
            Optional<Matrix> trend,
            Optional<RowPairs> pairs,
            Optional<RowCovariance> factor) {
        return new Evaluation(
                guess,
                covariance,
                factor.map(known -> known.cost(data.targets())).orElse(Double.POSITIVE_INFINITY),
                trend,
                pairs,
                factor,
                data.targets());
    }

    private RowPairs pairs(CovarianceFunction covariance, @Nullable Evaluation earlier) {
        return Optional.ofNullable(earlier)
                .filter(other -> other.covariance.order() == covariance.order()
                        && Arrays.equals(other.covariance.rates(), covariance.rates()))
                .flatMap(Evaluation::pairs)
                .orElseGet(() -> RowPairs.of(covariance, points));
    }

    /** The trend's covariances: an earlier evaluation's, less and plus the few features that differ, or else anew. */
    private Matrix trend(Trend trend, @Nullable Evaluation earlier) {
        if (earlier != null && earlier.trend.isPresent()) {
            Trend gone = earlier.covariance.trend().without(trend);
            Trend come = trend.without(earlier.covariance.trend());
            if (gone.features() + come.features() == 2) {
                return earlier.trend.get();
            }
            if (gone.features() + come.features() < trend.features()) {
                Matrix before = gone.features(points);
                Matrix after = come.features(points);
                Matrix sum = earlier.trend.get().copy();
                Cholesky.addUpperProduct(
                        Matrix.stack(List.of(before.scaled(-1), after)), Matrix.stack(List.of(before, after)), sum);
                return sum;
            }
        }
        Matrix features = trend.features(points);
        Matrix sum = Matrix.zeros(n, n);
        Cholesky.addUpperProduct(features, features, sum);
        return sum;
    }

    /**
     * Adds the cost's derivatives to a gradient. Each is half the sum over all pairs of rows of their influence times
     * the derivative of their covariance.
     */
    void addGradient(Evaluation at, double[] gradient) {
        RowCovariance factor = at.factor.orElseThrow();
        double[] pulls = factor.solve(at.targets);
        if (factor instanceof LowRankCovariance few) {
            LowRankCovariance.Diagonals diagonals = few.diagonals();
            double[] weights = few.weights(data.targets());
            addNoiseGradient(at.guess, Vectors.of(n, i -> diagonals.ofRows()[i] - pulls[i] * pulls[i]), gradient);
            addTrendGradient(
                    at, Vectors.of(weights.length, f -> diagonals.ofFeatures()[f] - weights[f] * weights[f]), gradient);
            return;
        }
        Matrix influence = ((RowCovariance.Dense) factor).factor().inverse();
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                influence.add(i, j, -pulls[i] * pulls[j]);
            }
        }
        addNoiseGradient(at.guess, Vectors.of(n, i -> influence.get(i, i)), gradient);
        effects.addGradient(at.guess, influence, gradient);
        Matrix features = at.covariance.trend().features(points);
        Matrix image = features.times(influence);
        addTrendGradient(at, Vectors.of(features.rows(), f -> Vectors.dot(features.row(f), image.row(f))), gradient);
        at.pairs.ifPresent(pairs -> addCurvedGradient(at.covariance, pairs, influence, gradient));
    }

    /** From the derivative by the log of each feature's size. */
    private static void addTrendGradient(Evaluation at, double[] byFeature, double[] gradient) {
        int[] active = at.covariance.trend().active();
        for (int row = 1; row <= Trend.FEATURES * active.length; row++) {
            int input = active[(row - 1) / Trend.FEATURES];
            int feature = (row - 1) % Trend.FEATURES;
            double slope = byFeature[row];
            gradient[Hyperparameters.size(input)] += slope;
            gradient[Math.min(Hyperparameters.WAVE, Hyperparameters.SLOPE + feature)] += slope;
            if (feature >= 2) {
                gradient[Hyperparameters.wave(input)] += slope;
                gradient[Hyperparameters.DECAY] += slope * Trend.logWavelength(feature);
            }
        }
    }

    private void addNoiseGradient(Hyperparameters guess, double[] influence, double[] gradient) {
        if (data.exact()) {
            return;
        }
        double[] noise = guess.noise(data, points);
        double[] byRow = Vectors.of(n, i -> influence[i] * noise[i]);
        gradient[Hyperparameters.NOISE] += Arrays.stream(byRow).sum();
        guess.largestJump()
                .filter(jump -> guess.uses(Hyperparameters.NOISE_JUMP))
                .ifPresent(jump ->
                        gradient[Hyperparameters.NOISE_JUMP] += Vectors.dot(byRow, jump.shape(points.values())));
        double[] byTilt = points.clipped().transposeTimes(byRow);
        Arrays.stream(guess.strongestFirst())
                .filter(k -> guess.uses(Hyperparameters.noiseTilt(k)))
                .forEach(k -> gradient[Hyperparameters.noiseTilt(k)] += byTilt[k]);
    }

    private void addCurvedGradient(CovarianceFunction covariance, RowPairs pairs, Matrix influence, double[] gradient) {
        Matrix stretched = covariance.stretch(points);
        int[] inputs = IntStream.range(0, data.inputs().columns())
                .filter(k -> covariance.rates()[k] > 0)
                .toArray();
        double[] sizes = covariance.sizes(points);
        double[] slopes = new double[n];
        double[] rowSums = new double[n];
        double smoothVariance = covariance.smooth() * covariance.smooth();
        double roughVariance = covariance.rough() * covariance.rough();
        for (int i = 0, at = 0; i < n; at += n - i, i++) {
            double smoothSum = 0;
            double roughSum = 0;
            for (int j = i; j < n; j++) {
                // Each pair off the diagonal stands for two entries.
                double weight = influence.get(i, j) * sizes[i] * sizes[j] * (i == j ? 1 : 2);
                double smooth = weight * smoothVariance * pairs.smooth()[at + j - i];
                double rough = weight * roughVariance * pairs.rough()[at + j - i];
                smoothSum += smooth;
                roughSum += rough;
                rowSums[j] += (smooth + rough) / 2;
                slopes[j] = smooth + rough * Correlations.roughSlope(covariance.order(), pairs.squared()[at + j - i]);
            }
            gradient[Hyperparameters.SMOOTH] += smoothSum;
            gradient[Hyperparameters.ROUGH] += roughSum;
            rowSums[i] += (smoothSum + roughSum) / 2;
            for (int k = 0; k < inputs.length; k++) {
                double sum = 0;
                for (int j = i; j < n; j++) {
                    double gap = stretched.get(k, j) - stretched.get(k, i);
                    sum += slopes[j] * gap * gap;
                }
                gradient[Hyperparameters.rate(inputs[k])] -= sum / 2;
                gradient[Hyperparameters.RATE] -= sum / 2;
            }
        }
        double[] byTilt = points.clipped().transposeTimes(rowSums);
        Arrays.stream(inputs).forEach(k -> gradient[Hyperparameters.tilt(k)] += byTilt[k]);
    }
}
