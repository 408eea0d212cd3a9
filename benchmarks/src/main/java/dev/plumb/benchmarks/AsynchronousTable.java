package dev.plumb.benchmarks;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Round;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The regret of the method learn with one run at a time, and with eight slots that are refilled as they come free. The
 * runs' times are drawn and not waited for: they only set the order of the results. Argument: how many seeds.
 */
public final class AsynchronousTable {
    private static final int SLOTS = 8;
    private static final int FIRST_SEED = 501;

    /** A function of as many variables as it has, each within the same bounds, and any constraints on its other outputs. */
    private record Problem(
            String name, int size, double low, double high, int budget, double least, List<String> formulas) {
        Simulation simulation() {
            DesignSpace space = DesignSpace.box(Vectors.filled(size, low), Vectors.filled(size, high));
            return new Simulation(
                    space, RandomInputs.NONE, Formulas.of(space.names(), formulas.toArray(String[]::new)));
        }

        Goal goal() {
            return formulas.contains("g") ? Goal.minimize("f", "g <= 0") : Goal.minimize("f");
        }
    }

    private static final List<Problem> PROBLEMS = List.of(
            new Problem(
                    "Branin",
                    2,
                    0,
                    15,
                    50,
                    0.397887,
                    List.of(
                            "f",
                            "(x2 - 5.1 * (x1 - 5)^2 / (4 * pi^2) + 5 * (x1 - 5) / pi - 6)^2 + 10 * (1 - 1 / (8 * pi)) * cos(x1 - 5) + 10")),
            new Problem(
                    "Gramacy, with a constraint",
                    2,
                    0,
                    1,
                    50,
                    0.599788,
                    List.of("f", "x1 + x2", "g", "1.5 - x1 - 2 * x2 - sin(2 * pi * (x1^2 - 2 * x2)) / 2")),
            new Problem(
                    "Styblinski-Tang",
                    4,
                    -5,
                    5,
                    80,
                    -156.664663,
                    List.of("f", sum(4, "(x#^4 - 16 * x#^2 + 5 * x#) / 2"))),
            new Problem(
                    "Michalewicz",
                    5,
                    0,
                    Math.PI,
                    80,
                    -4.687658,
                    List.of("f", sum(5, "(0 - sin(x#)) * sin(# * x#^2 / pi)^20"))),
            new Problem("Sum of powers", 10, -1, 2, 80, 0, List.of("f", sum(10, "abs(x#)^(# + 1)"))));

    private AsynchronousTable() {}

    private static String sum(int size, String term) {
        return IntStream.rangeClosed(1, size)
                .mapToObj(k -> term.replace("#", Integer.toString(k)))
                .collect(Collectors.joining(" + "));
    }

    public static void main(String[] arguments) {
        int seeds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 10;
        System.out.println(
                "| Problem | Runs | After the first set | One at a time | Asynchronous, 8 slots | Batches of 8 |\n|---|---|---|---|---|---|");
        for (Problem problem : PROBLEMS) {
            List<LearningLoop.Outcome> sequential = solved(problem, seeds, 1, false);
            int plan = LearningLoop.of(problem.budget(), problem.simulation(), false)
                    .initial();
            System.out.println(String.join(
                    " | ",
                    "| " + problem.name(),
                    Integer.toString(problem.budget()),
                    regret(problem, sequential, plan),
                    regret(problem, sequential, problem.budget()),
                    regret(problem, solved(problem, seeds, 1, true), problem.budget()),
                    regret(problem, solved(problem, seeds, SLOTS, false), problem.budget()) + " |"));
        }
    }

    /** The median over the seeds, for the best feasible one of the first runs. */
    private static String regret(Problem problem, List<LearningLoop.Outcome> outcomes, int runs) {
        double[] regrets = outcomes.stream()
                .mapToDouble(outcome -> outcome.runs().stream()
                                .limit(runs)
                                .map(Run::row)
                                .filter(row -> row.length == problem.size() + 1 || row[row.length - 1] <= 0)
                                .mapToDouble(row -> row[problem.size()])
                                .min()
                                .orElse(Double.MAX_VALUE)
                        - problem.least())
                .toArray();
        return Text.number(Vectors.quantile(regrets, 0.5), 2);
    }

    private static List<LearningLoop.Outcome> solved(Problem problem, int seeds, int batch, boolean asynchronous) {
        Simulation simulation = problem.simulation();
        LearningLoop usual = LearningLoop.of(problem.budget(), simulation, false);
        return IntStream.range(FIRST_SEED, FIRST_SEED + seeds)
                .parallel()
                .mapToObj(seed -> new LearningLoop(usual.budget(), usual.initial(), batch, usual.check())
                        .run(
                                new Campaign(
                                                simulation,
                                                simulation.model().outputs(),
                                                0,
                                                new DrawnOrder(usual.budget() - usual.check(), seed),
                                                Fanout.LOCAL)
                                        .asynchronous(asynchronous),
                                problem.goal(),
                                FitSettings.of(Estimator.AUTO, seed),
                                new SearchSettings(2, SearchSettings.DEFAULT_CONFIDENCE, seed, 1),
                                Fanout.LOCAL,
                                Journal.silent()))
                .toList();
    }

    /** Holds no runs, but the order in which they would end if each took from 1 to 10 units of time. */
    private record DrawnOrder(int runs, long seed) implements RunStore {
        @Override
        public List<Round> order() {
            UniformRandomProvider random = RandomStreams.of(seed, "durations", 0);
            PriorityQueue<Map.Entry<Double, Long>> running = new PriorityQueue<>(Map.Entry.comparingByKey());
            List<Round> order = new ArrayList<>();
            double now = 0;
            for (long next = 1; order.size() < runs; ) {
                for (; running.size() < SLOTS && next <= runs; next++) {
                    running.add(Map.entry(now + Math.pow(10, random.nextDouble()), next));
                }
                now = running.element().getKey();
                order.add(new Round(SLOTS, List.of(running.remove().getValue())));
            }
            return order;
        }

        @Override
        public Optional<Run> find(long number) {
            return Optional.empty();
        }

        @Override
        public void keep(List<Run> finished) {}

        @Override
        public void stoppedByFailures() {}
    }
}
