package dev.plumb.probability;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SphericalRadialTest {
    private static final double[] ORIGIN = {0};

    private static EventLimits limits(RandomInputs random, String event, String... formulas) {
        List<String> inputs =
                Stream.concat(Stream.of("x1"), random.names().stream()).toList();
        return new EventLimits(
                new Simulation(
                        DesignSpace.box(new double[] {-9}, new double[] {9}), random, Formulas.of(inputs, formulas)),
                Statistic.parse(event).event());
    }

    private static RandomInputs normals(int count, double correlation) {
        RandomInputs.Builder builder = RandomInputs.builder();
        for (int i = 1; i <= count; i++) {
            builder.add("z" + i, Distribution.normal(0, 1));
            for (int j = 1; j < i; j++) {
                builder.correlate("z" + j, "z" + i, correlation);
            }
        }
        return builder.build();
    }

    private static Average check(double expected, LimitStates limits, int modes, double[] design) {
        Average average = new SphericalRadial(limits, modes, false, 1).estimate(design, true, 20_000, Fanout.LOCAL);
        assertEquals(expected, average.value(), 4 * average.standardError() + 1e-9);
        return average;
    }

    @ParameterizedTest
    @CsvSource({"0,2", "1,2", "3,2", "3,-2", "2,-2"})
    void oneAffineLimitGivesANormalCdfEvenFromOutsideTheRegion(int modes, double bound) {
        Average average = check(
                Normal.cdf(bound / 3),
                limits(normals(3, 0), "P(g <= 0)", "g", "2*z1 + 2*z2 + z3 - x1"),
                modes,
                new double[] {bound});
        assertEquals(modes == 0 ? 0 : Normal.density(bound / 3) / 3, average.gradient()[0], 0.004);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 5})
    void fiveNormalsWithCorrelationOneHalfAreAllNegativeOneTimeInSix(int modes) {
        check(
                1 / 6.0,
                limits(normals(5, 0.5), "P(z1 <= 0 and z2 <= 0 and z3 <= 0 and z4 <= 0 and z5 <= 0)", "g", "x1"),
                modes,
                ORIGIN);
    }

    @Test
    void aRingIsEnteredAndLeft() {
        EventLimits ring = limits(normals(2, 0), "P(r >= 0.5 and r <= 5)", "r", "z1^2 + z2^2");
        assertEquals(0, check(Math.exp(-0.25) - Math.exp(-2.5), ring, 2, ORIGIN).standardError(), 1e-9);
    }

    @Test
    void anEventWithOrIsTheComplementOfItsRegion() {
        check(Math.pow(Normal.cdf(2), 2), limits(normals(2, 0), "P(z1 >= 2 or z2 >= 2)", "g", "x1"), 2, ORIGIN);
    }

    @Test
    void theGradientIsThatOfTheEstimateForNonGaussianInputsAndCurvedLimits() {
        RandomInputs random = RandomInputs.builder()
                .add("a", Distribution.lognormal(1, 0.3))
                .add("b", Distribution.weibull(2, 1))
                .add("c", Distribution.normal(0, 0.2))
                .build();
        SphericalRadial estimator = new SphericalRadial(
                limits(random, "P(g <= 0 and h <= 0)", "g", "a*b + c - x1^2", "h", "a - x1 - 0.2"), 2, false, 1);
        DoubleUnaryOperator at = x ->
                estimator.estimate(new double[] {x}, false, 500, Fanout.LOCAL).value();
        assertEquals(
                (at.applyAsDouble(1.3 + 1e-6) - at.applyAsDouble(1.3 - 1e-6)) / 2e-6,
                estimator.estimate(new double[] {1.3}, true, 500, Fanout.LOCAL).gradient()[0],
                1e-4);
    }

    @Test
    void truncationIsBiasedAndTheVarianceSplitsAsItShould() {
        EventLimits limits = limits(normals(2, 0), "P(g <= 0)", "g", "z1 + z2 - x1");
        assertEquals(
                Normal.cdf(1),
                new SphericalRadial(limits, 1, true, 1)
                        .estimate(new double[] {1}, false, 20_000, Fanout.LOCAL)
                        .value(),
                0.005);
        // At zero the mean over directions is Φ(-z2), which is uniform; each direction is off it by min(U, 1 - U).
        SphericalRadial.VarianceSplit split =
                new SphericalRadial(limits, 1, false, 1).split(ORIGIN, 40_000, Fanout.LOCAL);
        assertEquals(1 / 12.0, split.remainder(), 0.004);
        assertEquals(1 / 12.0, split.directions(), 0.004);
    }

    @Test
    void brownianMotionHasItsKnownModes() {
        double[] variances = KarhunenLoeve.of(
                        Matrix.of(200, 200, (i, j) -> (Math.min(i, j) + 0.5) / 200), Vectors.filled(200, 1 / 200.0))
                .variances();
        assertArrayEquals(Vectors.of(3, k -> Math.pow((k + 0.5) * Math.PI, -2)), Arrays.copyOf(variances, 3), 1e-5);
    }

    @ParameterizedTest
    @CsvSource({
        "UNIFORM,0.5,0.3333,0.5,0.3701",
        "TRIANGULAR,1,0.1667,0.6667,0.3531",
        "COSINE,0.7854,0.1894,0.6169,0.3492",
        "EPANECHNIKOV,0.75,0.2,0.6,0.3491",
        "BIWEIGHT,0.9375,0.1429,0.7143,0.3508",
        "TRIWEIGHT,1.0938,0.1111,0.8159,0.3529"
    })
    void theKernelsHaveTheConstantsOfTableOne(
            Mollifier kernel, double peak, double variance, double norm, double merit) {
        ToDoubleFunction<DoubleUnaryOperator> integral =
                f -> 2 * Vectors.mean(Vectors.of(4000, i -> f.applyAsDouble((i + 0.5) / 2000 - 1)));
        double second = integral.applyAsDouble(x -> x * x * kernel.density(x));
        double square = integral.applyAsDouble(x -> Math.pow(kernel.density(x), 2));
        assertArrayEquals(
                new double[] {1, peak, variance, norm, merit},
                new double[] {
                    integral.applyAsDouble(kernel::density),
                    kernel.density(0),
                    second,
                    square,
                    Math.pow(second, 0.4) * Math.pow(square, 0.8)
                },
                1e-4);
    }
}
