package dev.plumb.search.emulated;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Statistic;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A goal on an emulator and on fixed draws, as smooth functions of the design: a cost, and for each constraint an
 * excess that must not be above zero. A bound on a probability is posed as one on a quantile of its margin, which has
 * a slope even where the probability is 0 or 1.
 *
 * @param terms for the objective and then each constraint, one for each of its statistic's parts
 * @param tightening for each bound on a probability, the factor on the chance that it allows; for any other
 *     constraint, what is added to its excess
 */
public record EmulatedGoal(Goal goal, List<List<EmulatedStatistic>> terms, double[] tightening) {
    /** Draws for a tail, over those for a mean; heuristic. */
    private static final int MEAN_DIVISOR = 32;

    /** Plain draws are raised until this many are expected in a tail, up to this factor; heuristic. */
    private static final int HITS = 8;

    private static final int MAX_RAISE = 8;

    /** With this many draws for each tail, chosen to suit one design. */
    static EmulatedGoal at(double[] design, Emulator emulator, FailureModel failures, Goal goal, int draws, long seed) {
        return at(List.of(design), emulator, failures, goal, draws, seed);
    }

    /** The same, for draws that suit several designs. */
    public static EmulatedGoal at(
            List<double[]> designs, Emulator emulator, FailureModel failures, Goal goal, int draws, long seed) {
        int[] sides = goal.worseSides();
        ImportanceDensity standard = ImportanceDensity.standard(emulator.dimension());
        List<List<EmulatedStatistic>> terms = IntStream.range(0, sides.length)
                .mapToObj(s -> goal.statistics().get(s).parts().stream()
                        .map(part -> {
                            EmulatedStatistic plain = EmulatedStatistic.of(
                                    emulator,
                                    failures,
                                    part,
                                    sides[s],
                                    standard,
                                    part.kind() == Statistic.Kind.MEAN ? draws / MEAN_DIVISOR : draws / 2,
                                    seed);
                            if (!part.isProbability() && part.level() == 0) {
                                return plain;
                            }
                            double level = level(goal, s, part);
                            ImportanceDensity density = ImportanceDensity.mixture(designs.stream()
                                    .map(design -> plain.density(design, level, 1, seed))
                                    .toList());
                            double wanted = density.shares().length > designs.size() || Double.isNaN(level)
                                    ? draws
                                    : HITS / Math.min(level, 1 - level);
                            return plain.on(density, (int) Vectors.clamp(wanted, draws, MAX_RAISE * draws), seed);
                        })
                        .toList())
                .toList();
        return new EmulatedGoal(goal, terms, Vectors.of(sides.length, s -> isChanceConstraint(goal, s) ? 1 : 0));
    }

    /** The level of the quantile that matters for a part of one of the goal's statistics; NaN if there is none. */
    public static double level(Goal goal, int index, Statistic part) {
        if (!isChanceConstraint(goal, index)) {
            return part.level() > 0 ? part.level() : Double.NaN;
        }
        Constraint constraint = goal.constraints().get(index - 1);
        return Vectors.clamp(
                constraint.relation().sign() > 0 ? constraint.bound() : 1 - constraint.bound(),
                EmulatedStatistic.RAREST,
                1 - EmulatedStatistic.RAREST);
    }

    /** The reliability index of the goal's rarest tail; NaN if it has none. */
    public static double tailIndex(Goal goal) {
        return IntStream.range(0, goal.statistics().size())
                .boxed()
                .flatMap(s -> goal.statistics().get(s).parts().stream()
                        .filter(part -> part.isProbability() || part.level() > 0)
                        .map(part -> level(goal, s, part)))
                .mapToDouble(level -> Double.isNaN(level) ? 2.5 : Math.abs(Normal.quantile(level)))
                .max()
                .orElse(Double.NaN);
    }

    public static boolean isChanceConstraint(Goal goal, int index) {
        return index > 0
                && goal.statistics().get(index).isProbability()
                && !goal.constraints().get(index - 1).isEquality();
    }

    int size() {
        return terms.size();
    }

    public EmulatedGoal with(Emulator other) {
        return new EmulatedGoal(
                goal,
                terms.stream()
                        .map(parts ->
                                parts.stream().map(part -> part.with(other)).toList())
                        .toList(),
                tightening);
    }

    public EmulatedGoal tightened(double[] factors) {
        return new EmulatedGoal(goal, terms, factors);
    }

    private double level(int index) {
        return level(goal, index, goal.statistics().get(index));
    }

    /** The cost (index 0) or a constraint's excess, with bounds at this many standard errors. */
    public Estimate at(int index, double[] design, double standardErrors) {
        Statistic statistic = goal.statistics().get(index);
        List<EmulatedStatistic> parts = terms.get(index);
        if (isChanceConstraint(goal, index)) {
            double level = level(index);
            return signed(parts.get(0).quantile(design, tightened(level, tightening[index]), standardErrors), -1, 0);
        }
        if (index == 0 && statistic.isProbability()) {
            return parts.get(0).smoothIndex(design, standardErrors);
        }
        Estimate value =
                statistic.combine(part -> figure(parts.get(statistic.parts().indexOf(part)), design, standardErrors));
        return index == 0
                ? signed(value, goal.sign(), 0)
                : signed(
                        value,
                        goal.worseSides()[index],
                        goal.constraints().get(index - 1).bound() - goal.worseSides()[index] * tightening[index]);
    }

    /** A level whose tail is multiplied by a factor, or divided by it if that is the wanted side. */
    public static double tightened(double level, double factor) {
        return level < 0.5 ? level * factor : Math.max(level / 2, 1 - (1 - level) / factor);
    }

    private static Estimate figure(EmulatedStatistic part, double[] design, double standardErrors) {
        if (!part.statistic().isProbability()) {
            return part.at(design, standardErrors);
        }
        Estimate index = part.smoothIndex(design, standardErrors);
        return EmulatedFigures.ofEvent(
                part.statistic(),
                part.side(),
                new Estimate(Normal.cdf(index.estimate()), Normal.cdf(index.lower()), Normal.cdf(index.upper())));
    }

    private static Estimate signed(Estimate value, int sign, double origin) {
        return new Estimate(
                sign * (value.estimate() - origin),
                sign * ((sign > 0 ? value.lower() : value.upper()) - origin),
                sign * ((sign > 0 ? value.upper() : value.lower()) - origin));
    }

    /** The inputs of the run at a design that would most lower the doubt about one of the goal's statistics. */
    public double[] mostInformative(int index, double[] design, int draws, long seed) {
        EmulatedStatistic part = Collections.max(
                terms.get(index),
                Comparator.comparing((EmulatedStatistic one) -> one.statistic().isProbability()
                                || one.statistic().level() > 0)
                        .thenComparing(one -> one.statistic().kind()));
        double level = level(goal, index, part.statistic());
        boolean tail = part.statistic().isProbability() || !Double.isNaN(level);
        return part.on(
                        tail
                                ? part.density(design, level, 1, seed)
                                : ImportanceDensity.standard(part.emulator().dimension()),
                        draws,
                        seed)
                .mostInformative(design, level);
    }
}
