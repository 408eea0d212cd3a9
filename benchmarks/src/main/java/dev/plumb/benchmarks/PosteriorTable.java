package dev.plumb.benchmarks;

import dev.plumb.calibration.Calibration;
import dev.plumb.calibration.LearntCalibration;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * Calibrates {@link InventedTests}, and counts the 95% intervals that hold the true parameter. Arguments: the first seed, how many, the
 * budget, which is 0 for a cheap model, and a pattern for the kinds.
 */
public final class PosteriorTable {
    private static final ExecutorService CORES = Executors.newWorkStealingPool();

    /**
     * One calibration.
     *
     * @param held 1 or 0 for each parameter
     * @param narrowing each parameter's sd over its prior's
     */
    private record Score(
            InventedTests.Kind kind, double[] held, double[] narrowing, boolean misfit, boolean converged) {}

    private PosteriorTable() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 7000;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 119;
        Pattern kinds = Pattern.compile(arguments.length > 3 ? arguments[3] : "", Pattern.CASE_INSENSITIVE);
        for (int budget : arguments.length > 2 ? new int[] {Integer.parseInt(arguments[2])} : new int[] {0, 60}) {
            List<Score> scores = LongStream.range(first, first + count)
                    .filter(seed ->
                            kinds.matcher(InventedTests.kindOf(seed).name()).find())
                    .mapToObj(seed -> CompletableFuture.supplyAsync(() -> score(seed, budget), CORES))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
            System.out.println(
                    "\n| " + (budget == 0 ? "Cheap" : budget + " runs")
                            + " | Problems | Intervals hold | Median sd over the prior's | Called wrong | Not converged |\n|---|---|---|---|---|---|");
            List<Score> right = scores.stream()
                    .filter(score -> score.kind() != InventedTests.Kind.WRONG_MODEL)
                    .toList();
            printRow("every right model", right);
            printRow(
                    "1 to 3 parameters",
                    right.stream().filter(score -> score.held().length <= 3).toList());
            printRow(
                    "7 to 10 parameters",
                    right.stream().filter(score -> score.held().length >= 7).toList());
            for (InventedTests.Kind kind : InventedTests.Kind.values()) {
                printRow(
                        kind.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                        scores.stream().filter(score -> score.kind() == kind).toList());
            }
        }
    }

    private static Score score(long seed, int budget) {
        InventedTests problem = InventedTests.of(seed);

        Calibration found = budget == 0
                ? Calibration.direct(
                        problem.simulation(),
                        problem.measured(),
                        problem.parameters(),
                        seed,
                        Fanout.LOCAL,
                        Journal.silent())
                : LearntCalibration.of(
                                Campaign.of(problem.simulation(), Fanout.LOCAL),
                                problem.measured(),
                                problem.parameters(),
                                budget,
                                seed,
                                Fanout.LOCAL,
                                Journal.silent())
                        .calibration();
        double[] truth = problem.truth();
        Score score = new Score(
                problem.kind(),
                Vectors.of(truth.length, k -> {
                    Estimate own = Calibration.estimate(found.draws().column(k));
                    return truth[k] >= own.lower() && truth[k] <= own.upper() ? 1 : 0;
                }),
                Vectors.of(
                        truth.length,
                        k -> Vectors.sd(found.draws().column(k))
                                / Vectors.sd(found.priors().column(k))),
                !found.discrepancy().isEmpty(),
                found.doubts().converged());
        System.err.printf(
                Locale.ROOT,
                "seed %d, %s: %.0f of %d intervals hold%s%s%n",
                seed,
                score.kind(),
                Arrays.stream(score.held()).sum(),
                truth.length,
                score.misfit() ? ", called wrong" : "",
                score.converged() ? "" : ", not converged");
        return score;
    }

    private static void printRow(String name, List<Score> scores) {
        double[] held =
                scores.stream().map(Score::held).flatMapToDouble(Arrays::stream).toArray();
        if (held.length > 0) {
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %d | %.1f%% of %d | %.2f | %d | %d |%n",
                    name,
                    scores.size(),
                    100 * Vectors.mean(held),
                    held.length,
                    Vectors.quantile(
                            scores.stream()
                                    .map(Score::narrowing)
                                    .flatMapToDouble(Arrays::stream)
                                    .toArray(),
                            0.5),
                    scores.stream().filter(Score::misfit).count(),
                    scores.stream().filter(score -> !score.converged()).count());
        }
    }
}
