package dev.plumb.benchmarks;

import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Traits;
import dev.plumb.problem.Variable;
import dev.plumb.problem.execution.Evaluator;
import dev.plumb.search.CrossEntropy;
import dev.plumb.search.History;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What the method learn spends to reach a regret: with the true model alone, with a good coarse one, and with a useless one. The regret is a
 * thousandth of the gap between the best value and the median over the space. Arguments: the first seed, how many, and a pattern for the problems.
 */
public final class FidelityTable {
    private static final double REGRET = 1e-3;

    /** A coarse run's cost, in true runs. */
    private static final double COARSE_COST = 0.05;

    private static final ExecutorService CORES = Executors.newWorkStealingPool();

    private enum Coarse {
        NONE,
        GOOD,
        USELESS
    }

    /** Formulas of x1, x2, ... in the unit cube, the last of which is minimised. In them c is 1 at the coarse level, and 0 at the true one. */
    private record Problem(String name, int size, int budget, String... formulas) {
        Simulation simulation(Coarse coarse) {
            List<Variable> variables = new ArrayList<>(
                    DesignSpace.box(new double[size], Vectors.filled(size, 1)).variables());
            Map<String, String> all = new LinkedHashMap<>(Map.of("c", coarse == Coarse.GOOD ? "1 - level" : "0"));
            IntStream.range(0, formulas.length / 2).forEach(k -> all.put(formulas[2 * k], formulas[2 * k + 1]));
            all.put("y", "f");
            if (coarse != Coarse.NONE) {
                variables.add(Variable.oneOf("level", 0, 1)
                        .with(new Traits(
                                Traits.Role.FIDELITY, Map.of(), new double[] {0, 1}, new double[] {COARSE_COST, 1})));
            }
            if (coarse == Coarse.USELESS) {
                double[] values = values();
                all.put(
                        "y",
                        "if(level == 1, f, " + Vectors.mean(values) + " + " + Vectors.sd(values) * Math.sqrt(2.0 / size)
                                + " * ("
                                + IntStream.rangeClosed(1, size)
                                        .mapToObj(k -> "sin(" + (7 + k % 3) + " * x" + k + " + " + k + ")")
                                        .collect(Collectors.joining(" + "))
                                + "))");
            }
            DesignSpace space = new DesignSpace(variables);
            return new Simulation(space, RandomInputs.NONE, new Formulas(space.names(), all));
        }

        ToDoubleFunction<double[]> truth() {
            Simulation simulation = simulation(Coarse.NONE);
            Evaluator evaluator = new Evaluator(simulation);
            int column = simulation.column("y");
            return design -> evaluator.design(design).run()[column];
        }

        double[] values() {
            Matrix designs =
                    SpaceFillingPlan.SOBOL.designs(simulation(Coarse.NONE).space(), 4096, 0);
            return IntStream.range(0, designs.rows())
                    .mapToObj(designs::row)
                    .mapToDouble(truth())
                    .toArray();
        }

        /** The value that counts as having reached the optimum. */
        double target() {
            double best = CrossEntropy.over(simulation(Coarse.NONE).space())
                    .minimize(truth())
                    .value();
            return best + REGRET * (Vectors.quantile(values(), 0.5) - best);
        }
    }

    private static final List<Problem> PROBLEMS = List.of(
            new Problem(
                    "Forrester",
                    1,
                    30,
                    "g",
                    "(6*x1 - 2)^2 * sin(12*x1 - 4)",
                    "f",
                    "if(c, 0.5*g + 10*(x1 - 0.5) - 5, g)"),
            new Problem(
                    "Branin",
                    2,
                    50,
                    "a",
                    "15*x1 - 5",
                    "b",
                    "15*x2",
                    "f",
                    "(b - (5.1/(4*pi^2) - 0.01*c)*a^2 + 5/pi*a - 6)^2 + 10*(1 - 1/(8*pi))*cos(a) + 10 + 3*c*x2"),
            new Problem(
                    "Hartmann 6",
                    6,
                    100,
                    "p",
                    "10*(x1-0.1312)^2 + 3*(x2-0.1696)^2 + 17*(x3-0.5569)^2 + 3.5*(x4-0.0124)^2 + 1.7*(x5-0.8283)^2 + 8*(x6-0.5886)^2",
                    "q",
                    "0.05*(x1-0.2329)^2 + 10*(x2-0.4135)^2 + 17*(x3-0.8307)^2 + 0.1*(x4-0.3736)^2 + 8*(x5-0.1004)^2 + 14*(x6-0.9991)^2",
                    "r",
                    "3*(x1-0.2348)^2 + 3.5*(x2-0.1451)^2 + 1.7*(x3-0.3522)^2 + 10*(x4-0.2883)^2 + 17*(x5-0.3047)^2 + 8*(x6-0.665)^2",
                    "s",
                    "17*(x1-0.4047)^2 + 8*(x2-0.8828)^2 + 0.05*(x3-0.8732)^2 + 10*(x4-0.5743)^2 + 0.1*(x5-0.1091)^2 + 14*(x6-0.0381)^2",
                    "f",
                    "-(1 - 0.1*c)*exp(-p) - 1.2*exp(-q) - 3*exp(-r) - 3.2*exp(-s) + 0.1*c*x1"),
            new Problem(
                    "Six-hump camel",
                    2,
                    60,
                    "a",
                    "4*x1 - 2",
                    "b",
                    "2*x2 - 1",
                    "f",
                    "(1 - 0.1*c)*((4 - 2.1*a^2 + a^4/3)*a^2 + a*b + 4*(b^2 - 1)*b^2) + c*(0.1*a - 0.3)"),
            new Problem(
                    "Styblinski-Tang 3",
                    3,
                    80,
                    "a",
                    "10*x1 - 5",
                    "b",
                    "10*x2 - 5",
                    "d",
                    "10*x3 - 5",
                    "f",
                    "(a^4 + b^4 + d^4 - 16*(1 - 0.02*c)*(a^2 + b^2 + d^2) + 5*(a + b + d)) / 2 + 4*c"),
            new Problem(
                    "Spring chain 5",
                    5,
                    80,
                    "e",
                    "1/(0.2 + x1) + 2/(0.2 + x2) + 0.7/(0.3 + x3*x4) + 1.5/(0.2 + x5)",
                    "f",
                    "(1 - 0.08*c)*e + 3*x1 + 4*x2^1.5 + 2*x3^2 + 1.5*x4^2 + 5*x5 + 0.4*sin(6*x1*x5)"));

