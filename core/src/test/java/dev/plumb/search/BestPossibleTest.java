package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.Tables;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.List;
import org.junit.jupiter.api.Test;

class BestPossibleTest {
    private static SurrogateSearch learn(int budget, String formula) {
        Simulation simulation = Models.of(Tables.unitBox(3), RandomInputs.NONE, "y", formula);
        return LearningLoop.of(budget, simulation, false)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        Goal.minimize("y"),
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(2, 0.95, 1, 1),
                        Fanout.LOCAL,
                        Journal.silent())
                .search();
    }

    @Test
    void aPlaneLeavesNothingToGain() {
        BestPossible possible = learn(14, "5 + x1 + 2 * x2 - x3").bestPossible();
        assertEquals(4, possible.value(), 1e-3);
        assertFalse(possible.notable());
    }

    /** Each wave reaches -1, so the least is 7. */
    @Test
    void fourteenRunsOfThreeWavesAdmitThatMuchMayBeLeft() {
        SurrogateSearch search = learn(14, "10 + sin(9 * x1) + sin(11 * x2) + sin(13 * x3)");
        assertTrue(search.bestPossible().notable());
        assertTrue(search.bestPossible().value() < search.optimum().objective().lower());
    }

    @Test
    void theAdviceGivesTheGainAsAShare() {
        Optimum answer = new Optimum(new double[0], new Estimate(80, 79, 81), List.of());
        assertEquals(
                "The search is unfinished: more runs might bring life as high as 100, a gain of 25%.",
                BestPossible.of(Goal.maximize("life"), answer, 100)
                        .advice(Goal.maximize("life"), answer)
                        .orElseThrow());
        assertEquals(new BestPossible(81, false), BestPossible.of(Goal.maximize("life"), answer, 80.5));
    }
}
