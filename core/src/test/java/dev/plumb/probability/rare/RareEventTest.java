package dev.plumb.probability.rare;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.SubsetSimulation;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.execution.TabulatedDistribution;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rare events whose chances have a closed form. */
public class RareEventTest {
    public static Simulation normals(int count, String formula) {
        RandomInputs.Builder inputs = RandomInputs.builder();
        IntStream.rangeClosed(1, count).forEach(k -> inputs.add("x" + k, Distribution.normal(0, 1)));
        return model(inputs.build(), formula);
    }

    public static Simulation model(RandomInputs inputs, String formula) {
        return new Simulation(DesignSpace.NONE, inputs, new Formulas(inputs.names(), Map.of("g", formula)));
    }

    private static String joined(int count, String each, String between) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(k -> each.replace("#", "x" + k))
                .collect(Collectors.joining(between));
    }

    private static RareEvent event(Simulation simulation, double precision, long allowance) {
        return new RareEvent(
                simulation,
                new double[0],
                Requirement.parse("g >= 0", name -> false),
                precision,
                allowance,
                1,
                Fanout.LOCAL);
    }

    private static EventReliability found(Simulation simulation, double truth, String method) {
        EventReliability found = event(simulation, 0.01, 50_000_000).estimate();
        assertEquals(1, found.failure().estimate() / truth, 0.03);
        assertEquals(method, found.method());
        return found;
    }

    @Test
    void aPlaneInAHundredInputsHasItsNormalTailAndItsNearestPoint() {
        EventReliability found =
                found(normals(100, "60 - (" + joined(100, "#", " + ") + ")"), Normal.cdf(-6), "importance sampling");
        assertArrayEquals(Vectors.filled(100, 0.6), found.normals(), 0.01);
    }

    @Test
    void raysTakeASphereAndTwoSeparateRegions() {
        found(
                normals(30, "100 - (" + joined(30, "#^2", " + ") + ")"),
                ChiSquaredDistribution.of(30).survivalProbability(100),
                "rays");
        found(normals(2, "5 - abs(x1)"), 2 * Normal.cdf(-5), "rays");
    }

    @Test
    void aRegionThatTheMarginsSlopeHidesIsStillFound() {
        // The second mode is flat until it is almost reached, and is twenty times as likely as the first.
        EventReliability found = found(
                normals(10, "min(6 - x1, 1 / (1 + exp(-20 * (5.5 - x2))) - 0.5)"),
                Normal.cdf(-6) + Normal.cdf(-5.5),
                "importance sampling");
        assertEquals(5.5, found.normals()[1], 0.01);
    }

    @ParameterizedTest
    @ValueSource(longs = {101, 102, 103, 104})
    void theLikelierOfTwoRegionsIsFoundThoughItsMarginIsAHundredTimesLarger(long seed) {
        Estimate found = new RareEvent(
                        normals(10, "min(6 - x1, 100 * (5.5 - x2))"),
                        new double[0],
                        Requirement.parse("g >= 0", name -> false),
                        0.01,
                        20_000_000,
                        seed,
                        Fanout.LOCAL)
                .estimate()
                .failure();
        assertEquals(1, found.estimate() / (Normal.cdf(-6) + Normal.cdf(-5.5)), 0.03);
    }

    @Test
    void aThinSlabIsNotLeftToRays() {
        found(normals(2, "abs(x1 - 4.5) - 0.1"), Normal.cdf(-4.4) - Normal.cdf(-4.6), "importance sampling");
    }

    @Test
    void drawsWithNoResultFailUnlessTheyAreIgnored() {
        Simulation simulation = normals(2, "2 - x1 + 0 * sqrt(1.5 - x2)");
        found(simulation, 1 - Normal.cdf(2) * Normal.cdf(1.5), "plain draws");
        assertEquals(
                1,
                event(
                                        new Simulation(
                                                simulation.space(), simulation.random(), simulation.model(), true),
                                        0.01,
                                        50_000_000)
                                .estimate()
                                .failure()
                                .estimate()
                        / Normal.cdf(-2),
                0.03);
    }

    @Test
    void anImpossibleFailureGetsOnlyABoundAndNoAllowanceIsExceeded() {
        RandomInputs bounded =
                RandomInputs.builder().add("u", Distribution.uniform(0, 1)).build();
        Estimate none =
                event(model(bounded, "1.1 - u"), 0.01, 200_000).estimate().failure();
        assertEquals(0, none.estimate());
        assertTrue(none.upper() > 3.0 / 200_000 && none.upper() < 1e-3);
        for (long allowance : new long[] {3000, 30_000, 300_000}) {
            RareEvent event = event(normals(25, "20 - (" + joined(25, "#", " + ") + ")"), 0.001, allowance);
            Estimate failure = event.estimate().failure();
            assertTrue(event.runs() <= allowance, event.runs() + " of " + allowance);
            assertTrue(
                    failure.lower() < 1.01 * Normal.cdf(-4) && failure.upper() > 0.99 * Normal.cdf(-4),
                    failure.toString());
        }
    }

    @Test
    void subsetSimulationAtFixedLevelsIsUnbiased() {
        Function<Matrix, double[]> margin = points -> Vectors.of(points.rows(), i -> 4.5 - points.get(i, 0));
        SubsetSimulation descent = SubsetSimulation.descend(margin, 3, 512, 1e-14, 0, new Gaussians(1, "test", 0));
        double[] repeats = Vectors.of(1500, i -> descent.repeat(margin, 128, new Gaussians(2, "test", i)));
        assertEquals(Normal.cdf(-4.5), Vectors.mean(repeats), 3 * Vectors.sd(repeats) / Math.sqrt(repeats.length));
    }

    @Test
    void aTableOfQuantilesAgreesWithItsLaw() {
        RandomInputs inputs = RandomInputs.builder()
                .add("a", Distribution.gamma(2, 3))
                .add("b", Distribution.lognormal(1, 1))
                .build();
        RandomInputs tabulated =
                TabulatedDistribution.within(model(inputs, "a + b")).random();
        for (double z = -10; z <= 10; z += 0.37) {
            for (int k = 0; k < 2; k++) {
                assertEquals(
                        1,
                        tabulated.laws().get(k).fromNormal(z)
                                / inputs.laws().get(k).fromNormal(z),
                        1e-6);
            }
        }
    }

    @Test
    void aCornerAndARareDiscreteValueAreReachedThoughNoSlopeLeadsThere() {
        assertArrayEquals(
                new double[] {2.5, 2.5, 2.5, 0, 0},
                found(normals(5, "2.5 - min(x1, x2, x3)"), Math.pow(Normal.cdf(-2.5), 3), "importance sampling")
                        .normals(),
                0.05);
        RandomInputs inputs = RandomInputs.builder()
                .add("shock", Distribution.discrete(new double[] {0, 9}, new double[] {1 - 1e-6, 1e-6}))
                .add("u", Distribution.normal(0, 1))
                .add("v", Distribution.normal(0, 1))
                .build();
        found(model(inputs, "12 - shock - 0.6 * u - 0.8 * v"), 1e-6 * Normal.cdf(-3), "importance sampling");
    }
}
