package dev.plumb.surrogate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.gp.regression.GpPosterior;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResidualSurrogateTest {
    private static final Matrix MIDDLE = Matrix.ofRow(0.5);

    private static Fit fit(Runs runs, Journal journal) {
        return Fit.learn(runs, FitSettings.of(Estimator.AUTO, 1), Fanout.LOCAL, journal);
    }

    private static Surrogate learn(List<String> responses, int rows, Tables.Simulator simulator) {
        return Fit.unvalidated(
                Tables.of(Tables.unitBox(1), responses, rows, 1, simulator),
                FitSettings.of(Estimator.RESIDUAL, 1),
                Fanout.LOCAL,
                Journal.silent());
    }

    private static double at(Surrogate surrogate, String statistic, Matrix design) {
        return surrogate
                .figures(design, List.of(Statistic.parse(statistic)), Fanout.LOCAL)
                .get(0)
                .value()[0];
    }

    @Test
    void recoversTheStatisticsOfSkewedNoise() {
        Surrogate surrogate =
                learn(List.of("y"), 1500, (x, random) -> new double[] {2 * x[0] - Math.log(random.nextDouble())});
        assertEquals(2, at(surrogate, "y", MIDDLE), 0.08);
        assertEquals(1, at(surrogate, "sd(y)", MIDDLE), 0.12);
        assertEquals(1 + Math.log(10), at(surrogate, "quantile(y, 0.9)", MIDDLE), 0.2);
        assertEquals(2 + Math.log(10), at(surrogate, "cvar(y, 0.9)", MIDDLE), 0.35);
        assertEquals(Math.exp(-1), at(surrogate, "P(y >= 2)", MIDDLE), 0.04);
    }

    @Test
    void followsNoiseThatGrowsWithTheDesign() {
        Surrogate surrogate =
                learn(List.of("y"), 600, (x, random) -> new double[] {Math.exp(2 * x[0]) * Tables.normal(random)});
        assertEquals(1, at(surrogate, "sd(y)", Matrix.ofRow(0.1)) / Math.exp(0.2), 0.2);
        assertEquals(1, at(surrogate, "sd(y)", Matrix.ofRow(0.9)) / Math.exp(1.8), 0.2);
    }

    @Test
    void jointEventsFollowTheDependenceOfTheNoise() {
        Surrogate surrogate = learn(List.of("u", "v"), 1200, (x, random) -> {
            double first = Tables.normal(random);
            return new double[] {x[0] + first, x[0] + 0.5 * first + Math.sqrt(0.75) * Tables.normal(random)};
        });
        assertEquals(1 / 3.0, at(surrogate, "P(u <= 0.5 and v <= 0.5)", MIDDLE), 0.04);
        assertEquals(5 / 6.0, at(surrogate, "P(u <= 0.5 or v >= 0.5)", MIDDLE), 0.04);
    }

    @Test
    void interpolatesAResponseWithNoNoise() {
        Surrogate surrogate = learn(List.of("y"), 40, (x, random) -> new double[] {Math.sin(5 * x[0])});
        assertEquals(Math.sin(2.5), at(surrogate, "y", MIDDLE), 1e-3);
        assertEquals(0, at(surrogate, "sd(y)", MIDDLE), 1e-3);
    }

    @Test
    void repeatedDesignsGiveTheMeanOfTheirRuns() {
        Runs runs = Tables.of(DesignSpace.of(Variable.oneOf("x1", 0, 0.5, 1)), List.of("y"), 300, 1, (x, random) ->
                new double[] {x[0] * (1 - x[0]) + 0.05 * Tables.normal(random)});
        assertEquals(0.25, at(fit(runs, Journal.silent()).surrogate(), "y", MIDDLE), 0.015);
    }

    @Test
    void pastTheExactLimitEveryRowStillCounts() {
        Surrogate surrogate =
                learn(List.of("y"), 6000, (x, random) -> new double[] {Math.sin(4 * x[0]) + Tables.normal(random)});
        Figures mean = surrogate
                .figures(MIDDLE, List.of(Statistic.mean("y")), Fanout.LOCAL)
                .get(0);
        assertEquals(Math.sin(2), mean.value()[0], 0.08);
        // A curve with three or more free parameters, from 2,000 rows, has a variance of at least 3 / 2000 on average.
        GpPosterior location = ((ResidualSurrogate) surrogate)
                .models()
                .get(0)
                .forms()
                .get(0)
                .location()
                .members()
                .get(0);
        assertTrue(Vectors.mean(location.at(location.centres()).variance()) < 3.0 / 2000 * location.scale());
    }

    @Test
    void saysSoWhenNothingBeatsAConstant() {
        Journal journal = Journal.silent();
        Fit fit = fit(
                Tables.of(Tables.unitBox(2), List.of("y"), 100, 1, (x, random) -> new double[] {Tables.normal(random)}),
                journal);
        assertEquals(
                List.of("constant", "manifold", "residual"),
                fit.validations().stream().map(Validation::candidate).toList());
        assertTrue(journal.warnings().get(0).contains("better than a constant"));
    }
}
