package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.Tables;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.goal.SurrogateEvaluator;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import org.junit.jupiter.api.Test;

class SurveyorTest {
    private static final double USUAL_ERROR = 0.1;
    private static final Runs RUNS = Tables.of(
            Tables.unitBox(1), List.of("y"), 30, 1, (x, random) -> new double[] {x[0] + 0.1 * Tables.normal(random)});
    private static final Surrogate SURROGATE = Fit.learn(
                    RUNS, FitSettings.of(Estimator.MANIFOLD, 1), Fanout.LOCAL, Journal.silent())
            .surrogate();

    /** The cost of a design that is predicted at 2 with this standard error. */
    private static double cost(Goal goal, double confidence, double error) {
        Surveyor surveyor = new Surveyor(
                SurrogateEvaluator.of(SURROGATE, FailureModel.NONE, Tradeoff.of(goal), List.of(), Fanout.LOCAL),
                RUNS.space(),
                FailureModel.NONE.limits(1),
                confidence,
                USUAL_ERROR);
        Survey survey = new Survey(
                Matrix.ofRow(new double[] {0.5}),
                List.of(new Figures(new double[] {2}, new double[] {error}, false)),
                new double[] {0},
                List.of());
        return surveyor.ranking().rank(surveyor.evaluations(survey).get(0)).cost();
    }

    @Test
    void aSlightlyLessCertainDesignPaysNothing() {
        assertEquals(2, cost(Goal.minimize("y"), 0.95, 1.1 * USUAL_ERROR), 1e-12);
    }

    @Test
    void aClearlyLessCertainDesignPaysOneStandardErrorForOne() {
        for (Goal goal : List.of(Goal.minimize("y"), Goal.maximize("y"))) {
            assertEquals(0.2, cost(goal, 0.95, 0.5) - cost(goal, 0.95, 0.3), 1e-12);
        }
    }

    @Test
    void aConfidenceOfOneHalfPicksTheBestPrediction() {
        assertEquals(2, cost(Goal.minimize("y"), 0.5, 0.5), 1e-12);
    }
}
