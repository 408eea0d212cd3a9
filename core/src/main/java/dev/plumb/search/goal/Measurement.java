package dev.plumb.search.goal;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Tradeoff;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One design's careful figures, with a verdict on each constraint.
 *
 * @param optimum with the first objective and the constraints
 */
public record Measurement(Optimum optimum, List<Estimate> objectives) implements Serializable {
    /** From a figure for each of {@link Tradeoff#statistics}, and the first goal's verdicts on those. */
    static Measurement of(Tradeoff tradeoff, Optimum optimum, List<Estimate> figures) {
        return new Measurement(
                optimum,
                IntStream.range(0, tradeoff.goals().size())
                        .mapToObj(k -> figures.get(tradeoff.place(k)))
                        .toList());
    }

    /** The figure of each of {@link Tradeoff#statistics}. */
    List<Estimate> figures() {
        return Stream.of(
                        objectives.stream().limit(1),
                        optimum.constraints().stream().map(Optimum.Verdict::value),
                        objectives.stream().skip(1))
                .flatMap(part -> part)
                .toList();
    }

    /** A design's measurement from those in some scenarios. Each constraint gets the worst verdict that it has in any. */
    public static Measurement worstOf(
            Tradeoff tradeoff, Scenarios scenarios, double[] design, List<Measurement> measured) {
        List<Constraint> constraints = tradeoff.first().constraints();
        int[] sides = tradeoff.worseSides();
        List<Estimate> figures = new ArrayList<>();
        List<double[]> worstAt = new ArrayList<>();
        for (int s = 0; s < sides.length; s++) {
            int statistic = s;
            List<Estimate> all =
                    measured.stream().map(one -> one.figures().get(statistic)).toList();
            boolean equality =
                    s > 0 && s <= constraints.size() && constraints.get(s - 1).isEquality();
            int worst = Vectors.argMin(all.stream()
                    .mapToDouble(one -> Double.isNaN(one.estimate())
                            ? Double.NEGATIVE_INFINITY
                            : equality
                                    ? -constraints.get(statistic - 1).violation(one.estimate())
                                    : -sides[statistic] * one.estimate())
                    .toArray());
            figures.add(equality ? all.get(worst) : Estimate.extreme(all, sides[s]));
            worstAt.add(
                    scenarios.affect(tradeoff.statistics().get(s))
                            ? measured.get(worst).optimum().design()
                            : new double[0]);
        }
        return of(
                tradeoff,
                ConstraintChecks.worstOf(
                                design,
                                figures,
                                measured.stream().map(Measurement::optimum).toList())
                        .governedBy(worstAt),
                figures);
    }

    public boolean feasible() {
        return optimum.feasible() && objectives.stream().allMatch(objective -> Double.isFinite(objective.estimate()));
    }
}
