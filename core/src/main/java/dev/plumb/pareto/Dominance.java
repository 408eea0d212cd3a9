package dev.plumb.pareto;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.Ranking;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Compares and thins points by their costs, each of which is better when lower. */
final class Dominance {
    /** An end of a front may be this much worse in its own cost for each unit gained in the others; heuristic. */
    private static final double TRADE = 1e-4;

    private Dominance() {}

    /** Whether one point is no worse in any cost, and better in some. */
    static boolean beats(double[] one, double[] other) {
        boolean better = false;
        for (int k = 0; k < one.length; k++) {
            if (one[k] > other[k]) {
                return false;
            }
            better |= one[k] < other[k];
        }
        return better;
    }

    /** The indices of the points that no other beats; of equal points, the first. */
    static int[] unbeaten(List<double[]> costs) {
        return IntStream.range(0, costs.size())
                .filter(i -> {
                    for (int j = 0; j < costs.size(); j++) {
                        if (beats(costs.get(j), costs.get(i)) || (j < i && Arrays.equals(costs.get(j), costs.get(i)))) {
                            return false;
                        }
                    }
                    return true;
                })
                .toArray();
    }

    /** Each cost from 0 to 1. */
    static List<double[]> scaled(List<double[]> costs) {
        Matrix all = Matrix.ofRows(costs, costs.get(0).length);
        double[] least = Vectors.of(all.columns(), k -> Vectors.min(all.column(k)));
        double[] range = Vectors.of(all.columns(), k -> Vectors.max(all.column(k)) - least[k]);
        return costs.stream()
                .map(point -> Vectors.of(point.length, k -> range[k] > 0 ? (point[k] - least[k]) / range[k] : 0))
                .toList();
    }

    /**
     * The indices of this many points. It keeps the ends, and drops one by one the point that gains least on some other:
     * M. Li, S. Yang and X. Liu, "Shift-based density estimation for Pareto-based algorithms in many-objective
     * optimization", IEEE Transactions on Evolutionary Computation 18 (2014), 348-365.
     */
    static int[] thinned(List<double[]> given, int count) {
        int size = given.size();
        if (size <= count) {
            return IntStream.range(0, size).toArray();
        }
        List<double[]> costs = scaled(given);
        Matrix gains = Matrix.of(size, size, (i, j) -> i == j ? Double.MAX_VALUE : gain(costs.get(i), costs.get(j)));
        for (int k = 0; k < Math.min(count, costs.get(0).length); k++) {
            int cost = k;
            int end = Vectors.argMin(costs.stream()
                    .mapToDouble(
                            point -> point[cost] + TRADE * Arrays.stream(point).sum())
                    .toArray());
            IntStream.range(0, size).forEach(j -> gains.set(end, j, Double.MAX_VALUE));
        }
        double[] least = Vectors.of(size, i -> Vectors.min(gains.row(i)));
        for (int left = size; left > count; left--) {
            int dropped = Vectors.argMin(least);
            least[dropped] = Double.POSITIVE_INFINITY;
            for (int i = 0; i < size; i++) {
                boolean nearest = gains.get(i, dropped) == least[i];
                gains.set(i, dropped, Double.MAX_VALUE);
                least[i] = nearest ? Vectors.min(gains.row(i)) : least[i];
            }
        }
        return IntStream.range(0, size).filter(i -> Double.isFinite(least[i])).toArray();
    }

    private static double gain(double[] one, double[] other) {
        double sum = 0;
        for (int k = 0; k < one.length; k++) {
            double better = Math.max(0, other[k] - one[k]);
            sum += better * better;
        }
        return sum;
    }

    /** The designs that may be answers and that no other beats, thinned to at most this many. */
    static List<Evaluation> front(Ranking ranking, List<Evaluation> evaluations, int count) {
        List<Evaluation> feasible =
                evaluations.stream().filter(one -> ranking.shortfall(one) == 0).toList();
        List<Evaluation> best = Arrays.stream(
                        unbeaten(feasible.stream().map(ranking::costs).toList()))
                .mapToObj(feasible::get)
                .toList();
        return Arrays.stream(thinned(best.stream().map(ranking::costs).toList(), count))
                .mapToObj(best::get)
                .toList();
    }

    /** This many designs: front after front, and then the least violating. */
    static List<Evaluation> best(Ranking ranking, List<Evaluation> evaluations, int count) {
        Set<List<Double>> seen = new HashSet<>();
        List<Evaluation> rest = new ArrayList<>(evaluations.stream()
                .filter(one -> seen.add(Vectors.key(one.design())))
                .toList());
        List<Evaluation> kept = new ArrayList<>();
        while (kept.size() < count && !rest.isEmpty()) {
            List<Evaluation> next = front(ranking, rest, count - kept.size());
            if (next.isEmpty()) {
                next = Arrays.stream(Vectors.order(
                                rest.stream().mapToDouble(ranking::shortfall).toArray()))
                        .limit(count - kept.size())
                        .mapToObj(rest::get)
                        .toList();
            }
            kept.addAll(next);
            Set<Evaluation> taken = Collections.newSetFromMap(new IdentityHashMap<>());
            taken.addAll(next);
            rest.removeIf(taken::contains);
        }
        return kept;
    }
}
