package dev.plumb.surrogate;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.Observations;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.execution.GraphRunner;
import dev.plumb.surrogate.response.Readings;
import dev.plumb.surrogate.response.ResponseFit;
import dev.plumb.surrogate.response.ResponseForm;
import dev.plumb.surrogate.response.Warp;
import dev.plumb.tasks.TaskGraph;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the responses whose repeats are not independent, as when one specimen is read several times. The mean of each set
 * of repeats is fitted alone. If those means scatter about their fit far more than the repeats' own noise explains, the
 * repeats share a part of it.
 */
final class Specimens {
    /** Repeats are looked into if they are this share of the rows; heuristic. */
    private static final double MIN_REPEATS = 0.05;

    /** The means must scatter this many times more than explained, and more so by this many standard errors; heuristic. */
    private static final double MIN_RATIO = 2;

    private static final double CLEARLY = 2;

    /** And the variance that repeats share must be this much of their own; heuristic. */
    private static final double MIN_SHARED = 0.2;

    /** The effort of the fit to the means; heuristic. */
    private static final double EFFORT = 0.3;

    private Specimens() {}

    /** The runs, with the specimens of each such response. Those that are known already are kept. */
    static Runs marked(Runs runs, Fanout fanout, Journal journal) {
        Matrix features = FeatureEncoder.of(runs).features(runs.designs());
        List<Boolean> shared = GraphRunner.run(
                "repeats",
                TaskGraph.all(IntStream.range(0, runs.responses().size())
                        .mapToObj(r -> shareNoise(runs, features, r))
                        .toList()),
                fanout);
        if (!shared.contains(true)) {
            return runs;
        }
        journal.note("repeats of "
                + Text.list(IntStream.range(0, shared.size())
                        .filter(shared::get)
                        .mapToObj(runs.responses()::get)
                        .map(Text::quote)
                        .toList())
                + " agree far better than neighbouring designs do, so each set counts as readings of one specimen;"
                + " --set repeats=independent overrules this");
        return runs.observed(
                r -> shared.get(r) ? runs.observations(r).withSpecimens(labels(runs, r)) : runs.observations(r));
    }

    /** Rows at one design and in one batch get one number. */
    private static int[] labels(Runs runs, int response) {
        Map<List<Object>, Integer> labels = new HashMap<>();
        return IntStream.range(0, runs.size())
                .map(i -> labels.computeIfAbsent(
                        List.of(
                                Vectors.key(runs.designs().row(i)),
                                runs.observations(response).batch(i)),
                        key -> i))
                .toArray();
    }

    private static TaskGraph<Boolean> shareNoise(Runs runs, Matrix features, int response) {
        Observations observations = runs.observations(response);
        int[] rows = Arrays.stream(runs.measured(response))
                .filter(i -> observations.side(i) == 0)
                .toArray();
        double[] values = Vectors.pick(runs.values().column(response), rows);
        int[] labels = labels(runs, response);
        List<int[]> all = Observations.groups(rows.length, k -> labels[rows[k]]);
        if (observations.specimens().length > 0
                || all.size() < Runs.FEWEST
                || rows.length - all.size() < MIN_REPEATS * rows.length
                || Vectors.distinct(values).length <= 2) {
            return TaskGraph.done(false);
        }
        List<int[]> sets = Arrays.stream(TrainingData.subset(all.size(), GpFit.MAX_SAMPLED_ROWS))
                .mapToObj(all::get)
                .toList();
        int[] first = sets.stream().mapToInt(set -> rows[set[0]]).toArray();
        Readings means = new Readings(
                features.pickRows(first),
                sets.stream()
                        .mapToDouble(set -> Vectors.mean(Vectors.pick(values, set)))
                        .toArray(),
                TrainingData.Scatter.ANY,
                Observations.PLAIN.withBatches(observations.pick(first).batches()));
        return ResponseFit.fit(means, EFFORT).map(model -> exceeds(model.forms().get(0), values, sets));
    }

    /** Whether the noise of a form that was fitted to the means of some sets is more than their repeats explain. */
    private static boolean exceeds(ResponseForm form, double[] values, List<int[]> sets) {
        double[] warped =
                Warp.apply(List.of(form.warp()), Matrix.ofColumn(values)).data();
        int degrees = sets.stream().mapToInt(set -> set.length - 1).sum();
        double within = sets.stream()
                        .filter(set -> set.length > 1)
                        .mapToDouble(set -> (set.length - 1) * Math.pow(Vectors.sd(Vectors.pick(warped, set)), 2))
                        .sum()
                / degrees;
        double explained = within
                * sets.stream().mapToDouble(set -> 1.0 / set.length).average().orElseThrow();
        double between = form.noiseLevel() * form.noiseLevel();
        // The fit takes about half of the means' degrees of freedom.
        double logError = Math.sqrt(2.0 / degrees + 4.0 / sets.size());
        return within > 0
                && between > explained * Math.max(MIN_RATIO, Math.exp(CLEARLY * logError))
                && between - explained > MIN_SHARED * within;
    }
}
