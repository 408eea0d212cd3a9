package dev.plumb.pareto;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Moves a population of designs towards a front, by differential evolution: S. Kukkonen and J. Lampinen, "GDE3: the
 * third evolution step of generalized differential evolution", IEEE Congress on Evolutionary Computation, 2005. Each
 * generation is evaluated as one batch.
 */
final class Evolution {
    /** The rates of crossover that are mixed: a low one suits separate variables, and a high one linked ones; heuristic. */
    private static final double[] CROSSOVERS = {0.1, 0.9, 1};
    /** The chance that the other parents are neighbours, and how many members are tried for each; heuristic. */
    private static final double LOCAL = 0.6;

    private static final int TRIED = 8;
    /** The chance of a random move in one variable, and the e-folds over which its size varies; heuristic. */
    private static final double MUTATION = 0.3;

    private static final double SIZES = 7;

    private final DesignSpace space;
    private final Ranking ranking;
    private final int size;
    private final UniformRandomProvider random;
    private final Gaussians normals;
    private List<Evaluation> population;

    Evolution(DesignSpace space, Ranking ranking, List<Evaluation> known, int size, long seed) {
        this.space = space;
        this.ranking = ranking;
        this.size = size;
        this.random = RandomStreams.of(seed, "evolution", 0);
        this.normals = new Gaussians(seed, "evolution", 1);
        this.population = Dominance.best(ranking, known, size);
    }

    List<Evaluation> population() {
        return population;
    }

    Evolution run(GoalEvaluator evaluator, int generations) {
        for (int generation = 0; generation < generations && space.free().length > 0; generation++) {
            List<double[]> units = population.stream()
                    .map(member -> space.toUnit(member.design()))
                    .toList();
            Matrix trials = Matrix.ofRows(
                    IntStream.range(0, size)
                            .mapToObj(i -> space.fromUnit(trial(units, units.get(i % units.size()))))
                            .toList(),
                    space.size());
            population = Dominance.best(
                    ranking,
                    Stream.concat(population.stream(), evaluator.at(trials, 1).stream())
                            .toList(),
                    size);
        }
        return this;
    }

    private double[] trial(List<double[]> units, double[] own) {
        boolean local = random.nextDouble() < LOCAL;
        double[] base = random.nextBoolean() ? own : parent(units, own, local);
        double[] moved = Vectors.plus(
                base,
                random.nextDouble(0.2, 1),
                Vectors.plus(parent(units, own, local), -1, parent(units, own, local)));
        double crossover = CROSSOVERS[random.nextInt(CROSSOVERS.length)];
        int[] free = space.free();
        int sure = free[random.nextInt(free.length)];
        double[] trial = Vectors.of(own.length, k -> k == sure || random.nextDouble() < crossover ? moved[k] : own[k]);
        if (random.nextDouble() < MUTATION || Arrays.equals(trial, own)) {
            int k = free[random.nextInt(free.length)];
            trial[k] += normals.next()
                    * Math.max(
                            Math.exp(-SIZES * random.nextDouble()),
                            1 / space.get(k).choices());
        }
        return trial;
    }

    private double[] parent(List<double[]> units, double[] own, boolean local) {
        return Stream.generate(() -> units.get(random.nextInt(units.size())))
                .limit(local ? TRIED : 1)
                .min(Comparator.comparingDouble(other -> Vectors.norm(Vectors.plus(other, -1, own))))
                .orElseThrow();
    }
}
