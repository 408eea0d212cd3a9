package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.Emulator;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The method learn with an emulator, on problems whose answers have a closed form. */
class EmulatedLearningTest {
    private static final DesignSpace AREA = DesignSpace.of(Variable.between("a", 1, 20));

    private static LearningLoop.Outcome learn(
            DesignSpace space, RandomInputs.Builder random, Goal goal, int budget, String... formulas) {
        RandomInputs inputs = random.build();
        Simulation simulation = new Simulation(
                space,
                inputs,
                Formulas.of(
                        Stream.concat(space.names().stream(), inputs.names().stream())
                                .toList(),
                        formulas));
        return LearningLoop.of(budget, simulation, false)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        goal,
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(5, 0.95, 1, 2),
                        Fanout.LOCAL,
                        Journal.silent());
    }

    private static RandomInputs.Builder normal(String... names) {
        RandomInputs.Builder random = RandomInputs.builder();
        Arrays.stream(names).forEach(name -> random.add(name, Distribution.normal(0, 1)));
        return random;
    }

    /** The log of the stress ratio is normal, with mean log(4 / a) and sd 0.25, so a is 4 exp(0.25 × 4.7534). */
    @Test
    void oneFailureInAMillionTakesAFewDozenRunsAndStopsEarly() {
        LearningLoop.Outcome outcome = learn(
                AREA,
                normal("u", "v"),
                Goal.minimize("a", "P(g >= 0) >= 0.999999"),
                80,
                "g",
                "1 - 4 * exp(0.2 * u - 0.15 * v) / a");
        Estimate figure = outcome.optimum().constraints().get(0).value();
        double truth = Normal.cdf(Math.log(outcome.optimum().design()[0] / 4) / 0.25);
        assertEquals(13.1266, outcome.optimum().design()[0], 0.04);
        assertTrue(outcome.optimum().feasible() && truth >= 0.999999, figure.toString());
        assertEquals(1, (1 - figure.estimate()) / (1 - truth), 0.03);
        assertTrue(
                outcome.runs().size() < 45 && outcome.tested(), outcome.runs().size() + " runs");
    }

    /** At a = 2, y is normal with mean 2 and sd 2, and z with mean -2 and sd 1. One level is rare, and the rest not. */
    @Test
    void statisticsPredictedTogetherEachKeepTheirOwnValue() {
        List<Figures> figures = learn(
                        AREA, normal("u", "v"), Goal.minimize("y", "z <= 0"), 30, "y", "a + 2 * u", "z", "v - a")
                .fit()
                .surrogate()
                .figures(
                        Matrix.of(20, 1, (row, column) -> row == 19 ? 2 : 5),
                        Stream.of("quantile(y, 0.05)", "quantile(z, 0.95)", "quantile(y, 0.9999)", "P(z <= -1)", "y")
                                .map(Statistic::parse)
                                .toList(),
                        Fanout.LOCAL);
        assertArrayEquals(
                new double[] {2 - 2 * 1.6449, -2 + 1.6449, 2 + 2 * 3.7190, 0.8413, 2},
                figures.stream().mapToDouble(one -> one.value()[19]).toArray(),
                0.03);
    }

    /**
     * The cost is normal with mean (a - 5)² and sd a, so its mean + 2 sd is least at 4; its cvar at 0.9 is (a - 5)² +
     * 1.755 a.
     */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"mean(y) + 2 * sd(y)|4|9", "cvar(y, 0.9)|4.1225|8.005", "quantile(y, 0.999)|3.4549|13.064"})
    void everyStatisticComesFromTheEmulator(String objective, double design, double value) {
        Optimum found = learn(AREA, normal("u"), Goal.minimize(objective), 30, "y", "(a - 5)^2 + a * u")
                .optimum();
        assertEquals(design, found.design()[0], 0.05);
        assertEquals(value, found.objective().estimate(), 0.04);
    }

    /** The least a is 8 + 2.3263. */
    @Test
    @Tag("slow")
    void aTableOfFourHundredRunsIsFollowedBySteeredOnes() {
        Simulation simulation = Models.of(AREA, Models.normals("u"), "g", "a - 8 - u");
        LearningLoop.Outcome outcome = new LearningLoop(410, 10, 2, 3)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL).startingFrom(Models.runs(simulation, 400)),
                        Goal.minimize("a", "P(g >= 0) >= 0.99"),
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(5, 0.95, 1, 2),
                        Fanout.LOCAL,
                        Journal.silent());
        assertTrue(outcome.runs().size() - outcome.checkRuns() > 400);
        assertEquals(10.3263, outcome.optimum().design()[0], 0.01);
    }

    @Test
    void theGridHasNoGapWhereFailureIsTooRareForItsDraws() {
        Simulation simulation = Models.of(AREA, Models.normals("u"), "g", "a - 4 - 2 * u");
        Emulator exact = Models.emulator(simulation, 12, Map.of());
        EmulatedOutput g = exact.outputs().get(0);
        // With an error of 0.3 in g, the chance at a = 9 is at least Φ(2.2), or 0.986.
        Emulator rough = new Emulator(
                exact.space(),
                List.of(new EmulatedOutput(
                        "g", g.coordinates(), g.process(), 0, 1, 0, 0.3 / g.size(), g.levels(), List.of(), List.of())),
                12);
        Figures chance = new EmulatorSurrogate(
                        Runs.of(simulation, Models.runs(simulation, 12), List.of("g")),
                        rough,
                        Assumptions.NONE,
                        new double[] {7})
                .figures(Matrix.of(40, 1, (i, k) -> 9 + 0.05 * i), List.of(Statistic.parse("P(g >= 0)")), Fanout.LOCAL)
                .get(0);
        assertTrue(Vectors.min(Vectors.of(40, i -> chance.bound(i, -Normal.Z95))) > 0.98);
    }

    /** Two independent limits, each of which must hold with the chance √0.99. */
    @Test
    void aJointEventCountsBothItsParts() {
        assertEquals(
                2.575,
                learn(
                                AREA,
                                normal("u", "v"),
                                Goal.minimize("a", "P(g >= 0 and h >= 0) >= 0.99"),
                                30,
                                "g",
                                "a - u",
                                "h",
                                "a - v")
                        .optimum()
                        .design()[0],
                0.01);
    }

    /** The seed hides a uniform noise as wide as 2, so 90% of runs pass from a = 3.8 on. */
    @Test
    void whatItCannotSeeStaysNoise() {
        LearningLoop.Outcome outcome = learn(
                AREA,
                normal("u").add("seed", Distribution.seed()),
                Goal.minimize("a", "P(g >= 0) >= 0.9"),
                70,
                "g",
                "a - 2 - 2 * seed / 2^31 + 0.01 * u");
        assertTrue(
                outcome.optimum().design()[0] >= 3.8 && outcome.optimum().design()[0] < 4.4,
                outcome.optimum().design()[0] + " " + outcome.fit().reason());
    }

    @Test
    void itKeepsAwayFromWhereRunsFail() {
        LearningLoop.Outcome outcome =
                learn(AREA, normal("u"), Goal.maximize("y"), 40, "y", "a + 0.1 * u + 0 * sqrt(15 - a)");
        assertTrue(
                outcome.optimum().design()[0] > 14 && outcome.optimum().design()[0] <= 15,
                "a = " + outcome.optimum().design()[0]);
        assertTrue(outcome.runs().stream().filter(Run::failed).count() < 20);
    }

    /** A thousandth of the runs crash, whatever the design. The rest of the 0.005 allowed is Φ(5 - a), so a is 7.652. */
    @Test
    @Tag("slow")
    void theEdgeOfARareCrashIsLearntWellEnoughToCostLittle() {
        LearningLoop.Outcome outcome = learn(
                AREA,
                normal("u", "v", "w"),
                Goal.minimize("a", "P(g >= 0) >= 0.995"),
                64,
                "g",
                "a - 5 - u + 0 * sqrt(3.09 - 0.6 * v - 0.8 * w)");
        double area = outcome.optimum().design()[0];
        assertTrue(area > 7.64 && area < 7.652 * 1.03, "a = " + area);
    }

    /**
     * Each run of a plain plan sees only the first branch. Both together give a = 4.24: Φ(-4.24) + Φ(-3.74) is 1e-4.
     */
    @Test
    @Tag("slow")
    void aSecondWayToFailIsFoundBeforeItStops() {
        assertEquals(
                4.28,
                learn(
                                AREA,
                                normal("u", "v"),
                                Goal.minimize("a", "P(g >= 0) >= 0.9999"),
                                70,
                                "g",
                                "min(a - u, 4 * (a - 0.5 + v))")
                        .optimum()
                        .design()[0],
                0.06);
    }
}
