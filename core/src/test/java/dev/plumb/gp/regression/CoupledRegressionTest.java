package dev.plumb.gp.regression;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CoupledRegressionTest {
    private static final int ROWS = 24;

    private static Hyperparameters guess(TrainingData data, Hyperparameters.Role role) {
        return Priors.centre(1, role).suiting(data);
    }

    private static TrainingData data(Observations observations) {
        Gaussians random = new Gaussians(1, "coupled", 0);
        Matrix inputs = Matrix.of(ROWS, 1, (i, k) -> (i / 2) / 4.0 - 1.4);
        return new TrainingData(
                inputs,
                Vectors.of(ROWS, i -> Math.sin(inputs.get(i, 0)) + 0.3 * random.next()),
                Vectors.filled(ROWS, 1),
                TrainingData.Scatter.ANY,
                observations);
    }

    private static int[] labels(IntUnaryOperator label) {
        return IntStream.range(0, ROWS).map(label).toArray();
    }

    @Test
    void aSpecimenIsPredictedAsByAFitThatNeverSawIt() {
        TrainingData data = data(Observations.PLAIN.withSpecimens(labels(i -> i / 2)));
        Hyperparameters guess = guess(data, Hyperparameters.Role.INTERACTING);
        double[] residuals = GpRegression.of(guess, data).residuals();
        double others = GpRegression.of(
                        guess, data.pick(IntStream.range(2, ROWS).toArray()))
                .process()
                .at(data.inputs())
                .mean()[0];
        assertEquals(data.targets()[0] - others, residuals[0], 1e-8);
        assertEquals(data.targets()[1] - others, residuals[1], 1e-8);
    }

    /** The mean of each of 4 batches of 6 has the variance s² + σ²/6, however many rows that makes. */
    @Test
    void theLevelIsKnownOnlyAsWellAsItsBatchesAllow() {
        TrainingData data = data(Observations.PLAIN.withBatches(labels(i -> i % 4)));
        Hyperparameters guess = guess(data, Hyperparameters.Role.INERT)
                .with(Hyperparameters.NOISE, 0)
                .with(Hyperparameters.BATCH, Math.log(0.5));
        GpPosterior process = GpRegression.of(guess, data).process();
        assertEquals(
                1 / (1 / (Priors.LEVEL * Priors.LEVEL) + 4 / (0.25 + 1.0 / 6)),
                process.at(Matrix.zeros(1, 1)).variance()[0] / process.scale(),
                1e-8);
    }

    /** With one row that lies above 0, the level's mean is that of a half-normal, less the noise's share. */
    @Test
    void oneLimitGivesTheMeanOfACutNormal() {
        TrainingData data = new TrainingData(
                Matrix.zeros(1, 1),
                new double[1],
                new double[] {1},
                TrainingData.Scatter.ANY,
                Observations.PLAIN.withSides(new int[] {1}));
        double level = Priors.LEVEL * Priors.LEVEL;
        assertEquals(
                level / Math.sqrt(level + 1) * Math.sqrt(2 / Math.PI),
                GpRegression.of(guess(data, Hyperparameters.Role.INERT).with(Hyperparameters.NOISE, 0), data)
                        .process()
                        .at(Matrix.zeros(1, 1))
                        .mean()[0],
                0.03);
    }

    @Test
    void theGradientIsThatOfTheCostWithEveryKindOfObservation() {
        TrainingData data = data(new Observations(
                labels(i -> i > 19 ? 1 : 0), Vectors.of(ROWS, i -> 0.02 * i), labels(i -> i / 8), labels(i -> i / 2)));
        Hyperparameters guess = guess(data, Hyperparameters.Role.INTERACTING);
        MarginalLikelihood likelihood = new MarginalLikelihood(data);
        double[] gradient = new double[guess.values().length];
        likelihood.addGradient(likelihood.at(guess, null), gradient);
        for (int k : new int[] {
            Hyperparameters.NOISE, Hyperparameters.BATCH, Hyperparameters.SPECIMEN, Hyperparameters.SMOOTH
        }) {
            double value = guess.values()[k];
            assertEquals(
                    (likelihood.at(guess.with(k, value + 0.02), null).cost()
                                    - likelihood
                                            .at(guess.with(k, value - 0.02), null)
                                            .cost())
                            / 0.04,
                    gradient[k],
                    0.03);
        }
    }
}
