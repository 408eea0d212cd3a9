package dev.plumb.search.goal;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds where in one case's intervals each statistic is worst, for many designs at once. It takes the worst of some nodes, and then moves one
 * interval at a time by ever smaller steps. A peak much narrower than the nodes' spacing can escape it.
 *
 * @param errors the standard errors by which each figure is moved towards its worse side
 * @param side 1 to seek the worst, and -1 the best
 */
record ScenarioSearch(GoalEvaluator evaluator, Scenarios scenarios, double errors, int side) {
    /** How many nodes one interval gets and several get, and the last step as a share of an interval. The numbers are heuristic. */
    record Effort(int nodes, int nodesOfSeveral, double finest) {
        static final Effort DRAWN = new Effort(7, 16, 0.02);
        static final Effort DRAWN_CAREFULLY = new Effort(25, 64, 6e-4);
        static final Effort EXACT = new Effort(13, 25, 2.5e-3);
        static final Effort EXACT_CAREFULLY = new Effort(513, 1296, 1e-8);
    }

    /** Where there are several intervals, each is first tried at this many values; heuristic. */
    private static final int SWEPT = 5;

    /** How bad one of an evaluation's figures is. */
    double badness(Evaluation evaluation, int statistic) {
        List<Constraint> constraints = evaluator.tradeoff().first().constraints();
        double value = statistic > 0
                        && statistic <= constraints.size()
                        && constraints.get(statistic - 1).isEquality()
                ? Math.abs(evaluation.moved(statistic, 0))
                : evaluation.moved(statistic, errors);
        return Double.isNaN(value) ? side * Double.MAX_VALUE : side * value;
    }

    /** The first of the worst. */
    Evaluation worst(List<Evaluation> evaluations, int statistic) {
        return evaluations.get(
                Vectors.argMin(Vectors.of(evaluations.size(), i -> -badness(evaluations.get(i), statistic))));
    }

    /** For each design and each statistic, the evaluation in its worst scenario of the same case as a given one. */
    List<List<Evaluation>> run(Matrix designs, double[] scenario, Effort effort) {
        int[] intervals = scenarios.intervals();
        int count = intervals.length > 1 ? effort.nodesOfSeveral() : effort.nodes();
        List<double[]> nodes = scenarios.across(scenario, count);
        List<Evaluation> first = evaluator.at(scenarios.at(designs, nodes), Math.abs(errors));
        List<Statistic> statistics = evaluator.tradeoff().statistics();
        int size = statistics.size();
        List<Evaluation> found = new ArrayList<>(IntStream.range(0, designs.rows() * size)
                .mapToObj(j -> worst(first.subList(j / size * nodes.size(), (j / size + 1) * nodes.size()), j % size))
                .toList());
        int[] moving = IntStream.range(0, found.size())
                .filter(j -> scenarios.affect(statistics.get(j % size)))
                .toArray();
        double step = intervals.length > 1 ? 0.5 / (SWEPT - 1) : 0.5 / (count - 1);
        // Steps along several intervals zigzag, so they shrink half as fast.
        double shrink = intervals.length > 1 ? Math.sqrt(0.5) : 0.5;
        for (int pass = intervals.length > 1 ? -1 : 0; step * Math.pow(shrink, pass) >= effort.finest(); pass++) {
            double reach = step * Math.pow(shrink, pass);
            for (int k : intervals) {
                Variable interval = scenarios.space().get(k);
                move(
                        found,
                        moving,
                        k,
                        pass < 0
                                ? value -> Vectors.of(SWEPT, i -> interval.fromUnit(i / (SWEPT - 1.0)))
                                : value ->
                                        new double[] {interval.nudged(value, -reach), interval.nudged(value, reach)});
            }
        }
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> found.subList(i * size, (i + 1) * size))
                .toList();
    }

    /** Tries other values of one interval, in place. Statistics that are worst at the same point share its trials. */
    private void move(List<Evaluation> found, int[] moving, int column, DoubleFunction<double[]> others) {
        int size = evaluator.tradeoff().statistics().size();
        Map<List<Double>, Integer> places = new HashMap<>();
        List<double[]> trials = new ArrayList<>();
        List<int[]> own = Arrays.stream(moving)
                .mapToObj(j -> {
                    double[] here = found.get(j).design();
                    return Arrays.stream(others.apply(here[column]))
                            .filter(value -> value != here[column])
                            .mapToObj(value -> Scenarios.moved(here, column, value))
                            .mapToInt(trial -> places.computeIfAbsent(Vectors.key(trial), key -> {
                                trials.add(trial);
                                return trials.size() - 1;
                            }))
                            .toArray();
                })
                .toList();
        List<Evaluation> tried = trials.isEmpty()
                ? List.of()
                : evaluator.at(Matrix.ofRows(trials, scenarios.space().size()), Math.abs(errors));
        for (int m = 0; m < moving.length; m++) {
            found.set(
                    moving[m],
                    worst(
                            Stream.concat(
                                            Stream.of(found.get(moving[m])),
                                            Arrays.stream(own.get(m)).mapToObj(tried::get))
                                    .toList(),
                            moving[m] % size));
        }
    }
}
