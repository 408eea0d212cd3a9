package dev.plumb.benchmarks;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Text;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.EnumMap;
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
 * How often the optimum's 95% interval holds the truth on invented problems, and how often a suggested run is as likely
 * to be feasible as it is said to be. Arguments: the first seed, how many plain problems, and any kinds of table to keep
 * to. Each other kind gets a fifth as many.
 */
public final class CoverageTable {
    /**
     * The answer to one problem. The width and the gain are in standard deviations of the true mean over the table.
     *
     * @param gain how far the answer's true mean lies below that of the best feasible design in the table
     * @param met whether the problem has a constraint that was called met
     * @param suggested none unless the problem has a constraint
     */
    record Score(
            InventedProblem problem,
            boolean held,
            double width,
            double gain,
            boolean met,
            boolean feasible,
            List<Suggested> suggested) {}

    /** A suggested run's stated chance of being feasible, and whether it is. */
    record Suggested(double chance, boolean feasible) {}

    /** The ends of the ranges in which stated chances are gathered. */
    private static final double[] CHANCES = {0, 0.2, 0.5, 0.8, 0.95, 0.99, 1};

    private CoverageTable() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 200_000;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 300;
        List<String> wanted = Arrays.stream(arguments).skip(2).toList();
        ExecutorService cores = Executors.newWorkStealingPool();
        Map<InventedTable.Kind, List<Score>> scores = new EnumMap<>(InventedTable.Kind.class);
        for (InventedTable.Kind kind : InventedTable.Kind.values()) {
            if (wanted.isEmpty() || wanted.contains(word(kind))) {
                scores.put(
                        kind,
                        LongStream.range(first, first + (kind == InventedTable.Kind.PLAIN ? count : count / 5))
                                .mapToObj(seed -> CompletableFuture.supplyAsync(
                                        () -> solved(InventedTable.of(kind, seed), seed), cores))
                                .toList()
                                .stream()
                                .map(CompletableFuture::join)
                                .toList());
            }
        }
        cores.shutdown();
        report(scores.getOrDefault(InventedTable.Kind.PLAIN, List.of()));
        scores.forEach(
                (kind, own) -> printRow("table: " + word(kind), kind == InventedTable.Kind.PLAIN ? List.of() : own));
        reportChances(scores.values().stream()
                .flatMap(List::stream)
                .flatMap(score -> score.suggested().stream())
                .toList());
    }

    static Score solved(InventedProblem problem, long seed) {
        Surrogate surrogate = Fit.learn(
                        problem.runs(), FitSettings.of(Estimator.AUTO, seed), Fanout.LOCAL, Journal.silent())
                .surrogate();
        SearchSettings settings = new SearchSettings(0, SearchSettings.DEFAULT_CONFIDENCE, seed);
        SurrogateSearch search = SurrogateSearch.run(
                surrogate, problem.runs().space(), problem.goal(), settings, Fanout.LOCAL, Journal.silent());
        return score(
                problem,
                search.optimum(),
                Arrays.stream(search.suggestions(settings.suggestions(), settings.pending()))
                        .filter(i -> !problem.goal().constraints().isEmpty())
                        .mapToObj(i -> new Suggested(
                                search.contenders().chanceFeasible()[i],
                                problem.feasible(
                                        search.contenders().survey().designs().row(i))))
                        .toList());
    }

    private static void reportChances(List<Suggested> all) {
        System.out.println(
                "\n| Stated chance of being feasible | Suggested runs | Mean stated | Truly feasible |\n|---|---|---|---|");
        for (int k = 1; k < CHANCES.length; k++) {
            double from = CHANCES[k - 1];
            double to = CHANCES[k];
            List<Suggested> some = all.stream()
                    .filter(one -> one.chance() >= from && (one.chance() < to || to == 1))
                    .toList();
            System.out.printf(
                    Locale.ROOT,
                    "| %s to %s | %d | %.1f%% | %.1f%% |%n",
                    Text.exact(from),
                    Text.exact(to),
                    some.size(),
                    100 * some.stream().mapToDouble(Suggested::chance).average().orElse(0),
                    100
                            * some.stream()
                                    .mapToDouble(one -> one.feasible() ? 1 : 0)
                                    .average()
                                    .orElse(0));
        }
    }

    private static Score score(InventedProblem problem, Optimum answer, List<Suggested> suggested) {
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
                problem.feasible(answer.design()),
                suggested);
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
        if (scores.isEmpty()) {
            return;
        }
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
