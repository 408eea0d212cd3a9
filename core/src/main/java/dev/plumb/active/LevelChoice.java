package dev.plumb.active;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FidelityFitter;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fidelity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Chooses the level of each run: the one that removes most of the doubt about the last level for its cost. The idea is that of D. Huang,
 * T. T. Allen, W. I. Notz and R. A. Miller, "Sequential kriging optimization using multiple-fidelity evaluations", Structural and
 * Multidisciplinary Optimization 32 (2006), 369-382. Until the runs prove a coarser level, it gets little.
 *
 * @param budget in runs of the last level
 */
public record LevelChoice(Fidelity fidelity, double budget) {
    /** The most of the budget that goes to coarser levels that are not proven, and to ones that are; heuristic. */
    private static final double UNPROVEN_SHARE = 0.2;

    private static final double PROVEN_SHARE = 0.6;

    /** The most runs at coarser levels, which bounds the cost of a fit; heuristic. */
    private static final int MAX_COARSE_RUNS = 300;

    /** A first plan has this many runs at the coarsest level for each input, and this many of those are then repeated at the last; heuristic. */
    private static final int COARSE_PER_INPUT = 4;

    private static final int FIRST_TRUE_RUNS = 3;

    /**
     * A run's own variance leaves out what it does for the search as a whole. So until a proven level has had this many runs for each at the last,
     * and this share of their cost, it needs to remove only this share of the variance; heuristic.
     */
    private static final int PACE_RUNS = 12;

    private static final double PACE_SHARE = 0.5;
    private static final double PACE_WORTH = 1e-3;

    /** The least budget, which leaves one run to steer and one to check. */
    public static final int MIN_BUDGET = FIRST_TRUE_RUNS + 3;

    /** The runs of a first plan at each level, where one level alone would get this many. A level that cannot afford a fit gets none. */
    public int[] firstCounts(int usual, int inputs) {
        int last = fidelity.last();
        int[] counts = new int[last + 1];
        int wanted = Math.max(usual, COARSE_PER_INPUT * (inputs + 1));
        double left = UNPROVEN_SHARE * budget;
        for (int rank = 0; rank < last; rank++) {
            int count = (int) Math.min(wanted, left / (last - rank) / fidelity.costs()[rank]);
            counts[rank] = count < FidelityFitter.FEWEST_ALONE ? 0 : count;
            left -= counts[rank] * fidelity.costs()[rank];
            wanted = counts[rank] > 0 ? Math.max(FidelityFitter.FEWEST_ALONE, wanted / 3) : wanted;
        }
        counts[last] = Arrays.stream(counts).sum() > 0 ? 0 : usual;
        return counts;
    }

    /**
     * A first plan in which each level repeats the first inputs of the coarser ones, so that they can be compared. The last gets {@link #anchors}.
     *
     * @param rows gives the inputs of one level's runs, from its rank and its count
     */
    public Matrix plan(int usual, int inputs, BiFunction<Integer, Integer, Matrix> rows) {
        int[] counts = firstCounts(usual, inputs);
        return Matrix.stack(IntStream.range(0, counts.length)
                .filter(rank -> counts[rank] > 0)
                .mapToObj(rank -> {
                    Matrix own = rows.apply(rank, counts[rank]);
                    return Matrix.ofRows(
                            IntStream.range(0, own.rows())
                                    .mapToObj(i -> fidelity.at(own.row(i), rank))
                                    .toList(),
                            own.columns());
                })
                .toList());
    }

