package dev.plumb.gp.probit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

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

    @Test
    void expectationPropagationAgreesWithQuadrature() {
        // With one input, a slope is f = a + b x, where a and b are independent normals.
        double[] x = {-1.5, -1.1, -0.8, -0.4, -0.1, 0.2, 0.9, 0, 0.6, 1.2, 1.6};
        int successes = 7;
        ProbitPosterior posterior = ExpectationPropagation.fit(
                new BoundaryKernel(BoundaryKernel.Form.SLOPE, new int[] {0}),
                Matrix.ofColumn(x),
                successes,
                IntStream.range(0, x.length).toArray());
        double evidence = 0;
        double total = 0;
        double atOne = 0;
        for (int u = -25; u <= 25; u++) {
            for (int v = -25; v <= 25; v++) {
                double a = 0.7 * Math.sqrt(2) * 0.2 * u;
                double b = 0.7 * 0.2 * v;
                double prior = 0.04 * Normal.density(0.2 * u) * Normal.density(0.2 * v);
                double weight = prior * likelihood(x, successes, a, b, posterior.ceiling());
                total += weight;
                atOne += weight * posterior.ceiling() * Normal.cdf(a + b);
                // Under Jeffreys's prior the ceiling is the squared sine of a uniform angle.
                for (int k = 0; k < 20; k++) {
                    evidence += prior
                            * likelihood(x, successes, a, b, Math.pow(Math.sin(Math.PI * (k + 0.5) / 40), 2))
                            / 20;
                }
            }
        }
        assertEquals(atOne / total, posterior.probability(Matrix.ofRow(1), 1)[0], 0.02);
        assertEquals(Math.log(evidence), posterior.logMarginalLikelihood(), 0.5);
    }

    private static double likelihood(double[] x, int successes, double a, double b, double ceiling) {
        double product = 1;
        for (int i = 0; i < x.length; i++) {
            double chance = ceiling * Normal.cdf(a + b * x[i]);
            product *= i < successes ? chance : 1 - chance;
        }
        return product;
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