    private FidelityTable() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 100;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 11;
        Pattern names = Pattern.compile(arguments.length > 2 ? arguments[2] : "");
        System.out.println(
                "| Problem | Budget | Alone | Good coarse model | Ratio | Useless one | Ratio | Its most of the budget |\n|---|---|---|---|---|---|---|---|");
        PROBLEMS.stream()
                .filter(problem -> names.matcher(problem.name()).find())
                .forEach(problem -> {
                    double target = problem.target();
                    List<Matrix> found = Arrays.stream(Coarse.values())
                            .map(coarse -> LongStream.range(first, first + count)
                                    .mapToObj(seed -> CompletableFuture.supplyAsync(
                                            () -> spent(problem, coarse, target, seed), CORES))
                                    .toList())
                            .toList()
                            .stream()
                            .map(seeds -> Matrix.ofRows(
                                    seeds.stream().map(CompletableFuture::join).toList(), 2))
                            .toList();

                    double[] medians = found.stream()
                            .mapToDouble(costs ->
                                    Arrays.stream(costs.column(0)).sorted().toArray()[count / 2])
                            .toArray();
                    System.out.printf(
                            Locale.ROOT,
                            "| %s | %d | %s | %s | %s | %s | %s | %.0f%% |%n",
                            problem.name(),
                            problem.budget(),
                            cost(medians[0], found.get(0)),
                            cost(medians[1], found.get(1)),
                            ratio(medians[1], medians[0]),
                            cost(medians[2], found.get(2)),
                            ratio(medians[2], medians[0]),
                            100 * Vectors.max(found.get(2).column(1)) / problem.budget());
                });
    }

    /** A median cost, with the number of seeds that never reached the target. */
    private static String cost(double median, Matrix seeds) {
        long missed = Arrays.stream(seeds.column(0)).filter(Double::isInfinite).count();
        return (Double.isFinite(median) ? Text.number(median, 3) : "over")
                + (missed > 0 ? " (" + missed + " missed)" : "");
    }

    private static String ratio(double cost, double alone) {
        return Double.isFinite(cost + alone) ? Text.number(cost / alone, 2) : "none";
    }

    /** The cost at which the recommended design first reached the target, and all that went to the coarse level. */
    private static double[] spent(Problem problem, Coarse coarse, double target, long seed) {
        Simulation simulation = problem.simulation(coarse);
        Fidelity fidelity = Fidelity.of(simulation.space());
        LearningLoop.Outcome outcome = LearningLoop.of(problem.budget(), simulation, false)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        Goal.minimize("y"),
                        FitSettings.of(Estimator.AUTO, seed),
                        new SearchSettings(2, SearchSettings.DEFAULT_CONFIDENCE, seed, 1),
                        Fanout.LOCAL,
                        Journal.silent());
        History history = outcome.history();
        ToDoubleFunction<double[]> truth = problem.truth();
        return new double[] {
            IntStream.range(0, history.size())
                    .mapToObj(history::row)
                    .filter(row -> truth.applyAsDouble(Arrays.copyOfRange(row, row.length - problem.size(), row.length))
                            <= target)
                    .mapToDouble(row -> fidelity.spent(outcome.runs().subList(0, (int) row[0])))
                    .findFirst()
                    .orElse(Double.POSITIVE_INFINITY),
            fidelity.spent(outcome.runs()) - fidelity.truth(outcome.runs()).size()
        };
    }
}
