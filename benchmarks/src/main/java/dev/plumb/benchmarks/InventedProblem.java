package dev.plumb.benchmarks;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.surrogate.Runs;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * A table of runs with a known truth, made up from a seed. It has 1 to 30 variables on the unit cube and 20 to 500
 * rows, both even on a log scale. The objective is the response y, and half the problems have a constraint on a
 * response g.
 */
record InventedProblem(
        Runs runs,
        Goal goal,
        InventedFunction.Shape shape,
        Noise noise,
        int active,
        Response objective,
        Response limit) {
    /** The kinds of noise. */
    enum Noise {
        EVEN,
        UNEVEN,
        SKEWED,
        HEAVY_TAILED,
        NONE
    }

    /**
     * A response: its mean, plus its spread times a draw from a law that is shifted and scaled to mean 0 and variance
     * 1.
     */
    record Response(ToDoubleFunction<double[]> mean, ToDoubleFunction<double[]> spread, ContinuousDistribution law) {
        double quantile(double[] design, double level) {
            return mean.applyAsDouble(design)
                    + spread.applyAsDouble(design)
                            * (law.inverseCumulativeProbability(level) - law.getMean())
                            / Math.sqrt(law.getVariance());
        }
    }

    static InventedProblem of(long seed) {
        return of(seed, 30, 20, 500);
    }

    /** The same truth, seen through other runs. A constraint on a probability goes, since their scatter is not its own. */
    InventedProblem with(Runs others) {
        boolean ofMeans = goal.constraints().stream()
                .noneMatch(constraint -> constraint.statistic().isProbability());
        return new InventedProblem(others, ofMeans ? goal : Goal.minimize("y"), shape, noise, active, objective, limit);
    }

    static InventedProblem of(long seed, int mostVariables, int fewestRows, int mostRows) {
        UniformRandomProvider random = RandomStreams.of(seed, "invented problem", 0);
        InventedFunction.Shape shape = InventedFunction.Shape.values()[(int) (seed % 4)];
        Noise noise = Noise.values()[(int) (seed % 5)];
        int variables = (int) logUniform(1, mostVariables + 1, random);
        int rows = (int) logUniform(fewestRows, mostRows + 1, random);
        int[] active = RandomStreams.subset(
                variables, random.nextInt(3) == 0 ? variables : 1 + random.nextInt(Math.min(variables, 8)), random);
        Response y = response(shape, noise, active, random);
        Response g = response(
                shape,
                noise,
                RandomStreams.subset(variables, 1 + random.nextInt(Math.min(variables, 5)), random),
                random);
        Matrix designs = Matrix.of(rows, variables, (i, k) -> random.nextDouble());
        Matrix values =
                Matrix.of(rows, 2, (i, r) -> (r == 0 ? y : g).quantile(designs.row(i), random.nextDouble(1e-12, 1)));
        int kind = random.nextInt(4);
        double level = random.nextBoolean() ? 0.8 : 0.9;
        boolean chance = kind == 0 && noise != Noise.NONE;
        // The bound leaves 30 to 70% of the cube feasible.
        double bound = Vectors.quantile(
                Vectors.of(
                        rows, i -> chance ? g.quantile(designs.row(i), level) : g.mean.applyAsDouble(designs.row(i))),
                random.nextDouble(0.3, 0.7));
        Goal goal = kind > 1
                ? Goal.minimize("y")
                : Goal.minimize("y", chance ? "P(g <= " + bound + ") >= " + level : "g <= " + bound);
        DesignSpace space = DesignSpace.box(new double[variables], Vectors.filled(variables, 1));
        return new InventedProblem(
                new Runs(
                        space,
                        designs,
                        goal.names(),
                        values.columnRange(0, goal.names().size())),
                goal,
                shape,
                noise,
                active.length,
                y,
                g);
    }

    private static double logUniform(double from, double to, UniformRandomProvider random) {
        return from * Math.pow(to / from, random.nextDouble());
    }

    private static Response response(
            InventedFunction.Shape shape, Noise noise, int[] active, UniformRandomProvider random) {
        ToDoubleFunction<double[]> base = InventedFunction.of(shape, active, random);
        ToDoubleFunction<double[]> swell = InventedFunction.of(InventedFunction.Shape.SMOOTH, active, random);
        double unit = logUniform(1e-3, 1e4, random);
        double offset = random.nextDouble(-4, 8);
        // A quarter of the responses are positive and skewed, as costs and times are.
        double growth = random.nextInt(4) == 0 ? random.nextDouble(0.4, 1) : 0;
        ToDoubleFunction<double[]> mean =
                x -> unit * (growth > 0 ? Math.exp(growth * base.applyAsDouble(x)) : offset + base.applyAsDouble(x));
        double size = noise == Noise.NONE ? 0 : logUniform(0.02, 0.7, random);
        ToDoubleFunction<double[]> spread = growth > 0 && (noise == Noise.UNEVEN || noise == Noise.SKEWED)
                ? x -> size * mean.applyAsDouble(x)
                : x -> unit * size * (noise == Noise.UNEVEN ? Math.exp(0.7 * swell.applyAsDouble(x)) : 1);
        return new Response(
                mean,
                spread,
                switch (noise) {
                    case SKEWED -> GammaDistribution.of(random.nextDouble(0.7, 3), 1);
                    case HEAVY_TAILED -> TDistribution.of(3);
                    default -> NormalDistribution.of(0, 1);
                });
    }

    /** Whether a design truly meets the constraint, if there is one. */
    boolean feasible(double[] design) {
        return goal.constraints().stream()
                .allMatch(constraint -> constraint.statistic().isProbability()
                        ? limit.quantile(design, constraint.bound())
                                <= constraint.statistic().event().parts().get(0).threshold()
                        : limit.mean.applyAsDouble(design) <= constraint.bound());
    }
}
