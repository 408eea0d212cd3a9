package dev.plumb.search.learn;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Variable;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the method learn spends its runs. */
class SteeringTest {

    /** The peak is above 4 where a standard normal lies within √(1/16 - 0.01) of a. That has a chance of 0.001 at 3.251. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aDesignClearOfAResonanceIsSecured(int seed) {
        Simulation resonance = Models.of(
                DesignSpace.of(Variable.between("a", 1, 6)),
                Models.normals("u", "v"),
                "peak",
                "1 / sqrt((0.6 * u + 0.8 * v - a)^2 + 0.01)");
        Optimum found = Models.solve(resonance, Goal.minimize("a", "P(peak <= 4) >= 0.999"), 50, seed)
                .optimum();
        double a = found.design()[0];
        double half = Math.sqrt(1.0 / 16 - 0.01);
        assertTrue(found.feasible());
        assertTrue(Normal.cdf(half - a) - Normal.cdf(-half - a) <= 0.001, "a = " + a);
        assertTrue(a < 1.2 * 3.251, "a = " + a);
    }

    /** With nothing to find, every run should show a new part of the space until the time comes to refine. */
    @Test
    void noiseAloneDoesNotHoldTheRunsInTheCorners() {
        Simulation flat = Models.of(
                DesignSpace.box(new double[3], Vectors.filled(3, 1)),
                RandomInputs.builder().add("s", Distribution.seed()).build(),
                "f",
                "sin(12.9898 * s) + sin(78.233 * s)");
        List<Run> steered = Models.solve(flat, Goal.minimize("f"), 50, 1).runs().subList(10, 31);
        long inside = steered.stream()
                .filter(run -> Arrays.stream(run.row(), 0, 3).allMatch(x -> x > 0.05 && x < 0.95))
                .count();
        assertEquals(
                steered.size(),
                steered.stream()
                        .map(run -> Vectors.key(Arrays.copyOf(run.row(), 3)))
                        .distinct()
                        .count());
        assertTrue(inside > steered.size() / 3, inside + " runs were away from the bounds");
    }
}
