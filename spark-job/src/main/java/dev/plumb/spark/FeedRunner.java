package dev.plumb.spark;

import dev.plumb.problem.Journal;
import dev.plumb.problem.TaskFeed;
import dev.plumb.problem.TaskFeed.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/**
 * Runs each task of a {@link TaskFeed} as a Spark job of its own, since a stage can neither take more tasks once it has
 * begun nor limit how many run at once.
 */
final class FeedRunner<S, T, R> {
    /** The driver looks at its jobs after one part in this many of the time since anything happened, within these bounds; heuristic. */
    private static final int PATIENCE = 50;

    private static final long MIN_PAUSE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long MAX_PAUSE = TimeUnit.MILLISECONDS.toNanos(40);

    /** A cluster's executors are taken to have arrived after this long, or when a task has ended; heuristic. */
    private static final long ARRIVAL = TimeUnit.SECONDS.toNanos(60);

    private static final String LOST = "lost its executor";

    private final JavaSparkContext context;
    private final String stage;
    private final TaskFeed.Work<S, T, R> work;
    private final TaskFeed<T, R> feed;
    private final List<Started<T, R>> running = new ArrayList<>();

    private record Started<T, R>(T task, JavaFutureAction<List<Packed<Outcome<R>>>> job) {}

    FeedRunner(JavaSparkContext context, String stage, TaskFeed.Work<S, T, R> work, TaskFeed<T, R> feed) {
        this.context = context;
        this.stage = stage;
        this.work = work;
        this.feed = feed;
    }

    void run(S shared, Journal journal) {
        Broadcast<Packed<S>> broadcast = context.broadcast(new Packed<>(shared));
        // With dynamic allocation, it takes tasks that wait to bring more executors.
        int surplus = context.getConf().getBoolean("spark.dynamicAllocation.enabled", false) ? 2 : 1;
        long changed = System.nanoTime();
        try {
            while (!feed.isOver()) {
                journal.requireWanted();
                feed.next(Math.max(1, surplus * capacity()))
                        .forEach(task -> running.add(new Started<>(task, start(task, broadcast, work))));
                List<Started<T, R>> ended =
                        running.stream().filter(one -> one.job().isDone()).toList();
                for (Started<T, R> one : ended) {
                    running.removeIf(other -> other.job() == one.job());
                    feed.ended(one.task(), outcome(one.job()));
                }
                long quiet = System.nanoTime() - changed;
                if (surplus == 1 && (!ended.isEmpty() || quiet > ARRIVAL)) {
                    warnIfTooFewSlots(journal);
                }
                if (ended.isEmpty()) {
                    TimeUnit.NANOSECONDS.sleep(Math.max(MIN_PAUSE, Math.min(MAX_PAUSE, quiet / PATIENCE)));
                } else {
                    changed = System.nanoTime();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted during " + stage);
        } finally {
            running.forEach(one -> one.job().cancel(true));
            if (!context.sc().isStopped()) {
                broadcast.destroy(false);
            }
        }
    }

    /** The tasks that the present executors can run at once. Spark's default parallelism is only a setting. */
    private int capacity() {
        SparkContext spark = context.sc();
        return spark.maxNumConcurrentTasks(spark.resourceProfileManager().defaultResourceProfile());
    }

    private void warnIfTooFewSlots(Journal journal) {
        int capacity = capacity();
        if (capacity > 0 && capacity < feed.concurrency()) {
            journal.warn("model.concurrency is " + feed.concurrency() + ", but Spark has only " + capacity
                    + " slots for runs; "
                    + (context.isLocal()
                            ? "give it the master local[" + feed.concurrency() + "]"
                            : "add executors, or raise spark.executor.cores"));
        }
    }

    private JavaFutureAction<List<Packed<Outcome<R>>>> start(
            T task, Broadcast<Packed<S>> broadcast, TaskFeed.Work<S, T, R> own) {
        boolean local = context.isLocal();
        return context.parallelize(List.of(new Packed<>(task)), 1)
                .setName("plumb " + stage)
                .map(packed -> new Packed<>(attempt(own, broadcast.value().get(), packed.get(), local)))
                .collectAsync();
    }

    /** Errors come back as values, so Spark tries again only if the executor went. Whether to pay twice is for the feed to say. */
    private static <S, T, R> Outcome<R> attempt(TaskFeed.Work<S, T, R> work, S shared, T task, boolean local) {
        if (TaskContext.get().attemptNumber() > 0) {
            return Outcome.lost(LOST);
        }
        Outcome<R> outcome = Outcome.of(() -> work.run(shared, task));
        return !local && outcome.error() instanceof CancellationException ? Outcome.lost(LOST) : outcome;
    }

    private Outcome<R> outcome(JavaFutureAction<List<Packed<Outcome<R>>>> job) throws InterruptedException {
        try {
            return job.get().get(0).get();
        } catch (ExecutionException e) {
            // Spark may be set to try no task twice.
            return String.valueOf(e.getMessage()).contains("ExecutorLostFailure")
                    ? Outcome.lost(LOST)
                    : new Outcome<>(null, SparkFanout.cause(stage, e), "");
        }
    }
}
