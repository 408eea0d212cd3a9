package dev.plumb.problem.execution;

import dev.plumb.problem.Campaign;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.TaskFeed;
import dev.plumb.problem.Text;
import dev.plumb.problem.execution.RunBatch.Done;
import dev.plumb.problem.execution.RunBatch.Part;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The runs that wait, run or have ended. It starts one whenever a slot is free, and stores each as it ends. Whatever
 * stops the study, the runs in flight finish and are stored first.
 *
 * <p>A run whose executor is lost may be the cause or a bystander. It is made again with no other beside it, and has
 * failed if the same happens.
 */
public final class RunQueue implements TaskFeed<Part, Done> {
    /** A lost task of many runs is cut into this many, since each cut costs another executor; heuristic. */
    private static final int SHARDS = 100;

    /** Slots count as idle beside runs at least this long, once this many of their seconds and this share are lost; heuristic. */
    private static final double COSTLY_SECONDS = 0.25;

    private static final double IDLE_SECONDS = 10;
    private static final double IDLE_SHARE = 0.3;

    /** A model outside Java is seldom cheap, so this many of its runs are stored however quick they seem; heuristic. */
    private static final int ALWAYS_STORED = 1000;

    private final RunBatch batch;
    private final RunStore store;
    private final Fanout fanout;
    private final Journal journal;
    private final Consumer<List<Run>> watcher;
    private final RunKeeper keeper;
    private final RunTimer timer;
    private final Deque<Part> waiting = new ArrayDeque<>();
    private final Deque<Part> shards = new ArrayDeque<>();
    private final Deque<Part> suspects = new ArrayDeque<>();
    private final List<Run> ended = new ArrayList<>();
    private int begunOfFirst;
    private int running;
    private boolean alone;
    private boolean working;
    private @Nullable Thread background;
    private @Nullable RuntimeException stop;
    private int slots;
    private long clock;
    private double slotSeconds;

    /** The watcher is shown each task's runs once they are stored, and stops the study by throwing. */
    public RunQueue(RunBatch batch, RunStore store, Fanout fanout, Journal journal, Consumer<List<Run>> watcher) {
        this.batch = batch;
        this.store = store;
        this.fanout = fanout;
        this.journal = journal;
        this.watcher = watcher;
        this.keeper = new RunKeeper(store, journal);
        this.timer = new RunTimer(batch.simulation().model().seconds());
    }

    /** Adds runs to make, and others that were found in the store. */
    public synchronized void add(Part part, List<Run> stored) {
        if (part.size() > 0) {
            waiting.add(part);
        }
        ended.addAll(stored);
    }

    /** Makes the runs that wait, and returns all that have ended and have not been taken. */
    public List<Run> work() {
        if (start()) {
            drive();
        }
        return take(() -> !working, ended);
    }

    /** Has the runs that wait made on another thread, so that each is stored at once whatever this one is doing. */
    public synchronized void workInBackground() {
        if (start()) {
            background = new Thread(this::drive, "plumb-runs");
            background.setDaemon(true);
            background.start();
        }
    }

    /** Waits for these runs, and takes them in this order. With no numbers it takes all that have ended, and at least one. */
    public synchronized List<Run> await(List<Long> numbers) {
        if (numbers.isEmpty()) {
            return take(() -> !ended.isEmpty(), ended);
        }
        List<Run> runs = new ArrayList<>();
        for (long number : numbers) {
            List<Run> found = new ArrayList<>();
            runs.addAll(take(
                    () -> found.addAll(
                            ended.stream().filter(run -> run.number() == number).toList()),
                    found));
        }
        return runs;
    }

    /** Starts no more runs, and waits for those in flight. */
    public synchronized void drain(RuntimeException reason) {
        stop(reason);
        waitUntil(() -> !working);
    }

    private synchronized List<Run> take(BooleanSupplier ready, Collection<Run> runs) {
        waitUntil(() -> stop == null ? ready.getAsBoolean() : !working);
        if (stop != null) {
            RuntimeException reason = stop;
            stop = null;
            List.of(waiting, shards, suspects, ended).forEach(Collection::clear);
            begunOfFirst = 0;
            throw reason;
        }
        List<Run> taken = List.copyOf(runs);
        if (taken.size() == ended.size()) {
            ended.clear();
        } else {
            ended.removeAll(taken);
        }
        return taken;
    }

    private synchronized void waitUntil(BooleanSupplier done) {
        try {
            while (!done.getAsBoolean()) {
                wait();
            }
        } catch (InterruptedException e) {
            Optional.ofNullable(background).ifPresent(Thread::interrupt);
            Thread.currentThread().interrupt();
            throw new CancellationException("the job is being stopped");
        }
    }

    /** Whether the caller is now the one to drive the fanout. */
    private synchronized boolean start() {
        boolean starts = !working && !waiting.isEmpty();
        working |= starts;
        clock = starts ? 0 : clock;
        return starts;
    }

