package dev.plumb.search.goal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.Variable;
import dev.plumb.search.Rank;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** With y = x1 + 0.5 u, where u is standard normal, every source must give the same closed forms. */
class GoalEvaluatorTest {
    private static final Simulation MODEL =
            Models.of(DesignSpace.of(Variable.between("x1", 0, 4)), Models.normals("u"), "y", "x1 + 0.5 * u");
    private static final Tradeoff GOAL = Tradeoff.of(Goal.minimize("y", "P(y >= 0) >= 0.9", "quantile(y, 0.9) <= 3"));
    private static final Emulator EMULATOR = Models.emulator(MODEL, 20, Map.of());

    private static EmulatorEvaluator emulated(Tradeoff tradeoff) {
        return EmulatorEvaluator.of(EMULATOR, FailureModel.NONE, tradeoff, EvaluationPolicy.OPTIMUM, 1, Fanout.LOCAL);
    }

    private static Ranking ranking(GoalEvaluator evaluator) {
        return Ranking.of(evaluator, MODEL.space(), evaluator.at(MODEL.space().grid(9), 1), 0.95);
    }

    static Stream<Arguments> sources() {
        Runs table = Runs.of(MODEL, Models.runs(MODEL, 250), List.of("y"));
        return Stream.of(
                Arguments.of(emulated(GOAL), 0.003),
                Arguments.of(ModelEvaluator.of(MODEL, GOAL, 1024, 100_000, 1, Fanout.LOCAL), 0.01),
                Arguments.of(
                        SurrogateEvaluator.of(
                                Fit.unvalidated(
                                        table, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, Journal.silent()),
                                FailureModel.NONE,
                                GOAL,
                                List.of(),
                                Fanout.LOCAL),
                        0.12));
    }

    /** At x1 = 1 the chance is Φ(2), and the quantile 1 + 0.5 × 1.2816. At 0.2 the chance is Φ(0.4). */
    @ParameterizedTest
    @MethodSource("sources")
    void everySourceGivesTheSameFiguresVerdictsAndOrder(GoalEvaluator source, double tolerance) {
        GoalEvaluator evaluator = source.focusedOn(List.of(new double[] {1}), true);
        Ranking ranking = ranking(evaluator);
        List<Measurement> measured = evaluator.measure(Matrix.ofColumn(1, 0.2), ranking);
        assertArrayEquals(
                new double[] {1, 0.97725, 1.6408},
                measured.get(0).figures().stream()
                        .mapToDouble(Estimate::estimate)
                        .toArray(),
                tolerance);
        assertEquals(
                List.of(Optimum.Status.MET, Optimum.Status.VIOLATED),
                measured.stream()
                        .map(one -> one.optimum().constraints().get(0).status())
                        .toList());
        // Two are feasible, and one misses the quantile by a little. The last is far from its chance.
        assertArrayEquals(
                new int[] {2, 3, 0, 1},
                Rank.order(evaluator.at(Matrix.ofColumn(2.5, 0, 1, 2), 1).stream()
                        .map(ranking::rank)
                        .toList()));
    }

    /** The margin's 10% quantile is x1 - 0.64, so half the chance moves the edge to its 5% quantile, 0.82. */
    @Test
    void aTighterChanceMovesItsEdgeAndATighterBoundAddsToItsExcess() {
        GoalEvaluator evaluator = emulated(GOAL).focusedOn(List.of(new double[] {1}), true);
        Evaluation loose = evaluator.at(new double[] {0.6408}, 0);
        Evaluation tight = evaluator.tightened(new double[] {0, 0.5, 0.25}).at(new double[] {0.8224}, 0);
        assertArrayEquals(new double[] {0, 0}, new double[] {loose.moved(1, 0), tight.moved(1, 0)}, 0.002);
        assertEquals(0.8224 + 0.6408 - 3 + 0.25, tight.moved(2, 0), 0.003);
    }

    /** The least x1 is 0.5 × 3.0902. The search believes that runs fail 1.3 times too seldom. */
    @Test
    void aSearchThatFlattersItsDesignIsTightenedUntilAMeasurementAgrees() {
        GoalEvaluator evaluator = emulated(Tradeoff.of(Goal.minimize("x1", "P(y >= 0) >= 0.999")))
                .focusedOn(List.of(new double[] {1.5}), false);
        List<Double> tried = new ArrayList<>();
        Measurement found = new Tightening(evaluator, ranking(evaluator), EvaluationPolicy.OPTIMUM)
                .run(
                        tightening -> {
                            tried.add(-0.5 * Normal.quantile(1.3e-3 * tightening[1]));
                            return List.of(new Evaluation(
                                    new double[] {tried.get(tried.size() - 1)},
                                    List.of(Estimate.exact(0), Estimate.exact(0)),
                                    1,
                                    0,
                                    1));
                        },
                        5)
                .get(0);
        assertTrue(tried.get(0) < 1.5451 && found.feasible());
        assertEquals(1.5451 + 0.003, found.optimum().design()[0], 0.003);
    }
}
