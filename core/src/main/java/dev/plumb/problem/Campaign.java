package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.execution.FailureLimit;
import dev.plumb.problem.execution.RunBatch;
import dev.plumb.problem.execution.RunProgress;
import dev.plumb.problem.execution.RunQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes and keeps count of all the model runs of one study. It numbers the runs, takes finished ones from the
 * {@link RunStore}, sends the rest to the executors if they are costly enough, stores each as it finishes, and stops
 * the study if too many fail.
 */
public final class Campaign {
    /** The share of runs that may fail by default; heuristic. */
    public static final double DEFAULT_FAILURE_SHARE = 0.25;

    /** Seconds below which a run is cheaper to repeat than to store; heuristic. */
    @Internal
    public static final double WORTH_STORING = 0.01;

    /** The name of the stage in which runs are made. */
    @Internal
    public static final String STAGE = "model runs";

    /** The most failed runs that are kept for the report; heuristic. */
    private static final int MAX_FAILURES_KEPT = 10_000;

    private final Simulation simulation;
    private final List<String> needed;
    private final FailureLimit policy;
    private final RunStore store;
    private final Fanout fanout;
    private final List<Run> failures = new ArrayList<>();
    private @Nullable Run last;
    private long asked;
    private long planned;
    private long finished;
    private long failed;
    private long reused;
    private long unpaid;
    private double seconds;
    private RunProgress progress = new RunProgress(Journal.silent());
    private List<Run> given = List.of();
    private RunQueue queue;
    private boolean asynchronous;

    /**
     * Prepares a study's runs.
     *
     * @param needed the outputs that must be finite for a run to count
     * @param failureShare the share of runs that may fail
     */
    public Campaign(Simulation simulation, List<String> needed, double failureShare, RunStore store, Fanout fanout) {

        this.simulation = new Simulation(
                simulation.space(), simulation.random(), simulation.model(), simulation.ignoresFailures());
        this.needed = Quantities.sources(needed, simulation.ownColumns()::contains);
        this.policy = new FailureLimit(failureShare);
        this.store = store;
        this.fanout = fanout;
        this.queue =
                new RunQueue(new RunBatch(this.simulation, this.needed), store, fanout, Journal.silent(), this::made);
    }

    /** With no store, and the default limit on failures. */
    public static Campaign of(Simulation simulation, Fanout fanout) {
        return new Campaign(simulation, simulation.model().outputs(), DEFAULT_FAILURE_SHARE, RunStore.NONE, fanout);
    }

    public Simulation simulation() {
        return simulation;
    }

    /** Says how many runs there will be in all, against which the share of failures is judged. */
    public synchronized void expect(long runs) {
        planned = runs;
    }

    /**
     * From here on the caller chooses its runs and may risk failures, which then stop the study only if many come in a
     * row.
     */
    @Internal
    public synchronized void riskFailures() {
        policy.riskFrom(asked + 1);
    }

    /** Has a journal told of the runs' progress. */
    @Internal
    public Campaign watchedBy(Journal journal) {
        progress = new RunProgress(journal);
        queue = new RunQueue(new RunBatch(simulation, needed), store, fanout, journal, this::made);
        return this;
    }

    /** Has a study that chooses its runs refill each slot as soon as it is free. */
    @Internal
    public Campaign asynchronous(boolean wanted) {
        asynchronous = wanted;
        return this;
    }

    @Internal
    public boolean isAsynchronous() {
        return asynchronous;
    }

    /** Where the work of choosing runs goes. In an asynchronous study it must not wait for a slot. */
    @Internal
    public Fanout forSteering() {
        return asynchronous ? Fanout.LOCAL : fanout;
    }

    /** How many runs are made at once: as many as the model asks for, or else as the fanout has slots. */
    @Internal
    public int slots() {
        return queue.concurrency() > 0 ? queue.concurrency() : fanout.slots();
    }

    @Internal
    public RunQueue queue() {
        return queue;
    }

    @Internal
    public RunStore store() {
        return store;
    }

    /** Names the best design so far, for the progress line. */
    @Internal
    public synchronized void best(double[] design) {
        progress.best(simulation.space().chosen().describe(design));
    }

    /** Supplies finished runs from elsewhere, for {@link #adoptEarlier}. */
    @Internal
    public Campaign startingFrom(List<Run> runs) {
        given = List.copyOf(runs);
        return this;
    }

    /**
     * The runs that were supplied, and those that other studies stored, as this study's first. Their failures cannot
     * stop it.
     */
    @Internal
    public List<Run> adoptEarlier() {
        List<Run> stored = store.takeEarlier();
        Set<List<Double>> known = stored.stream()
                .map(run -> Vectors.key(Arrays.copyOf(run.row(), simulation.inputCount())))
                .collect(Collectors.toSet());
        List<Run> runs = new ArrayList<>();
        Stream.concat(
                        given.stream()
                                .filter(run -> !known.contains(
                                        Vectors.key(Arrays.copyOf(run.row(), simulation.inputCount())))),
                        stored.stream())
                .forEach(run -> runs.add(RunBatch.judged(run.numbered(++asked), simulation, needed)));
        runs.forEach(this::tally);
        reused += stored.size();
        unpaid = runs.size() - stored.size();
        return runs;
    }

