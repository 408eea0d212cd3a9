package dev.plumb.spark;

import dev.plumb.io.storage.Limits;
import dev.plumb.numeric.CodePath;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.TaskFeed;
import dev.plumb.problem.execution.OrderedMerge;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Runs tasks as RDD partitions against a broadcast value. It never stops the context that it is given. */
public final class SparkFanout implements Fanout {
    /** The most partial results merged in one place (heuristic). With more partitions, executors merge in a tree. */
    private static final int FAN_IN = 16;

    private static final String INTERRUPT = "spark.job.interruptOnCancel";

    /** Several partitions for each core even out tasks of unequal length (heuristic). */
    private static final int PARTITIONS_PER_SLOT = 4;

    /** How long the driver waits for a message before it looks at the job again (heuristic). */
    private static final long POLL_MILLISECONDS = 1;

    private final Supplier<JavaSparkContext> context;
    private final BooleanSupplier starting;
    private final int partitions;
    private final Journal journal;
    private final Set<String> codePaths = new TreeSet<>();

    /**
     * A partition's message to the driver that it is done. For {@link #each} it carries the result; for {@link #reduce}
     * it says whether the vector or the scalar loops ran.
     */
    private record Letter<R>(
            int partition,
            String codePath,
            boolean lacksFlag,
            @Nullable R result) implements Serializable {}

    /** Zero partitions means a few for each core. */
    public SparkFanout(Supplier<JavaSparkContext> context, int partitions, Journal journal) {
        this(context, () -> false, partitions, journal);
    }

    /** On a context that may still be starting. */
    public SparkFanout(Supplier<JavaSparkContext> context, BooleanSupplier starting, int partitions, Journal journal) {
        InputException.require(partitions >= 0, "partitions", "positive, or 0 for automatic", partitions);
        this.context = context;
        this.starting = starting;
        this.partitions = partitions;
        this.journal = journal;
    }

    @Override
    public boolean starting() {
        return starting.getAsBoolean();
    }

    @Override
    public int slots() {
        return context.get().defaultParallelism();
    }

    /** "vector", "scalar" or "mixed": the loops that ran on the executors, or on the driver if no task did. */
    public String codePath() {
        return codePaths.size() > 1 ? "mixed" : codePaths.stream().findFirst().orElseGet(CodePath::name);
    }

    @Override
    public <S, R> R reduce(String stage, S shared, int tasks, Task<S, R> task, Merge<R> merge) {
        int parts = Math.min(tasks, partitions > 0 ? partitions : PARTITIONS_PER_SLOT * slots());
        return merged(
                stage,
                indices(stage, 0, parts),
                shared,
                (value, part, rows) -> OrderedMerge.ofRange(
                        value, (int) ((long) part * tasks / parts), (int) ((part + 1L) * tasks / parts), task, merge));
    }

    /** The work on one partition of an RDD. */
    @FunctionalInterface
    interface OnPartition<S, T, R> extends Serializable {
        R run(S shared, int partition, Iterator<T> rows);
    }

    /** As {@link #reduce}, with a task for each partition of an RDD. */
    <S, T, R> R reduce(String stage, JavaRDD<T> rows, S shared, OnPartition<S, T, R> task, Merge<R> merge) {
        return merged(
                stage,
                rows,
                shared,
                (value, part, own) -> OrderedMerge.ofRange(
                        value, part, part + 1, (same, index) -> task.run(same, index, own), merge));
    }

    private <S, T, R> R merged(String stage, JavaRDD<T> rows, S shared, OnPartition<S, T, OrderedMerge<R>> task) {
        int parts = rows.getNumPartitions();
        Broadcast<Packed<S>> broadcast = context.get().broadcast(new Packed<>(shared));
        Mailbox<Packed<Letter<R>>> mailbox = mailbox();
        JavaRDD<Tuple2<Integer, Packed<OrderedMerge<R>>>> partial = rows.mapPartitionsWithIndex(
                (part, own) -> {
                    Packed<OrderedMerge<R>> merged = guarded(
                            () -> new Packed<>(task.run(broadcast.value().get(), part, own)));
                    mailbox.add(new Packed<>(new Letter<>(part, CodePath.name(), CodePath.lacksFlag(), null)));
                    return List.of(new Tuple2<>(part, merged)).iterator();
                },
                false);
        for (int left = parts; left > FAN_IN; left = (left + FAN_IN - 1) / FAN_IN) {
            partial = partial.mapToPair(pair -> new Tuple2<>(pair._1() / FAN_IN, pair._2()))
                    .reduceByKey(
                            (one, other) -> new Packed<>(one.get().absorb(other.get())), (left + FAN_IN - 1) / FAN_IN)
                    .map(pair -> pair);
        }
        try {
            return await(stage, parts, List.of(partial.collectAsync()), mailbox, letter -> {}).get(0).stream()
                    .map(pair -> pair._2().get())
                    .reduce(OrderedMerge::absorb)
                    .orElseThrow()
                    .result();
        } finally {
            broadcast.destroy(false);
        }
    }

