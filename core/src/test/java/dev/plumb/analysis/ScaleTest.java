package dev.plumb.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.emulator.InputSpace;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither an output's origin nor its unit may matter. */
class ScaleTest {
    private static Simulation model(double origin, double unit) {
        return Models.of(
                DesignSpace.of(Variable.between("d", 0, 9)),
                Models.normals("a", "b", "c"),
                "y",
                origin + " + " + unit + " * (d + 3 * a + 2 * b + c)");
    }

    /** The indices are 9, 4 and 1 over 14, and the sd is √14. */
    @ParameterizedTest
    @CsvSource({"1e9, 1, true", "0, 1e300, true", "0, 1e-300, true", "0, 1e300, false", "0, 1e-300, false"})
    void anAnalysisKeepsItsIndices(double origin, double unit, boolean emulated) {
        Simulation simulation = model(origin, unit);
        InputLaw law = InputLaw.at(InputSpace.of(simulation), new double[] {1});
        OutputSummary output = (emulated
                        ? LearntAnalysis.run(
                                        Campaign.of(simulation, Fanout.LOCAL),
                                        law,
                                        List.of(),
                                        List.of("y"),
                                        14,
                                        1,
                                        Fanout.LOCAL,
                                        Journal.silent())
                                .analysis()
                        : new DirectAnalysis()
                                .run(
                                        simulation,
                                        law,
                                        List.of(),
                                        List.of("y"),
                                        100_000,
                                        1,
                                        Fanout.LOCAL,
                                        Journal.silent()))
                .outputs()
                .get(0);
        assertEquals(1, (output.mean().estimate() - origin) / unit, 0.02);
        assertEquals(Math.sqrt(14), output.sd().estimate() / unit, 0.02);
        assertArrayEquals(
                new double[] {9 / 14.0, 4 / 14.0, 1 / 14.0},
                output.shares().stream()
                        .mapToDouble(share -> share.first().estimate())
                        .toArray(),
                0.01);
        output.shares()
                .forEach(share ->
                        assertTrue(share.first().estimate() <= share.total().estimate()));
    }

    /** The least d is 1.2816 √14, which is also the mean there. The margin for the error of the draws may add 2%. */
    @ParameterizedTest
    @ValueSource(doubles = {1e300, 1e-300})
    void anOptimumKeepsItsDesign(double unit) {
        Simulation simulation = model(0, unit);
        Optimum optimum = LearningLoop.of(18, simulation, false)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        Goal.minimize("y", "P(y >= 0) >= 0.9"),
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(2, 0.95, 1, 1),
                        Fanout.LOCAL,
                        Journal.silent())
                .optimum();
        assertTrue(optimum.feasible());
        assertEquals(1.01, optimum.design()[0] / 4.795, 0.01);
        assertEquals(optimum.design()[0], optimum.objective().upper() / unit, 0.01);
    }
}