    private void drive() {
        try {
            fanout.forWork(secondsWaiting()).feed(Campaign.STAGE, batch, RunBatch::run, this);
        } catch (RuntimeException e) {
            abandon(e);
        } catch (Error e) {
            abandon(new IllegalStateException(e.toString(), e));
        }
    }

    private synchronized double secondsWaiting() {
        return timer.expected() * waiting.stream().mapToInt(Part::size).sum();
    }

    private synchronized void abandon(RuntimeException reason) {
        stop(reason);
        running = 0;
        working = false;
        notifyAll();
    }

    /** The first reason stands, except that a later count of failed runs replaces an earlier one. */
    private void stop(RuntimeException reason) {
        stop = stop == null || (stop instanceof RunFailure && reason instanceof RunFailure) ? reason : stop;
    }

    @Override
    public int concurrency() {
        return ExternalModel.of(batch.simulation().model())
                .map(ExternalModel::concurrency)
                .orElse(0);
    }

    @Override
    public synchronized List<Part> next(int available) {
        tick();
        slots = concurrency() > 0 ? Math.min(concurrency(), available) : available;
        List<Part> parts = new ArrayList<>();
        try {
            if (keeper.isBehind() && running > 0) {
                keeper.catchUp();
            } else if (keeper.isBehind()) {
                keeper.insist();
            }
            // A second round of quick tasks hides the time that it takes to start one.
            int most = concurrency() == 0 && timer.runsPerTask() > 1 ? 2 * slots : slots;
            while (stop == null && !keeper.isBehind() && hasRoom(most)) {
                store.beforeRun();
                alone = !suspects.isEmpty();
                parts.add(alone ? suspects.remove() : shards.isEmpty() ? cut() : shards.remove());
                running++;
            }
        } catch (RuntimeException e) {
            stop = e;
        }
        return parts;
    }

    private boolean hasRoom(int most) {
        return running == 0 ? !isEmpty() : !alone && suspects.isEmpty() && running < most && !isEmpty();
    }

    private boolean isEmpty() {
        return waiting.isEmpty() && shards.isEmpty() && suspects.isEmpty();
    }

    private Part cut() {
        Part first = waiting.element();
        Part part = first.range(begunOfFirst, Math.min(first.size(), begunOfFirst + timer.runsPerTask()));
        begunOfFirst = (begunOfFirst + part.size()) % first.size();
        if (begunOfFirst == 0) {
            waiting.remove();
        }
        return part;
    }

    @Override
    public synchronized void ended(Part part, Outcome<Done> outcome) {
        tick();
        running--;
        try {
            if (outcome.error() != null) {
                stop(outcome.error());
            } else if (outcome.result() != null) {
                boolean costly = timer.add(outcome.result().runs()) >= Campaign.WORTH_STORING;
                receive(outcome.result(), costly || (isExternal() && timer.count() <= ALWAYS_STORED));
            } else {
                lost(part, outcome.loss());
            }
        } catch (RuntimeException e) {
            stop(e);
        }
        notifyAll();
    }

    private boolean isExternal() {
        return ExternalModel.of(batch.simulation().model()).isPresent();
    }

    private void receive(Done done, boolean costly) {
        if (costly || done.runs().stream().anyMatch(run -> run.seconds() > RunTimer.SECONDS_PER_TASK)) {
            keeper.keep(done.runs());
        }
        keeper.keepFiles(done);
        ended.addAll(done.runs());
        watcher.accept(done.runs());
    }

    private void lost(Part part, String loss) {
        if (alone) {
            receive(batch.failed(part, "it " + loss + " twice, the second time with no other run beside it"), true);
        } else if (part.size() == 1) {
            journal.note("run " + part.numbers()[0] + " " + loss + ", and is made again with no other beside it");
            suspects.add(part);
        } else {
            int size = (part.size() + SHARDS - 1) / SHARDS;
            for (int from = 0; from < part.size(); from += size) {
                shards.add(part.range(from, Math.min(part.size(), from + size)));
            }
        }
    }

    @Override
    public synchronized boolean isOver() {
        working = running > 0 || keeper.isBehind() || (stop == null && !isEmpty());
        if (!working) {
            notifyAll();
        }
        return !working;
    }

    private void tick() {
        long now = System.nanoTime();
        slotSeconds += clock == 0 ? 0 : slots * (now - clock) / 1e9;
        clock = now;
    }

    /** How busy the slots were while costly runs were being made, if many stood idle. */
    public synchronized Optional<String> idleness() {
        double idle = slotSeconds - timer.total();
        return slots > 1 && timer.mean() >= COSTLY_SECONDS && idle > Math.max(IDLE_SECONDS, IDLE_SHARE * slotSeconds)
                ? Optional.of(
                        Text.number(slots * timer.total() / slotSeconds, 2) + " of " + slots + " slots have been busy")
                : Optional.empty();
    }
}
