package dev.plumb.search.learn;

import dev.plumb.emulator.FailureModel;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;

/**
 * What the method learn is to solve, as both its rules see it.
 *
 * @param space the designs that the goal's constraints leave
 */
record LearningTask(
        Simulation simulation,
        DesignSpace space,
        Goal goal,
        FitSettings fitting,
        SearchSettings searching,
        Fanout fanout) {
    /** Where failures cluster, a Latin hypercube has this many points for each that is needed; heuristic. */
    private static final int SPARE_POINTS = 20;

    /** Designs beside fresh draws of the random inputs, for the runs that follow {@code done} others. */
    Matrix withDraws(Matrix designs, int done) {
        return simulation.inputs(
                designs, simulation.random().common(designs.rows(), new Gaussians(searching.seed(), "learn", done)));
    }

    /** Designs spread over the space, or over the part of it where runs are likely to give a result. */
    Matrix spread(int count, FailureModel failures, long seed) {
        if (count == 0 || !failures.varies()) {
            return SpaceFillingPlan.LATIN_HYPERCUBE.designs(space, count, seed);
        }
        Matrix plan = SpaceFillingPlan.LATIN_HYPERCUBE.designs(space, SPARE_POINTS * count, seed);
        double[] chance = failures.atDesigns(plan, fanout);
        FailureModel.Limits limits = failures.limits(Vectors.max(chance));
        return plan.pickRows(Arrays.copyOf(
                Vectors.order(Vectors.of(chance.length, i -> limits.shortfall(chance[i]))), count));
    }

    /** The runs that did not fail, with the responses that the goal names. Any random input among those is one. */
    Runs table(List<Run> runs) {
        List<String> responses = Quantities.sources(goal.names(), simulation.ownColumns()::contains).stream()
                .filter(name -> !simulation.space().names().contains(name))
                .toList();
        return Runs.of(simulation, runs, responses).deriving(goal.statistics());
    }
}
