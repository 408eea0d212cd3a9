package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.Tables;
import dev.plumb.pareto.DirectFront;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.Variable;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A box of sides x and y must have the area 2, in bounds so wide that 0.1% of the area's spread is a fifth of that. */
class EqualityTest {
    private static final DesignSpace WIDE = DesignSpace.of(Variable.between("x", 0, 40), Variable.between("y", 0, 40));
    private static final Simulation BOX =
            Models.of(WIDE, RandomInputs.NONE, "fence", "x + 2 * y", "area", "x * y", "long", "-x");
    private static final Goal GOAL = Goal.minimize("fence", "area == 2");

    private static double area(Optimum optimum) {
        return optimum.design()[0] * optimum.design()[1];
    }

    /** The shortest fence is 4, at (2, 1). */
    @Test
    void anEmulatorEndsOnTheEquality() {
        Optimum optimum = LearningLoop.of(24, BOX, false)
                .run(
                        Campaign.of(BOX, Fanout.LOCAL),
                        GOAL,
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(2, 0.95, 1, 1),
                        Fanout.LOCAL,
                        Journal.silent())
                .optimum();
        assertTrue(optimum.feasible());
        assertEquals(2, area(optimum), 0.004);
        assertEquals(4, optimum.objective().estimate(), 0.02);
    }

    @Test
    void aTablesAnswerIsPredictedOnTheEquality() {
        Runs runs = Tables.of(Tables.unitBox(2), List.of("sum"), 40, 1, (x, random) ->
                new double[] {x[0] + x[1] + 0.001 * Tables.normal(random)});
        Optimum.Verdict verdict = SurrogateSearch.run(
                        Fit.unvalidated(runs, FitSettings.of(Estimator.RESIDUAL, 1), Fanout.LOCAL, Journal.silent()),
                        runs.space(),
                        Goal.minimize("(x1 - 0.2)^2 + (x2 - 0.2)^2", "sum == 1"),
                        new SearchSettings(10, 0.95, 1),
                        Fanout.LOCAL,
                        Journal.silent())
                .optimum()
                .constraints()
                .get(0);
        assertEquals(1, verdict.value().estimate(), 0.01 * verdict.tolerance());
        assertEquals(Optimum.Status.MET, verdict.status());
    }

    @Test
    void everyPointOfAFrontLiesOnTheEquality() {
        DirectFront found = DirectFront.find(
                BOX,
                new Tradeoff(List.of(GOAL, Goal.minimize("long", "area == 2"))),
                10,
                new DirectFront.Settings(2, 0.95, 5000, 1),
                Fanout.LOCAL,
                Journal.silent());
        found.front().points().forEach(point -> assertEquals(2, area(point.optimum()), 0.004));
        assertTrue(found.front().points().size() > 5 && found.evaluations() <= 5000);
    }

    @Test
    void metNeverStandsBesideAnIntervalThatClearlyMisses() {
        Constraint zero = Constraint.parse("excess == 0");
        assertEquals(
                Optimum.Status.UNDECIDED, ConstraintChecks.status(zero, new Estimate(-6.98, -7.58, -6.37), 7, 0.95));
        assertEquals(Optimum.Status.MET, ConstraintChecks.status(zero, new Estimate(-0.5, -1.1, 0.1), 7, 0.95));
    }
}
