package dev.plumb.calibration;

import dev.plumb.active.FirstRuns;
import dev.plumb.active.Learner;
import dev.plumb.active.LearningPolicy;
import dev.plumb.active.LearningState;
import dev.plumb.active.LevelChoice;
import dev.plumb.active.RunLoop;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.stream.IntStream;

/** The calibration of a costly model through an emulator, and every run that it took. */
public record LearntCalibration(Calibration calibration, List<Run> runs, EmulatorSurrogate surrogate) {
    /** The share of a budget in the first plan, and about how many batches follow; heuristic. */
    private static final double PLAN_SHARE = 0.35;

    private static final int BATCHES = 10;

    /** Draws of the other random inputs, and the most places on one curve; heuristic. */
    private static final int DRAWS = 16;

    private static final int MAX_PLACES = 16;

    /** The inputs of the first runs. */
    public static Matrix plan(
            Simulation simulation, Measurements measured, List<String> names, double budget, long seed) {
        return plan(
                new CalibrationRule(
                        Calibration.experiment(simulation, measured, names, DRAWS, MAX_PLACES, Journal.silent())),
                simulation,
                names.size(),
                budget,
                seed);
    }

    private static Matrix plan(CalibrationRule rule, Simulation simulation, int parameters, double budget, long seed) {
        int usual = (int) Math.min(budget, Vectors.clamp(PLAN_SHARE * budget, Runs.FEWEST, 10.0 * (parameters + 1)));
        return new LevelChoice(Fidelity.of(simulation.space()), budget)
                .plan(usual, parameters, (rank, count) -> rule.plan(count, seed));
    }

    /** Within a budget that counts the campaign's earlier runs too. */
    public static LearntCalibration of(
            Campaign campaign,
            Measurements measured,
            List<String> names,
            double budget,
            long seed,
            Fanout fanout,
            Journal journal) {
        Simulation simulation = campaign.simulation();
        Experiment experiment = Calibration.experiment(simulation, measured, names, DRAWS, MAX_PLACES, journal);
        CalibrationRule rule = new CalibrationRule(experiment);
        FirstRuns start = new FirstRuns(
                campaign.adoptEarlier(), campaign.asWritten(plan(rule, simulation, names.size(), budget, seed)), false);
        LearningState state = new LearningState(
                simulation,
                seen(experiment, start).covering(start.earlier()),
                experiment.measured().columns(),
                Assumptions.NONE,
                LearningPolicy.ANALYSIS,
                seed,
                campaign.forSteering());
        Learner learner = new Learner(state, rule, start, budget, 0);
        new RunLoop(learner, campaign, journal).start().run(Math.max(1, (int) (learner.room() / BATCHES)));
        EmulatorSurrogate surrogate = journal.time("fits", state::surrogate);
        learner.warnIfRefuted("last", journal);
        Calibration found = Calibration.of(
                EmulatedForecaster.of(experiment, surrogate.emulator(), state.failures(), rule.typical(), 1),
                names,
                Calibration.FEW_PARTICLES,
                seed,
                fanout,
                journal);
        learner.noteBudgetLeft(true, journal);
        return new LearntCalibration(found, state.runs(), surrogate);
    }

    /** The emulator sees each design variable over the range that the tests and any earlier runs give it. */
    private static InputSpace seen(Experiment experiment, FirstRuns start) {
        DesignSpace space = experiment.space().design();
        Matrix all = Matrix.stack(List.of(experiment.runs(), experiment.space().inputs(start.earlier())));
        return new InputSpace(
                new DesignSpace(
                        IntStream.range(0, space.size())
                                .mapToObj(k -> k == Fidelity.of(space).column()
                                        ? space.get(k)
                                        : space.get(k)
                                                .within(Vectors.min(all.column(k)), Vectors.max(all.column(k)))
                                                .orElse(space.get(k)))
                                .toList(),
                        List.of()),
                experiment.space().random(),
                0);
    }
}
