package dev.plumb.search.emulated;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.Variable;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.Measurement;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The least a at which a - u - v is positive 99 times in 100 is 2.3263 √2, and runs there fail where u + v exceeds it. */
class OptimisticAcquisitionTest {
    private static final Simulation MODEL =
            Models.of(DesignSpace.of(Variable.between("a", 0, 8)), Models.normals("u", "v"), "g", "a - u - v");
    private static final double BEST = 3.28995;
    private static final OptimisticAcquisition ACQUISITION = new OptimisticAcquisition(
            EmulatorEvaluator.of(
                    Models.emulator(MODEL, 15, Map.of()),
                    FailureModel.NONE,
                    Tradeoff.of(Goal.minimize("a", "P(g >= 0) >= 0.99")),
                    EvaluationPolicy.OPTIMUM,
                    1,
                    Fanout.LOCAL),
            MODEL.space(),
            Matrix.zeros(0, 1),
            new double[] {4},
            AcquisitionPolicy.DEFAULT,
            0.95);

    @Test
    void theAnswerOnAPlaneIsSettledAndJustOnTheSafeSide() {
        Measurement answer = new EmulatedAnswer(ACQUISITION).find();
        assertTrue(ACQUISITION.settled() && answer.feasible());
        assertEquals(BEST + 0.01, answer.optimum().design()[0], 0.01);
    }

    @Test
    void runsAndChecksLieNearTheLimitStateAndApart() {
        for (Matrix runs : List.of(
                ACQUISITION.next(3, Matrix.zeros(0, 3), 0, 0, (run, design) -> Optional.empty()),
                ACQUISITION.checks(new double[] {BEST}, 0, 3))) {
            assertArrayEquals(Vectors.filled(3, BEST), runs.column(0), 0.05);
            assertArrayEquals(Vectors.filled(3, BEST), runs.times(new double[] {0, 1, 1}), 0.3);
            assertEquals(3, Vectors.distinct(runs.column(1)).length);
        }
    }

    @Test
    void nothingIsMetThatRestsOnAnOutputWhichCannotBePredicted() {
        Simulation wild = Models.of(MODEL.space(), MODEL.random(), "g", "sin(900 * u * v + 700 * a)");
        EmulatorSurrogate surrogate = new EmulatorSurrogate(
                Runs.of(wild, Models.runs(wild, 120), List.of("g")),
                Models.emulator(wild, 120, Map.of()),
                Assumptions.NONE,
                new double[0]);
        Optimum found = SurrogateSearch.run(
                        surrogate,
                        wild.space(),
                        Goal.minimize("a", "P(g <= 20) >= 0.99", "a >= 1"),
                        new SearchSettings(2, 0.95, 1, 1),
                        Fanout.LOCAL,
                        Journal.silent())
                .optimum();
        assertEquals(
                List.of(Optimum.Status.UNDECIDED, Optimum.Status.MET),
                found.constraints().stream().map(Optimum.Verdict::status).toList());
    }
}