    /** How many of the runs that were adopted came from elsewhere. */
    @Internal
    public long unpaid() {
        return unpaid;
    }

    /** Rows of inputs as the model will get them: a program reads only the digits that are written. */
    @Internal
    public Matrix asWritten(Matrix inputs) {
        return ExternalModel.of(simulation.model())
                .map(program ->
                        Matrix.of(inputs.rows(), inputs.columns(), (i, k) -> program.written(k, inputs.get(i, k))))
                .orElse(inputs);
    }

    /** Runs asked for so far, stored and failed ones included. */
    public long count() {
        return asked;
    }

    /** The failed runs, in order; at most 10,000. */
    public List<Run> failures() {
        return failures.stream().sorted(Comparator.comparingLong(Run::number)).toList();
    }

    public long failureCount() {
        return failed;
    }

    /** Runs each row of inputs: a design, then the random inputs. */
    public List<Run> run(Matrix inputs) {
        return run(inputs, false);
    }

    /**
     * As {@link #run(Matrix)}, for a caller to whom any run is of use: one stored under the same number stands in,
     * with its own inputs.
     */
    @Internal
    public List<Run> runOrAdopt(Matrix inputs) {
        return run(inputs, true);
    }

    /** As {@link #runOrAdopt}, but it returns at once. The runs come from {@link #await}, numbered on from the count. */
    @Internal
    public void submit(Matrix inputs) {
        enqueue(inputs, true);
        queue.workInBackground();
    }

    /** As {@link RunQueue#await}. */
    @Internal
    public List<Run> await(List<Long> numbers) {
        List<Run> runs = queue.await(numbers);
        checkFailures();
        return runs;
    }

    private List<Run> run(Matrix inputs, boolean anyInputs) {
        enqueue(inputs, anyInputs);
        List<Run> runs = queue.work().stream()
                .sorted(Comparator.comparingLong(Run::number))
                .toList();
        checkFailures();
        last = runs.isEmpty() ? last : runs.get(runs.size() - 1);
        return runs;
    }

    private void enqueue(Matrix wanted, boolean anyInputs) {
        Matrix inputs = asWritten(wanted);
        long first = asked + 1;
        List<Run> stored = new ArrayList<>();
        IntStream.Builder missing = IntStream.builder();
        for (int i = 0; i < inputs.rows(); i++) {
            Optional<Run> found = stored(first + i, inputs.row(i), anyInputs);
            if (found.isPresent()) {
                stored.add(RunBatch.judged(found.get().numbered(first + i), simulation, needed));
            } else {
                missing.add(i);
            }
        }
        int[] rows = missing.build().toArray();
        synchronized (this) {
            asked += inputs.rows();
            reused += stored.size();
            stored.forEach(this::count);
            showProgress();
        }
        queue.add(
                new RunBatch.Part(Arrays.stream(rows).mapToLong(i -> first + i).toArray(), inputs.pickRows(rows)),
                stored);
    }

    private Optional<Run> stored(long number, double[] inputs, boolean anyInputs) {
        return store.take(number, inputs)
                .or(() -> store.find(number)
                        .filter(run -> anyInputs)
                        .flatMap(run -> store.take(number, Arrays.copyOf(run.row(), inputs.length))));
    }

    /** The last run asked for. */
    public Optional<Run> last() {
        return Optional.ofNullable(last);
    }

    /** The time that the model states, or else the mean so far. */
    public double secondsPerRun() {
        return Double.isNaN(simulation.model().seconds())
                ? seconds / (double) finished
                : simulation.model().seconds();
    }

    /** The queue calls this from whichever thread drives it. */
    private synchronized void made(List<Run> runs) {
        runs.forEach(this::count);
        progress.made(runs.size());
        showProgress();
        checkFailures();
    }

    private void showProgress() {
        progress.show(finished - unpaid, failed, Math.max(planned, asked) - unpaid);
    }

    private void count(Run run) {
        policy.add(run);
        tally(run);
    }

    private void tally(Run run) {
        finished++;
        seconds += run.seconds();
        failed += run.failed() ? 1 : 0;

        if (run.failed() && failures.size() < MAX_FAILURES_KEPT) {
            failures.add(run);
        }
    }

    private synchronized void checkFailures() {
        if (policy.stops(Math.max(planned, asked))) {
            store.stoppedByFailures();
            Run example = failures().get(0);
            throw new RunFailure(
                    "stopped after " + failed + " of " + finished + " runs failed (model.max-failures allows "
                            + Text.percent(policy.share()) + "); run " + example.number() + ", at "
                            + simulation.space().describe(example.row()) + ": " + example.failure(),
                    example.log());
        }
    }

    /** Tells the user of failed and reused runs. */
    public void report(Journal journal) {
        if (reused > 0) {
            journal.note(reused + " runs were taken from the store");
        }
        if (failed > 0) {
            Run example = failures().get(0);
            journal.warn(failed + " of " + finished + " runs failed; the first, run " + example.number() + ": "
                    + example.failure());
        }
    }
}
