package dev.plumb.analysis;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.RowError;
import dev.plumb.search.goal.WorstCaseEvaluator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * A failure probability over the load cases and intervals of one design, which have no probabilities: its greatest and its least.
 *
 * @param extremes the design in the scenarios that may be the worst (1) or the best (-1) for a requirement
 */
record FailureRange(Scenarios scenarios, BiFunction<Requirement, Integer, List<double[]>> extremes) {
    /** Sought on any source of figures. */
    static FailureRange of(InputLaw law, Function<Tradeoff, GoalEvaluator> source, double errors) {
        Scenarios scenarios = new Scenarios(law.allowed());
        return new FailureRange(
                scenarios,
                (requirement, side) -> WorstCaseEvaluator.around(
                                                source.apply(Tradeoff.of(new Goal(
                                                        requirement.statistic(), requirement.side() < 0, List.of()))),
                                                law.allowed())
                                        instanceof WorstCaseEvaluator search
                                && scenarios.affect(requirement.statistic())
                        ? search.extremes(law.design(), side > 0 ? errors : 0, side)
                                .get(0)
                        : List.of(law.design()));
    }

    static FailureRange of(InputLaw law, Emulator emulator, FailureModel failures, long seed) {
        return of(
                law,
                goal -> EmulatorEvaluator.of(emulator, failures, goal, EvaluationPolicy.OPTIMUM, seed, Fanout.LOCAL),
                Normal.Z95);
    }

    /** From a way to measure it at a design in one scenario. */
    EventReliability measure(Requirement requirement, Function<double[], EventReliability> at) {
        List<double[]> points = extremes.apply(requirement, 1);
        List<EventReliability> measured = points.stream().map(at).toList();
        if (!scenarios.any()) {
            return measured.get(0);
        }
        int index = Vectors.argMin(
                measured.stream().mapToDouble(one -> -one.failure().estimate()).toArray());
        EventReliability worst = measured.get(index);
        double[] best = extremes.apply(requirement, -1).get(0);
        return new EventReliability(
                worst.text(),
                Estimate.extreme(
                        measured.stream().map(EventReliability::failure).toList(), 1),
                worst.normals(),
                worst.method(),
                new EventReliability.Range(at.apply(best).failure(), best, points.get(index)));
    }

    /** With the error of any distribution that was learnt from rows, from a way to measure it under any inputs. */
    static EventReliability withRowError(
            RandomInputs random, Function<RandomInputs, EventReliability> under, Journal journal) {
        EventReliability found = under.apply(random);
        RowError error = new RowError(random);
        error.warnOfLevel(found.text(), found.failure().estimate(), journal);
        return !error.exists()
                ? found
                : new EventReliability(
                        found.text(),
                        error.probability(inputs -> under.apply(inputs).failure()),
                        found.normals(),
                        found.method());
    }

    /** Where the outputs' distributions and indices are taken: in the scenario that is worst for the first event, if there is one. */
    static InputLaw forOutputs(InputLaw law, List<EventReliability> events, Journal journal) {
        Scenarios scenarios = new Scenarios(law.allowed());
        if (!scenarios.any()) {
            return law;
        }
        if (events.isEmpty() || law.space().random().size() == 0) {
            journal.note("for the distributions and indices, " + Text.list(scenarios.names())
                    + " vary evenly, as design variables would");
            return law;
        }
        double[] worst = events.get(0).range().worstAt();
        journal.note("the distributions and indices are those at " + scenarios.describe(worst) + ", where "
                + Text.quote(events.get(0).text()) + " fails most");
        return InputLaw.at(law.space(), worst);
    }
}
