package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.problem.execution.OrderedMerge;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;

/**
 * Runs independent tasks, in a loop ({@link #LOCAL}) or in parallel, as on a Spark cluster. Tasks are numbered 0 to n -
 * 1 and read one shared value. Results depend on the task numbers alone, never on where tasks run.
 *
 * <p>The shared value, the functions and the results must be serialisable. Functions should capture nothing large.
 */
public interface Fanout {
    /** Runs every task in a loop on the calling thread. */
    Fanout LOCAL = new Fanout() {
        @Override
        public <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge) {
            return OrderedMerge.ofRange(shared, 0, tasks, task, merge).result();
        }
    };

    /** Work, in seconds on one core, that repays the overhead of a cluster job; heuristic. */
    double WORTH_A_JOB = 0.25;

    /** One unit of work. */
    @FunctionalInterface
    interface Task<S, R> extends Serializable {
        R run(S shared, int index);
    }

    /** Joins the results of two adjoining runs of tasks. It may change and return {@code earlier}. */
    @FunctionalInterface
    interface Merge<R> extends Serializable {
        R merge(R earlier, R later);
    }

    /** Runs at least one task, and merges the results as {@link OrderedMerge} does. */
    <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge);

    /** The results in task order. */
    default <S, R> List<R> map(String stage, S shared, int tasks, Task<S, R> task) {
        if (tasks == 0) {
            return List.of();
        }
        return this.<S, List<R>>reduce(
                stage,
                shared,
                tasks,
                (value, index) -> new ArrayList<>(List.of(task.run(value, index))),
                (earlier, later) -> {
                    earlier.addAll(later);
                    return earlier;
                });
    }

    /** Hands each result and its index to the calling thread as soon as it is ready, once, in any order. */
    default <S, R> void each(String stage, S shared, int tasks, Task<S, R> task, ObjIntConsumer<R> receiver) {
        for (int index = 0; index < tasks; index++) {
            receiver.accept(task.run(shared, index), index);
        }
    }

    /** Runs a feed's tasks until it is over. By default they go to {@link #each}, as many at a time as there are slots. */
    @Internal
    default <S, T, R> void feed(String stage, S shared, TaskFeed.Work<S, T, R> work, TaskFeed<T, R> feed) {
        while (!feed.isOver()) {
            List<T> tasks = feed.next(slots());
            each(
                    stage,
                    shared,
                    tasks.size(),
                    (value, index) -> TaskFeed.Outcome.of(() -> work.run(value, tasks.get(index))),
                    (outcome, index) -> feed.ended(tasks.get(index), outcome));
        }
    }

    /** Whether tasks would have to wait for a cluster that is still starting. */
    @Internal
    default boolean starting() {
        return false;
    }

    /** How many tasks can run at once. */
    default int slots() {
        return 1;
    }

    /** This, or {@link #LOCAL} for work too small to repay a job. */
    default Fanout forWork(double seconds) {
        return seconds < WORTH_A_JOB ? LOCAL : this;
    }
}
