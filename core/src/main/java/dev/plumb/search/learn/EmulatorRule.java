package dev.plumb.search.learn;

import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.emulated.OptimisticAcquisition;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.SampledGoal;
import dev.plumb.surrogate.EmulatorChoice;
import java.util.Optional;

/**
 * The rule of the method learn that steers by an emulator. While the emulator cannot explain the scatter at a design,
 * the random inputs are drawn at random, so that the runs also serve an estimator that takes them for noise.
 */
final class EmulatorRule implements NextRunRule {
    private final LearningTask task;
    private final Policies policies;
    private final LearningCurve curve;
    private Optional<OptimisticAcquisition> latest = Optional.empty();
    private boolean explains;

    EmulatorRule(LearningTask task, Policies policies, LearningCurve curve) {
        this.policies = policies;
        this.task = task;
        this.curve = curve;
    }

    @Override
    public boolean update(LearningState state) {
        state.emulator().ifPresent(emulator -> {
            OptimisticAcquisition acquisition = new OptimisticAcquisition(
                    EmulatorEvaluator.of(
                            emulator,
                            state.failures(),
                            Tradeoff.of(task.goal()),
                            policies.evaluation(),
                            state.seed(),
                            task.fanout()),
                    task.space(),
                    state.inputs(state.runs()).columnRange(0, task.space().size()),
                    latest.map(OptimisticAcquisition::answer)
                            .orElseGet(task.space().searched()::start),
                    policies.acquisition(),
                    task.searching().confidence());
            latest = Optional.of(acquisition);

            explains = emulator.noiseShare(acquisition.answer()) < EmulatorChoice.MAX_NOISE_SHARE;
            curve.saw(state.runs().size(), acquisition.answer(), acquisition.outlook());
        });
        return state.emulator().isPresent();
    }

    /** The search on the last emulator. There must have been one. */
    OptimisticAcquisition acquisition() {
        return latest.orElseThrow();
    }

    /** Whether the recorded inputs explain the scatter at the best design. */
    boolean explains() {
        return explains;
    }

    @Override
    public boolean settled() {
        return acquisition().settled();
    }

    @Override
    public boolean choosesRandomInputs() {
        return explains && acquisition().source().emulator().space().visible().length > 0;
    }

    @Override
    public Optional<Tails> tails() {
        return SampledGoal.tailIndex(Tradeoff.of(task.goal()))
                .map(index -> new Tails(index, acquisition().governing()));
    }

    @Override
    public Matrix propose(LearningState state, int count) {
        return acquisition()
                .next(
                        count,
                        state.unanswered(),
                        state.asked(),
                        state.spent(),
                        (run, design) -> choosesRandomInputs()
                                ? Optional.empty()
                                : Optional.of(task.withDraws(Matrix.ofRow(design), run)
                                        .row(0)));
    }

    @Override
    public Matrix explore(LearningState state, int count) {
        return task.withDraws(
                task.spread(count, state.failures(), RandomStreams.derive(state.seed(), "spares", state.asked())),
                state.asked());
    }
}
