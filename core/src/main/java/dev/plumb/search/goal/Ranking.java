package dev.plumb.search.goal;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.Rank;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Orders designs by their evaluations, with an allowance for their errors. A constraint counts as met only with a margin,
 * and a cost pays for its error too, so that a design does not win by being little known. Designs that are too remote,
 * or too likely to fail, come last.
 *
 * @param scales the spread of each statistic over the space, which makes their violations comparable
 * @param tolerances of each statistic; zero for all but an equality
 * @param margin standard errors by which each excess is raised; a negative number is optimism
 * @param freeError a cost pays only for its standard error above this
 */
public record Ranking(
        Tradeoff tradeoff,
        double[] scales,
        double[] tolerances,
        FailureModel.Limits limits,
        double confidence,
        double margin,
        double freeError) {
    /** A cost pays for this many standard errors, unless the confidence asks for less; heuristic. */
    private static final double CAUTION = 1;

    /** In the chance of meeting an equality, the error is at least this many tolerances; heuristic. */
    private static final int EQUALITY_WIDTH = 10;

    /** A probability is traded from a reliability index of -3 to one of 6; heuristic. */
    private static final double BEST_INDEX = 6;

    private static final double WORST_INDEX = 3;

    /** Takes its scales and its limits from evaluations all over a space. */
    public static Ranking of(GoalEvaluator evaluator, DesignSpace space, List<Evaluation> pool, double confidence) {
        return of(
                evaluator.tradeoff(),
                space,
                s -> pool.stream().mapToDouble(one -> one.moved(s, 0)).toArray(),
                evaluator
                        .failures()
                        .limits(pool.stream()
                                .mapToDouble(Evaluation::chanceOfRunning)
                                .max()
                                .orElseThrow()),
                confidence,
                0);
    }

    /** Takes its scales from the values of each statistic all over a space, as far as they are known. */
    public static Ranking of(
            Tradeoff tradeoff,
            DesignSpace space,
            IntFunction<double[]> values,
            FailureModel.Limits limits,
            double confidence,
            double freeError) {
        List<Constraint> constraints = tradeoff.first().constraints();
        double[] scales = new double[tradeoff.statistics().size()];
        double[] tolerances = new double[scales.length];
        for (int s = 0; s < scales.length; s++) {
            double[] own = values.apply(s);
            double spread = Tolerance.spread(own);
            if (s > 0 && s <= constraints.size()) {
                Constraint constraint = constraints.get(s - 1);
                spread = Math.max(spread, space.spread(constraint));
                tolerances[s] = Math.max(space.tolerance(constraint), Tolerance.of(constraint, own));
            }
            scales[s] = spread > 0
                    ? spread
                    : own.length > 0 && own[0] != 0 && Double.isFinite(own[0]) ? Math.abs(own[0]) : 1;
        }
        return new Ranking(
                tradeoff, scales, tolerances, limits, confidence, ConstraintChecks.margin(confidence), freeError);
    }

    /** The ranking that gives every figure the benefit of this many standard errors, and risks more failed runs. */
    public Ranking optimistic(double errors) {
        return new Ranking(
                tradeoff, scales, tolerances, errors > 0 ? limits.relaxed() : limits, confidence, -errors, 0);
    }

    /** The ranking in which an equality may be missed only by the rounding of a search. */
    public Ranking aimed() {
        return new Ranking(
                tradeoff,
                scales,
                Vectors.of(tolerances.length, s -> Tolerance.AIM * tolerances[s]),
                limits,
                confidence,
                margin,
                freeError);
    }

    /** The standard errors at which evaluations serve it best. */
    public double standardErrors() {
        return Math.abs(margin);
    }

    public double tolerance(Constraint constraint) {
        return tolerances[1 + tradeoff.first().constraints().indexOf(constraint)];
    }

    private int constraints() {
        return tradeoff.first().constraints().size();
    }

    public boolean isEquality(int statistic) {
        return tradeoff.first().constraints().get(statistic - 1).isEquality();
    }

    /** Each objective's cost, with the allowance for its error. */
    public double[] costs(Evaluation evaluation) {
        return costs(evaluation, Math.min(CAUTION, margin));
    }

    /** The same, with an allowance of this many standard errors. */
    public double[] costs(Evaluation evaluation, double errors) {
        return Vectors.of(tradeoff.goals().size(), k -> {
            int s = tradeoff.place(k);
            double cost = errors > 0
                    ? Math.max(evaluation.moved(s, 0), evaluation.moved(s, errors) - errors * freeError)
                    : evaluation.moved(s, errors);
            return tradeoff.several() && tradeoff.goals().get(k).objective().isProbability()
                    ? Vectors.clamp(cost, -BEST_INDEX, WORST_INDEX)
                    : cost;
        });
    }

    /** A constraint's excess with its margin. That of an equality has none, and is signed. */
    public double excess(Evaluation evaluation, int statistic) {
        return evaluation.moved(statistic, isEquality(statistic) ? 0 : margin);
    }

    /** Zero if a constraint is met; else by how much it is not, in units comparable between constraints. */
    public double violation(Evaluation evaluation, int statistic) {
        double excess = excess(evaluation, statistic);
        return Math.max(0, (isEquality(statistic) ? Math.abs(excess) : excess) - tolerances[statistic])
                / scales[statistic];
    }

    /** Zero if a design is near the runs, and likely enough to run. */
    public double remoteness(Evaluation evaluation) {
        return evaluation.remoteness() + limits.shortfall(evaluation.chanceOfRunning());
    }

    /** By the first objective. A figure that is undefined is the worst. */
    public Rank rank(Evaluation evaluation) {
        double violation = 0;
        for (int s = 1; s <= constraints(); s++) {
            violation += violation(evaluation, s);
        }
        return new Rank(
                remoteness(evaluation), Double.isNaN(violation) ? Double.MAX_VALUE : violation, costs(evaluation)[0]);
    }

    /** Zero for a design that may be an answer; otherwise larger the further it is from that. */
    public double shortfall(Evaluation evaluation) {
        Rank rank = rank(evaluation);
        double sum = rank.remoteness() + rank.violation();
        return Double.isFinite(sum + Arrays.stream(costs(evaluation)).sum()) ? sum : Double.MAX_VALUE;
    }

    /** The chance that a design truly meets every constraint, taking their errors as independent. */
    public double chanceFeasible(Evaluation evaluation) {
        double chance = 1;
        for (int s = 1; s <= constraints(); s++) {
            double excess = evaluation.moved(s, 0);
            double error = evaluation.error(s);
            chance *= isEquality(s)
                    ? Math.exp(-0.5
                            * Math.pow(excess / Math.max(error, EQUALITY_WIDTH * tolerances[s] + Double.MIN_NORMAL), 2))
                    : error > 0 ? Normal.cdf(errorsWithin(evaluation, s)) : excess <= 0 ? 1 : 0;
        }
        return chance;
    }

    /** An interval that is cut off at a range would make a bound beyond it certain, so the even reading is the cap. */
    private static double errorsWithin(Evaluation evaluation, int statistic) {
        double errors = evaluation.place(statistic, 0).errors();
        return evaluation.moved(statistic, 0) < 0
                ? Math.min(errors, -evaluation.moved(statistic, 0) / evaluation.error(statistic))
                : errors;
    }
}
