package dev.plumb.gp.probit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

class GpClassifierTest {
    private static GpClassifier fit(int inputs, int rows, long seed, ToDoubleFunction<double[]> truth) {
        UniformRandomProvider random = RandomStreams.of(seed, "trials", 0);
        List<double[]> successes = new ArrayList<>();
        List<double[]> failures = new ArrayList<>();
        for (int i = 0; i < rows; i++) {
            double[] x = random.doubles(inputs).toArray();
            (random.nextDouble() < truth.applyAsDouble(x) ? successes : failures).add(x);
        }
        return GpClassifier.fit(Matrix.ofRows(successes, inputs), Matrix.ofRows(failures, inputs), seed);
    }

    /** The mean absolute error of the learnt probability over the unit cube. */
    private static double error(int inputs, int rows, ToDoubleFunction<double[]> truth) {
        UniformRandomProvider random = RandomStreams.of(1, "probes", 0);
        Matrix probes = Matrix.of(600, inputs, (i, k) -> random.nextDouble());
        double[] learnt = fit(inputs, rows, 1, truth).probability(probes);
        return Vectors.mean(Vectors.of(learnt.length, i -> Math.abs(learnt[i] - truth.applyAsDouble(probes.row(i)))));
    }

    /** With one input the trend has three weights, so the posterior can be summed on a grid. */
    @Test
    void aFitWithACeilingAgreesWithQuadrature() {
        UniformRandomProvider random = RandomStreams.of(1, "trials", 0);
        double[] x = random.doubles(60, -2, 2).toArray();
        boolean[] succeeded = new boolean[x.length];
        IntStream.range(0, x.length).forEach(i -> succeeded[i] = random.nextDouble() < 0.85 * Normal.cdf(1 - 2 * x[i]));
        ProbitKernel kernel = new ProbitKernel(1, 1, 1, List.of(ProbitKernel.Role.STRAIGHT));
        Matrix terms = kernel.trend(Matrix.ofColumn(x));
        ExpectationPropagation.Fitted fit = ExpectationPropagation.fit(kernel, Matrix.ofColumn(x), succeeded, true);
        double[] atOne = kernel.trend(Matrix.ofRow(1)).row(0);
        double evidence = 0;
        double total = 0;
        double sum = 0;
        for (int node = 0; node < 21 * 11 * 61; node++) {
            double[] weights = {0.4 * (node % 21 - 10), 0.8 * (node / 21 % 11 - 5), (node / 231 - 30) / 8.0};
            double prior = 0.04 * Normal.density(weights[0]) * Normal.density(weights[1]) * Normal.density(weights[2]);
            double[] inside =
                    Arrays.stream(terms.times(weights)).map(Normal::cdf).toArray();
            double mass = prior * likelihood(inside, succeeded, fit.ceiling());
            total += mass;
            sum += mass * Normal.cdf(Vectors.dot(weights, atOne));
            // Under Jeffreys's prior the ceiling is the squared sine of a uniform angle.
            for (int k = 0; k < 20; k++) {
                evidence += prior * likelihood(inside, succeeded, Math.pow(Math.sin(Math.PI * (k + 0.5) / 40), 2)) / 20;
            }
        }
        GaussianProcess.Prediction latent = fit.latent().at(Matrix.ofRow(1));
        assertEquals(sum / total, Normal.cdf(latent.mean()[0] / Math.sqrt(1 + latent.variance()[0])), 0.02);
        assertEquals(Math.log(evidence), fit.latent().logMarginalLikelihood(), 0.5);
    }

    private static double likelihood(double[] inside, boolean[] succeeded, double ceiling) {
        return IntStream.range(0, inside.length)
                .mapToDouble(i -> succeeded[i] ? ceiling * inside[i] : 1 - ceiling * inside[i])
                .reduce(1, (one, other) -> one * other);
    }

    @Test
    void failuresAtRandomGiveAConstantRate() {
        for (int seed = 0; seed < 10; seed++) {
            assertTrue(fit(3, 50, seed, x -> 0.6).constant());
        }
    }

    @Test
    void oneOutcomeAloneGivesJeffreyssEstimate() {
        assertEquals(9.5 / 10, fit(2, 9, 1, x -> 1).probability(Matrix.ofRow(0, 0))[0], 1e-12);
        assertEquals(0.5 / 10, fit(2, 9, 1, x -> 0).probability(Matrix.ofRow(0, 0))[0], 1e-12);
    }

    @Test
    void aPlaneInTwoOfTenInputsIsFoundAmongStrayFailures() {
        assertEquals(0, error(10, 150, x -> x[3] + x[7] < 1.3 ? 0.8 : 0), 0.06);
    }

    @Test
    void aPocketIsFound() {
        // A constant rate would be out by 0.22.
        assertEquals(0, error(4, 150, x -> Math.hypot(x[0] - 0.4, x[2] - 0.6) > 0.2 ? 1 : 0), 0.06);
    }

    @Test
    void thinningALargeTableBiasesNeitherTheRateNorTheRegionThatFails() {
        double[] learnt = fit(1, 100_000, 1, x -> x[0] < 0.97 ? 0.98 : 0).probability(Matrix.ofColumn(0.5, 0.99));
        assertArrayEquals(new double[] {0.98, 0}, learnt, 0.02);
    }

    @Test
    void aFitIsRepeatableAndSerialisable() throws IOException, ClassNotFoundException {
        ToDoubleFunction<double[]> truth = x -> x[0] < 0.6 ? 1 : 0;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(fit(2, 40, 1, truth));
        }
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
            Matrix at = Matrix.ofRow(0.6, 0.5);
            assertArrayEquals(fit(2, 40, 1, truth).probability(at), ((GpClassifier) in.readObject()).probability(at));
        }
    }
}
