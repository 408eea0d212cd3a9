package dev.plumb.active;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.FidelityFitter;
import dev.plumb.emulator.InputSpace;
import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The finished and the pending runs of a {@link Learner}, and what has been learnt from them. Only the learner changes it.
 * Each fit is made when it is first needed.
 */
public final class LearningState {
    /** The fewest runs with a result to which an emulator is fitted; heuristic. */
    private static final int FEWEST = 5;

    private final Simulation simulation;
    private final InputSpace space;
    private final List<String> responses;
    private final Assumptions assumptions;
    private final LearningPolicy policy;
    private final FidelityFitter fitter;
    private final Fidelity fidelity;
    private final long seed;
    private final Fanout fanout;
    private final List<Run> runs = new ArrayList<>();
    private final Map<Long, double[]> pending = new LinkedHashMap<>();
    private final Set<Long> chosen = new HashSet<>();
    private final Repeats repeats;
    private int fewest = FEWEST;
    private double limit = Integer.MAX_VALUE;
    private double cost;
    private long lastNumber;
    private Optional<Emulator> emulator = Optional.empty();
    private Optional<FailureModel> failures = Optional.empty();

    /**
     * With no runs yet.
     *
     * @param space the inputs of the emulator
     * @param quantities whose outputs are learnt
     */
    public LearningState(
            Simulation simulation,
            InputSpace space,
            List<String> quantities,
            Assumptions assumptions,
            LearningPolicy policy,
            long seed,
            Fanout fanout) {
        this.simulation = simulation;
        this.space = space;
        this.responses = Quantities.sources(quantities, simulation.ownColumns()::contains).stream()
                .filter(simulation.model().outputs()::contains)
                .toList();
        this.assumptions = assumptions;
        this.policy = policy;
        this.fidelity = Fidelity.of(space.design());
        this.fitter = new FidelityFitter(space, responses, assumptions.ranges(), policy.emulator());
        this.repeats =
                new Repeats(space, assumptions.exact() || ScreenedModel.unwrap(simulation.model()) instanceof Formulas);
        this.seed = seed;
        this.fanout = fanout;
    }

    Trial begin(double[] inputs, boolean drawn) {
        pending.put(++lastNumber, inputs);
        cost += fidelity.cost(inputs);
        if (cost > limit) {
            fitter.holdChoices();
        }
        if (!drawn) {
            chosen.add(lastNumber);
        }
        return new Trial(lastNumber, inputs);
    }

    void finish(Run run) {
        if (pending.remove(run.number()) == null) {
            throw new IllegalArgumentException("run " + run.number() + " is not pending");
        }
        runs.add(run);
        emulator = Optional.empty();
        failures = Optional.empty();
    }

    public InputSpace space() {
        return space;
    }

    public LearningPolicy policy() {
        return policy;
    }

    public long seed() {
        return seed;
    }

    /** The finished runs, failed ones included, in the order in which they were told. */
    public List<Run> runs() {
        return List.copyOf(runs);
    }

    /** How many runs are finished or pending. */
    public int asked() {
        return runs.size() + pending.size();
    }

    public Fidelity fidelity() {
        return fidelity;
    }

    /** What those cost, in runs of the last level. */
    public double cost() {
        return cost;
    }

    /** Their inputs. */
    Matrix made() {
        return Matrix.stack(List.of(space.inputs(runs), pending()));
    }

    void limit(double runs) {
        limit = runs;
    }

    /** The share of the runs that a rule may steer that has been asked for. */
    public double spent() {
        return cost / limit;
    }

    /** The inputs of the runs that are pending. */
    public Matrix pending() {
        return Matrix.ofRows(List.copyOf(pending.values()), space.size());
    }

    /** The inputs of the runs that the emulator does not know, since they failed or are pending. */
    public Matrix unanswered() {
        return Matrix.stack(
                List.of(space.inputs(runs.stream().filter(Run::failed).toList()), pending()));
    }