    /** Spark ends the whole JVM when a task runs out of memory, so the error is passed on as a plain failure. */
    private static <R> R guarded(Supplier<R> task) {
        try {
            return task.get();
        } catch (OutOfMemoryError e) {
            throw Limits.outOfMemory();
        }
    }

    @Override
    public <S, R> void each(String stage, S shared, int tasks, Task<S, R> task, ObjIntConsumer<R> receiver) {
        if (tasks == 0) {
            return;
        }
        Broadcast<Packed<S>> broadcast = context.get().broadcast(new Packed<>(shared));
        Mailbox<Packed<Letter<R>>> mailbox = mailbox();

        // Spark does not speculate on a job's only task. A copy of one of these would run a simulator twice.
        boolean speculating = context.get().getConf().getBoolean("spark.speculation", false);
        int each = speculating ? 1 : tasks;
        try {
            interruptibly(() -> await(
                    stage,
                    tasks,
                    IntStream.range(0, tasks / each)
                            .mapToObj(job -> start(indices(stage, job * each, each), broadcast, task, mailbox))
                            .toList(),
                    mailbox,
                    letter -> receiver.accept(Objects.requireNonNull(letter.result()), letter.partition())));
        } finally {
            broadcast.destroy(false);
        }
    }

    @Override
    public <S, T, R> void feed(String stage, S shared, TaskFeed.Work<S, T, R> work, TaskFeed<T, R> feed) {
        interruptibly(() -> new FeedRunner<>(context.get(), stage, work, feed).run(shared, journal));
    }

    /** So that a cancelled job also ends the simulators that its tasks are waiting for. */
    private void interruptibly(Runnable jobs) {
        String before = context.get().getLocalProperty(INTERRUPT);
        context.get().setLocalProperty(INTERRUPT, "true");
        try {
            jobs.run();
        } finally {
            context.get().setLocalProperty(INTERRUPT, before);
        }
    }

    private static <S, R> JavaFutureAction<Void> start(
            JavaRDD<Integer> indices,
            Broadcast<Packed<S>> broadcast,
            Task<S, R> task,
            Mailbox<Packed<Letter<R>>> mailbox) {
        return indices.foreachAsync(index -> mailbox.add(new Packed<>(new Letter<>(
                index, "", false, guarded(() -> task.run(broadcast.value().get(), index))))));
    }

    private <T> Mailbox<T> mailbox() {
        Mailbox<T> mailbox = new Mailbox<>();
        context.get().sc().register(mailbox);
        return mailbox;
    }

    private JavaRDD<Integer> indices(String stage, int first, int count) {
        return context.get()
                .parallelize(IntStream.range(first, first + count).boxed().toList(), count)
                .setName("plumb " + stage);
    }

    /** Waits for some jobs, and returns their results in the order in which they end. */
    private <R, T> List<T> await(
            String stage,
            int parts,
            List<JavaFutureAction<T>> jobs,
            Mailbox<Packed<Letter<R>>> mailbox,
            Consumer<Letter<R>> receiver) {
        BitSet seen = new BitSet();
        List<JavaFutureAction<T>> running = new ArrayList<>(jobs);
        List<T> results = new ArrayList<>();
        try {
            while (results.size() < jobs.size() || !mailbox.isZero()) {

                // The letters of a job that failed are still read, since they may hold finished runs.
                for (JavaFutureAction<T> job : List.copyOf(running)) {
                    if (job.isDone() && mailbox.isZero()) {
                        results.add(job.get());
                        running.remove(job);
                    }
                }
                Packed<Letter<R>> packed = mailbox.value().poll(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
                // A partition that Spark retries sends a second message, which is ignored.
                if (packed != null && !seen.get(packed.get().partition())) {
                    seen.set(packed.get().partition());
                    noteCodePath(packed.get());
                    receiver.accept(packed.get());
                }
                journal.progress(stage + ": " + seen.cardinality() + " of " + parts + " tasks done");
            }
            return results;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted during " + stage, e);
        } catch (ExecutionException e) {
            throw cause(stage, e);
        } finally {
            running.stream().filter(job -> !job.isDone()).forEach(job -> job.cancel(true));
        }
    }

    private void noteCodePath(Letter<?> letter) {
        if (!letter.codePath().isEmpty()) {
            codePaths.add(letter.codePath());
        }
        if (letter.lacksFlag()) {
            String side = context.get().isLocal() ? "driver" : "executor";
            journal.warn("tasks ran the scalar loops, which are several times slower; add --conf spark." + side
                    + ".extraJavaOptions=" + CodePath.FLAG);
        }
    }

    /**
     * The exception to throw for a failed job: a task's own input or I/O error if it had one, without Spark's wrapping.
     */
    static RuntimeException cause(String stage, ExecutionException failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof InputException || cause instanceof UncheckedIOException) {
                return (RuntimeException) cause;
            }
            if (cause instanceof OutOfMemoryError) {
                return Limits.outOfMemory();
            }
        }
        return new IllegalStateException(
                "the stage '" + stage + "' failed: "
                        + String.valueOf(Objects.requireNonNullElse(failure.getCause(), failure)
                                        .getMessage())
                                .lines()
                                .findFirst()
                                .orElse(""),
                failure);
    }
}
