package dev.plumb.gp.regression;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GpRegressionTest {
    private static TrainingData wave(int rows) {
        Gaussians random = new Gaussians(1, "test", 0);
        Matrix inputs = random.matrix(rows, 3);
        return new TrainingData(
                inputs,
                Vectors.of(rows, i -> Math.sin(2 * inputs.get(i, 0)) + 0.3 * inputs.get(i, 1) + 0.1 * random.next()),
                Vectors.of(rows, i -> 1 + i % 3));
    }

    /** Two interacting inputs, an additive one, a kink and a jump, with no hyperparameter at its prior's centre. */
    private static Hyperparameters guess(int order) {
        Hyperparameters centre = Priors.centre(3, Hyperparameters.Role.INTERACTING)
                .with(2, Hyperparameters.Role.ADDITIVE)
                .withOrder(order);
        return centre.with(
                        Vectors.plus(centre.values(), 0.2, new Gaussians(2, "test", 0).vector(centre.values().length)))
                .plus(Crease.plane(new double[] {0.6, 0.8, 0}, 0.2, 0, 0.5))
                .plus(Crease.plane(new double[] {0, 0, 1}, -0.3, 0.2, 0.4));
    }

    /** At Matérn 1/2 the covariance falls in proportion to the distance, so a tiny distance must keep its digits. */
    @Test
    void rowsThatNearlyCoincideKeepTheirDistance() {
        CovarianceFunction rough = new CovarianceFunction(
                new Trend(0, new double[1], new double[1], new double[1], 2, List.of()),
                0,
                1,
                0,
                new double[] {1},
                new double[1]);
        double[] gaps = {0, 3e-9, 5e-8, 2e-7, 1e-4};
        assertArrayEquals(
                Vectors.of(gaps.length, k -> Math.exp(-gaps[k])),
                rough.between(Matrix.ofRow(1.7), Matrix.of(gaps.length, 1, (k, j) -> 1.7 + gaps[k]))
                        .data(),
                1e-13);
    }

    @Test
    void correlationsMatchTheirFormulas() {
        double[] squared = Vectors.of(1001, k -> Math.pow(k / 40.0, 2));
        assertArrayEquals(Vectors.of(1001, k -> Math.exp(-squared[k] / 2)), Correlations.smooth(squared), 2e-15);
        assertArrayEquals(Vectors.of(1001, k -> Math.exp(-k / 40.0)), Correlations.rough(0, squared), 2e-15);
        assertArrayEquals(
                Vectors.of(1001, k -> (1 + Math.sqrt(3) * k / 40) * Math.exp(-Math.sqrt(3) * k / 40)),
                Correlations.rough(1, squared),
                1e-13);
        assertArrayEquals(
                Vectors.of(
                        1001, k -> (1 + Math.sqrt(5) * k / 40 + 5 * squared[k] / 3) * Math.exp(-Math.sqrt(5) * k / 40)),
                Correlations.rough(2, squared),
                1e-12);
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, 1, 2})
    void thePosteriorsGradientMatchesFiniteDifferences(int order) {
        // In place of an order, -1 is a trend alone on enough rows to be factored through its features.
        MarginalLikelihood likelihood = new MarginalLikelihood(wave(order < 0 ? 120 : 40));
        Hyperparameters guess = order < 0 ? additive() : guess(order).with(Hyperparameters.RATE, 1.6);
        int size = guess.values().length;
        ToDoubleBiFunction<Hyperparameters, double[]> cost = (at, gradient) ->
                likelihood.at(at, null).cost() + Priors.ofValues(at, gradient) + Priors.ofStructure(at, 40, gradient);
        double[] gradient = new double[size];
        cost.applyAsDouble(guess, gradient);
        likelihood.addGradient(likelihood.at(guess, null), gradient);
        assertArrayEquals(
                Vectors.of(
                        size,
                        k -> (cost.applyAsDouble(guess.with(k, guess.values()[k] + 1e-5), new double[size])
                                        - cost.applyAsDouble(guess.with(k, guess.values()[k] - 1e-5), new double[size]))
                                / 2e-5),
                gradient,
                1e-5);
    }

    @Test
    void reusingAnEarlierEvaluationChangesNothing() {
        MarginalLikelihood likelihood = new MarginalLikelihood(wave(70));
        MarginalLikelihood.Evaluation earlier = likelihood.at(guess(1), null);
        for (int k = 0; k < earlier.guess().values().length; k++) {
            earlier = likelihood.at(earlier.guess().with(k, earlier.guess().values()[k] + 0.1), earlier);
            assertEquals(likelihood.at(earlier.guess(), null).cost(), earlier.cost(), 1e-9);
        }
    }

    @Test
    void leaveOneOutResidualsMatchRefittingWithoutTheRow() {
        TrainingData data = wave(30);
        double without = GpRegression.of(
                        guess(2), data.pick(IntStream.range(1, 30).toArray()))
                .process()
                .at(data.inputs().rowRange(0, 1))
                .mean()[0];
        assertEquals(
                data.targets()[0] - without, GpRegression.of(guess(2), data).residuals()[0], 1e-7);
    }

    @Test
    void withEveryRowInducingTheApproximationIsExact() {
        TrainingData data = wave(600);
        CovarianceFunction covariance = guess(2).covariance();
        Matrix at = new Gaussians(2, "test", 0).matrix(5, 3);
        GaussianProcess.Prediction exact =
                GpRegression.exact(covariance, data).process().at(at);
        GaussianProcess.Prediction sparse = GpRegression.sparse(covariance, data, data.inputs())
                .run()
                .process()
                .at(at);
        assertArrayEquals(exact.mean(), sparse.mean(), 1e-5);
        assertArrayEquals(exact.variance(), sparse.variance(), 1e-6);
    }

    /**
     * With a constant's prior of variance 4 and n rows of noise 1, the posterior is normal with variance 1 / (n + 1/4).
     */
    @Test
    void aMixturesVarianceAddsTheSpreadOfItsMembers() {
        CovarianceFunction constant =
                Priors.centre(1, Hyperparameters.Role.INERT).covariance();
        GpMixture mixture = new GpMixture(Stream.of(0.0, 1.0)
                .map(value -> GpRegression.exact(
                                constant, TrainingData.even(Matrix.zeros(8, 1), Vectors.filled(8, value), false))
                        .process())
                .toList());
        double half = 4 / 8.25;
        assertEquals(half, mixture.at(Matrix.ofRow(0)).mean()[0], 1e-9);
        assertEquals(1 / 8.25 + half * half, mixture.at(Matrix.ofRow(0)).variance()[0], 1e-9);
        assertEquals(1 / 8.25 + half * half, mixture.covariance(Matrix.ofRow(0)).get(0, 0), 1e-9);
    }

    private static Hyperparameters additive() {
        return guess(2).withRoles(Collections.nCopies(3, Hyperparameters.Role.ADDITIVE));
    }

    @Test
    void aTrendAloneIsFactoredThroughItsFeaturesWithTheSameResult() {
        TrainingData data = wave(120);
        Hyperparameters guess = additive();
        Matrix matrix = guess.covariance().between(data.inputs(), data.inputs());
        double[] noise = Vectors.plus(
                guess.noise(data, new Points(data.inputs())),
                1,
                guess.covariance().trend().doubt(data.inputs()));
        IntStream.range(0, 120).forEach(i -> matrix.add(i, i, noise[i]));
        RowCovariance dense = new RowCovariance.Dense(Cholesky.of(matrix).orElseThrow());
        RowCovariance few =
                new MarginalLikelihood(data).at(guess, null).factor().orElseThrow();
        assertTrue(few instanceof LowRankCovariance);
        assertEquals(dense.cost(data.targets()), few.cost(data.targets()), 1e-7);
        assertArrayEquals(dense.solve(data.targets()), few.solve(data.targets()), 1e-7);
        Matrix shapes = new Gaussians(3, "test", 0).matrix(120, 3);
        Matrix one = dense.whitening().apply(shapes);
        Matrix other = few.whitening().apply(shapes);
        assertArrayEquals(
                one.transposeTimes(one).data(), other.transposeTimes(other).data(), 1e-6);
    }
}
