package dev.plumb.active;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.plumb.MemoryStore;
import dev.plumb.Models;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.ForwardingModel;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.TaskFeed;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A study that refills each slot as it comes free. Its function is least at (0.7, 0.3). */
class AsynchronousTest {
    private static final Simulation BOWL = Models.of(
            DesignSpace.box(new double[2], Vectors.filled(2, 1)),
            RandomInputs.NONE,
            "f",
            "abs(x1 - 0.7)^1.5 + (x2 - 0.3)^2");

    private final List<Long> made = Collections.synchronizedList(new ArrayList<>());

    private LearningLoop.Outcome solve(RunStore store, long disorder) {
        Model costly = new ForwardingModel() {
            @Override
            public Model model() {
                return BOWL.model();
            }

            @Override
            public double seconds() {
                return 1;
            }

            @Override
            public void evaluate(long run, double[] inputs, double[] outputs) {
                made.add(run);
                model().evaluate(inputs, outputs);
            }
        };
        Simulation simulation = new Simulation(BOWL.space(), RandomInputs.NONE, costly);
        return new LearningLoop(30, 10, 1, 1)
                .run(
                        new Campaign(simulation, List.of("f"), 0, store, shuffling(disorder)).asynchronous(true),
                        Goal.minimize("f"),
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(2, 0.95, 1),
                        Fanout.LOCAL,
                        Journal.silent());
    }

    /** Four slots, whose runs end in a random order. */
    private static Fanout shuffling(long seed) {
        Random random = new Random(seed);
        return new Fanout() {
            @Override
            public <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge) {
                return LOCAL.reduce(stage, shared, tasks, task, merge);
            }

            @Override
            public int slots() {
                return 4;
            }

            @Override
            public <S, T, R> void feed(String stage, S shared, TaskFeed.Work<S, T, R> work, TaskFeed<T, R> feed) {
                List<T> running = new ArrayList<>();
                while (!feed.isOver()) {
                    running.addAll(feed.next(slots()));
                    T task = running.remove(random.nextInt(running.size()));
                    feed.ended(task, TaskFeed.Outcome.of(() -> work.run(shared, task)));
                }
            }
        };
    }

    private static List<List<Double>> rows(List<Run> runs) {
        return runs.stream().map(run -> Vectors.key(run.row())).toList();
    }

    @Test
    void itKeepsToItsBudgetAndFindsTheOptimum() {
        LearningLoop.Outcome outcome = solve(new MemoryStore(), 1);
        assertTrue(made.size() <= 30);
        assertEquals(made.size(), outcome.runs().size());
        assertArrayEquals(new double[] {0.7, 0.3}, outcome.optimum().design(), 0.1);
    }

    /** Whatever order the runs would now end in, the stored one decides. */
    @Test
    void aResumedStudyAsksAgainForJustTheRunsThatWereInFlight() {
        MemoryStore store = new MemoryStore();
        List<Run> first = solve(store, 1).runs();
        List<Long> lost = List.of(12L, 14L, 19L);
        lost.forEach(store.runs::remove);
        made.clear();
        assertEquals(rows(first), rows(solve(store, 2).runs()));
        assertEquals(lost, made.stream().sorted().toList());
    }

    @Test
    void withoutTheOrderNoStoredRunIsMadeAgain() {
        MemoryStore store = new MemoryStore();
        solve(store, 1);
        store.runs.keySet().removeIf(number -> number > 20);
        List<List<Double>> kept = rows(List.copyOf(store.runs.values()));
        store.keepOrder(List.of());
        made.clear();
        assertTrue(rows(solve(store, 2).runs()).containsAll(kept));
        assertTrue(made.stream().allMatch(number -> number > 20), made.toString());
    }
}
