package dev.plumb.search.goal;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The loop of search, measure and tighten. A search sees few draws, and picks designs that they flatter. So its designs are
 * measured on more, each constraint is corrected by what those show, and the search goes on.
 */
public record Tightening(GoalEvaluator evaluator, Ranking ranking, EvaluationPolicy policy) {
    /** A first answer is good enough if it leaves under this many times the room that was aimed at; heuristic. */
    private static final double SLACK = 5;

    /** Any other inequality is tightened by this many times what it was missed by; heuristic. */
    private static final double OVERSHOOT = 2;

    /** Each further miss aims at this many times the room, since a measurement has an error of its own; heuristic. */
    private static final double WIDENING = 4;

    /**
     * The last designs that met every inequality, or else the last.
     *
     * @param search gives the best designs under a tightening, as in {@link SampledGoal}; or else the least bad one
     */
    public List<Measurement> run(Function<double[], List<Evaluation>> search, int attempts) {
        Goal goal = evaluator.tradeoff().first();
        double[] tightening = SampledGoal.allowing(goal, 1 - policy.room());
        Optional<List<Measurement>> best = Optional.empty();
        for (int attempt = 1; ; attempt++) {
            List<Evaluation> found = search.apply(tightening);
            List<Measurement> measured = evaluator.measure(Evaluation.designs(found), ranking);
            boolean met = measured.stream()
                    .flatMap(one -> one.optimum().constraints().stream())
                    .allMatch(verdict -> verdict.status() == Optimum.Status.MET
                            || verdict.constraint().isEquality());
            best = met ? Optional.of(measured) : best;
            double[] before = tightening;
            double room = policy.room() * Math.pow(WIDENING, met ? 0 : attempt - 1);
            double[] factors = Vectors.of(
                    before.length, s -> SampledGoal.isChanceConstraint(goal, s) ? factor(s, found, measured, room) : 1);
            if (ranking.shortfall(found.get(0)) > 0
                    || attempt >= attempts
                    || (met && (attempt > 1 || Vectors.max(factors) < 1 + SLACK * policy.room()))) {
                return best.orElse(measured);
            }
            tightening = Vectors.of(
                    before.length,
                    s -> SampledGoal.isChanceConstraint(goal, s)
                            ? before[s] * factors[s]
                            : s == 0 || ranking.isEquality(s)
                                    ? 0
                                    : before[s]
                                            + OVERSHOOT
                                                    * goal.constraints()
                                                            .get(s - 1)
                                                            .violation(worst(s, measured)));
        }
    }

    /** The worst value that a constraint reaches at any of some designs, with the confidence that was asked for. */
    private double worst(int statistic, List<Measurement> measured) {
        Constraint constraint = evaluator.tradeoff().first().constraints().get(statistic - 1);
        return measured.stream()
                .map(one -> ConstraintChecks.cautious(constraint, one.figures().get(statistic), ranking.confidence()))
                .filter(Double::isFinite)
                .max(Comparator.comparingDouble(constraint::excess))
                .orElse(constraint.bound());
    }

    /** For a bound on a probability that holds a design back, the chance that it allows over the chance measured; else 1. */
    private double factor(int statistic, List<Evaluation> found, List<Measurement> measured, double room) {
        Goal goal = evaluator.tradeoff().first();
        double allowed = SampledGoal.level(goal, statistic, goal.statistics().get(statistic));
        double unwanted =
                goal.worseSides()[statistic] > 0 ? worst(statistic, measured) : 1 - worst(statistic, measured);
        double ratio = allowed < 0.5 ? allowed / unwanted : (1 - unwanted) / (1 - allowed);
        boolean active = found.stream()
                .anyMatch(one ->
                        ranking.excess(one, statistic) > -policy.room() * policy.room() * ranking.scales()[statistic]);
        return ratio < 1 || active
                ? Vectors.clamp((1 - room) * ratio, 1 / policy.maxCorrection(), policy.maxCorrection())
                : 1;
    }
}
