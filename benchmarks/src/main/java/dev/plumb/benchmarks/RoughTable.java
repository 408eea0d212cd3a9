package dev.plumb.benchmarks;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * Solves {@link RoughProblem}s by the method learn, and scores the answers. Arguments: the first seed, how many, and a
 * pattern for the kinds.
 */
public final class RoughTable {
    /**
     * One answer.
     *
     * @param width of the failure probability's interval, over the chance that is allowed
     * @param excess the design over the least safe one, less 1
     */
    private record Score(
            RoughProblem.Kind kind, boolean met, boolean safe, boolean held, double width, double excess) {}

    private static final ExecutorService CORES = Executors.newWorkStealingPool();

    private RoughTable() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 60_000;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 204;
        Pattern kinds = Pattern.compile(arguments.length > 2 ? arguments[2] : "", Pattern.CASE_INSENSITIVE);
        RoughProblem.Kind[] all = RoughProblem.Kind.values();
        List<Score> scores = LongStream.range(first, first + count)
                .filter(seed ->
                        kinds.matcher(all[(int) (seed % all.length)].name()).find())
                .mapToObj(seed -> CompletableFuture.supplyAsync(() -> score(seed), CORES))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        System.out.println(
                "| Output | Problems | Truly met, of those called met | Intervals hold | Median width | Median extra cost |\n|---|---|---|---|---|---|");
        for (RoughProblem.Kind kind : all) {
            printRow(
                    kind.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    scores.stream().filter(score -> score.kind() == kind).toList());
        }
        printRow("all", scores);
    }

    private static Score score(long seed) {
        RoughProblem problem = RoughProblem.of(seed);
        Journal journal = Journal.silent();
        LearningLoop.Outcome outcome = LearningLoop.of(problem.budget(), problem.simulation(), false)
                .run(
                        Campaign.of(problem.simulation(), Fanout.LOCAL),
                        problem.goal(),
                        FitSettings.of(Estimator.AUTO, seed),
                        new SearchSettings(2, SearchSettings.DEFAULT_CONFIDENCE, seed, 1),
                        Fanout.LOCAL,
                        journal);
        Optimum answer = outcome.optimum();
        Estimate truth = problem.failure(answer.design()[0]);
        Estimate said = answer.constraints().get(0).value();
        System.err.printf(
                Locale.ROOT,
                "%d %s, %d inputs, allowed %.2g: true %.2g, said %.2g (%.2g to %.2g), t %.3f for %.3f; %d failed, %d warnings%n",
                seed,
                problem.kind(),
                problem.simulation().random().size(),
                problem.allowed(),
                truth.estimate(),
                1 - said.estimate(),
                1 - said.upper(),
                1 - said.lower(),
                answer.design()[0],
                problem.best(),
                outcome.runs().stream().filter(Run::failed).count(),
                journal.warnings().size());

        return new Score(
                problem.kind(),
                answer.feasible(),
                truth.estimate() <= problem.allowed(),
                truth.upper() >= 1 - said.upper() && truth.lower() <= 1 - said.lower(),
                (said.upper() - said.lower()) / problem.allowed(),
                answer.design()[0] / problem.best() - 1);
    }

    private static void printRow(String name, List<Score> scores) {
        if (!scores.isEmpty()) {
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %d | %d of %d | %d | %.2f | %.1f%% |%n",
                    name,
                    scores.size(),
                    scores.stream().filter(score -> score.met() && score.safe()).count(),
                    scores.stream().filter(Score::met).count(),
                    scores.stream().filter(Score::held).count(),
                    Vectors.quantile(scores.stream().mapToDouble(Score::width).toArray(), 0.5),
                    100
                            * Vectors.quantile(
                                    scores.stream().mapToDouble(Score::excess).toArray(), 0.5));
        }
    }
}
