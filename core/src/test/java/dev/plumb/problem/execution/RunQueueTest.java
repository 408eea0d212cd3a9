package dev.plumb.problem.execution;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.MemoryStore;
import dev.plumb.Models;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.ForwardingModel;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.TaskFeed;
import dev.plumb.problem.Variable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What becomes of the runs in flight when something goes wrong. The model is y = √x, and fails below zero. */
class RunQueueTest {
    private static final Simulation ROOT =
            Models.of(DesignSpace.of(Variable.between("x", -100, 100)), RandomInputs.NONE, "y", "sqrt(x)");

    private final List<Long> started = new ArrayList<>();

    private record Timed(Model model, double seconds) implements ForwardingModel {}

    private static Campaign campaign(Model model, double failureShare, RunStore store, Fanout fanout) {
        return new Campaign(
                new Simulation(ROOT.space(), RandomInputs.NONE, model), List.of("y"), failureShare, store, fanout);
    }

    private static Campaign costly(double failureShare, RunStore store, Fanout fanout) {
        return campaign(new Timed(ROOT.model(), 1), failureShare, store, fanout);
    }

    /** One executor with four slots, whose tasks end oldest first. A deadly run takes all that are running with it. */
    private Fanout executor(Predicate<Long> deadly) {
        return new Fanout() {
            @Override
            public <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge) {
                return LOCAL.reduce(stage, shared, tasks, task, merge);
            }

            @Override
            public Fanout forWork(double seconds) {
                return this;
            }

            @Override
            public <S, T, R> void feed(String stage, S shared, TaskFeed.Work<S, T, R> work, TaskFeed<T, R> feed) {
                Deque<T> running = new ArrayDeque<>();
                while (!feed.isOver()) {
                    for (T task : feed.next(4)) {
                        running.add(task);
                        numbers(task).forEach(started::add);
                    }
                    if (running.stream().flatMap(RunQueueTest::numbers).anyMatch(deadly)) {
                        running.forEach(task -> feed.ended(task, TaskFeed.Outcome.lost("lost its executor")));
                        running.clear();
                    } else if (!running.isEmpty()) {
                        T task = running.remove();
                        feed.ended(task, TaskFeed.Outcome.of(() -> work.run(shared, task)));
                    }
                }
            }
        };
    }

    private static Stream<Long> numbers(Object task) {
        return Arrays.stream(((RunBatch.Part) task).numbers()).boxed();
    }

    private static Matrix counting(int count) {
        return Matrix.ofColumn(Vectors.of(count, i -> (i + 1.0) / count));
    }

    @Test
    void theRunsInFlightAreStoredWhenTooManyHaveFailed() {
        MemoryStore store = new MemoryStore();
        Campaign campaign = costly(0, store, executor(run -> false));
        assertThrows(RunFailure.class, () -> campaign.run(Matrix.ofColumn(-1, 1, 4, 9, 16, 25)));
        assertEquals(List.of(1L, 2L, 3L, 4L), started);
        assertEquals(3, store.runs.get(4L).row()[1]);
    }

    @Test
    void aRunThatKillsItsExecutorFailsOnItsSecondTryAndBystandersDoNot() {
        MemoryStore store = new MemoryStore();
        Campaign campaign = costly(0.25, store, executor(run -> run == 6));
        campaign.run(counting(12));
        assertEquals(List.of(6L), campaign.failures().stream().map(Run::number).toList());
        assertTrue(store.runs.get(6L).failure().contains("lost its executor"));
        assertEquals(2, Collections.frequency(started, 6L));
        assertEquals(12, store.runs.size());
    }

    @Test
    void aDeadlyRunIsFoundAmongThousandsInOneTask() {
        Campaign campaign = campaign(new Timed(ROOT.model(), 1e-6), 0.25, RunStore.NONE, executor(run -> run == 4321));
        assertEquals(20_000, campaign.run(counting(20_000)).size());
        assertEquals(
                List.of(4321L), campaign.failures().stream().map(Run::number).toList());
        assertEquals(4, Collections.frequency(started, 4321L));
    }

    /** A store whose writes fail this many times, and that remembers what it was asked to rescue. */
    private static final class Faulty extends MemoryStore {
        private final List<Run> rescued = new ArrayList<>();
        private int faults;

        Faulty(int faults) {
            this.faults = faults;
        }

        @Override
        public void keep(List<Run> finished) {
            if (faults-- > 0) {
                throw new UncheckedIOException("the disk is full", new IOException());
            }
            super.keep(finished);
        }

        @Override
        public Optional<String> rescue(List<Run> finished) {
            rescued.addAll(finished);
            return Optional.of("they are elsewhere");
        }
    }

    @Test
    void aWriteThatFailsForAWhileCostsNoRun() {
        Faulty store = new Faulty(2);
        costly(0, store, executor(run -> false)).run(counting(10));
        assertEquals(10, store.runs.size());
        assertEquals(10, started.size());
    }

    @Test
    void ifWritesGoOnFailingNoMoreRunsStartAndThoseThatFinishedAreRescued() {
        Faulty store = new Faulty(Integer.MAX_VALUE);
        Campaign campaign = costly(0, store, executor(run -> false));
        assertEquals(
                "the disk is full; they are elsewhere",
                assertThrows(UncheckedIOException.class, () -> campaign.run(counting(10)))
                        .getMessage());
        assertEquals(started, store.rescued.stream().map(Run::number).toList());
        assertEquals(4, started.size());
    }

    @Test
    void aJobThatHasLostItsFolderStartsNoMoreRuns() {
        MemoryStore store = new MemoryStore() {
            @Override
            public void beforeRun() {
                if (runs.size() >= 2) {
                    throw new UncheckedIOException("taken over", new IOException());
                }
            }
        };
        assertThrows(
                UncheckedIOException.class,
                () -> costly(0, store, executor(run -> false)).run(counting(10)));
        assertEquals(Set.of(1L, 2L, 3L, 4L, 5L), store.runs.keySet());
    }

    @Test
    void aCheapModelIsNotTakenForCostlyByItsFirstCall() {
        Model cold = new ForwardingModel() {
            @Override
            public Model model() {
                return new Timed(ROOT.model(), Double.NaN);
            }

            @Override
            public void evaluate(long run, double[] inputs, double[] outputs) {
                LockSupport.parkNanos(run == 1 ? 300_000_000 : 0);
                outputs[0] = inputs[0];
            }
        };
        MemoryStore store = new MemoryStore();
        assertEquals(
                20_000,
                campaign(cold, 0, store, Fanout.LOCAL).run(counting(20_000)).size());
        assertTrue(store.runs.containsKey(1L) && store.runs.size() < 20_000, store.runs.size() + " were stored");
    }
}