    /**
     * The first runs at the last level, if it still lacks them. They repeat coarser runs whose outputs lie far apart, which shows soonest whether
     * the levels agree.
     *
     * @param inputs of the runs that gave a result
     * @param made the inputs of the runs that are finished or pending
     */
    List<double[]> anchors(Matrix inputs, Matrix values, Matrix made) {
        int[] truths = fidelity.rows(made, fidelity.last());
        int[] rows = IntStream.range(0, fidelity.last())
                .mapToObj(rank -> fidelity.rows(inputs, rank))
                .filter(own -> own.length >= FidelityFitter.FEWEST_ALONE)
                .reduce((coarser, finer) -> finer)
                .orElse(new int[0]);
        if (truths.length >= FIRST_TRUE_RUNS || rows.length == 0) {
            return List.of();
        }
        Matrix outputs = Standardizer.of(values.pickRows(rows)).apply(values.pickRows(rows));
        List<Integer> taken = new ArrayList<>(IntStream.range(0, rows.length)
                .filter(i -> Arrays.stream(truths)
                        .anyMatch(t -> Arrays.equals(made.row(t), fidelity.at(inputs.row(rows[i]), fidelity.last()))))
                .boxed()
                .toList());
        int before = taken.size();
        for (int count = truths.length; count < FIRST_TRUE_RUNS; count++) {
            taken.add(Vectors.argMin(Vectors.of(
                    rows.length,
                    i -> taken.contains(i)
                            ? 1
                            : -taken.stream()
                                    .mapToDouble(j -> outputs.squaredDistance(i, outputs, j))
                                    .min()
                                    .orElse(outputs.rowProduct(i, outputs)))));
        }
        return taken.stream()
                .skip(before)
                .map(i -> fidelity.at(inputs.row(rows[i]), fidelity.last()))
                .toList();
    }

    private static boolean isProven(Optional<Emulator> emulator, int rank) {
        return emulator.stream()
                .flatMap(one -> one.outputs().stream())
                .flatMap(output -> output.agreement().stream())
                .anyMatch(one -> one.rank() == rank && one.proven());
    }

    /** The cost that a level's worth is set against. */
    private double price(Optional<Emulator> emulator, Matrix made, int rank) {
        double cost = fidelity.costs()[rank];
        return isProven(emulator, rank)
                        && fidelity.rows(made, rank).length
                                < Math.min(PACE_RUNS, PACE_SHARE / fidelity.last() / cost)
                                        * fidelity.rows(made, fidelity.last()).length
                ? cost * PACE_WORTH / fidelity.costs()[fidelity.last() - 1]
                : cost;
    }

    /** The coarser levels that may have another run, given the runs that are finished or pending. */
    private IntStream allowed(Optional<Emulator> emulator, Matrix made, double room) {
        double[] spent =
                Vectors.of(fidelity.last() + 1, rank -> fidelity.rows(made, rank).length * fidelity.costs()[rank]);
        double total = Arrays.stream(spent).sum();
        double truths = spent[fidelity.last()];
        return IntStream.range(0, made.rows() - truths < MAX_COARSE_RUNS ? fidelity.last() : 0)
                .filter(rank -> {
                    double cost = fidelity.costs()[rank];
                    return cost <= room
                            && total - truths + cost
                                    <= (!isProven(emulator, rank)
                                            ? UNPROVEN_SHARE * Math.min(budget, total + cost)
                                            : truths < FidelityFitter.FEWEST_ALONE
                                                    ? UNPROVEN_SHARE * budget
                                                    : PROVEN_SHARE * budget);
                });
    }

    /**
     * Some inputs at the level that is best for them. Empty if no level that would teach anything is affordable.
     *
     * @param emulator with the pending runs in it; empty if there is none yet
     * @param made the inputs of the runs that are finished or pending
     * @param room what is left of the budget
     */
    Optional<double[]> place(double[] inputs, Optional<Emulator> emulator, Matrix made, double room) {
        return IntStream.concat(IntStream.of(fidelity.last()).filter(last -> room >= 1), allowed(emulator, made, room))
                .boxed()
                .map(rank -> Map.entry(
                        rank,
                        !fidelity.several()
                                ? 1
                                : emulator.map(own -> worth(own, inputs, rank))
                                        .orElse(rank == fidelity.last() ? 1.0 : 0)))
                .filter(level -> level.getValue() > 0 || level.getKey() == fidelity.last())
                .max(Comparator.comparingDouble(level -> level.getValue() / price(emulator, made, level.getKey())))
                .map(level -> fidelity.at(inputs, level.getKey()));
    }

    private double worth(Emulator emulator, double[] inputs, int rank) {
        return emulator.outputs().stream()
                .mapToDouble(output -> output.worth(inputs, fidelity, rank))
                .sum();
    }
}
