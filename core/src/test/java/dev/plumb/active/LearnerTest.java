package dev.plumb.active;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.Models;
import dev.plumb.Tables;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.Assumptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LearnerTest {
    private static final Simulation PLANE = Models.of(Tables.unitBox(1), Models.normals("u"), "y", "x1 + u");

    /** Proposes designs 0.01 apart with u = 1, and remembers what it was shown. */
    private static final class Steps implements NextRunRule {
        boolean settled;
        boolean hasTail;
        double step = 0.01;
        int updates;
        int pendingSeen;

        @Override
        public boolean update(LearningState state) {
            updates++;
            return state.emulator().isPresent();
        }

        @Override
        public Matrix propose(LearningState state, int count) {
            pendingSeen = state.pending().rows();
            return Matrix.of(count, 2, (i, k) -> k == 1 ? 1 : step * (state.asked() + i) % 1);
        }

        @Override
        public Matrix explore(LearningState state, int count) {
            return FirstRuns.plan(PLANE, PLANE.space(), count, 100 + state.asked());
        }

        @Override
        public boolean settled() {
            return settled;
        }

        @Override
        public Optional<Tails> tails() {
            return hasTail ? Optional.of(new Tails(3, List.of(new double[] {0.5}))) : Optional.empty();
        }
    }

    private final Steps rule = new Steps();

    private Learner learner(List<Run> earlier, int planned, int budget) {
        return new Learner(
                new LearningState(
                        PLANE,
                        InputSpace.of(PLANE),
                        List.of("y"),
                        Assumptions.NONE,
                        LearningPolicy.OPTIMUM,
                        1,
                        Fanout.LOCAL),
                rule,
                new FirstRuns(earlier, FirstRuns.plan(PLANE, PLANE.space(), planned, 1), true),
                budget,
                0);
    }

    private static Run result(Trial trial) {
        double[] x = trial.inputs();
        return new Run(trial.number(), new double[] {x[0], x[1], x[0] + x[1]}, "", "", 0);
    }

    private static List<Run> toTheEnd(Learner learner) {
        for (List<Trial> trials = learner.ask(2); !trials.isEmpty(); trials = learner.ask(2)) {
            trials.forEach(trial -> learner.tell(result(trial)));
        }
        return learner.state().runs();
    }

    @Test
    void resultsMayBeToldInAnyOrderAndPendingRunsCountTowardsTheBudget() {
        Learner learner = learner(List.of(), 8, 12);
        List<Trial> plan = learner.ask(20);
        assertEquals(8, plan.size());
        IntStream.of(7, 0, 3, 5, 1, 2).forEach(i -> learner.tell(result(plan.get(i))));
        assertEquals(9, learner.ask(1).get(0).number());
        assertEquals(2, rule.pendingSeen);
        assertEquals(3, learner.ask(20).size());
        assertEquals(3, rule.pendingSeen);
        assertEquals(1, rule.updates);
        assertEquals(List.of(), learner.ask(1));
        assertEquals(8, learner.state().runs().get(0).number());
        assertThrows(IllegalArgumentException.class, () -> learner.tell(result(plan.get(0))));
    }

    @Test
    void withTooFewResultsItExplores() {
        Learner learner = learner(List.of(), 8, 12);
        learner.ask(8);
        Run next = result(learner.ask(1).get(0));
        assertNotEquals(1, next.row()[1]);
        assertTrue(learner.state().wasDrawn(next));
    }

    @Test
    void earlierRunsStandInForThePlanAndAreNotMadeAgain() {
        List<Run> runs = toTheEnd(learner(Models.runs(PLANE, 8).subList(2, 5), 8, 8));
        assertEquals(8, runs.stream().map(run -> run.row()[0]).distinct().count());
    }

    @ParameterizedTest
    @CsvSource({"400, 420, 420", "400, 2000, 800", "900, 2000, 1000", "0, 2000, 400"})
    void anEmulatorSteersFourHundredRunsBesidesThoseThatItIsGiven(int given, int budget, int limit) {
        assertEquals(limit, learner(Models.runs(PLANE, given), 8, budget).limit());
    }

    /** Two inputs need 3 × (2 + 2) runs. Then each of two rounds probes one pair, at 3.2 and then at 3.7 standard normals. */
    @ParameterizedTest
    @CsvSource({"false, 12, 0", "true, 16, 4"})
    void aSettledRuleStopsItOnlyAfterEnoughRunsAndTheProbes(boolean hasTail, int runs, int probes) {
        rule.settled = true;
        rule.hasTail = hasTail;
        List<Run> made = toTheEnd(learner(List.of(), 6, 100));
        assertEquals(runs, made.size());
        for (double radius : new double[] {3.2, 3.7}) {
            assertEquals(
                    probes / 2,
                    made.stream()
                            .filter(run -> run.row()[0] == 0.5 && Math.abs(Math.abs(run.row()[1]) - radius) < 1e-9)
                            .count());
        }
    }

    @Test
    void aRunThatIsFinishedOrPendingIsNotRepeated() {
        rule.step = 0;
        List<Run> runs = toTheEnd(learner(List.of(), 8, 14));
        assertEquals(1, runs.stream().filter(run -> run.row()[0] == 0).count());
        assertEquals(14, runs.size());
    }
}
