package dev.plumb.surrogate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Tables;
import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.ManifoldSettings;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import dev.plumb.problem.Variable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AssumptionsTest {
    private static final FitSettings USUAL =
            new FitSettings(Estimator.RESIDUAL, ManifoldSettings.DEFAULT, ChainSettings.DEFAULT.withCount(20), 1);
    private static final Matrix LINE = Matrix.of(41, 1, (i, k) -> i / 40.0);

    private static Runs runs(String name, int rows, Tables.Simulator simulator) {
        return Tables.of(Tables.unitBox(1), List.of(name), rows, 1, simulator);
    }

    private static Figures figures(Runs runs, FitSettings settings, Statistic statistic, Matrix designs) {
        return Fit.unvalidated(runs, settings, Fanout.LOCAL, Journal.silent())
                .figures(designs, List.of(statistic), Fanout.LOCAL)
                .get(0);
    }

    @Test
    void aCountAndAPercentageStayInTheirRanges() {
        Runs runs = runs("yield", 80, (x, random) ->
                new double[] {Vectors.clamp(200 * x[0] - 50 + 10 * Tables.normal(random), 0, 100)});
        Surrogate surrogate = Fit.unvalidated(runs, USUAL, Fanout.LOCAL, Journal.silent());
        for (Figures figures : surrogate.figures(
                LINE,
                Stream.of("yield", "quantile(yield, 0.05)", "quantile(yield, 0.95)", "cvar(yield, 0.9)", "sd(yield)")
                        .map(Statistic::parse)
                        .toList(),
                Fanout.LOCAL)) {
            for (int i = 0; i < LINE.rows(); i++) {
                assertTrue(figures.bound(i, -Normal.Z95) >= 0 && figures.bound(i, Normal.Z95) <= 100);
            }
        }
    }

    @Test
    void aResponseThatIsPositiveByChanceMayStillBePredictedNegative() {
        Runs runs = runs("margin", 30, (x, random) -> new double[] {3 - 2 * x[0] + 0.01 * Tables.normal(random)});
        Figures beyond = figures(runs, USUAL, Statistic.mean("margin"), Matrix.ofRow(2));
        assertTrue(beyond.value()[0] < 0 && beyond.bound(0, -Normal.Z95) < -1 && -1 < beyond.bound(0, Normal.Z95));
        assertEquals(
                0,
                figures(
                                runs,
                                USUAL.with(new Assumptions(false, Map.of("margin", ValueRange.given(0, 5)))),
                                Statistic.mean("margin"),
                                Matrix.ofRow(2))
                        .bound(0, -Normal.Z95));
    }

    /** The median of a half-normal is 0.6745 standard deviations. */
    @Test
    void anEstimateAtAnEndMovesToTheMedianOfItsCutOffNormal() {
        ValueRange range = ValueRange.given(0, 100);
        assertEquals(2 * 0.67449, range.inside(0, 2), 1e-4);
        assertEquals(100 - 2 * 0.67449, range.inside(100, 2), 1e-4);
        assertEquals(50, range.inside(50, 2));
        assertTrue(range.inside(-100, 2) > 0 && range.inside(-100, 2) < range.inside(-50, 2));
    }

    @Test
    void exactRunsArePassedThroughHoweverRough() {
        Runs runs = runs("y", 40, (x, random) -> new double[] {Math.sin(300 * x[0])});
        Figures atRuns = figures(runs, USUAL.withoutNoise(), Statistic.mean("y"), runs.designs());
        assertArrayEquals(runs.values().data(), atRuns.value());
        assertArrayEquals(new double[40], atRuns.error());
        Matrix beside = Matrix.of(40, 1, (i, k) -> runs.designs().get(i, 0) + 1e-9);
        assertArrayEquals(
                runs.values().data(),
                figures(runs, USUAL.withoutNoise(), Statistic.mean("y"), beside).value(),
                0.01);
    }

    @Test
    void runsThatDisagreeAreNotExact() {
        Runs runs = Tables.of(DesignSpace.of(Variable.oneOf("x1", 1, 2)), List.of("y"), 12, 1, (x, random) ->
                new double[] {random.nextDouble()});
        assertTrue(assertThrows(
                        InputException.class,
                        () -> Fit.learn(runs, USUAL.withoutNoise(), Fanout.LOCAL, Journal.silent()))
                .getMessage()
                .startsWith("noise is none, but two runs at x1 = "));
    }
}
