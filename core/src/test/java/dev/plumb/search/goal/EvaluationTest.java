package dev.plumb.search.goal;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.Models;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.Variable;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluationTest {

    @ParameterizedTest
    @ValueSource(ints = {-1, 1})
    void aSkewedFigureIsPlacedOnItsLogScale(int side) {
        DoubleUnaryOperator value = z -> 7 + side * 3 * Math.exp(side * 0.8 * z);
        Evaluation skewed = new Evaluation(
                new double[0],
                List.of(new Estimate(value.applyAsDouble(0), value.applyAsDouble(-2), value.applyAsDouble(2))),
                2,
                0,
                1);
        Evaluation.Place place = skewed.place(0, value.applyAsDouble(-3));
        assertEquals(-3, place.errors(), 1e-9);
        assertEquals(0.8 * Math.abs(value.applyAsDouble(-3) - 7), place.error(), 1e-9);
        assertEquals(-side * Double.POSITIVE_INFINITY, skewed.place(0, 7 - side).errors());
    }

    @Test
    void slopesFromFewDrawsAreThoseOfTheQuantile() {
        // The 99% quantile of u / a - b is 2.3263 / a - b.
        Simulation model = Models.of(
                DesignSpace.of(Variable.between("a", 1, 3), Variable.between("b", 0, 2)),
                Models.normals("u"),
                "g",
                "b - u / a");
        GoalEvaluator evaluator = EmulatorEvaluator.of(
                        Models.emulator(model, 60, Map.of()),
                        FailureModel.NONE,
                        Tradeoff.of(Goal.minimize("a + b", "quantile(g, 0.01) >= 0")),
                        EvaluationPolicy.OPTIMUM,
                        1,
                        Fanout.LOCAL)
                .focusedOn(List.of(new double[] {2, 1}), false);
        List<Evaluation> near = evaluator.nearby(new Matrix(3, 2, new double[] {2, 1, 2.001, 1, 2, 1.001}), 0);
        assertEquals(-2.3263 / 4, (near.get(1).moved(1, 0) - near.get(0).moved(1, 0)) / 0.001, 0.03);
        assertEquals(-1, (near.get(2).moved(1, 0) - near.get(0).moved(1, 0)) / 0.001, 0.03);
    }
}
