package dev.plumb.search.gradient;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Text;
import dev.plumb.search.Descent;
import dev.plumb.search.History;
import dev.plumb.search.SmoothProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;

/**
 * A descent on sample averages of growing size, with its history. It starts where the model is defined, backs away when
 * a larger sample or the check finds that it is not, and tries other starts if it stalls or ends infeasible.
 *
 * <p>If fresh runs fail more often than the rays showed, the descent goes on with a stricter level, a few times at
 * most.
 */
public final class SampledDescent {
    /** A small gain ends the iterations only if the scaled violation is below this; heuristic. */
    private static final double NEARLY_FEASIBLE = 1e-4;

    /** Designs, spread over the space, that are tried in turn when one is undefined; heuristic. */
    private static final int SPARE_STARTS = 64;

    /** The most descents after the first; heuristic. */
    private static final int RESTARTS = 3;

    /** A restart is taken to cost as much as this many optional stages; heuristic. */
    private static final int RESTART_STAGES = 10;

    /** Scales are measured again this share of the way back from a descent's end to its start; heuristic. */
    private static final double NEARBY = 0.05;

    /** The descent begins again if one has changed by this factor; heuristic. */
    private static final int COARSE = 100;

    /** And does so at most this many times; heuristic. */
    private static final int MAX_RESCALINGS = 10;

    /** The shares of the way to a safer design that are tried in backing away; heuristic. */
    private static final double[] RETREATS = {0.002, 0.02, 0.2, 1};

    /** A model whose run takes less than this is cheap enough for the largest samples; heuristic. */
    private static final double CHEAP_SECONDS = 1e-4;

    /** An optional stage is taken only if the budget would pay for this many evaluations in it; heuristic. */
    private static final int STAGE_EVALUATIONS = 8;

    /** The most steps after a level has been made stricter; heuristic. */
    private static final int MAX_CORRECTING_STEPS = 30;

    private final DesignSpace space;
    private final SampleAverageProblem sampled;
    private final Journal journal;
    private final History history;
    private final boolean quasiNewton;
    private final Matrix spares;
    private int sparesUsed;
    private Descent descent;
    private double[] origin;
    private int samples;
    private double runsPerSample;
    private double largestSd;
    private boolean fresh = true;
    private boolean converged;
    private String obstacle = "";

    public SampledDescent(
            DesignSpace space,
            SampleAverageProblem sampled,
            double[] start,
            int samples,
            boolean quasiNewton,
            Journal journal) {
        this.space = space;
        this.sampled = sampled;
        this.journal = journal;
        this.samples = samples;
        this.quasiNewton = quasiNewton;
        this.spares = space.sobol(SPARE_STARTS, Vectors.filled(space.size(), 0.5 / SPARE_STARTS));
        this.history = History.of(
                List.of("iteration", "evaluations", "objective", "cost", "violation", "samples"), space, "value");
        sampled.warnOfRareLevels(journal);
        try {
            this.descent = startAt(start)
                    .or(this::startAtSpare)
                    .orElseThrow(() -> new InputException("the model or its gradient is not finite for some draws at "
                            + space.describe(start) + ", and at " + SPARE_STARTS + " other designs; give each variable"
                            + " a start where it is, set model.on-failure: ignore, or use the method cross-entropy"));
        } catch (SampleAverageProblem.Exhausted e) {
            throw new InputException(
                    "the budget is too small for this method; learn and cross-entropy need fewer runs", e);
        }
        this.origin = descent.design();
        if (sparesUsed > 0) {
            journal.note("the model is undefined for some draws at " + space.describe(start)
                    + ", so the search starts at " + space.describe(origin));
        }
        record();
    }

    private Optional<Descent> startAt(double[] design) {
        SmoothProblem problem = sampled.withSamples(samples);
        long before = sampled.evaluations();
        SmoothProblem.Point point = problem.at(design, true);
        runsPerSample = (double) (sampled.evaluations() - before) / samples;
        return point.finite() ? Optional.of(new Descent(space, problem, design, point, quasiNewton)) : Optional.empty();
    }

    private Optional<Descent> startAtSpare() {
        Optional<Descent> found = Optional.empty();
        while (found.isEmpty() && sparesUsed < SPARE_STARTS) {
            found = startAt(spares.row(sparesUsed++));
        }
        return found;
    }

    public Descent descent() {
        return descent;
    }

    public History history() {
        return history;
    }

    public int samples() {
        return samples;
    }

    /** The largest standard deviation of one sample of the objective, over the iterates so far. */
    public double largestSd() {
        return largestSd;
    }

    /** Whether the last stage ended at a stationary point, or with gains too small to be worth going on. */
    public boolean converged() {
        return converged;
    }

    /** Whether the model is cheap enough, and the budget large enough, for an optional stage on this many samples. */
    public boolean affords(double count) {
        return sampled.seconds() < CHEAP_SECONDS && sampled.runsLeft() > STAGE_EVALUATIONS * runsPerSample * count;
    }

    /** Runs a search until it ends or the budget does. */
    public void run(Runnable search) {
        converged = journal.time("search", () -> {
            try {
                search.run();
                return converged;
            } catch (SampleAverageProblem.Exhausted e) {
                obstacle = "the budget ran out";
                return false;
            }
        });
    }

    /** Descends from other starts for as long as the descent has stalled or is infeasible, and keeps the best end. */
    public void recover(int iterations) {
        rescale(iterations);
        for (int restart = 0;
                restart < RESTARTS && !(converged && feasible(descent)) && affords(RESTART_STAGES * (double) samples);
                restart++) {
            Descent best = descent;
            boolean bestConverged = converged;
            String bestObstacle = obstacle;
            Optional<Descent> other = startAtSpare();
            if (other.isEmpty()) {
                return;
            }
            descent = other.get();
            double[] start = descent.design();
            try {
                descend(iterations, gain -> true);
            } finally {
                if (better(descent, best)) {
                    origin = start;
                } else {
                    descent = best;
                    converged = bestConverged;
                    obstacle = bestObstacle;
                }
            }
        }
    }

