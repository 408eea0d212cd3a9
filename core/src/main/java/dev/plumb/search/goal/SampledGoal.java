package dev.plumb.search.goal;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.probability.SmoothIndex;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Poses a goal on fixed draws as smooth functions of the design: a cost for each objective, and for each constraint an
 * excess that must not be above zero. A bound on a probability is posed as one on a quantile of its margin, which has a
 * slope even where the probability is 0 or 1. An objective that is a probability is posed as its normal quantile.
 *
 * @param terms for each of {@link Tradeoff#statistics}, one for each of its parts
 * @param tightening for each of the first goal's statistics. For a bound on a probability, the factor on the chance
 *     that it allows; for any other constraint, what is added to its excess
 */
public record SampledGoal<T extends SampledStatistic>(Tradeoff tradeoff, List<List<T>> terms, double[] tightening)
        implements Serializable {
    /** The reliability index of a probability with no bound; heuristic. */
    private static final double USUAL_INDEX = 2.5;

    /** Puts one plain statistic on draws. */
    @FunctionalInterface
    interface Sampling<T> {
        /** With its worse side, and its {@link #level}. */
        T of(Statistic part, int side, double level);
    }

    /** With no draws yet. */
    static <T extends SampledStatistic> SampledGoal<T> unfocused(Tradeoff tradeoff) {
        return new SampledGoal<>(tradeoff, List.of(), allowing(tradeoff.first(), 1));
    }

    /** The tightening that allows this share of each bound on a probability, and leaves the other constraints. */
    static double[] allowing(Goal goal, double share) {
        return Vectors.of(goal.statistics().size(), s -> isChanceConstraint(goal, s) ? share : 0);
    }

    /** The same goal on new draws. */
    SampledGoal<T> on(Sampling<T> sampling) {
        int[] sides = tradeoff.worseSides();
        return new SampledGoal<>(
                tradeoff,
                IntStream.range(0, sides.length)
                        .mapToObj(s -> tradeoff.statistics().get(s).parts().stream()
                                .map(part -> sampling.of(part, sides[s], level(tradeoff.first(), s, part)))
                                .toList())
                        .toList(),
                tightening);
    }

    SampledGoal<T> map(UnaryOperator<T> change) {
        return new SampledGoal<>(
                tradeoff,
                terms.stream().map(parts -> parts.stream().map(change).toList()).toList(),
                tightening);
    }

    SampledGoal<T> tightened(double[] other) {
        return new SampledGoal<>(tradeoff, terms, other);
    }

    private static boolean isConstraint(Goal goal, int index) {
        return index > 0 && index <= goal.constraints().size();
    }

    static boolean isChanceConstraint(Goal goal, int index) {
        return isConstraint(goal, index)
                && goal.constraints().get(index - 1).statistic().isProbability()
                && !goal.constraints().get(index - 1).isEquality();
    }

    /** Whether a plain statistic lies in a tail, which random draws would seldom test. */
    public static boolean isTail(Statistic part) {
        return part.isProbability() || part.level() > 0;
    }

    /** Whether a goal asks for no statistic but means. */
    public static boolean hasOnlyMeans(Goal goal) {
        return Statistic.parts(goal.statistics()).stream().allMatch(part -> part.kind() == Statistic.Kind.MEAN);
    }

    /** The level of the quantile that matters for a part of one of the statistics; NaN if there is none. */
    static double level(Goal goal, int index, Statistic part) {
        if (!isChanceConstraint(goal, index)) {
            return part.level() > 0 ? part.level() : Double.NaN;
        }
        Constraint constraint = goal.constraints().get(index - 1);
        return Vectors.clamp(
                constraint.relation().sign() > 0 ? constraint.bound() : 1 - constraint.bound(),
                SmoothIndex.RAREST,
                1 - SmoothIndex.RAREST);
    }

    /** The reliability index of the rarest tail of some goals; empty if they have none. */
    public static Optional<Double> tailIndex(Tradeoff tradeoff) {
        return IntStream.range(0, tradeoff.statistics().size())
                .boxed()
                .flatMap(s -> tradeoff.statistics().get(s).parts().stream()
                        .filter(SampledGoal::isTail)
                        .map(part -> level(tradeoff.first(), s, part)))
                .map(level -> Double.isNaN(level) ? USUAL_INDEX : Math.abs(Normal.quantile(level)))
                .max(Double::compare);
    }

    /** For each design, each cost and excess. */
    List<List<Estimate>> at(SampledStatistic.Query query) {
        List<Statistic> statistics = tradeoff.statistics();
        int[] sides = tradeoff.worseSides();
        List<List<Estimate>> columns = IntStream.range(0, sides.length)
                .mapToObj(s -> at(s, statistics.get(s), sides[s], query))
                .toList();
        return IntStream.range(0, query.designs().rows())
                .mapToObj(i -> columns.stream().map(column -> column.get(i)).toList())
                .toList();
    }

    private List<Estimate> at(int index, Statistic statistic, int side, SampledStatistic.Query query) {
        Goal goal = tradeoff.first();
        List<T> parts = terms.get(index);
        if (isChanceConstraint(goal, index)) {
            double level = level(goal, index, statistic);
            // The tail is multiplied by the factor, or divided by it if that is the wanted side.
            return parts
                    .get(0)
                    .quantile(
                            query,
                            level < 0.5
                                    ? level * tightening[index]
                                    : Math.max(level / 2, 1 - (1 - level) / tightening[index]))
                    .stream()
                    .map(margin -> signed(margin, -1, 0))
                    .toList();
        }
        if (!isConstraint(goal, index) && statistic.isProbability()) {
            return query.each(design -> parts.get(0).smoothIndex(design, query.standardErrors()));
        }
        List<Statistic> plain = statistic.parts();
        List<List<Estimate>> figures = IntStream.range(0, plain.size())
                .mapToObj(p -> plain.get(p).isProbability()
                        ? query.each(design -> {
                            Estimate z = parts.get(p).smoothIndex(design, query.standardErrors());
                            return EmulatedFigures.ofEvent(
                                    plain.get(p),
                                    side,
                                    new Estimate(
                                            Normal.cdf(z.estimate()), Normal.cdf(z.lower()), Normal.cdf(z.upper())));
                        })
                        : parts.get(p).at(query))
                .toList();
        return IntStream.range(0, query.designs().rows())
                .mapToObj(i -> posed(
                        index,
                        side,
                        statistic.combine(
                                part -> figures.get(plain.indexOf(part)).get(i))))
                .toList();
    }

    /** A statistic's own value as a cost or an excess. */
    Estimate posed(int index, int side, Estimate value) {
        Goal goal = tradeoff.first();
        return signed(
                value,
                side,
                isConstraint(goal, index)
                        ? goal.constraints().get(index - 1).bound()
                                - (isChanceConstraint(goal, index) ? 0 : side * tightening[index])
                        : 0);
    }

    static Estimate signed(Estimate value, int sign, double origin) {
        return new Estimate(
                sign * (value.estimate() - origin),
                sign * ((sign > 0 ? value.lower() : value.upper()) - origin),
                sign * ((sign > 0 ? value.upper() : value.lower()) - origin));
    }
}
