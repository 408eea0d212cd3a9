package dev.plumb.search.sampleaverage;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.search.SampleAverageSolver;
import dev.plumb.search.Solution;
import dev.plumb.search.SolverMethod;
import dev.plumb.search.gradient.SampleAverageProblem;
import dev.plumb.search.gradient.SampledDescent;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * The search of {@link SampleAverageSolver}: a descent in stages, each on a larger sample.
 *
 * <p>The planned stages take the min-max steps of Polak and Royset. Those after the plan learn a metric, which makes
 * them sequential quadratic programming.
 */
public record SampleAverageSearch(SampleAverageSolver solver) {
    /** The most iterations of a stage whose length is not planned; heuristic. */
    private static final int MAX_ITERATIONS = 500;

    /** The target error is at least this many sampling errors of the largest sample; heuristic. */
    private static final int MIN_TARGET = 5;

    /** The user is told if the target is more than this many times what was asked for; heuristic. */
    private static final double RAISED_TARGET = 1.01;

    /** A random constraint gets at least the largest sample over this; heuristic. */
    private static final int CONSTRAINT_SAMPLE_DIVISOR = 10;

    /** The factor by which the sample grows after the plan; heuristic. */
    private static final int GROWTH = 8;

    /**
     * The user is told if the last of those stages moved the design by more than this share of its ranges; heuristic.
     */
    private static final double UNSETTLED = 0.01;

    public Solution solve(Simulation simulation, Goal goal, Fanout fanout, Journal journal) {
        SolverMethod.SAMPLE_AVERAGE.require(simulation, goal);
        DesignSpace space = simulation.spaceWithin(goal.constraints()).box();
        SampleAverageProblem sampled = new SampleAverageProblem(
                simulation,
                goal,
                Integer.MAX_VALUE,
                solver.mostSamples() / CONSTRAINT_SAMPLE_DIVISOR,
                solver.settings(),
                fanout);
        SampledDescent search = new SampledDescent(
                space,
                sampled,
                solver.settings().start(simulation, space, goal, fanout),
                solver.schedule() == SampleAverageSolver.Schedule.FIXED ? solver.mostSamples() : solver.firstSamples(),
                false,
                journal);
        Map<String, Object> details = new LinkedHashMap<>();
        boolean randomConstraint = SolverMethod.hasRandomConstraint(simulation, goal);
        search.run(() -> {
            if (solver.schedule() == SampleAverageSolver.Schedule.FIXED) {
                search.iterate(solver.mostSamples(), MAX_ITERATIONS, gain -> true);
                search.recover(MAX_ITERATIONS);
                settle(search, solver.mostSamples());
            } else {
                staged(search, randomConstraint, details, journal);
                refine(search, space, journal);
            }
        });
        Optimum optimum = search.finish();
        details.put("converged", search.converged());
        return new Solution(
                optimum, sampled.evaluations() + solver.settings().overhead(simulation), search.history(), details);
    }

    /** Descends to the optimum of one sample. */
    private static void settle(SampledDescent search, int samples) {
        search.descent().learnMetric();
        search.iterate(samples, MAX_ITERATIONS, gain -> true);
    }

    /**
     * The plan bounds the error in the objective, which is flat near its optimum, so the design can still be far off.
     * Unless a reduction was chosen, a cheap model is therefore solved again on ever larger samples.
     */
    private void refine(SampledDescent search, DesignSpace space, Journal journal) {
        if (solver.reduction() != SampleAverageSolver.DEFAULT.reduction() || !search.affords(search.samples())) {
            return;
        }
        settle(search, search.samples());
        search.recover(MAX_ITERATIONS);
        double moved = 0;
        while (search.samples() < solver.mostSamples()) {
            int size = (int) Math.min(solver.mostSamples(), (long) GROWTH * search.samples());
            if (!search.affords(size)) {
                break;
            }
            double[] before = space.toUnit(search.descent().design());
            settle(search, size);
            if (search.samples() < size) {
                return;
            }
            moved = Vectors.norm(Vectors.plus(space.toUnit(search.descent().design()), -1, before));
        }
        if (moved > UNSETTLED) {
            journal.warn("the last rise in the draws moved the design by " + Text.percent(moved)
                    + " of its ranges, so more may move it again; raise sample-average.samples, and any budget");
        }
    }

    private void staged(SampledDescent search, boolean randomConstraint, Map<String, Object> details, Journal journal) {
        search.iterate(solver.firstSamples(), solver.firstIterations(), gain -> true);
        SampleSizeSchedule.Estimates estimates =
                SampleSizeSchedule.Estimates.fit(search.history().column("cost"), search.largestSd());
        double target = Math.max(
                        solver.reduction() * estimates.error(),
                        MIN_TARGET * estimates.samplingError(solver.mostSamples()))
                + Double.MIN_NORMAL;
        SampleSizeSchedule plan = SampleSizeSchedule.best(estimates, target, solver.stages(), solver.firstSamples());
        details.putAll(new TreeMap<>(Map.of(
                "initialError",
                estimates.error(),
                "rate",
                estimates.rate(),
                "sd",
                estimates.sd(),
                "errorBound",
                target,
                "plannedIterations",
                plan.iterations(),
                "plannedSamples",
                plan.samples())));
        if (target > RAISED_TARGET * solver.reduction() * estimates.error()) {
            journal.note("sample-average.samples caps the sample, so the plan aims for an error of "
                    + Text.number(target, 3) + " in the objective");
        }
        double left = estimates.error();
        for (int stage = 0;
                stage
                        < (solver.schedule() == SampleAverageSolver.Schedule.FEEDBACK
                                ? solver.stages()
                                : plan.samples().length);
                stage++) {
            boolean feedback = solver.schedule() == SampleAverageSolver.Schedule.FEEDBACK;
            int size = Math.min(
                    solver.mostSamples(),
                    feedback
                            ? solver.firstSamples()
                                    + (int) ((plan.finalSamples() - solver.firstSamples())
                                            * (stage + 1L)
                                            / solver.stages())
                            : plan.samples()[stage]);
            // A plan is for the worst case, so a planned stage too ends once its gains are lost in its sampling error.
            search.iterate(
                    size,
                    feedback ? MAX_ITERATIONS : plan.iterations()[stage],
                    gain -> gain > solver.eta() * estimates.samplingError(size));
            if (solver.schedule() == SampleAverageSolver.Schedule.REPLANNED && plan.samples().length > 1) {
                left = left * Math.pow(estimates.rate(), plan.iterations()[0])
                        + SampleSizeSchedule.SAMPLING_ERROR_WEIGHT * estimates.samplingError(plan.samples()[0]);
                plan = SampleSizeSchedule.best(
                        new SampleSizeSchedule.Estimates(left, estimates.rate(), search.largestSd()),
                        target,
                        plan.samples().length - 1,
                        search.samples());
                stage = -1;
            }
        }
        // The plan counts only the objective's noise; a noisy constraint needs a large sample whatever that is.
        if (randomConstraint) {
            settle(search, Math.max(search.samples(), solver.mostSamples() / CONSTRAINT_SAMPLE_DIVISOR));
        } else if (!search.converged()) {
            // A planned number of iterations can end short of the sample's optimum.
            search.descent().learnMetric();
            search.iterate(
                    search.samples(),
                    MAX_ITERATIONS,
                    gain -> gain > solver.eta() * estimates.samplingError(search.samples()));
        }
    }
}
