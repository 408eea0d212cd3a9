package dev.plumb.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import org.junit.jupiter.api.Test;

class SurrogateSearchTest {
    private static Optimum best(Runs runs, DesignSpace space, Goal goal, Estimator estimator, Journal journal) {
        Surrogate surrogate = Fit.learn(runs, FitSettings.of(estimator, 1), Fanout.LOCAL, journal)
                .surrogate();
        return SurrogateSearch.run(surrogate, space, goal, new SearchSettings(15, 0.95, 1), Fanout.LOCAL, journal)
                .optimum();
    }

    private static Runs bowl(DesignSpace space) {
        return Tables.of(space, List.of("y"), 250, 1, (x, random) ->
                new double[] {Math.pow(x[0] - 0.3, 2) + Math.pow(x[1] - 0.6, 2) + 0.01 * Tables.normal(random)});
    }

    @Test
    void aConstraintOnADesignVariableIsMetExactly() {
        Optimum optimum = best(
                bowl(Tables.unitBox(2)),
                Tables.unitBox(2),
                Goal.minimize("y", "x1 >= 0.55"),
                Estimator.MANIFOLD,
                Journal.silent());
        assertEquals(0.55, optimum.design()[0], 1e-9);
        assertEquals(0.6, optimum.design()[1], 0.12);
        assertTrue(optimum.feasible());
    }

    @Test
    void theSearchStaysNearTheRuns() {
        Optimum optimum = best(
                bowl(Tables.unitBox(2)),
                DesignSpace.box(new double[] {0, 0}, new double[] {5, 1}),
                Goal.maximize("x1", "y <= 10"),
                Estimator.MANIFOLD,
                Journal.silent());
        assertEquals(1.1, optimum.design()[0], 0.15);
    }

    @Test
    void boundsFarFromEveryRunGiveAWarning() {
        Journal journal = Journal.silent();
        best(
                bowl(Tables.unitBox(2)),
                DesignSpace.box(new double[] {4, 0}, new double[] {5, 1}),
                Goal.minimize("y"),
                Estimator.MANIFOLD,
                journal);
        assertTrue(journal.warnings().stream().anyMatch(warning -> warning.contains("extrapolation")));
    }

    @Test
    void thePapersSamplerIsReportedToShrink() {
        Journal journal = Journal.silent();
        Runs runs = Tables.ripple(100, 1);
        best(runs, runs.space(), Goal.minimize("q"), Estimator.PAPER, journal);
        assertTrue(journal.warnings().stream().anyMatch(warning -> warning.contains("shrunk")));
    }
}
