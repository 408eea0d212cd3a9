package dev.plumb.search.learn;

import dev.plumb.active.EmulatorLearner;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.search.emulated.OptimisticAcquisition;
import dev.plumb.search.emulated.TailProbes;
import dev.plumb.search.predicted.ChanceOfRunning;
import dev.plumb.surrogate.EmulatorChoice;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The rule of the method learn that steers by an emulator. While the emulator cannot explain the scatter at a design,
 * the random inputs are drawn at random, so that the runs also serve an estimator that takes them for noise.
 */
final class EmulatorRule implements NextRunRule {
    /** The answer must look settled on this many fits in a row; heuristic. */
    private static final int SETTLED_FITS = 2;

    /** And there must be this many runs for each input, and for two more; heuristic. */
    private static final int RUNS_PER_INPUT = 3;

    /**
     * The tails are first probed once this share of the budget is spent, unless the answer settles sooner; and again
     * before an early stop. Heuristic.
     */
    private static final double PROBING_SHARE = 0.4;

    private static final int PROBING_ROUNDS = 2;

    private final ImprovementRule plain;
    private final Simulation simulation;
    private final InputSpace inputs;
    private final DesignSpace space;
    private final EmulatorLearner learner;
    private final Set<Long> chosen = new HashSet<>();
    private Optional<OptimisticAcquisition> latest = Optional.empty();

    private final Deque<double[]> probes = new ArrayDeque<>();
    private final int budget;
    private int rounds;

    private int settledFits;

    /**
     * For this many runs before the check. The earlier runs are those of other studies, whose random inputs may have
     * been chosen.
     */
    EmulatorRule(ImprovementRule plain, DesignSpace space, int budget, List<Run> earlier) {
        this.budget = budget;
        this.plain = plain;
        this.simulation = plain.simulation();
        this.inputs = InputSpace.of(simulation);
        this.space = space;
        this.learner = new EmulatorLearner(
                simulation,
                inputs,
                plain.goal().names(),
                plain.fitting().assumptions(),
                plain.searching().seed(),
                plain.fanout());
        if (!earlier.isEmpty()
                && !EmulatorChoice.natural(
                        inputs, Matrix.stack(List.of(learner.inputs(earlier, false), learner.inputs(earlier, true))))) {
            chose(earlier);
        }
    }

    /** The emulator's view of these runs, which begin with those of the last call. Empty if too few gave a result. */
    Optional<OptimisticAcquisition> steering(List<Run> runs) {
        if (runs.size() == learner.seen()) {
            return latest;
        }
        return learner.fit(runs).map(emulator -> {
            OptimisticAcquisition steering = new OptimisticAcquisition(
                    emulator,
                    learner.failures(),
                    space,
                    plain.goal(),
                    learner.table(runs).designs(),
                    latest.map(OptimisticAcquisition::answer).orElseGet(space::start),
                    plain.searching());
            settledFits = steering.settled() ? settledFits + 1 : 0;
            latest = Optional.of(steering);
            plain.watcher().saw(runs.size(), steering.answer(), steering.outlook());
            return steering;
        });
    }

    EmulatorLearner learner() {
        return learner;
    }

    Optional<ChanceOfRunning> running(List<Run> runs) {
        return learner.failures()
                .map(region ->
                        ChanceOfRunning.of(region, learner.inputs(runs, true).columnRange(0, space.size())));
    }

    /** Whether more runs would not change the answer. */
    boolean settled() {
        return settledFits >= SETTLED_FITS
                && learner.seen() >= RUNS_PER_INPUT * (space.free().length + inputs.visible().length + 2);
    }

    /** Whether the recorded inputs explain the scatter at the best design. */
    static boolean explains(OptimisticAcquisition steering) {
        return steering.emulator().noiseShare(steering.answer()) < EmulatorChoice.MAX_NOISE_SHARE;
    }

    /** Notes that some runs' random inputs were chosen. */
    void chose(List<Run> runs) {
        runs.forEach(run -> chosen.add(run.number()));
    }

    boolean wasChosen(Run run) {
        return chosen.contains(run.number());
    }

    /** The runs whose random inputs were drawn at random. Empty if too few were. */
    Optional<List<Run>> natural(List<Run> runs) {
        List<Run> natural =
                runs.stream().filter(run -> !chosen.contains(run.number())).toList();
        return natural.size() >= EmulatorChoice.MIN_NATURAL_SHARE * runs.size()
                ? Optional.of(natural)
                : Optional.empty();
    }

    @Override
    public Matrix next(List<Run> runs, int count) {
        Optional<OptimisticAcquisition> steering = steering(runs);
        Matrix spares = plain.withDraws(
                plain.filling(
                        space,
                        count,
                        running(runs),
                        RandomStreams.derive(plain.searching().seed(), "spares", runs.size())),
                runs.size());
        if (steering.isEmpty()) {
            return spares;
        }
        boolean chooses = inputs.visible().length > 0 && explains(steering.get());
        while (chooses
                && probes.isEmpty()
                && rounds < PROBING_ROUNDS
                && (settled() || (rounds == 0 && runs.size() >= PROBING_SHARE * budget))) {
            Matrix round = TailProbes.round(
                    inputs, plain.goal(), rounds++, plain.searching().seed());
            IntStream.range(0, round.rows()).mapToObj(round::row).forEach(probes::add);
        }
        if (!probes.isEmpty()) {
            Matrix normals = Matrix.ofRows(
                    Stream.generate(probes::remove)
                            .limit(Math.min(count, probes.size()))
                            .toList(),
                    simulation.random().size());
            LongStream.rangeClosed(runs.size() + 1, runs.size() + normals.rows())
                    .forEach(chosen::add);
            return learner.withFreshSeeds(inputs.at(steering.get().answer(), inputs.common(normals)), spares);
        }
        if (settled()) {
            return spares.rowRange(0, 0);
        }
        Matrix next = steering.get()
                .next(
                        count,
                        learner.inputs(runs, true),
                        runs.size(),
                        (run, design) -> chooses
                                ? Optional.empty()
                                : Optional.of(plain.withDraws(Matrix.ofRow(design), run)
                                        .row(0)));
        LongStream.rangeClosed(runs.size() + 1, runs.size() + count)
                .filter(number -> chooses)
                .forEach(chosen::add);
        return learner.withoutRepeats(steering.get().emulator(), runs, learner.withFreshSeeds(next, spares), spares);
    }
}
