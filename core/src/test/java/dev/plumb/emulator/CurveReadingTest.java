package dev.plumb.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Axis;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

/** The curve a sin(πx) + b sin(2πx) is linear in its inputs, while its peak has a kink where b is 0 and a is below it. */
class CurveReadingTest {
    private static final Axis AXIS = Axis.even("x", 0, 1, 401, false);
    private static final Curves CURVES = new Curves(Map.of("x", AXIS, "v", AXIS), List.of("max(v)", "integral(v^2)"));
    private static final List<String> COLUMNS = Stream.of(List.of("a", "b"), AXIS.columns("v"), CURVES.readings())
            .flatMap(List::stream)
            .toList();

    private static Matrix rows(int count, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "rows", 0);
        Matrix inputs = Matrix.of(count, 2, (i, k) -> random.nextDouble(-1, 1));
        return CURVES.withReadings(
                COLUMNS,
                inputs.beside(Matrix.of(
                        count,
                        AXIS.size() + 2,
                        (i, t) -> inputs.get(i, 0) * Math.sin(Math.PI * t / 400)
                                + inputs.get(i, 1) * Math.sin(2 * Math.PI * t / 400))));
    }

    @Test
    void aKinkedPeakIsReadOffItsSmoothCurve() {
        Matrix runs = rows(16, 1);
        Matrix fresh = rows(200, 2);
        InputSpace space = InputSpace.of(DesignSpace.of(Variable.between("a", -1, 1), Variable.between("b", -1, 1)));
        EmulatorFitter fitter = new EmulatorFitter(space, CURVES.readings(), Map.of(), EmulatorPolicy.DEFAULT);
        fitter.fit(runs.columnRange(0, 2), runs.columnRange(COLUMNS.size() - 2, COLUMNS.size()), true, Fanout.LOCAL);
        for (EmulatedOutput output : fitter.withReadings(CURVES, COLUMNS, runs).outputs()) {
            assertArrayEquals(
                    fresh.column(COLUMNS.indexOf(output.name())),
                    Arrays.stream(output.mean(fresh.columnRange(0, 2)))
                            .map(output::restore)
                            .toArray(),
                    2e-3);
        }
    }
}
