package dev.plumb.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.Tables;
import dev.plumb.analysis.InputLaw;
import dev.plumb.analysis.LearntAnalysis;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailureModelTest {
    private static final InputSpace SPACE = new InputSpace(Tables.unitBox(1), Models.normals("u"), 0);
    private static final double[] MIDDLE = {0.5};

    /** Runs at one design, for the model's quantiles of u, of which some fail. */
    private static List<Run> runs(int count, IntPredicate fails) {
        return IntStream.range(0, count)
                .mapToObj(i -> new Run(
                        i,
                        new double[] {0.5, Normal.quantile((i + 0.5) / count), 0},
                        fails.test(i) ? "crash" : "",
                        "",
                        0))
                .toList();
    }

    private static FailureModel learn(List<Run> runs, Predicate<Run> drawn) {
        return FailureModel.ofRuns(SPACE, runs, drawn, true, FailurePolicy.DEFAULT, 1);
    }

    @Test
    void withNoFailuresNothingIsRuledOutOrCounted() {
        FailureModel failures = learn(runs(20, i -> false), run -> true);
        Estimate own = Estimate.normal(0.01, 0.001);
        assertFalse(failures.any());
        assertEquals(0, failures.limits(1).shortfall(failures.atDesigns(Matrix.ofRow(MIDDLE))[0]));
        assertEquals(own, failures.scattered().counted(MIDDLE, own));
    }

    /** The Clopper-Pearson interval of 5 in 50 is 0.0333 to 0.2181. */
    @Test
    void drawnRunsThatFailAnywhereCountAtTheirRate() {
        FailureModel failures = learn(runs(50, i -> i % 10 == 4), run -> true);
        Estimate counted = failures.scattered().counted(MIDDLE, Estimate.exact(0.5));
        assertFalse(failures.varies());
        assertArrayEquals(
                new double[] {0.55, 0.5166, 0.6091},
                new double[] {counted.estimate(), counted.lower(), counted.upper()},
                1e-4);
    }

    @Test
    void chosenRunsGiveNoRateAndOnlyWidenTheInterval() {
        Estimate counted =
                learn(runs(50, i -> i % 10 == 4), run -> false).scattered().counted(MIDDLE, Estimate.exact(1e-4));
        assertEquals(1e-4, counted.estimate(), 1e-12);
        assertEquals(0.2182, counted.upper(), 1e-4);
    }

    /** The last of 50 quantiles has 1% beyond it. */
    @Test
    void oneChosenRunThatFailsMayTakeAllBeyondItWithIt() {
        assertEquals(
                0.01,
                ScatteredFailures.of(SPACE, runs(50, i -> i == 49), run -> false, 3)
                        .rate(MIDDLE)
                        .upper(),
                1e-4);
    }

    /** Runs fail where u exceeds 2 x1, so the chance of running is Φ(2 x1). */
    @Test
    void aRegionOverDesignAndRandomInputsGivesEachDesignItsChance() {
        FailureModel failures = learn(
                Models.runs(Models.of(SPACE.design(), SPACE.random(), "y", "sqrt(2 * x1 - u)"), 150), run -> true);
        assertArrayEquals(new double[] {0.5793, 0.8413}, failures.atDesigns(Matrix.ofColumn(0.1, 0.5)), 0.06);
        assertArrayEquals(
                new double[] {1, -1},
                failures.clearance(Matrix.ofRows(List.of(new double[] {0.5, 0}, new double[] {0.5, 2}), 2)),
                0.05);
    }

    /** Runs fail beyond u = 1.5, and half of the runs lie within 0.67 of the middle. */
    @Test
    void theEdgeOfARegionIsInDoubtBetweenTheRunsOnItsTwoSides() {
        List<Run> runs = runs(40, i -> i >= 37);
        double edge = (runs.get(36).row()[1] + runs.get(37).row()[1]) / 2;
        Band clearance = learn(runs, run -> true)
                .clearance(Matrix.ofRows(List.of(new double[] {0.5, 0}, new double[] {0.5, edge}), 2), Normal.Z95);
        assertTrue(clearance.lower()[0] > 0
                && clearance.lower()[1] < 0
                && clearance.upper()[1] > 0);
    }

    /** The model crashes beyond u = 3.719, which has the chance 1e-4, and the steering seeks just that out. */
    @Test
    void anAnalysisDoesNotTakeARateFromTheRunsThatItSentIntoTheTail() {
        Simulation simulation =
                Models.of(Tables.unitBox(1), Models.normals("u", "v", "w"), "g", "4 - u + 0 * sqrt(3.719 - u)");
        LearntAnalysis learnt = LearntAnalysis.run(
                Campaign.of(simulation, Fanout.LOCAL),
                InputLaw.at(InputSpace.of(simulation), MIDDLE),
                List.of(Requirement.parse("g >= 0", name -> false)),
                List.of("g"),
                20,
                1,
                Fanout.LOCAL,
                Journal.silent());
        Estimate failure = learnt.analysis().events().get(0).failure();
        assertTrue(learnt.runs().stream().filter(Run::failed).count() >= 3);
        assertTrue(failure.estimate() < 0.01 && failure.lower() < 1e-4 && failure.upper() > 1e-4, failure.toString());
    }
}
