package dev.plumb.search.goal;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import dev.plumb.search.Descent;
import dev.plumb.search.SmoothProblem;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Moves a design by {@link Descent} on an evaluator's quick figures, with their slopes taken by differences. */
public record GoalDescent(GoalEvaluator evaluator, Ranking ranking, DesignSpace space) {
    /** The step of a difference, as a share of a variable's range; heuristic. */
    private static final double STEP = 5e-4;

    /** It aims this share of a constraint's spread inside it; heuristic. */
    private static final double INSIDE = 1e-6;

    /** It ends when a step moves no further than this in the unit cube; heuristic. */
    private static final double STILL = 1e-4;

    /** The worst cost may move this many of its spreads in one descent; heuristic. */
    private static final double LIFT = 3;

    /** Stands for a figure that is undefined. */
    private static final double WORST = 1e100;

    /**
     * The nearest design on the equalities themselves, unless that is no longer as feasible. A search that only compares
     * designs needs an equality's tolerance to move at all, and then spends it as if it were a gain.
     */
    public Evaluation ontoEqualities(Evaluation found) {
        if (ranking.tradeoff().first().constraints().stream().noneMatch(Constraint::isEquality)) {
            return found;
        }
        Evaluation landed = evaluator.at(space.snap(from(found.design(), new int[0], 0)), found.standardErrors());
        return ranking.shortfall(landed) <= ranking.shortfall(found) ? landed : found;
    }

    private static double bounded(double value) {
        return Double.isNaN(value) ? WORST : Vectors.clamp(value, -WORST, WORST);
    }

    /** Moves the continuous variables and some discrete ones, as if those were continuous. */
    public double[] from(double[] start, int[] relaxed, int iterations) {
        DesignSpace box = new DesignSpace(IntStream.range(0, space.size())
                .mapToObj(k -> {
                    Variable variable = space.get(k);
                    return variable.categorical()
                                    || (variable.discrete()
                                            && Arrays.stream(relaxed).noneMatch(one -> one == k))
                            ? Variable.between(variable.name(), start[k], start[k])
                            : variable.relaxed();
                })
                .toList());
        if (box.free().length == 0) {
            return start;
        }
        // The worst of several costs has kinks. So the descent lowers one more variable, which must stay above each of
        // them.
        if (!new Scenarios(space).affect(ranking.tradeoff().first().objective())) {
            return descend(box, start, iterations);
        }
        Evaluation first = evaluator.at(start, evaluator.standardErrors(ranking));
        if (first.scenarios().size() < 2 || !Double.isFinite(cost(first))) {
            return descend(box, start, iterations);
        }
        DesignSpace lifted = new DesignSpace(Stream.concat(
                        box.variables().stream(),
                        Stream.of(Variable.between("⟦cost⟧", cost(first) - LIFT, cost(first) + LIFT)))
                .toList());
        return Arrays.copyOf(
                descend(
                        lifted,
                        DoubleStream.concat(Arrays.stream(start), DoubleStream.of(cost(first)))
                                .toArray(),
                        iterations),
                start.length);
    }

    private double[] descend(DesignSpace box, double[] start, int iterations) {
        SmoothProblem problem = (design, withGradients) -> point(box, design, withGradients);
        Descent descent = new Descent(box, problem, start, true);
        for (int iteration = 0; iteration < iterations; iteration++) {
            double[] before = box.toUnit(descent.design());
            if (!descent.step() || Vectors.distance(box.toUnit(descent.design()), before) < STILL) {
                break;
            }
        }
        descent.land(row -> false);
        return descent.design();
    }

    private double cost(Evaluation evaluation) {
        return ranking.costs(evaluation)[0] / ranking.scales()[0];
    }

    /**
     * The cost, then whatever must not be above zero: each inequality, both sides of each equality, and the chance of
     * failing.
     */
    private double[] rows(Evaluation evaluation, double[] variables) {
        double[] design = evaluation.design();
        List<Constraint> constraints = evaluator.tradeoff().first().constraints();
        List<Evaluation> scenarios = evaluation.scenarios().isEmpty() ? List.of(evaluation) : evaluation.scenarios();
        boolean lifted = variables.length > design.length;
        DoubleStream.Builder rows = DoubleStream.builder().add(lifted ? variables[design.length] : cost(evaluation));
        for (Evaluation one : lifted ? scenarios : List.<Evaluation>of()) {
            rows.add(cost(one) - variables[design.length]);
        }
        for (int s = 1; s <= constraints.size(); s++) {
            for (Evaluation one : scenarios.size() > 1
                            && new Scenarios(space)
                                    .affect(constraints.get(s - 1).statistic())
                    ? scenarios
                    : List.of(evaluation)) {
                double excess = ranking.excess(one, s) / ranking.scales()[s];
                // A limit that holds a variable at one value has no inside.
                rows.add(excess + (ranking.isEquality(s) || excess == 0 ? 0 : INSIDE));
                if (ranking.isEquality(s)) {
                    rows.add(-excess);
                }
            }
        }
        for (Constraint kept : space.constraints().list()) {
            double excess = kept.excess(
                            Quantities.values(Formula.of(kept.statistic().name()), space.names(), Matrix.ofRow(design))[
                                    0])
                    / space.spread(kept);
            if (!constraints.contains(kept)) {
                rows.add(excess).add(kept.isEquality() ? -excess : -1);
            }
        }
        if (evaluator.failures().varies()) {
            rows.add(ranking.limits().answer() + INSIDE - evaluation.chanceOfRunning());
        }
        return rows.build().map(GoalDescent::bounded).toArray();
    }

    private SmoothProblem.Point point(DesignSpace box, double[] design, boolean withGradients) {
        int[] free = withGradients ? box.free() : new int[0];
        Matrix designs = Matrix.of(
                1 + free.length,
                design.length,
                (i, k) -> i > 0 && k == free[i - 1]
                        ? box.get(k).nudged(design[k], box.get(k).toUnit(design[k]) < 0.5 ? STEP : -STEP)
                        : design[k]);
        List<Evaluation> evaluations = evaluator.nearby(
                designs.columnRange(0, space.size()),
                Math.copySign(evaluator.standardErrors(ranking), ranking.margin()));
        List<double[]> rows = IntStream.range(0, designs.rows())
                .mapToObj(i -> rows(evaluations.get(i), designs.row(i)))
                .toList();
        double[] values = rows.get(0);
        Matrix gradients = Matrix.zeros(values.length, withGradients ? design.length : 0);
        for (int f = 0; f < free.length; f++) {
            double step = designs.get(1 + f, free[f]) - design[free[f]];
            for (int s = 0; s < values.length; s++) {
                gradients.set(s, free[f], step == 0 ? 0 : (rows.get(1 + f)[s] - values[s]) / step);
            }
        }
        return new SmoothProblem.Point(values, gradients);
    }
}
