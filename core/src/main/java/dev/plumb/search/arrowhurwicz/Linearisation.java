package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Moments;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The goal's statistics and their gradients at one position, from blocks of draws that are the same at every position.
 * Statistic 0 is the objective.
 */
record Linearisation(double[] position, List<Block> blocks) {
    /** Blocks, each a task; their scatter gives a gradient's error. Heuristic. */
    static final int BLOCKS = 16;

    /** The draws in a block at which a mean's gradient is taken; heuristic. */
    static final int GRADIENT_DRAWS = 1000;

    /** The most times that a block looks for the edge of an undefined region; heuristic. */
    private static final int EDGE_SEARCHES = 12;

    /** One block's figures for each statistic, and its cuts against undefined means. */
    record Block(Moments[] terms, double[][] gradients, List<HalfSpace> cuts, long evaluations)
            implements Serializable {}

    /** From this many draws in each block, with these half-widths for the constraints' kernels. */
    static Linearisation at(ArrowHurwiczRun.Setup setup, double[] position, double[] widths, int draws, Fanout fanout) {
        return new Linearisation(
                position,
                fanout.map(
                        "restoration",
                        setup,
                        BLOCKS,
                        (shared, index) -> block(shared, position, widths, draws, index)));
    }

    /** The most runs that a draw takes. */
    static int mostRunsPerDraw(ArrowHurwiczRun.Setup setup) {
        return 1 + 2 * setup.space().size() * setup.goal().statistics().size();
    }

    /** The most runs that a block takes besides. */
    static int mostRunsForCuts(ArrowHurwiczRun.Setup setup) {
        return EDGE_SEARCHES * UndefinedRegion.mostRuns(setup.space().size());
    }

    private static Block block(ArrowHurwiczRun.Setup setup, double[] position, double[] widths, int draws, int index) {
        NearbyRuns sampler = new NearbyRuns(setup, new Gaussians(setup.seed(), "restoration", index), position);
        List<Quantity> quantities = Quantity.of(setup);
        double[][] terms = new double[quantities.size()][draws];
        double[][] sums = new double[quantities.size()][position.length];
        int[] counts = new int[quantities.size()];
        UndefinedRegion undefined = new UndefinedRegion(EDGE_SEARCHES);
        for (int i = 0; i < draws; i++) {
            double[] row = sampler.next();
            for (int s = 0; s < counts.length && !sampler.ignores(row); s++) {
                Quantity quantity = quantities.get(s);
                if (quantity.chance) {
                    double weight = setup.kernel().density(quantity.value(row) / widths[s - 1]) / widths[s - 1];
                    if (!quantity.defined(row)) {
                        sums[s] = Vectors.plus(sums[s], 1, quantity.failureGradient(sampler, 0));
                    } else if (weight > 0) {
                        sums[s] = Vectors.plus(sums[s], -weight, quantity.gradient(sampler, row));
                    }
                } else if (!quantity.defined(row)) {
                    if (counts[s] > 1 && terms[s][0] != terms[s][counts[s] - 1]) {
                        undefined.exclude(sampler, quantity);
                    }
                    continue;
                } else if (counts[s] < GRADIENT_DRAWS) {
                    sums[s] = Vectors.plus(sums[s], 1, quantity.gradient(sampler, row));
                }
                terms[s][counts[s]++] = quantity.term(row);
            }
        }
        Moments[] moments = new Moments[counts.length];
        for (int s = 0; s < counts.length; s++) {
            moments[s] = Moments.of(terms[s], counts[s]);
            int used = quantities.get(s).chance ? counts[s] : Math.min(counts[s], GRADIENT_DRAWS);
            sums[s] = Vectors.plus(new double[position.length], 1.0 / Math.max(1, used), sums[s]);
        }
        return new Block(moments, sums, new ArrayList<>(undefined.cuts()), sampler.evaluations());
    }

    long evaluations() {
        return blocks.stream().mapToLong(Block::evaluations).sum();
    }

    List<HalfSpace> cuts() {
        return blocks.stream().flatMap(block -> block.cuts().stream()).toList();
    }

    Moments terms(int statistic) {
        return blocks.stream().map(block -> block.terms()[statistic]).reduce(Moments.EMPTY, Moments::merge);
    }

    double[] gradient(int statistic) {
        return Vectors.of(
                position.length,
                j -> Vectors.mean(Vectors.of(BLOCKS, b -> blocks.get(b).gradients()[statistic][j])));
    }

    /** The gradient of the statistics' sum with these weights. */
    double[] gradient(double[] weights) {
        double[] sum = new double[position.length];
        for (int s = 0; s < weights.length; s++) {
            sum = Vectors.plus(sum, weights[s], gradient(s));
        }
        return sum;
    }

    /** Each block's derivative, along a direction, of the statistics' sum with these weights. */
    double[] derivatives(double[] weights, double[] direction) {
        return Vectors.of(
                BLOCKS,
                b -> IntStream.range(0, weights.length)
                        .mapToDouble(s -> weights[s] * Vectors.dot(blocks.get(b).gradients()[s], direction))
                        .sum());
    }
}
