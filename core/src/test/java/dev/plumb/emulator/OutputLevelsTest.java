package dev.plumb.emulator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.Tables;
import dev.plumb.analysis.InputLaw;
import dev.plumb.analysis.LearntAnalysis;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Relation;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import dev.plumb.problem.Variable;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutputLevelsTest {
    private static final double NO_END = Double.POSITIVE_INFINITY;

    /** The chance that 1.5 - u is not positive, for a standard normal u. */
    private static final double TAIL = 0.066807;

    @Test
    void tiesSuggestAClipAStepOrTwoValues() {
        assertFalse(OutputLevels.suggestedBy(new double[] {1, 2, 3, 4.5}).any());
        assertEquals(
                new OutputLevels(new ValueRange(0, ValueRange.UNLIMITED, 0, 0), 0, 0),
                OutputLevels.suggestedBy(new double[] {0, 0, 0.37, 1.2, 2.91}));
        assertEquals(
                0.7,
                OutputLevels.suggestedBy(new double[] {0.1, 0.2, 0.2, 0.3, 0.7}).of(0.72));
        assertEquals(
                ValueRange.UNLIMITED,
                OutputLevels.suggestedBy(new double[] {0, 0, 0, 0.3}).range().most());
        assertEquals(
                new OutputLevels(new ValueRange(2, 5, 0, 0), 2, 3),
                OutputLevels.suggestedBy(new double[] {5, 2, 5, 2}));
    }

    @Property(tries = 300, seed = "1")
    void aComparisonHoldsJustWhereTheSmoothFunctionIsInItsStretch(
            @ForAll Relation relation, @ForAll @IntRange(min = -8, max = 12) int halves, @ForAll boolean stepped) {
        OutputLevels levels = new OutputLevels(ValueRange.given(-2, 4), 0, stepped ? 2 : 0);
        OutputLevels.Stretch stretch =
                levels.where(relation, halves / 2.0).orElse(new OutputLevels.Stretch(NO_END, NO_END));
        for (double smooth = -6.13; smooth < 8; smooth += 0.25) {
            assertEquals(
                    relation.holds(levels.of(smooth), halves / 2.0),
                    smooth > stretch.lower() && smooth < stretch.upper());
        }
    }

    @Test
    void aBlurredPassIsItsChance() {
        assertEquals(0.841345, new OutputLevels(ValueRange.given(0, 1), 0, 1).blurred(0.7, 0.2), 1e-6);
    }

    /** A pass says little, but its interval must be under half as wide as the 0.18 that 40 plain draws would leave. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max(0, 1.5 - u)|y > 0|0.002",
                "max(0, u - 1.5)|y == 0|0.002",
                "floor(1.5 - u)|y >= 0|0.03",
                "if(u <= 1.5, 1, 0)|y > 0|0.09",
                "if(u <= 1.5, 1, 0)|y >= 1|0.09"
            })
    void anEventOfARoughOutputHoldsItsTrueChance(String formula, String event, double width) {
        Simulation simulation =
                Models.of(DesignSpace.of(Variable.between("d", 0, 0)), Models.normals("u", "v"), "y", formula);
        Estimate failure = LearntAnalysis.run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        InputLaw.at(InputSpace.of(simulation), new double[1]),
                        List.of(Requirement.parse(event, name -> false)),
                        List.of("y"),
                        40,
                        1,
                        Fanout.LOCAL,
                        Journal.silent())
                .analysis()
                .events()
                .get(0)
                .failure();
        assertTrue(
                failure.lower() <= TAIL && TAIL <= failure.upper() && failure.upper() - failure.lower() < width,
                failure.toString());
    }

    @Test
    void anOutputThatIsAlwaysZeroIsNeverAboveZero() {
        Emulator emulator = Models.emulator(
                Models.of(Tables.unitBox(1), Models.normals("u"), "gap", "max(0, x1 - 20 - u)"), 12, Map.of());
        assertEquals(
                0,
                new EmulatedFigures(
                                emulator,
                                FailureModel.NONE,
                                List.of(Statistic.parse("P(gap > 0)")),
                                new int[] {1},
                                256,
                                2,
                                Normal.Z95,
                                1)
                        .at(new double[] {1}, Fanout.LOCAL)
                        .get(0)
                        .estimate());
    }

    /** The count is 2 beyond u = 3, with the chance 0.00135, and no run has shown that. */
    @Test
    void aLevelThatNoRunHasShownIsNotRuledOut() {
        Emulator emulator = Models.emulator(
                Models.of(Tables.unitBox(1), Models.normals("u"), "n", "max(0, 1 + floor(u / 3))"), 20, Map.of());
        Estimate chance = new EmulatedFigures(
                        emulator,
                        FailureModel.NONE,
                        List.of(Statistic.parse("P(n >= 2)")),
                        new int[] {1},
                        256,
                        2,
                        Normal.Z95,
                        1)
                .at(new double[] {0.5}, Fanout.LOCAL)
                .get(0);
        assertTrue(chance.estimate() == 0 && chance.upper() > 0.00135, chance.toString());
    }

    /** Runs at one design share its cost, which is no clip: the cost goes on falling beyond that design. */
    @Test
    void tiesFromARepeatedDesignAreNoClip() {
        InputSpace space = new InputSpace(Tables.unitBox(1), Models.normals("u"), 0);
        Matrix inputs = Matrix.of(14, 2, (i, k) -> k == 0 ? 0.3 + 0.07 * Math.max(0, i - 4) : Math.sin(i));
        Emulator emulator = new EmulatorFitter(space, List.of("cost"), Map.of(), EmulatorPolicy.DEFAULT)
                .fit(
                        inputs,
                        Matrix.of(14, 1, (i, k) -> inputs.get(i, 0) + 0.1 * Math.sin(9 * inputs.get(i, 0))),
                        false,
                        Fanout.LOCAL);
        assertFalse(emulator.levels("cost").any());
    }
}
