package dev.plumb.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import dev.plumb.problem.Variable;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmulatorTest {
    private static final DesignSpace SPACE = DesignSpace.of(Variable.between("a", 1, 3));
    private static final double[] TWO = {2};

    /** At a = 2, y is lognormal with the median 2 and the log's sd 0.3, and z is normal with mean 2 and sd 0.5. */
    private static final Simulation MODEL =
            Models.of(SPACE, Models.normals("u", "v"), "y", "a * exp(0.3 * u)", "z", "a + 0.5 * v");

    private static final Emulator EMULATOR = Models.emulator(MODEL, 30, Map.of());

    private static Estimate figure(Emulator emulator, String statistic) {
        Statistic parsed = Statistic.parse(statistic);
        return new EmulatedFigures(emulator, FailureModel.NONE, List.of(parsed), new int[] {1}, 4096, 4, Normal.Z95, 1)
                .at(TWO, Fanout.LOCAL)
                .get(0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "y|2.09206",
                "sd(y)|0.64201",
                "quantile(y, 0.9999)|6.1034",
                "cvar(z, 0.01)|0.66739",
                "P(z < 0)|3.1671e-5",
                "P(y > 2 and z > 3)|0.011375",
                "P(y > 2 or z > 2)|0.75",
                "mean(y * z)|4.18411"
            })
    void eachStatisticMatchesItsClosedForm(String statistic, double truth) {
        assertEquals(1, figure(EMULATOR, statistic).estimate() / truth, 0.02);
    }

    /** The mean of min(z, 2) is 2 - 0.5 / √(2π). */
    @Test
    void aRangeHoldsInEveryStatistic() {
        Emulator capped = new Emulator(
                EMULATOR.space(),
                List.of(EMULATOR.outputs().get(1).within(ValueRange.given(-ValueRange.UNLIMITED, 2))),
                30);
        assertEquals(1.80053, figure(capped, "z").estimate(), 0.002);
        assertEquals(2, figure(capped, "quantile(z, 0.9)").upper(), 1e-12);
        assertEquals(0, figure(capped, "P(z > 2)").estimate());
        assertEquals(0.5, figure(capped, "P(z >= 2)").estimate(), 0.005);
    }

    @Test
    void aPendingRunRemovesTheDoubtThereAndMovesNoPrediction() {
        Emulator wavy =
                Models.emulator(Models.of(SPACE, Models.normals("u"), "y", "sin(3 * a) * cos(u)"), 25, Map.of());
        Matrix far = Matrix.ofRow(2, 4);
        GaussianProcess.Prediction before = wavy.outputs().get(0).at(far);
        GaussianProcess.Prediction after =
                wavy.withPending(far).outputs().get(0).at(far);
        assertEquals(before.mean()[0], after.mean()[0], 1e-9);
        assertTrue(after.variance()[0] < 0.01 * before.variance()[0]);
    }

    /** The misses are 0.1, 0.2 and 0.3: Student's interval of their mean is 0.2 ± 4.3027 × 0.1 / √3. */
    @Test
    void freshRunsCorrectItByTheirMeanMiss() {
        Emulator plane = Models.emulator(Models.of(SPACE, Models.normals("v"), "z", "a + 0.5 * v"), 15, Map.of());
        Estimate mean =
                figure(plane.corrected(Matrix.of(3, 2, (i, k) -> k == 0 ? 2 : 0), Matrix.ofColumn(2.1, 2.2, 2.3)), "z");
        assertArrayEquals(new double[] {2.2, 2.4484}, new double[] {mean.estimate(), mean.upper()}, 1e-3);
    }

    /** An exponential tail is carried on exactly: below 0 with the chance exp(-9), though only 200 rows were measured. */
    @Test
    void aMeasuredTailGoesOnAsAnExponential() {
        MeasuredTail tail = new MeasuredTail(
                Vectors.of(100_000, j -> 9 + Math.log((j + 0.5) / 100_000)), Vectors.filled(100_000, 1e-5), 200);
        assertEquals(0, tail.quantile(Math.exp(-9), 0), 0.01);
        assertTrue(tail.quantile(Math.exp(-9), -2) < -2);
    }

    @Test
    void theRadiusOfARunIsInStandardNormals() {
        InputSpace space = new InputSpace(
                SPACE,
                RandomInputs.builder()
                        .add("load", Distribution.normal(10, 2))
                        .add("wind", Distribution.uniform(0, 1))
                        .build(),
                0);
        assertEquals(5, space.radius(new double[] {2, 18, Normal.cdf(-3)}), 0.01);
    }
}