    /** Whether a run's random inputs were drawn at random, and not chosen. */
    public boolean wasDrawn(Run run) {
        return !chosen.contains(run.number());
    }

    /** The inputs of those of some runs that did not fail. */
    public Matrix inputs(List<Run> some) {
        return space.inputs(some.stream().filter(run -> !run.failed()).toList());
    }

    /** Those of some runs that did not fail and are of the last level, with the outputs that are learnt. */
    public Runs table(List<Run> some) {
        return Runs.of(simulation, fidelity.truth(some), responses);
    }

    /** The outputs that are learnt, of every run that gave a result. */
    Matrix values() {
        return Runs.of(simulation, runs, responses).values();
    }

    /** The emulator of the finished runs. Empty if too few gave a result, or too many, or some lack a random input. */
    public Optional<Emulator> emulator() {
        long results = runs.stream().filter(run -> !run.failed()).count();
        if (emulator.isEmpty()
                && results >= fewest
                && (!fidelity.several() || fitter.suffice(inputs(runs)))
                && results <= EmulatorFitter.MAX_RUNS
                && Arrays.stream(inputs(runs).pickColumns(space.visible()).data())
                        .noneMatch(Double::isNaN)) {
            assumptions.requireRanges(table(runs));
            Emulator plain = fitter.fit(inputs(runs), values(), List.of(), repeats.exact(), fanout);
            Curves curves = CurveModel.curvesOf(simulation.model());
            emulator = Optional.of(
                    curves.readings().isEmpty() || fidelity.several()
                            ? plain
                            : fitter.last().withReadings(curves, simulation.ownColumns(), simulation.rows(runs)));
        }
        return emulator;
    }

    /** Whether a run gives its design's figures exactly. */
    public boolean isExact() {
        return emulator().filter(fit -> fit.dimension() == 0).isPresent();
    }

    /** Whether the same inputs are known to give the same outputs. */
    public boolean repeatable() {
        return repeats.exact();
    }

    Repeats repeats() {
        return repeats;
    }

    /** Whether a run at these inputs would teach nothing beside those that are finished or pending, by the last fit. */
    boolean isWasted(double[] inputs) {
        return repeats.isWasted(inputs, made().pickRows(fidelity.rows(made(), fidelity.rank(inputs))), fitter.latest());
    }

    /** Says that no design is left to run, so that an emulator is fitted however few there were. */
    void exhaust() {
        fewest = 2;
    }

    /** Whether every design of the space has been run. */
    public boolean exhausted() {
        return fewest < FEWEST;
    }

    /** That emulator with its runs, for a study that has no answer without it. */
    public EmulatorSurrogate surrogate() {
        Runs table = table(runs);
        return new EmulatorSurrogate(
                table,
                emulator()
                        .orElseThrow(() ->
                                new InputException(table.size() + " runs gave a result, and an emulator takes from "
                                        + FEWEST + " to " + EmulatorFitter.MAX_RUNS)),
                assumptions,
                new double[0]);
    }

    /** As {@link EmulatorFitter#surprise}. */
    public double surprise() {
        return fitter.surprise();
    }

    /** Whether the last runs missed the emulator by more than its errors allow. */
    public boolean refuted() {
        return surprise() > policy.refuting();
    }

    /** Where runs of the last level fail, over the emulator's inputs. */
    public FailureModel failures() {
        failures = failures.or(() -> Optional.of(failures(space)));
        return failures.orElseThrow();
    }

    /** Where runs fail, for an estimator that takes the random inputs for noise. */
    public FailureModel failuresByDesign() {
        return failures(InputSpace.of(simulation.space()));
    }

    private FailureModel failures(InputSpace over) {
        return FailureModel.ofRuns(
                over,
                fidelity.truth(runs),
                this::wasDrawn,
                simulation.isRandom() && !simulation.ignoresFailures(),
                policy.failures(),
                seed);
    }
}
