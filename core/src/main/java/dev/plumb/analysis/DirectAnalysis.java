package dev.plumb.analysis;

import dev.plumb.numeric.RandomStreams;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.probability.rare.RareEvent;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.execution.TabulatedDistribution;
import java.util.ArrayList;
import java.util.List;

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
        Sensitivity sensitivity = Sensitivity.within(
                new ModelOutputs(simulation, law, outputs),
                Math.min(SENSITIVITY_WORK / cost, (double) budget * (requirements.isEmpty() ? 1 : SENSITIVITY_SHARE)),
                seed);
        InputException.require(
                sensitivity.runs() <= (requirements.isEmpty() ? budget : budget / 2),
                "budget",
                "at least " + 2 * sensitivity.runs() + " for this many inputs, or at most 2000",
                (double) budget);
        List<OutputSummary> summaries = journal.time("sensitivity", () -> sensitivity.estimate(fanout));
        runs = sensitivity.runs();
        List<EventReliability> events = new ArrayList<>();
        for (Requirement requirement : requirements) {
            RareEvent event = new RareEvent(
                    simulation,
                    law.design(),
                    requirement,
                    RareEvent.FINE,
                    budget == Long.MAX_VALUE
                            ? (long) (EVENT_WORK / cost)
                            : (budget - runs) / (requirements.size() - events.size()),
                    RandomStreams.derive(seed, "event", events.size()),
                    fanout);
            events.add(journal.time("reliability", event::estimate));
            runs += event.runs();
            if (event.undefined() > 0) {
                journal.warn("the model gives " + Text.quote(requirement.text()) + " no result in "
                        + Text.percent(event.undefined()) + " of the draws, which "
                        + (simulation.ignoresFailures()
                                ? "are left out"
                                : "count as failures; model.on-failure: ignore leaves them out"));
            }
        }
        return new Analysis(law, events, summaries)
                .reported(WIDE, "a --budget of " + 4 * runs + " would about halve that", journal);
    }
}
