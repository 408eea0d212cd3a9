package dev.plumb.active;

import dev.plumb.emulator.Coordinates;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.FailureRegion;
import dev.plumb.emulator.InputSpace;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Keeps an emulator of some outputs up to date with a growing list of runs, and with it the region where runs fail. */
public final class EmulatorLearner {
    /** The fewest runs with a result to which an emulator is fitted; heuristic. */
    private static final int FEWEST = 5;
    /** Inputs this close to those of a run, in the emulator's coordinates, would only repeat it; heuristic. */
    private static final double REPEAT = 1e-3;

    private final Simulation simulation;
    private final InputSpace space;
    private final List<String> responses;
    private final EmulatorFitter fitter;
    private final Assumptions assumptions;
    private final long seed;
    private final Fanout fanout;
    private Optional<Emulator> latest = Optional.empty();
    private Optional<FailureRegion> failures = Optional.empty();
    private int seen;

    /** For the outputs behind some quantities.  */
    public EmulatorLearner(
            Simulation simulation,
            InputSpace space,
            List<String> quantities,
            Assumptions assumptions,
            long seed,
            Fanout fanout) {
        this.simulation = simulation;
        this.space = space;
        this.responses = Quantities.sources(quantities, simulation.ownColumns()::contains).stream()
                .filter(simulation.model().outputs()::contains)
                .toList();
        this.fitter = new EmulatorFitter(
                space,
                responses,
                assumptions.exact() || ScreenedModel.unwrap(simulation.model()) instanceof Formulas,
                assumptions.ranges());
        this.assumptions = assumptions;
        this.seed = seed;
        this.fanout = fanout;
    }

    /** As {@link EmulatorFitter#trySingleEffects}. */
    public EmulatorLearner withSingleEffects() {
        fitter.trySingleEffects();
        return this;
    }

    /** The inputs of the runs that failed, or of those that did not. */
    public Matrix inputs(List<Run> runs, boolean failed) {
        return Matrix.ofRows(
                runs.stream()
                        .filter(run -> run.failed() == failed)
                        .map(run -> Arrays.copyOf(run.row(), space.size()))
                        .toList(),
                space.size());
    }

    /** The runs that did not fail, with the outputs that are learnt. */
    public Runs table(List<Run> runs) {
        return Runs.of(simulation, runs, responses);
    }

    /**
     * The emulator of these runs, which begin with those of the last call. Empty if too few gave a result, or too
     * many.
     */
    public Optional<Emulator> fit(List<Run> runs) {
        Runs table = table(runs);
        if (table.size() < FEWEST || table.size() > EmulatorFitter.MAX_RUNS) {
            return Optional.empty();
        }
        if (runs.size() != seen) {
            seen = runs.size();
            assumptions.requireRanges(table);
            latest = Optional.of(fitter.fit(inputs(runs, false), table.values(), fanout));
            failures = FailureRegion.learn(
                    space,
                    inputs(runs, false),
                    inputs(runs, true),
                    simulation.isRandom() && !simulation.ignoresFailures(),
                    seed);
        }
        return latest;
    }

    /**
     * The emulator of a study's last runs, of which it might have made {@code most}. Says why any of the budget is
     * left.
     */
    public Emulator finalFit(List<Run> runs, int budget, int most, Journal journal) {
        if (runs.size() < budget) {
            journal.note((runs.size() < most
                            ? "more runs would not change the answer"
                            : "the emulator steers no more than " + most + " runs")
                    + ", so " + (budget - runs.size()) + " of the budget are left");
        }
        return journal.time("fits", () -> fit(runs))
                .orElseThrow(
                        () -> new InputException(table(runs).size() + " runs gave a result, and an emulator takes from "
                                + FEWEST + " to " + EmulatorFitter.MAX_RUNS));
    }

    /** How many runs the last fit saw, failed ones included. */
    public int seen() {
        return seen;
    }

    public Optional<FailureRegion> failures() {
        return failures;
    }

    /** As {@link EmulatorFitter#surprise}. */
    public double surprise() {
        return fitter.surprise();
    }

    /** Some chosen inputs, each with the seeds of one that was drawn. A seed is never chosen. */
    public Matrix withFreshSeeds(Matrix picked, Matrix drawn) {
        int size = simulation.space().size();
        return Matrix.of(
                picked.rows(),
                picked.columns(),
                (i, k) -> (k >= size && simulation.random().laws().get(k - size).isSeed() ? drawn : picked).get(i, k));
    }

    /**
     * Where there is no noise a repeat teaches nothing, so a spare takes its place. Two runs that agree show that
     * there is none.
     */
    public Matrix withoutRepeats(Emulator emulator, List<Run> runs, Matrix next, Matrix spares) {
        List<List<Double>> rows = runs.stream()
                .filter(run -> !run.failed())
                .map(run -> Vectors.key(run.row()))
                .toList();
        if (emulator.outputs().isEmpty()
                || (emulator.dimension() > simulation.random().size()
                        && Set.copyOf(rows).size() == rows.size())) {
            return next;
        }
        Coordinates coordinates = emulator.outputs().get(0).coordinates();
        Matrix all = coordinates.features(Matrix.stack(List.of(inputs(runs, false), inputs(runs, true), next)));
        return Matrix.ofRows(
                IntStream.range(0, next.rows())
                        .mapToObj(i -> (IntStream.range(0, runs.size() + i)
                                                .anyMatch(j ->
                                                        all.squaredDistance(runs.size() + i, all, j) < REPEAT * REPEAT)
                                        ? spares
                                        : next)
                                .row(i))
                        .toList(),
                next.columns());
    }
}
