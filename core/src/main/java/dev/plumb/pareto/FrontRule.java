package dev.plumb.pareto;

import dev.plumb.active.LearningState;
import dev.plumb.active.NextRunRule;
import dev.plumb.emulator.Emulator;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.SampledGoal;
import dev.plumb.search.goal.WorstCaseEvaluator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Chooses a costly model's runs by expected hypervolume improvement, on an emulator. */
final class FrontRule implements NextRunRule {
    /** The members and the generations of each search between batches, with no draws and with some; heuristic. */
    private static final int MEMBERS = 40;

    private static final int GENERATIONS = 8;
    private static final int DRAWN_MEMBERS = 20;
    private static final int DRAWN_GENERATIONS = 2;
    /** The standard errors of optimism with which candidates are sought; heuristic. */
    private static final double OPTIMISM = 2;
    /** The front is settled when no run promises this share of its volume; heuristic. */
    private static final double SETTLED = 2e-5;

    /** The tails are probed at this index, if an objective is a probability; heuristic. */
    private static final double PROBED_INDEX = 4;

    private final Simulation simulation;
    private final Tradeoff tradeoff;
    private final DesignSpace whole;
    private final DesignSpace space;
    private final SearchSettings settings;
    private Matrix carried;
    private List<double[]> focus;
    private Optional<FrontAcquisition> acquisition = Optional.empty();

    private boolean feasible;
    private boolean settled;

    FrontRule(Simulation simulation, Tradeoff tradeoff, SearchSettings settings) {
        this.simulation = simulation;
        this.tradeoff = tradeoff;
        this.whole = simulation.spaceWithin(tradeoff.first().constraints());
        this.space = whole.searched();
        this.settings = settings;
        this.carried = Matrix.zeros(0, space.size());
        this.focus = List.of(space.start());
    }

    private static long stream(LearningState state) {
        return RandomStreams.derive(state.seed(), "steering", state.asked());
    }

    @Override
    public Matrix explore(LearningState state, int count) {
        return SpaceFillingPlan.LATIN_HYPERCUBE.inputs(simulation, whole, count, stream(state));
    }

    @Override
    public boolean update(LearningState state) {
        state.emulator().ifPresent(emulator -> search(emulator, state, stream(state)));
        return state.emulator().isPresent();
    }

    /** Evolves the front that is sure, and the one that may be hoped for. */
    private void search(Emulator emulator, LearningState state, long seed) {
        GoalEvaluator evaluator = WorstCaseEvaluator.around(
                        EmulatorEvaluator.of(
                                emulator,
                                state.failures(),
                                tradeoff,
                                EvaluationPolicy.FRONT,
                                state.seed(),
                                Fanout.LOCAL),
                        whole)
                .focusedOn(focus, false)
                .withPending(state.unanswered());
        int members = evaluator.draws() ? DRAWN_MEMBERS : MEMBERS;
        int generations = evaluator.draws() ? DRAWN_GENERATIONS : GENERATIONS;
        Matrix pool =
                SpaceFillingPlan.SOBOL.designs(space, evaluator.draws() ? members : FrontSearch.POOL * members, seed);

        List<double[]> tried = evaluator.draws()
                ? List.of()
                : state.runs().stream().map(run -> space.snap(run.row())).toList();
        List<Evaluation> known =
                evaluator.at(Matrix.stack(List.of(carried, Matrix.ofRows(tried, space.size()), pool)), 1);
        Ranking ranking = Ranking.of(evaluator, space, known, settings.confidence());
        List<Evaluation> sure = new Evolution(space, ranking, known, members, seed)
                .run(evaluator, generations)
                .population();
        List<Evaluation> hoped = new Evolution(space, ranking.optimistic(OPTIMISM), known, members, seed + 1)
                .run(evaluator, generations)
                .population();
        carried =
                Evaluation.designs(Stream.concat(sure.stream(), hoped.stream()).toList());
        focus = FrontSearch.spread(ranking, sure);

        acquisition = Optional.of(new FrontAcquisition(
                evaluator,
                ranking,
                space,
                Stream.of(sure, hoped, known).flatMap(List::stream).toList()));
        feasible = ranking.shortfall(sure.get(0)) == 0;
        settled = feasible && acquisition.orElseThrow().bestPromise() < SETTLED;
    }

    @Override
    public boolean settled() {
        return settled;
    }

    @Override
    public Optional<Tails> tails() {
        return SampledGoal.tailIndex(tradeoff)
                .map(index -> new Tails(
                        tradeoff.goals().stream()
                                        .anyMatch(goal -> goal.objective().isProbability())
                                ? Math.max(index, PROBED_INDEX)
                                : index,
                        focus));
    }

    @Override
    public Matrix propose(LearningState state, int count) {
        Matrix spread = explore(state, count);
        List<double[]> rows = new ArrayList<>();
        while (rows.size() < count) {
            FrontAcquisition.Choice choice = acquisition.orElseThrow().next();
            // Where nothing has promise, a run elsewhere tests whether the emulator is right to be so sure.
            rows.add(
                    choice.promise() < SETTLED && feasible && !state.failures().any()
                            ? spread.row(rows.size())
                            : acquisition.orElseThrow().inputs(choice.evaluation(), stream(state)));
        }
        return Matrix.ofRows(rows, spread.columns());
    }
}
