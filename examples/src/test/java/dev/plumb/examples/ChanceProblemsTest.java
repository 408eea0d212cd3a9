package dev.plumb.examples;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.problem.Fanout;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChanceProblemsTest {
    static Stream<ChanceProblem> problems() {
        return Stream.of(new EllipticControl(), new BoundedRegression());
    }

    @ParameterizedTest
    @MethodSource("problems")
    void independentMonteCarloConfirmsTheActiveConstraint(ChanceProblem problem) {
        assertEquals(
                problem.level(),
                problem.simulate(problem.solve(8, 3000, Fanout.LOCAL), 40_000).estimate(),
                0.015);
    }
}
