package dev.plumb.benchmarks;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.validation.EstimatorComparison;
import dev.plumb.surrogate.validation.Fold;
import dev.plumb.tasks.TaskGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Times each task of the fits on one core, to show how far more cores could help. */
public final class FitTasks {
    /** Runs before the one that is reported, so that compilation is not counted. */
    private static final int WARM_UPS = 2;

    private FitTasks() {}

    public static void main(String[] arguments) {
        System.out.println(
                "| Application | Rows | Tasks | Work | Longest task | With a core for each task |\n|---|---|---|---|---|---|");
        for (Application application : Application.all()) {
            if (application.rows() > GpFit.MAX_SAMPLED_ROWS) {
                Runs runs = application.table(application.rows(), 0);
                IntStream.range(0, WARM_UPS).forEach(k -> row(runs));
                System.out.println("| " + application.name() + " | " + runs.size() + " | " + row(runs) + " |");
            }
        }
    }

    private static String row(Runs runs) {
        List<double[]> rounds = new ArrayList<>();
        long start = System.nanoTime();
        EstimatorComparison.graph(runs, Fold.of(runs, 1), FitSettings.of(Estimator.AUTO, 1))
                .run(ready -> rounds.add(Vectors.of(ready.size(), k -> seconds(ready.remove()))));
        double work = (System.nanoTime() - start) / 1e9;
        double[] tasks = rounds.stream().flatMapToDouble(Arrays::stream).toArray();
        double serial = work
                - Arrays.stream(tasks).sum()
                + rounds.stream().mapToDouble(Vectors::max).sum();
        return String.format(
                Locale.ROOT,
                "%d in %d rounds | %.2f s | %.2f s (%.0f%%) | %.2f s",
                tasks.length,
                rounds.size(),
                work,
                Vectors.max(tasks),
                100 * Vectors.max(tasks) / work,
                serial);
    }

    private static double seconds(TaskGraph.Ready<?> task) {
        long start = System.nanoTime();
        Object result = task.work().run();
        double seconds = (System.nanoTime() - start) / 1e9;
        task.finish(result);
        return seconds;
    }
}
