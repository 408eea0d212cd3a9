package dev.plumb.search.goal;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import java.util.Optional;

/** A source of figures for one goal, or for several that are traded: a surrogate, an emulator, or the model. Immutable. */
public interface GoalEvaluator {
    /** The one that suits a surrogate, for the search of a front. */
    static GoalEvaluator of(
            Surrogate surrogate,
            FailureModel failures,
            DesignSpace space,
            Tradeoff tradeoff,
            SearchSettings settings,
            Fanout fanout) {
        return surrogate instanceof EmulatorSurrogate emulated
                ? WorstCaseEvaluator.around(
                        EmulatorEvaluator.of(
                                emulated.emulator(),
                                failures,
                                tradeoff,
                                EvaluationPolicy.FRONT,
                                settings.seed(),
                                fanout),
                        space)
                : SurrogateEvaluator.of(
                                surrogate,
                                failures,
                                tradeoff,
                                List.of(SurrogateEvaluator.runsWithin(
                                        space.searched(), tradeoff.first(), surrogate.runs(), settings.seed())),
                                fanout)
                        .over(space, List.of());
    }

    Tradeoff tradeoff();

    /** Where runs fail, as far as that is learnt apart from the figures. */
    FailureModel failures();

    /** Quick figures, with bounds at this many standard errors. If they rest on draws, it must have been focused. */
    List<Evaluation> at(Matrix designs, double standardErrors);

    default Evaluation at(double[] design, double standardErrors) {
        return at(Matrix.ofRow(design), standardErrors).get(0);
    }

    /**
     * Quick figures that serve only for slopes at the first of some designs, close to which the others lie.
     *
     * @param margin as in {@link Ranking}
     */
    default List<Evaluation> nearby(Matrix designs, double margin) {
        return at(designs, Math.abs(margin));
    }

    /** Careful figures on fresh draws, with verdicts by a ranking's tolerances and confidence. */
    List<Measurement> measure(Matrix designs, Ranking ranking);

    /** Whether the quick figures rest on draws, and so have an error of their own. */
    default boolean draws() {
        return false;
    }

    /** Whether a measurement may differ from the quick figures. */
    default boolean approximates() {
        return draws();
    }

    /** On draws that suit some designs: more of them for a fine search. */
    default GoalEvaluator focusedOn(List<double[]> designs, boolean fine) {
        return this;
    }

    /** On a few of its draws, for a first look at many designs. */
    default GoalEvaluator thinned() {
        return this;
    }

    /** If the quick figures at a design miss its worst scenario by this many standard errors' bound, an evaluator that knows it. */
    default Optional<GoalEvaluator> including(double[] design, double margin) {
        return Optional.empty();
    }

    /** With each constraint's quick figure made stricter, as in {@link SampledGoal}. */
    default GoalEvaluator tightened(double[] tightening) {
        return this;
    }

    /** As if these runs had been made as well, and had given what was predicted. */
    default GoalEvaluator withPending(Matrix inputs) {
        return this;
    }

    /** The inputs of the run at a design that would most lower the doubt about one of the statistics. */
    default double[] mostInformative(int statistic, double[] design, long seed) {
        return design;
    }

    /** A measurement that also counts the failed runs that show no pattern, which no search can avoid. */
    default Measurement withScatteredFailures(Measurement measured, Ranking ranking, Journal journal) {
        return measured;
    }

    /** The standard errors at which its evaluations serve a ranking best. */
    default double standardErrors(Ranking ranking) {
        return ranking.standardErrors();
    }
}