    /**
     * A start on a very steep slope sets scales on which everything else looks flat. One where a probability is all but 1 sets
     * a scale on which its limit is a wall, along which steps crawl. So the descent begins again near its end.
     */
    private void rescale(int iterations) {
        for (int round = 0; round < MAX_RESCALINGS && affords(RESTART_STAGES * (double) samples); round++) {
            Optional<Descent> near = startAt(retreat(descent.design(), NEARBY));
            if (near.isEmpty() || descent.coarseness(near.get()) < COARSE) {
                return;
            }
            descent = near.get();
            descend(iterations, gain -> true);
        }
    }

    private static boolean feasible(Descent end) {
        return end.violation() < NEARLY_FEASIBLE;
    }

    /** Two infeasible ends are compared by the relative change in each violation, since their scales differ. */
    private static boolean better(Descent one, Descent other) {
        if (feasible(one) || feasible(other)) {
            return feasible(one) && (!feasible(other) || one.objective() < other.objective());
        }
        double[] first = one.values();
        double[] second = other.values();
        double change = 0;
        for (int s = 1; s < first.length; s++) {
            double sum = Math.max(0, first[s]) + Math.max(0, second[s]);
            change += sum > 0 ? (Math.max(0, first[s]) - Math.max(0, second[s])) / sum : 0;
        }
        return change < 0;
    }

    /** Iterates on this many samples while each fall in cost passes a test. */
    public void iterate(int count, int iterations, DoublePredicate worthGoingOn) {
        if (count != samples || !fresh) {
            if (!switchTo(count)) {
                converged = false;
                obstacle = "the model is undefined for some draws at every design that was tried";
                return;
            }
            samples = count;
            record();
        }
        fresh = false;
        descend(iterations, worthGoingOn);
    }

    /**
     * A larger sample may hold a draw that fails here; then the descent goes on from the nearest design that it allows.
     */
    private boolean switchTo(int count) {
        SmoothProblem problem = sampled.withSamples(count);
        double[] here = descent.design();
        if (descent.switchTo(problem, here)
                || Arrays.stream(RETREATS).anyMatch(share -> descent.switchTo(problem, retreat(here, share)))) {
            return true;
        }
        while (sparesUsed < SPARE_STARTS) {
            double[] spare = spares.row(sparesUsed++);
            if (descent.switchTo(problem, spare)) {
                origin = spare;
                return true;
            }
        }
        return false;
    }

    private double[] retreat(double[] from, double share) {
        return space.snap(Vectors.plus(from, share, Vectors.plus(origin, -1, from)));
    }

    private void descend(int iterations, DoublePredicate worthGoingOn) {
        converged = false;
        obstacle = "it ran out of iterations";
        for (int iteration = 0; iteration < iterations; iteration++) {
            double before = descent.cost();
            boolean moved = descent.step();
            record();
            if (!moved) {
                converged = descent.converged() && !sampled.saturated(descent.objective());
                obstacle = "no step made progress, as happens at a jump, a plateau or the edge of an undefined region";
                return;
            }
            if (feasible(descent) && !descent.laboured() && !worthGoingOn.test(Math.abs(before - descent.cost()))) {
                converged = true;
                return;
            }
        }
    }

    /** The design at the end of the descent, made feasible and checked on fresh runs. */
    public Optimum finish() {
        try {
            descent.land(sampled::isInequality);
        } catch (SampleAverageProblem.Exhausted e) {
            converged = false;
            obstacle = "the budget ran out";
        }
        sampled.release();
        double[] design = descent.design();
        MonteCarlo.Row measured = sampled.measure(design, 0, journal);
        for (int round = 1;
                round <= RESTARTS
                        && feasible(descent)
                        && affords(samples)
                        && sampled.allowForMissed(measured)
                        && sampled.payForAnotherCheck();
                round++) {
            journal.note(
                    "fresh runs fail more often than the rays showed, so the search goes on with a stricter level");
            run(() -> {
                iterate(samples, MAX_CORRECTING_STEPS, gain -> true);
                descent.land(sampled::isInequality);
            });
            design = descent.design();
            measured = sampled.measure(design, -round, journal);
        }
        for (int k = 0; k < RETREATS.length && undefined(measured) && sampled.payForAnotherCheck(); k++) {
            double[] safer = retreat(descent.design(), RETREATS[k]);
            MonteCarlo.Row again = sampled.measure(safer, 1 + k, journal);
            if (!undefined(again)) {
                design = safer;
                measured = again;
                converged = false;
                obstacle = "it had to back away from designs at which some fresh runs failed";
            }
        }
        if (!converged) {
            journal.warn("the search did not converge: " + obstacle + "; there may be a better design");
        }
        return sampled.judge(design, measured, journal);
    }

    private static boolean undefined(MonteCarlo.Row row) {
        return row.measured().stream().anyMatch(one -> !Double.isFinite(one.estimate()));
    }

    private void record() {
        largestSd = Math.max(largestSd, sampled.objectiveSd());
        double objective = sampled.shown(descent.objective());
        history.add(
                new double[] {
                    history.size(),
                    (double) sampled.evaluations(),
                    objective,
                    descent.cost(),
                    descent.violation(),
                    samples
                },
                descent.design());
        journal.progress(
                "iteration " + history.size() + ", " + samples + " samples: objective " + Text.number(objective));
    }
}
