package dev.plumb.problem;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives a {@link Fanout} its tasks a few at a time, and is told how each ends. A task that ends badly leaves the others
 * running, and is not tried again unless the feed gives it again.
 *
 * @param <T> what describes a task
 * @param <R> its result
 */
public interface TaskFeed<T, R> {
    /** The work of one task, on a value that they all share. */
    @FunctionalInterface
    interface Work<S, T, R> extends Serializable {
        R run(S shared, T task);
    }

    /**
     * How a task ended: with a result, with an error, or with neither.
     *
     * @param loss if with neither, what happened to the machine that ran it
     */
    record Outcome<R>(@Nullable R result, @Nullable RuntimeException error, String loss) implements Serializable {
        public static <R> Outcome<R> of(Supplier<R> task) {
            try {
                return new Outcome<>(task.get(), null, "");
            } catch (RuntimeException e) {
                return new Outcome<>(null, e, "");
            } catch (OutOfMemoryError e) {
                return lost("ran out of memory");
            }
        }

        public static <R> Outcome<R> lost(String loss) {
            return new Outcome<>(null, null, loss);
        }
    }

    /** The tasks to start now, if the fanout can run this many in all. It is asked often, and may give none. */
    List<T> next(int slots);

    void ended(T task, Outcome<R> outcome);

    /** Whether every task has ended, and there will be no more. Once it has said so, it is not asked again. */
    boolean isOver();

    /** How many tasks the user asked to have running at once; zero if they did not say. */
    int concurrency();
}
