package dev.plumb.pareto;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.acquisition.HypervolumeImprovement;
import dev.plumb.emulator.FailureModel;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Gaussians;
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
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.Variable;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.goal.Measurement;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class FrontTest {
    private static final DesignSpace SQUARE = DesignSpace.of(Variable.between("a", 0, 1), Variable.between("b", 0, 1));
    private static final SearchSettings SEARCH = new SearchSettings(0, 0.95, 1);

    private static Simulation model(DesignSpace space, RandomInputs random, String... pairs) {
        Map<String, String> formulas = new LinkedHashMap<>();
        for (int k = 0; k < pairs.length; k += 2) {
            formulas.put(pairs[k], pairs[k + 1]);
        }
        return new Simulation(
                space,
                random,
                new Formulas(
                        Stream.concat(space.names().stream(), random.names().stream())
                                .toList(),
                        formulas));
    }

    private static DirectFront direct(Simulation simulation, int points, long budget, Goal... goals) {
        return DirectFront.find(
                simulation,
                new Tradeoff(List.of(goals)),
                points,
                new DirectFront.Settings(20_000, 0.95, budget, 1),
                Fanout.LOCAL,
                Journal.silent());
    }

    private static double[] designs(Front front, int variable) {
        return front.points().stream()
                .mapToDouble(point -> point.optimum().design()[variable])
                .toArray();
    }

    @Test
    void theExpectedHypervolumeImprovementIsThatOfACountedVolume() {
        List<double[]> front = List.of(
                new double[] {0.2, 0.7, 0.5}, new double[] {0.6, 0.3, 0.6}, new double[] {0.5, 0.6, 0.1}, new double[] {
                    0.1, 2, 0.1
                });
        double[] means = {0.4, 0.4, 0.4};
        double[] errors = {0.1, 0.2, 0.05};
        Random random = new Random(1);
        // A point of [-1, 1]³ is gained if the new costs beat it and none of the front does.
        double volume = 8
                * IntStream.range(0, 1_000_000)
                        .map(i -> {
                            double[] point = random.doubles(3, -1, 1).toArray();
                            return Dominance.beats(
                                                    Vectors.of(3, k -> means[k] + errors[k] * random.nextGaussian()),
                                                    point)
                                            && front.stream().noneMatch(one -> Dominance.beats(one, point))
                                    ? 1
                                    : 0;
                        })
                        .average()
                        .orElseThrow();
        assertEquals(
                volume,
                HypervolumeImprovement.over(front, new double[] {1, 1, 1}).score(means, errors),
                0.002);
    }

    @Test
    void aConcaveFrontIsCoveredFromEndToEndWithinItsBudget() {
        // Zitzler, Deb and Thiele's second problem: the front is g = 1 - f², where b is zero.
        DirectFront found = direct(
                model(SQUARE, RandomInputs.NONE, "f", "a", "g", "(1 + 9 * b) * (1 - (a / (1 + 9 * b))^2)"),
                20,
                5000,
                Goal.minimize("f"),
                Goal.minimize("g"));
        double[] along = designs(found.front(), 0);
        assertTrue(Vectors.max(designs(found.front(), 1)) < 1e-3 && along[0] < 0.01 && along[along.length - 1] > 0.99);
        assertTrue(IntStream.range(1, along.length).allMatch(i -> along[i] - along[i - 1] < 0.25));
        assertEquals((Math.sqrt(5) - 1) / 2, found.front().knee().optimum().design()[0], 0.06);
        assertTrue(found.evaluations() <= 5000);
    }

    @Test
    void threeObjectivesLieOnTheirSphereAndAnImpossibleConstraintLeavesOneDesign() {
        Simulation cube = model(
                DesignSpace.box(new double[3], Vectors.filled(3, 1)), RandomInputs.NONE, "r", "x1^2 + x2^2 + x3^2");
        Function<String, Front> under = bound -> direct(
                        cube,
                        30,
                        Long.MAX_VALUE,
                        Goal.maximize("x1", bound),
                        Goal.maximize("x2", bound),
                        Goal.maximize("x3", bound))
                .front();
        Front front = under.apply("r <= 1");
        assertEquals(30, front.points().size());
        front.points()
                .forEach(point -> assertTrue(Vectors.norm(point.optimum().design()) <= 1
                        && Vectors.norm(point.optimum().design()) > 0.98));
        assertFalse(under.apply("r <= -1").feasible());
    }

    /** For a cost of a + b, the index 6 sqrt(a b) is greatest where a equals b. */
    private static void assertCostAgainstReliability(Front front) {
        List<Measurement> rare = front.points().stream()
                .filter(point -> point.objectives().get(1).estimate() > 0.9)
                .toList();
        int held = 0;
        for (Measurement point : rare) {
            double[] design = point.optimum().design();
            double index = 6 * Math.sqrt(design[0] * design[1]);
            assertEquals(3 * (design[0] + design[1]), index, 0.08);
            Estimate holds = point.objectives().get(1);
            assertEquals(1, (1 - holds.estimate()) / Normal.cdf(-index), 0.1);
            held += holds.lower() <= Normal.cdf(index) && Normal.cdf(index) <= holds.upper() ? 1 : 0;
        }
        assertTrue(rare.size() >= 8 && held >= 0.75 * rare.size(), held + " of " + rare.size());
        assertTrue(1 - rare.get(rare.size() - 1).objectives().get(1).estimate() < 1e-7);
    }

    private static Simulation loaded() {
        RandomInputs loads = RandomInputs.builder()
                .add("u", Distribution.normal(0, 1))
                .add("v", Distribution.normal(0, 1))
                .build();
        return model(
                DesignSpace.of(Variable.between("a", 0.1, 1), Variable.between("b", 0.1, 1)),
                loads,
                "g",
                "6 * sqrt(a * b) - 0.6 * u - 0.8 * v");
    }

    @Test
    void costAgainstReliabilityReachesRareFailuresOnACheapModel() {
        assertCostAgainstReliability(
                direct(loaded(), 16, Long.MAX_VALUE, Goal.minimize("a + b"), Goal.maximize("P(g >= 0)"))
                        .front());
    }

    @Test
    @Tag("slow")
    void andFromFortyRunsOfACostlyOne() {
        LearntFront learnt = LearntFront.run(
                LearningLoop.of(40, loaded(), false).runs(),
                Campaign.of(loaded(), Fanout.LOCAL),
                new Tradeoff(List.of(Goal.minimize("a + b"), Goal.maximize("P(g >= 0)"))),
                16,
                FitSettings.of(Estimator.AUTO, 1),
                SEARCH,
                Fanout.LOCAL,
                Journal.silent());
        assertCostAgainstReliability(learnt.predicted().front());
    }

    @Test
    void everyPointTrulyMeetsAChanceConstraint() {
        String bound = "P(g >= 0) >= 0.999";
        Front front = direct(loaded(), 10, Long.MAX_VALUE, Goal.minimize("a", bound), Goal.minimize("b", bound))
                .front();
        assertEquals(10, front.points().size());
        front.points()
                .forEach(point -> assertEquals(
                        Normal.quantile(0.999) + 0.05,
                        6
                                * Math.sqrt(point.optimum().design()[0]
                                        * point.optimum().design()[1]),
                        0.05));
    }

    @Test
    void aCostlyModelWithNoRandomInputsIsNotRunTwiceAtOneDesign() {
        Simulation simulation = model(SQUARE, RandomInputs.NONE, "c", "1 - a - b + 0.1 * abs(sin(9 * a))");
        List<Run> runs = LearntFront.run(
                        LearningLoop.of(40, simulation, false).runs(),
                        Campaign.of(simulation, Fanout.LOCAL),
                        new Tradeoff(List.of(Goal.minimize("a", "c <= 0"), Goal.minimize("b", "c <= 0"))),
                        10,
                        FitSettings.of(Estimator.AUTO, 1),
                        SEARCH,
                        Fanout.LOCAL,
                        Journal.silent())
                .runs();
        assertEquals(
                runs.size(),
                runs.stream()
                        .map(run -> DoubleBuffer.wrap(run.row()))
                        .distinct()
                        .count());
    }

    @Test
    void aTablesFrontKeepsItsPointsAlongAnActiveChanceConstraint() {
        Matrix designs = SpaceFillingPlan.LATIN_HYPERCUBE.designs(SQUARE, 150, 1);
        Gaussians noise = new Gaussians(1, "test", 0);
        Runs runs = new Runs(
                SQUARE,
                designs,
                List.of("c"),
                Matrix.of(150, 1, (i, r) -> 0.9 - designs.get(i, 0) - designs.get(i, 1) + 0.1 * noise.next()));
        String bound = "P(c <= 0) >= 0.9";
        Front front = PredictedFront.find(
                        Fit.unvalidated(runs, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, Journal.silent()),
                        FailureModel.NONE,
                        SQUARE,
                        new Tradeoff(List.of(Goal.minimize("a", bound), Goal.minimize("b", bound))),
                        20,
                        SEARCH,
                        Fanout.LOCAL,
                        Journal.silent())
                .front();
        assertEquals(20, front.points().size());
        // Each is truly feasible, and the usual one is within one sd of the noise of the limit.
        double[] room = front.points().stream()
                .mapToDouble(point -> Arrays.stream(point.optimum().design()).sum() - 0.9 - 0.1 * Normal.quantile(0.9))
                .toArray();
        assertTrue(Vectors.min(room) >= 0 && Vectors.quantile(room, 0.5) < 0.1, Arrays.toString(room));
    }

    @Test
    void aNoisyTableGivesTheSegmentBetweenTwoBowls() {
        Matrix designs = SpaceFillingPlan.LATIN_HYPERCUBE.designs(SQUARE, 100, 1);
        Gaussians noise = new Gaussians(1, "test", 0);
        Runs runs = new Runs(
                SQUARE,
                designs,
                List.of("f", "g"),
                Matrix.of(
                        100,
                        2,
                        (i, r) -> Math.pow(designs.get(i, 0) - 0.2 - 0.6 * r, 2)
                                + Math.pow(designs.get(i, 1) - 0.5, 2)
                                + 0.005 * noise.next()));
        PredictedFront found = PredictedFront.find(
                Fit.unvalidated(runs, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, Journal.silent()),
                FailureModel.NONE,
                SQUARE,
                new Tradeoff(List.of(Goal.minimize("f"), Goal.minimize("g"))),
                20,
                SEARCH,
                Fanout.LOCAL,
                Journal.silent());
        assertArrayEquals(Vectors.filled(20, 0.5), designs(found.front(), 1), 0.04);
        assertEquals(0.2, Vectors.min(designs(found.front(), 0)), 0.04);
        assertEquals(0.8, Vectors.max(designs(found.front(), 0)), 0.04);
        assertEquals(0.5, found.front().knee().optimum().design()[0], 0.04);
        assertEquals(10, found.search().suggestions(10, Matrix.zeros(0, 0)).length);
    }
}
