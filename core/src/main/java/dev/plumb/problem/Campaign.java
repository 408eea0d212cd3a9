package dev.plumb.problem;

import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.execution.FailureLimit;
import dev.plumb.problem.execution.RunBatch;
import dev.plumb.problem.execution.RunProgress;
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

    /** Quick runs are grouped into tasks about this long; heuristic. */
    private static final double SECONDS_PER_TASK = 0.1;

    /** The most failed runs that are kept for the report; heuristic. */
    private static final int MAX_FAILURES_KEPT = 10_000;

    /** The most runs in one task; heuristic. */
    private static final int MAX_RUNS_PER_TASK = 10_000;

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
    }

    /** With no store, and the default limit on failures. */
    public static Campaign of(Simulation simulation, Fanout fanout) {
        return new Campaign(simulation, simulation.model().outputs(), DEFAULT_FAILURE_SHARE, RunStore.NONE, fanout);
    }

    public Simulation simulation() {
        return simulation;
    }

    /** Says how many runs there will be in all, against which the share of failures is judged. */
    public void expect(long runs) {
        planned = runs;
    }

    /**
     * From here on the caller chooses its runs and may risk failures, which then stop the study only if many come in a
     * row.
     */
    @Internal
    public void riskFailures() {
        policy.risk();
    }

    /** Has a journal told of the runs' progress. */
    @Internal
    public Campaign watchedBy(Journal journal) {
        progress = new RunProgress(journal);
        return this;
    }

    /** Names the best design so far, for the progress line. */
    @Internal
    public void best(double[] design) {
        progress.best(simulation.space().describe(design));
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

    private List<Run> run(Matrix wanted, boolean anyInputs) {
        Matrix inputs = asWritten(wanted);
        long first = asked + 1;
        asked += inputs.rows();
        Run[] runs = new Run[inputs.rows()];
        for (int i = 0; i < runs.length; i++) {
            int index = i;
            store.take(first + i, inputs.row(i))
                    .or(() -> anyInputs
                            ? store.find(first + index)
                                    .flatMap(
                                            run -> store.take(run.number(), Arrays.copyOf(run.row(), inputs.columns())))
                            : Optional.empty())
                    .ifPresent(run -> {
                        runs[index] = RunBatch.judged(run.numbered(first + index), simulation, needed);
                        reused++;
                        count(runs[index]);
                    });
        }
        int[] missing =
                IntStream.range(0, runs.length).filter(i -> runs[i] == null).toArray();
        for (int from = 0; from < missing.length; ) {
            // A model of unknown cost is timed on one run for each core first.
            int to = Double.isNaN(secondsPerRun()) ? Math.min(missing.length, from + fanout.slots()) : missing.length;
            launch(inputs, first, Arrays.copyOfRange(missing, from, to), runs);
            from = to;
        }
        checkFailures();
        last = runs.length > 0 ? runs[runs.length - 1] : last;
        return List.of(runs);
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

    private void launch(Matrix inputs, long first, int[] rows, Run[] runs) {
        double each = Double.isNaN(secondsPerRun()) ? 1 : secondsPerRun();
        int perTask = (int) Vectors.clamp(SECONDS_PER_TASK / each, 1, MAX_RUNS_PER_TASK);
        RunBatch batch = new RunBatch(simulation, needed, inputs, first, rows, perTask);
        Fanout where = fanout.forWork(each * rows.length)
                .atOnce(ExternalModel.of(simulation.model())
                        .map(ExternalModel::concurrency)
                        .orElse(0));
        showProgress();
        where.each(STAGE, batch, batch.tasks(), RunBatch::run, (done, task) -> {
            if (each >= WORTH_STORING || done.runs().stream().anyMatch(run -> run.seconds() > SECONDS_PER_TASK)) {
                store.keep(done.runs());
            }
            for (Run run : done.runs()) {
                runs[(int) (run.number() - first)] = run;
                Optional.ofNullable(done.files().get(run.number())).ifPresent(files -> store.keepFiles(run, files));
                count(run);
            }
            progress.made(done.runs().size());
            showProgress();
            checkFailures();
        });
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

    private void checkFailures() {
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
