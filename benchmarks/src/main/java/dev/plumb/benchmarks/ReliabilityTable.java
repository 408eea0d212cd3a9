package dev.plumb.benchmarks;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Average;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.TailProbability;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.search.DirectSettings;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SphericalRadialSolver;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.search.learn.Policies;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Solves each {@link ReliabilityProblem} by the method learn, which sees only its runs, and scores the answers against
 * the formulas. Arguments: how many seeds, the first seed, a pattern for the problems' names, and any number of changes
 * such as probingRounds=0, each of which is tried alone on one of the {@link Policies}.
 */
public final class ReliabilityTable {
    private static final int SEEDS = 10;
    private static final int FIRST_SEED = 101;

    /** Rays behind each true probability. */
    private static final int RAYS = 200_000;

    /**
     * One answer: its runs, its cost over the optimum, its worst failure probability over the limit, and whether its
     * verdicts and intervals were right.
     */
    private record Score(double runs, double excess, double risk, boolean met, boolean held) {}

    private ReliabilityTable() {}

    public static void main(String[] arguments) {
        int seeds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : SEEDS;
        int first = arguments.length > 1 ? Integer.parseInt(arguments[1]) : FIRST_SEED;
        System.out.println(
                "| Problem | Budget | Runs used | Cost over the optimum | Failure probability over its limit | Called met, and of those truly met | Intervals hold |\n|---|---|---|---|---|---|---|");
        for (ReliabilityProblem problem : ReliabilityProblem.all()) {
            if (arguments.length < 3
                    || Pattern.compile(arguments[2]).matcher(problem.name()).find()) {
                double best = optimum(problem);
                for (String change :
                        arguments.length > 3 ? List.of(arguments).subList(3, arguments.length) : List.of("")) {
                    Policies policies = change.isEmpty() ? Policies.DEFAULT : Variations.of(Policies.DEFAULT, change);
                    printRow(
                            problem,
                            change,
                            IntStream.range(first, first + seeds)
                                    .parallel()
                                    .mapToObj(seed -> score(problem, policies, best, seed))
                                    .toList());
                }
            }
        }
        System.out.println("\nThinking for one batch, at 100 runs and 10 inputs: " + Text.number(thinking(), 2) + " s");
    }

    private static void printRow(ReliabilityProblem problem, String change, List<Score> scores) {
        System.out.println(String.join(
                " | ",
                "| " + problem.name() + (problem.seen() ? "" : " (new)") + (change.isEmpty() ? "" : ", " + change),
                Integer.toString(problem.budget()),
                range(scores, Score::runs, "%.0f"),
                range(scores, score -> 100 * score.excess(), "%.2f%%"),
                range(scores, Score::risk, "%.2f"),
                scores.stream().filter(Score::met).count() + ", "
                        + scores.stream()
                                .filter(score -> score.met() && score.risk() <= 1)
                                .count(),
                scores.stream().filter(Score::held).count() + " of " + scores.size() + " |"));
    }

    private static String range(List<Score> scores, ToDoubleFunction<Score> figure, String format) {
        double[] values = scores.stream().mapToDouble(figure).toArray();
        return String.format(
                Locale.ROOT,
                format + " (" + format + " to " + format + ")",
                Vectors.quantile(values, 0.5),
                Vectors.min(values),
                Vectors.max(values));
    }

    /** By rays on the formulas, with no margin. */
    private static double optimum(ReliabilityProblem problem) {
        return new SphericalRadialSolver(RAYS / 2, 20, 100, new DirectSettings(1000, 0.5, Long.MAX_VALUE, 1))
                .solve(problem.simulation(), problem.goal(), Fanout.LOCAL, Journal.silent())
                .optimum()
                .objective()
                .estimate();
    }

    private static LearningLoop.Outcome learn(
            Simulation simulation, Goal goal, LearningLoop loop, Policies policies, int seed, Journal journal) {
        return new LearnSearch(
                        loop.runs(),
                        policies,
                        Campaign.of(simulation, Fanout.LOCAL),
                        goal,
                        FitSettings.of(Estimator.AUTO, seed),
                        new SearchSettings(2, SearchSettings.DEFAULT_CONFIDENCE, seed),
                        Fanout.LOCAL,
                        journal)
                .run();
    }

    private static Score score(ReliabilityProblem problem, Policies policies, double best, int seed) {
        Simulation simulation = problem.simulation();
        LearningLoop.Outcome outcome = learn(
                simulation,
                problem.goal(),
                LearningLoop.of(problem.budget(), simulation, false),
                policies,
                seed,
                Journal.silent());
        Optimum optimum = outcome.optimum();
        double risk = 0;
        boolean held = true;
        for (Optimum.Verdict verdict : optimum.constraints()) {
            Statistic statistic = verdict.constraint().statistic();
            if (statistic.isProbability()) {
                double limit = 1 - verdict.constraint().bound();
                Average truth = new TailProbability(simulation, statistic.event(), false, -1, limit, 20)
                        .estimate(optimum.design(), false, RAYS, 0, Double.POSITIVE_INFINITY, Fanout.LOCAL);
                double blur = Normal.Z95 * truth.standardError();
                risk = Math.max(risk, truth.value() / limit);
                held &= truth.value() < limit / 100
                        || (truth.value() + blur >= 1 - verdict.value().upper()
                                && truth.value() - blur <= 1 - verdict.value().lower());
            }
        }
        double cost = new MonteCarlo(simulation, List.of(problem.goal().objective()), 1, 0)
                .at(Matrix.ofRow(optimum.design()), Fanout.LOCAL)
                .get(0)
                .measured()
                .get(0)
                .estimate();
        return new Score(outcome.runs().size(), cost / best - 1, risk, optimum.feasible(), held);
    }

    /** The mean time between batches from 90 to 110 runs, on a rippled limit state that does not settle. */
    private static double thinking() {
        RandomInputs.Builder random = RandomInputs.builder();
        IntStream.rangeClosed(1, 6).forEach(k -> random.add("u" + k, Distribution.lognormal(1, 0.1)));
        DesignSpace space = DesignSpace.box(Vectors.filled(4, 1), Vectors.filled(4, 3));
        RandomInputs inputs = random.build();
        Simulation simulation = new Simulation(
                space,
                inputs,
                Formulas.of(
                        Stream.concat(space.names().stream(), inputs.names().stream())
                                .toList(),
                        "cost",
                        "x1 * x2 + x3^2 + x4",
                        "margin",
                        "x1 * u1 + x2 * u2^2 + sqrt(x3 * x4) * u3 - 4 * u4 * u5 - u6 + 0.3 * sin(4 * x1 * u6 + x3)"));
        Journal journal = Journal.silent();
        LearningLoop.Outcome outcome = learn(
                simulation,
                Goal.minimize("cost", "P(margin >= 0) >= 0.999"),
                new LearningLoop(111, 90, 4, 1),
                Policies.DEFAULT,
                1,
                journal);
        return Objects.requireNonNull(journal.timings().get("steering"))
                / Math.ceil((outcome.runs().size() - 90) / 4.0);
    }
}
