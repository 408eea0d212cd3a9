package dev.plumb.problem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.MemoryStore;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CampaignTest {
    private final List<Double> calls = new ArrayList<>();
    private boolean stopped;
    private final RunStore store = new MemoryStore() {
        @Override
        public void stoppedByFailures() {
            stopped = true;
        }
    };

    /** y = 2x. It throws for a negative x, and gives NaN for x = 0. */
    private final Simulation doubling =
            new Simulation(DesignSpace.of(Variable.between("x", -10, 10)), RandomInputs.NONE, new Model() {
                @Override
                public List<String> inputs() {
                    return List.of("x");
                }

                @Override
                public List<String> outputs() {
                    return List.of("y");
                }

                @Override
                public double seconds() {
                    return 1;
                }

                @Override
                public void evaluate(double[] inputs, double[] outputs) {
                    calls.add(inputs[0]);
                    if (inputs[0] < 0) {
                        throw new RunFailure("diverged", "the log");
                    }
                    outputs[0] = inputs[0] == 0 ? Double.NaN : 2 * inputs[0];
                }
            });

    private Campaign campaign(double failureShare) {
        return new Campaign(doubling, List.of("y"), failureShare, store, Fanout.LOCAL);
    }

    @Test
    void numbersRunsAcrossCallsAndKeepsTheirOrder() {
        Campaign campaign = campaign(0);
        campaign.run(Matrix.ofColumn(1, 2));
        List<Run> runs = campaign.run(Matrix.ofColumn(5, 3));
        assertEquals(List.of(3L, 4L), runs.stream().map(Run::number).toList());
        assertArrayEquals(new double[] {3, 6}, runs.get(1).row());
        assertEquals(4, campaign.count());
    }

    @Test
    void aStoredRunIsNotMadeAgain() {
        campaign(0).run(Matrix.ofColumn(1, 2));
        assertEquals(4, campaign(0).run(Matrix.ofColumn(1, 2, 3)).get(1).row()[1]);
        assertEquals(List.of(1.0, 2.0, 3.0), calls);
    }

    @Test
    void aStoredRunOfAnotherDesignIsNotPassedOff() {
        campaign(0).run(Matrix.ofColumn(1));
        assertArrayEquals(
                new double[] {1, 2},
                campaign(0).runOrAdopt(Matrix.ofColumn(4)).get(0).row());
        assertArrayEquals(
                new double[] {4, 8}, campaign(0).run(Matrix.ofColumn(4)).get(0).row());
    }

    @Test
    void aThrowAndANanAreBothFailuresWithTheirReasons() {
        Campaign campaign = campaign(0.5);
        campaign.run(Matrix.ofColumn(1, -1, 0, 2));
        assertEquals(
                List.of("diverged", "'y' is NaN"),
                campaign.failures().stream().map(Run::failure).toList());
        assertEquals("the log", campaign.failures().get(0).log());
        assertFalse(stopped);
    }

    @Test
    void stopsAtTheFirstFailurePastTheAllowedShareOfThePlan() {
        Campaign campaign = campaign(0.25);
        campaign.expect(8);
        RunFailure failure = assertThrows(RunFailure.class, () -> campaign.run(Matrix.ofColumn(1, -1, -2, -3, 4)));
        assertTrue(failure.getMessage().startsWith("stopped after 3 of 4 runs failed"), failure.getMessage());
        assertEquals(4, calls.size());
        assertTrue(stopped);
    }

    @Test
    void stopsEarlyIfEveryRunFails() {
        assertThrows(RunFailure.class, () -> campaign(0.9).run(Matrix.ofColumn(Vectors.filled(100, -1))));
        assertEquals(8, calls.size());
    }

    /** Tasks end in reverse, so that the ten runs which crash are the first to finish. */
    @Test
    void crashesThatFinishFirstDoNotStopAStudy() {
        Fanout reversed = new Fanout() {
            @Override
            public <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge) {
                return LOCAL.reduce(stage, shared, tasks, task, merge);
            }

            @Override
            public int slots() {
                return 100;
            }

            @Override
            public <S, R> void each(String stage, S shared, int tasks, Task<S, R> task, ObjIntConsumer<R> receiver) {
                IntStream.iterate(tasks - 1, i -> i >= 0, i -> i - 1)
                        .forEach(i -> receiver.accept(task.run(shared, i), i));
            }
        };
        Campaign campaign = Campaign.of(doubling, reversed);
        campaign.run(Matrix.ofColumn(Vectors.of(100, i -> i < 90 ? 1 : -1)));
        assertEquals(10, campaign.failureCount());
    }
}
