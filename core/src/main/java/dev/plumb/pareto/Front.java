package dev.plumb.pareto;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.Measurement;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Designs of which none is better than another in every objective, in the order of the first. If no design meets the
 * constraints, it holds just the least violating one.
 */
public record Front(Tradeoff tradeoff, List<Measurement> points) {
    /** The default and the largest number of points; heuristic. */
    public static final int DEFAULT_POINTS = 50;

    public static final int MAX_POINTS = 200;
    /** A front has a knee if it bulges by this share of its ranges; heuristic. */
    private static final double BULGE = 0.05;

    /** The feasible ones of some measured points, without those that another beats. */
    static Front of(Tradeoff tradeoff, List<Measurement> measured) {
        List<Measurement> feasible =
                measured.stream().filter(Measurement::feasible).toList();
        Function<Measurement, double[]> costs = point -> Vectors.of(
                point.objectives().size(),
                k -> tradeoff.goals().get(k).sign() * point.objectives().get(k).estimate());
        return new Front(
                tradeoff,
                feasible.isEmpty()
                        ? List.of(Collections.min(
                                measured,
                                Comparator.comparing(
                                        point -> ConstraintChecks.rank(tradeoff.first(), point.optimum()))))
                        : feasible.stream()
                                .filter(point -> feasible.stream()
                                        .noneMatch(other -> Dominance.beats(costs.apply(other), costs.apply(point))))
                                .sorted(Comparator.comparingDouble(
                                        point -> point.objectives().get(0).estimate()))
                                .toList());
    }

    public boolean feasible() {
        return points.stream().allMatch(Measurement::feasible);
    }

    /**
     * Where a gain in one objective begins to cost most in the others: the point with the least sum of the objectives,
     * each scaled to its range. On a front that does not bulge, it is the one whose worst objective is least.
     */
    public Measurement knee() {
        int size = tradeoff.goals().size();
        List<double[]> scaled = Dominance.scaled(points.stream()
                .map(point -> Vectors.of(size, k -> {
                    Goal goal = tradeoff.goals().get(k);
                    double value = point.objectives().get(k).estimate();
                    return goal.sign() * (goal.objective().isIndex() ? Normal.probit(value) : value);
                }))
                .toList());
        double[] sums =
                scaled.stream().mapToDouble(costs -> Arrays.stream(costs).sum()).toArray();
        double ends = IntStream.range(0, size)
                .mapToDouble(k -> sums[
                        Vectors.argMin(
                                scaled.stream().mapToDouble(costs -> costs[k]).toArray())])
                .min()
                .orElseThrow();
        return points.get(Vectors.argMin(
                Vectors.min(sums) < ends - BULGE
                        ? sums
                        : scaled.stream().mapToDouble(Vectors::max).toArray()));
    }

    /** Warns of what the table of points does not show at a glance. */
    void report(Journal journal) {
        long undecided = points.stream()
                .filter(point -> point.optimum().constraints().stream()
                        .anyMatch(verdict -> verdict.status() == Optimum.Status.UNDECIDED))
                .count();
        if (feasible() && undecided > 0) {
            journal.warn("at " + undecided + " of the front's " + points.size()
                    + " designs a constraint is too close to call; front.csv has the verdicts");
        }
        if (feasible() && points.size() == 1) {
            journal.warn("one design was found best in every objective, so there is nothing to trade");
        }
    }
}
