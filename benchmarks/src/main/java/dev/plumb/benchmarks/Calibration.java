package dev.plumb.benchmarks;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Surrogate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/**
 * How often the optimum's 95% interval holds the truth, on invented problems. Arguments: the first seed, and how many.
 */
public final class Calibration {
    /**
     * The answer to one problem. The width and the gain are in standard deviations of the true mean over the table.
     *
     * @param gain how far the answer's true mean lies below that of the best feasible design in the table
     * @param met whether the problem has a constraint that was called met
     */
    record Score(InventedProblem problem, boolean held, double width, double gain, boolean met, boolean feasible) {}

    private Calibration() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 200_000;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 300;
        ExecutorService cores = Executors.newWorkStealingPool();
        report(LongStream.range(first, first + count)
                .mapToObj(seed -> CompletableFuture.supplyAsync(
                        () -> {
                            InventedProblem problem = InventedProblem.of(seed);
                            Surrogate surrogate = Fit.learn(
                                            problem.runs(),
                                            FitSettings.of(Estimator.AUTO, seed),
                                            Fanout.LOCAL,
                                            Journal.silent())
                                    .surrogate();
                            return score(
                                    problem,
                                    SurrogateSearch.run(
                                                    surrogate,
                                                    problem.runs().space(),
                                                    problem.goal(),
                                                    new SearchSettings(0, SearchSettings.DEFAULT_CONFIDENCE, seed),
                                                    Fanout.LOCAL,
                                                    Journal.silent())
                                            .optimum());
                        },
                        cores))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList());
        cores.shutdown();
    }

    static Score score(InventedProblem problem, Optimum answer) {
        ToDoubleFunction<double[]> mean = problem.objective().mean();
        Matrix designs = problem.runs().designs();
        double[] means = Vectors.of(designs.rows(), i -> mean.applyAsDouble(designs.row(i)));
        double best = Vectors.min(
                Vectors.of(means.length, i -> problem.feasible(designs.row(i)) ? means[i] : Double.POSITIVE_INFINITY));
        double truth = mean.applyAsDouble(answer.design());
        Estimate said = answer.objective();
        return new Score(
                problem,
                said.lower() <= truth && truth <= said.upper(),
                (said.upper() - said.lower()) / Vectors.sd(means),
                (best - truth) / Vectors.sd(means),
                !answer.constraints().isEmpty() && answer.feasible(),
                problem.feasible(answer.design()));
    }

    static void report(List<Score> scores) {
        Map<String, Predicate<InventedProblem>> kinds = new LinkedHashMap<>();
        kinds.put("all", problem -> true);
        for (InventedFunction.Shape shape : InventedFunction.Shape.values()) {
            kinds.put("mean: " + word(shape), problem -> problem.shape() == shape);
        }
        for (InventedProblem.Noise noise : InventedProblem.Noise.values()) {
            kinds.put("noise: " + word(noise), problem -> problem.noise() == noise);
        }
        kinds.put("1 to 3 variables", problem -> problem.runs().space().size() <= 3);
        kinds.put(
                "4 to 10 variables",
                problem -> problem.runs().space().size() > 3
                        && problem.runs().space().size() <= 10);
        kinds.put("11 to 30 variables", problem -> problem.runs().space().size() > 10);
        kinds.put(
                "some inert",
                problem -> problem.active() < problem.runs().space().size());
        kinds.put("20 to 99 rows", problem -> problem.runs().size() < 100);
        kinds.put("100 to 500 rows", problem -> problem.runs().size() >= 100);
        kinds.put("no constraint", problem -> problem.goal().constraints().isEmpty());
        kinds.put(
                "constraint on a mean",
                problem -> problem.goal().constraints().stream()
                        .anyMatch(c -> !c.statistic().isProbability()));
        kinds.put(
                "constraint on a probability",
                problem -> problem.goal().constraints().stream()
                        .anyMatch(c -> c.statistic().isProbability()));
        System.out.println(
                "| Kind | Problems | Interval holds | Median width | Median gain | Truly met, of those called met |\n|---|---|---|---|---|---|");
        kinds.forEach((name, test) -> printRow(
                name,
                scores.stream().filter(score -> test.test(score.problem())).toList()));
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static void printRow(String name, List<Score> scores) {
        System.out.printf(
                Locale.ROOT,
                "| %s | %d | %.1f%% | %.2f | %.2f | %d of %d |%n",
                name,
                scores.size(),
                100.0 * (double) scores.stream().filter(Score::held).count() / scores.size(),
                Vectors.quantile(scores.stream().mapToDouble(Score::width).toArray(), 0.5),
                Vectors.quantile(scores.stream().mapToDouble(Score::gain).toArray(), 0.5),
                scores.stream().filter(score -> score.met() && score.feasible()).count(),
                scores.stream().filter(Score::met).count());
    }
}
