package dev.plumb.problem.execution;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.ExternalModel;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;

/**
 * Makes some runs of a model in one task. A run that throws, or leaves a needed output that is not finite, comes back
 * as a failed run.
 *
 * @param needed the outputs that must be finite
 */
public record RunBatch(Simulation simulation, List<String> needed) implements Serializable {
    /** Stack frames kept in a failed run's log; heuristic. */
    private static final int LOGGED_FRAMES = 5;

    /** A task's runs, and for some of their numbers the files that they left. */
    public record Done(List<Run> runs, Map<Long, Map<String, byte[]>> files) implements Serializable {}

    /** Some runs to make: a number and a row of inputs for each. */
    public record Part(long[] numbers, Matrix inputs) implements Serializable {
        int size() {
            return numbers.length;
        }

        Part range(int from, int to) {
            return new Part(Arrays.copyOfRange(numbers, from, to), inputs.rowRange(from, to));
        }
    }

    /** A part's one run, as having failed for a reason that its task could not report. */
    Done failed(Part part, String reason) {
        double[] row =
                Arrays.copyOf(part.inputs().row(0), simulation.ownColumns().size());
        Arrays.fill(row, part.inputs().columns(), row.length, Double.NaN);
        return new Done(List.of(new Run(part.numbers()[0], row, reason, "", 0)), Map.of());
    }

    public Done run(Part part) {
        Evaluator evaluator = new Evaluator(simulation);
        int[] checked = needed.stream().mapToInt(simulation::column).toArray();
        Done done = new Done(new ArrayList<>(), new HashMap<>());
        long start = System.nanoTime();
        int width = part.inputs().columns();
        evaluator.prefetch(
                part.size(), i -> System.arraycopy(part.inputs().data(), i * width, evaluator.row(), 0, width));
        long share = (System.nanoTime() - start) / part.size();
        for (int i = 0; i < part.size(); i++) {
            Run run = one(evaluator, checked, part.numbers()[i], part.inputs().row(i), share);
            done.runs().add(run);
            ExternalModel.of(simulation.model())
                    .map(ExternalModel::takeFiles)
                    .filter(files -> !files.isEmpty())
                    .ifPresent(files -> done.files().put(run.number(), files));
        }
        return done;
    }

    /**
     * A stored run as this study would have judged it, since it may need other outputs or know other codes for
     * failure.
     */
    public static Run judged(Run run, Simulation simulation, List<String> needed) {
        double[] row = run.row().clone();
        for (int k = simulation.inputCount(); k < row.length; k++) {
            row[k] = simulation.model() instanceof ScreenedModel screened
                            && screened.failed().includes(row[k])
                    ? Double.NaN
                    : row[k];
        }
        String failure = needed.stream()
                .filter(name -> !run.failed()
                        && simulation.model().outputs().contains(name)
                        && !Double.isFinite(row[simulation.column(name)]))
                .findFirst()
                .map(name -> Text.quote(name) + " has no finite value")
                .orElse(run.failure());
        return new Run(run.number(), row, failure, run.log(), run.seconds());
    }

    private String describe(double output) {
        return Double.isNaN(output) && simulation.model() instanceof ScreenedModel screened
                ? "NaN or one of " + FailedValues.KEY + " " + screened.failed().text()
                : Double.toString(output);
    }

    /** Some nanoseconds may have been spent on it already. */
    private Run one(Evaluator evaluator, int[] checked, long number, double[] inputs, long spent) {
        long start = System.nanoTime() - spent;
        double[] row = evaluator.row();
        System.arraycopy(inputs, 0, row, 0, inputs.length);
        String failure = "";
        String log = "";
        try {
            evaluator.run(number);
            for (int k = checked.length - 1; k >= 0; k--) {
                failure = Double.isFinite(row[checked[k]])
                        ? failure
                        : Text.quote(needed.get(k)) + " is " + describe(row[checked[k]]);
            }
        } catch (CancellationException | UncheckedIOException e) {
            // The job is being stopped or this machine is at fault: neither is the run's own failure.
            throw e;
        } catch (RunFailure e) {
            failure = String.valueOf(e.getMessage());
            log = e.log();
        } catch (RuntimeException | StackOverflowError | AssertionError e) {
            failure = e.toString();
            log = Arrays.stream(e.getStackTrace())
                    .limit(LOGGED_FRAMES)
                    .map(frame -> "at " + frame)
                    .collect(Collectors.joining("\n"));
        }
        if (!failure.isEmpty()) {
            Arrays.fill(row, inputs.length, row.length, Double.NaN);
        }
        return new Run(
                number,
                Arrays.copyOf(row, inputs.length + simulation.model().outputs().size()),
                failure,
                log,
                (System.nanoTime() - start) / 1e9);
    }
}
