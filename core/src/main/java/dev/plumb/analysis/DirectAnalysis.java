package dev.plumb.analysis;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.probability.rare.RareEvent;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.execution.TabulatedDistribution;
import dev.plumb.search.goal.ModelEvaluator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Analyses a cheap model by running it as often as that takes. */
public final class DirectAnalysis {
    /**
     * With no budget, an event and the indices may take this many runs, over the number of inputs and a run's own cost
     * in inputs; heuristic.
     */
    private static final double EVENT_WORK = 6e9;

    private static final double SENSITIVITY_WORK = 1e8;
    private static final int RUN_COST = 25;
    /** The share of a budget that goes to the indices if there are events; heuristic. */
    private static final double SENSITIVITY_SHARE = 0.2;

    /** An interval that spans more than this factor misses the 3% that is aimed at. */
    private static final double WIDE = 1.03 * 1.03;

    /** The draws on which the worst scenario is sought; heuristic. */
    private static final int SEARCH_DRAWS = 4096;

    private long runs;

    public long runs() {
        return runs;
    }

    /** The budget is Long.MAX_VALUE if there is none. */
    public Analysis run(
            Simulation given,
            InputLaw law,
            List<Requirement> requirements,
            List<String> outputs,
            long budget,
            long seed,
            Fanout fanout,
            Journal journal) {
        Simulation simulation = TabulatedDistribution.within(given);
        double cost = law.dimension() + RUN_COST;
        double allowed =
                Math.min(SENSITIVITY_WORK / cost, (double) budget * (requirements.isEmpty() ? 1 : SENSITIVITY_SHARE));
        Sensitivity sensitivity = Sensitivity.within(new ModelOutputs(simulation, law, outputs), allowed, seed);
        InputException.require(
                sensitivity.runs() <= (requirements.isEmpty() ? budget : budget / 2),
                "budget",
                "at least " + 2 * sensitivity.runs() + " for this many inputs, or at most 2000",
                (double) budget);
        runs = sensitivity.runs();
        List<AtomicLong> searches = new ArrayList<>();
        FailureRange range = FailureRange.of(
                law,
                goal -> {
                    ModelEvaluator evaluator = ModelEvaluator.of(simulation, goal, SEARCH_DRAWS, 2, seed, fanout);
                    searches.add(evaluator.runs());
                    return evaluator;
                },
                0);
        List<EventReliability> events = new ArrayList<>();
        for (Requirement requirement : requirements) {
            // A range takes up to six measurements, and a search.
            long share = (budget == Long.MAX_VALUE
                            ? (long) (EVENT_WORK / cost)
                            : (budget - runs) / (requirements.size() - events.size()))
                    / (range.scenarios().any() ? 8 : 1)
                    / (simulation.random().learnt().isEmpty()
                            ? 1
                            : 4 + simulation.random().shifted().size());
            long stream = RandomStreams.derive(seed, "event", events.size());
            events.add(journal.time(
                    "reliability",
                    () -> range.measure(
                            requirement,
                            design -> FailureRange.withRowError(
                                    simulation.random(),
                                    inputs -> measure(
                                            simulation.under(inputs),
                                            design,
                                            requirement,
                                            share,
                                            stream,
                                            fanout,
                                            journal),
                                    journal))));
        }
        runs += searches.stream().mapToLong(AtomicLong::get).sum();
        InputLaw shown = FailureRange.forOutputs(law, events, journal);
        List<OutputSummary> summaries = journal.time(
                "sensitivity",
                () -> Sensitivity.within(new ModelOutputs(simulation, shown, outputs), allowed, seed)
                        .estimate(fanout));
        return new Analysis(shown, events, summaries)
                .reported(WIDE, "a --budget of " + 4 * runs + " would about halve that", journal);
    }

    private EventReliability measure(
            Simulation simulation,
            double[] design,
            Requirement requirement,
            long most,
            long seed,
            Fanout fanout,
            Journal journal) {
        if (!simulation.isRandom()) {
            runs++;
            Estimate holds = new MonteCarlo(
                            simulation, List.of(requirement.statistic()), 1, seed, new int[] {requirement.side()})
                    .at(Matrix.ofRow(design), Fanout.LOCAL)
                    .get(0)
                    .estimates()
                    .get(0);
            return new EventReliability(
                    requirement.text(),
                    EmulatedFigures.ofEvent(requirement.statistic(), requirement.side(), holds),
                    new double[0],
                    "exact");
        }
        RareEvent event = new RareEvent(simulation, design, requirement, RareEvent.FINE, most, seed, fanout);
        EventReliability found = event.estimate();
        runs += event.runs();
        if (event.undefined() > 0) {
            journal.warn("the model gives " + Text.quote(requirement.text()) + " no result in "
                    + Text.percent(event.undefined()) + " of the draws, which "
                    + (simulation.ignoresFailures()
                            ? "are left out"
                            : "count as failures; model.on-failure: ignore leaves them out"));
        }
        return found;
    }
}
