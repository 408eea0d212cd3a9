package dev.plumb.active;

import dev.plumb.emulator.InputSpace;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import java.util.List;

/**
 * How a {@link Learner} begins.
 *
 * @param earlier runs from elsewhere. They count towards the budget, and stand in for part of the plan
 * @param plan the inputs of the first runs
 * @param drawn whether the plan's random inputs were drawn from their own distribution
 */
public record FirstRuns(List<Run> earlier, Matrix plan, boolean drawn) {

    /** For a study that is taken up afresh at each ask: the part of the plan after as many runs as have been begun. */
    public static FirstRuns after(
            List<Run> finished, Matrix pending, Simulation simulation, DesignSpace space, RunBudget runs, long seed) {
        Fidelity fidelity = Fidelity.of(space);
        return new FirstRuns(
                finished,
                new LevelChoice(fidelity, runs.budget())
                        .plan(runs.initial(), inputs(simulation, space), (rank, count) -> {
                            int waiting = fidelity.rows(pending, rank).length;
                            int begun =
                                    fidelity.rows(InputSpace.of(simulation).inputs(finished), rank).length + waiting;
                            return plan(simulation, space, begun + Math.max(1, count), seed)
                                    .rowRange(begun, begun + Math.max(0, count - waiting));
                        }),
                true);
    }

    private static int inputs(Simulation simulation, DesignSpace space) {
        return Fidelity.of(space).atLastLevel(space).free().length
                + InputSpace.of(simulation).visible().length;
    }

    /** A campaign's earlier runs, and a plan that fills a space. */
    public static FirstRuns of(Campaign campaign, DesignSpace space, RunBudget runs, long seed) {
        return new FirstRuns(
                campaign.adoptEarlier(), campaign.asWritten(plan(campaign.simulation(), space, runs, seed)), true);
    }

    /** The inputs of that plan, at every level. */
    public static Matrix plan(Simulation simulation, DesignSpace space, RunBudget runs, long seed) {
        return new LevelChoice(Fidelity.of(space), runs.budget())
                .plan(runs.initial(), inputs(simulation, space), (rank, count) -> plan(simulation, space, count, seed));
    }

    /** The inputs of one level's plan. It begins at the starting design, which by default is the middle of the space. */
    public static Matrix plan(Simulation simulation, DesignSpace space, int count, long seed) {
        Matrix spread = SpaceFillingPlan.SOBOL.designs(space, count, seed);
        double[] start = space.snap(space.start());
        return simulation.inputs(
                Matrix.of(count, space.size(), (i, k) -> i == 0 ? start[k] : spread.get(i, k)),
                simulation.random().common(count, new Gaussians(seed, "learn", 0)));
    }
}
