package dev.plumb.search.emulated;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.InputSpace;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Scenarios;
import dev.plumb.search.Rank;
import dev.plumb.search.goal.DesignSearch;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.SampledGoal;
import dev.plumb.search.goal.WorstCaseEvaluator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses runs on one fit of an emulator. Their designs are chosen by each {@link Turn} in turn. For giving the
 * emulator the benefit of the doubt, see W. Xu, Y. Jiang, B. Svetozarevic and C. N. Jones, "Constrained efficient
 * global optimization of expensive black-box functions", ICML 2023. A run's random inputs are those that most lower the
 * doubt about the objective or an active constraint there. Each run of a batch counts as pending before the next is
 * chosen, which keeps them apart.
 */
public final class OptimisticAcquisition {

    /** Designs in the pool if the goal has a tail, and if it has only means; heuristic. */
    private static final int POOL = 96;

    private static final int POOL_OF_MEANS = 384;

    /** The most designs of earlier runs that join the first; heuristic. */
    private static final int MAX_POOLED_RUNS = 32;

    /** Steps of each descent; heuristic. */
    private static final int ITERATIONS = 8;

    /**
     * Leaders of the pool that are judged again for each later run of a batch, and how far apart they are; heuristic.
     */
    private static final int RIVALS = 12;

    private static final double RIVALS_APART = 0.1;

    /**
     * The cost's scale is the gap to this quantile of the pool's costs, or its own size if that is less; heuristic.
     */
    private static final double SCALE_LEVEL = 0.25;

    /** But it is at least this share of that gap; heuristic. */
    private static final double MIN_SCALE = 0.01;

    /** A design this close to a run in the unit cube would only repeat it; heuristic. */
    private static final double SAME = 1e-3;

    /** Until the intervals are covered, one run in this many goes to a gap in them, and all do if nothing else is left to learn; heuristic. */
    private static final int GAP_EVERY = 3;

    /** A constraint counts as active within this share of its spread; heuristic. */
    private static final double ACTIVE = 0.01;

    private final EmulatorEvaluator source;
    private final GoalEvaluator evaluator;
    private final DesignSpace whole;
    private final Matrix tried;
    private final DesignSpace space;
    private final Goal goal;
    private final AcquisitionPolicy policy;
    private final long seed;
    private final DesignSearch search;
    private final boolean improving;
    private final List<double[]> known;
    private final Matrix spread;
    private DesignSearch.Found answer;
    private DesignSearch.Found hope;

    /**
     * Finds the best design so far.
     *
     * @param whole with any cases, intervals and levels
     * @param tried the designs of the runs
     * @param earlier the best design on the last fit, or any design if there was none
     */
    public OptimisticAcquisition(
            EmulatorEvaluator unfocused,
            DesignSpace whole,
            Matrix tried,
            double[] earlier,
            AcquisitionPolicy policy,
            double confidence) {
        this.source = unfocused;
        this.evaluator = WorstCaseEvaluator.around(unfocused, whole).focusedOn(List.of(earlier), false);
        this.whole = whole;
        this.tried = tried;
        this.space = whole.searched();
        this.goal = evaluator.tradeoff().first();
        this.policy = policy;
        this.seed = RandomStreams.derive(source.seed(), "steering", tried.rows());
        boolean means = !evaluator.draws() || SampledGoal.hasOnlyMeans(goal);
        this.improving =
                means && tried.rows() > 0 && goal.constraints().stream().noneMatch(Constraint::isEquality);
        this.known = IntStream.range(means ? 0 : Math.max(0, tried.rows() - MAX_POOLED_RUNS), tried.rows())
                .mapToObj(i -> space.snap(tried.row(i)))
                .toList();
        this.spread = SpaceFillingPlan.SOBOL.designs(space, means ? POOL_OF_MEANS : POOL, seed);
        this.search = new DesignSearch(
                evaluator.thinned(),
                space,
                Matrix.stack(List.of(spread, Matrix.ofRows(known, space.size()))),
                confidence);
        Ranking hopeful = search.cautious().optimistic(policy.optimism());
        this.answer = search.best(evaluator, search.cautious(), 1, List.of(earlier), ITERATIONS);
        this.hope = search.best(evaluator, hopeful, means ? 2 : 1, List.of(answer.design()), ITERATIONS);
        if (settledNearby()) {
            this.hope = search.sweep(evaluator, hopeful, hope, ITERATIONS, false);
            this.answer =
                    search.best(evaluator, search.cautious(), 0, List.of(answer.design(), hope.design()), ITERATIONS);
        }
    }

    /** The best design after a sweep of the discrete variables. */
    double[] sweptAnswer() {
        return search.sweep(evaluator, search.cautious(), answer, ITERATIONS, true)
                .design();
    }

    /** The best design under the most optimism that steers. */
    double[] hope() {
        return hope.design();
    }

    public EmulatorEvaluator source() {
        return source;
    }

    GoalEvaluator evaluator() {
        return evaluator;
    }

    DesignSpace whole() {
        return whole;
    }

    DesignSearch search() {
        return search;
    }

    /** The best design so far, allowing for the emulator's error. */
    public double[] answer() {
        return answer.design();
    }

    /** The objective at that design. Its interval reaches as far as the best that optimism promises anywhere. */
    public Estimate outlook() {
        Estimate cost = evaluator.at(answer.design(), Normal.Z95).figures().get(0);
        double hoped = hope.feasible() ? Math.min(cost.lower(), hope.rank().cost()) : cost.lower();
        DoubleUnaryOperator shown =
                one -> goal.objective().isProbability() ? Normal.cdf(goal.sign() * one) : goal.sign() * one;
        return new Estimate(
                shown.applyAsDouble(cost.estimate()),
                shown.applyAsDouble(goal.maximize() ? cost.upper() : hoped),
                shown.applyAsDouble(goal.maximize() ? hoped : cost.upper()));
    }

    /**
     * Whether more runs would not change the answer. An objective that the emulator follows only roughly may hide a better
     * valley.
     */
    public boolean settled() {
        Emulator emulator = source.emulator();
        List<String> sources = Quantities.sources(goal.objective().names(), emulator.columns()::contains);
        return settledNearby()
                && !leavesGap()
                && emulator.outputs().stream()
                        .filter(output -> sources.contains(output.name()))
                        .allMatch(output -> output.process().warp().sd() > 0
                                && Vectors.rms(output.heldOutResiduals()) < policy.followedShare());
    }

    /** The middle of a wide stretch of the intervals that has no run, finished or pending. */
    private Optional<double[]> gap(List<double[]> pending) {
        return new IntervalCover(new Scenarios(whole))
                .gap(
                        Stream.concat(IntStream.range(0, tried.rows()).mapToObj(tried::row), pending.stream())
                                .toList(),
                        source.seed());
    }

    /** Whether a peak inside the intervals could still lie between the runs. */
    boolean leavesGap() {
        return gap(List.of()).isPresent();
    }

    /** Whether even optimism promises no design that is better by enough to matter. */
    private boolean settledNearby() {
        double cost = answer.rank().cost();
        double gap = Math.abs(Vectors.quantile(search.costs(), SCALE_LEVEL) - cost);
        return answer.feasible()
                && cost - hope.rank().cost()
                        <= (goal.objective().isProbability()
                                ? policy.settledIndex()
                                : policy.settledShare() * Vectors.clamp(Math.abs(cost), MIN_SCALE * gap, gap));
    }

    private int inputs() {
        return source.emulator().space().size();
    }

    /**
     * Runs that would teach the emulator most, with no repeats. A pending run is at the median of any random input that
     * it lacks.
     */
    Matrix suggestions(int count, Matrix pending) {
        InputSpace all = source.emulator().space();
        Matrix medians = all.common(Matrix.zeros(1, all.random().size()));
        Matrix next = next(
                count,
                Matrix.of(
                        pending.rows(),
                        inputs(),
                        (i, k) -> k < pending.columns() && !Double.isNaN(pending.get(i, k))
                                ? pending.get(i, k)
                                : all.at(pending.row(i), medians).get(0, k)),
                0,
                0,
                (run, design) -> Optional.empty());
        return next.pickRows(IntStream.range(0, count)
                .filter(i -> IntStream.range(0, i).allMatch(j -> next.squaredDistance(i, next, j) > 0))
                .toArray());
    }

    /**
     * The inputs of the next runs.
     *
     * @param unanswered inputs that are not in the emulator, since they failed or are pending
     * @param number of the first of these runs, which sets its {@link Turn}
     * @param spent the share of all the runs that has been asked for
     * @param inputs gives the inputs of a run at a design if they are to be drawn at random; otherwise nothing
     */
    public Matrix next(
            int count,
            Matrix unanswered,
            int number,
            double spent,
            BiFunction<Integer, double[], Optional<double[]>> inputs) {
        GoalEvaluator expected = evaluator.withPending(unanswered);
        List<double[]> pending = new ArrayList<>(
                IntStream.range(0, unanswered.rows()).mapToObj(unanswered::row).toList());
        for (int i = 0; i < count; i++) {
            int run = number + i;
            GoalEvaluator now = i == 0 ? expected : expected.withPending(Matrix.ofRow(pending.get(pending.size() - 1)));
            double[] design = design(now, pending, run, spent);
            double[] worst = new Scenarios(whole).any() ? mostInformative(now, design, run) : design;
            double[] placed = gap(pending)
                    .filter(gap -> run % GAP_EVERY == 0 || settledNearby())
                    .map(gap -> new IntervalCover(new Scenarios(whole)).filling(worst, gap))
                    .orElse(worst);
            pending.add(inputs.apply(run, Arrays.copyOf(placed, design.length))
                    .orElseGet(() -> new Scenarios(whole).any() ? placed : mostInformative(now, design, run)));
            expected = now;
        }
        return Matrix.ofRows(pending.subList(unanswered.rows(), pending.size()), inputs());
    }

    private double[] design(GoalEvaluator now, List<double[]> pending, int run, double spent) {
        Matrix made = Matrix.ofRows(
                Stream.concat(known.stream(), pending.stream().map(this::designOf))
                        .toList(),
                space.size());
        DoubleFunction<ImprovementSearch> improvement = ambition -> new ImprovementSearch(
                now,
                space,
                search.cautious(),
                made,
                ambition,
                ambition > 0 ? policy.inset() : 0,
                RandomStreams.derive(seed, "run", run));
        Ranking cautious = search.cautious();
        double reach = policy.reach() * Math.pow(space.free().length, 0.25);
        Turn turn = Turn.of(run, improving, settledNearby(), spent >= policy.securing() && evaluator.draws());
        boolean earlyInNoise = improving && evaluator.draws() && spent < policy.refining();
        if (earlyInNoise && turn.refines() && improvement.apply(0).promiseNearby(reach) < policy.slightGain()) {
            turn = Turn.UNEXPLORED;
        }
        double[] design =
                switch (turn) {
                    case HOPEFUL ->
                        pending.isEmpty() ? hope.design() : descended(now, cautious.optimistic(policy.optimism()));
                    case DOUBTING ->
                        descended(
                                now, cautious.optimistic(policy.exploring() * (run % 2 == 0 ? policy.optimism() : 1)));
                    case PREDICTED -> descended(now, cautious.optimistic(0));
                    case CAUTIOUS -> pending.isEmpty() ? answer.design() : descended(now, cautious);
                    case AMBITIOUS -> improvement.apply(policy.ambition()).anywhere(spread);
                    case UNEXPLORED -> improvement.apply(policy.ambition()).unexplored(spread);
                    case NEARBY -> improvement.apply(0).nearby(reach);
                };
        // With noise a finished run may be worth repeating late on, but not one that failed or is under way.
        boolean blind = improving && source.emulator().space().visible().length == 0;
        int first = !evaluator.draws() || (blind && earlyInNoise) ? 0 : blind ? known.size() : made.rows();
        IntFunction<double[]> whence =
                i -> i < known.size() ? tried.row(tried.rows() - known.size() + i) : pending.get(i - known.size());
        // A run in another scenario or at another level is no repeat.
        boolean repeat = !new Scenarios(whole).any()
                && IntStream.range(first, made.rows())
                        .filter(i -> Fidelity.of(whole).isLast(whence.apply(i)))
                        .anyMatch(i -> Vectors.distance(space.toUnit(made.row(i)), space.toUnit(design)) < SAME);
        return !repeat
                ? design
                : earlyInNoise
                        ? improvement.apply(policy.ambition()).unexplored(spread)
                        : improving
                                ? improvement.apply(0).anywhere(spread)
                                : descended(now, cautious.optimistic(policy.optimism()));
    }

    private double[] designOf(double[] inputs) {
        return new Scenarios(whole).at(inputs, space.start());
    }

    private double[] descended(GoalEvaluator now, Ranking ranking) {
        List<double[]> starts = Stream.concat(
                        Stream.of(answer.design(), hope.design()),
                        search.leaders(ranking, RIVALS, RIVALS_APART).stream())
                .toList();
        List<Rank> ranks = now.thinned().at(Matrix.ofRows(starts, space.size()), now.standardErrors(ranking)).stream()
                .map(ranking.aimed()::rank)
                .toList();
        return search.improve(now, ranking, starts.get(Rank.order(ranks)[0]), ITERATIONS)
                .design();
    }

    /** The inputs that serve the objective or the active constraint that is most in doubt at a design. */
    private double[] mostInformative(GoalEvaluator now, double[] design, int run) {
        double[] scales = search.cautious().scales();
        Evaluation there = now.at(design, policy.optimism());
        double[] doubts = Vectors.of(scales.length, s -> slack(there, s) < ACTIVE ? -there.error(s) / scales[s] : 0);
        return now.mostInformative(Vectors.argMin(doubts), design, RandomStreams.derive(seed, "draw", run));
    }

    /** How far a constraint's upper bound is inside its limit, as a share of its spread; zero for the objective. */
    private double slack(Evaluation there, int statistic) {
        return statistic == 0
                ? 0
                : Math.max(
                        0,
                        -there.figures().get(statistic).upper()
                                / search.cautious().scales()[statistic]);
    }

    /**
     * Inputs that test the answer: at this design, near the limit state of each tail or in the worst scenario of each figure in turn, the most nearly active
     * first.
     *
     * @param made how many such runs there have been
     */
    public Matrix checks(double[] design, int made, int count) {
        GoalEvaluator expected = evaluator.focusedOn(List.of(design), false);
        Evaluation there = expected.at(design, policy.optimism());
        double[] slack = Vectors.of(there.figures().size(), s -> slack(there, s));
        int[] tails = Arrays.stream(Vectors.order(slack))
                .filter(s -> goal.statistics().get(s).parts().stream().anyMatch(SampledGoal::isTail)
                        || new Scenarios(whole).affect(goal.statistics().get(s)))
                .toArray();
        int active = (int)
                Math.max(1, Arrays.stream(tails).filter(s -> slack[s] < ACTIVE).count());
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            rows.add(expected.mostInformative(
                    tails[(made + i) % active], design, RandomStreams.derive(seed, "check", made + i)));
            expected = expected.withPending(Matrix.ofRow(rows.get(i)));
        }
        return Matrix.ofRows(rows, inputs());
    }

    /** The best design in the scenario that governs each tail, or else just that design. */
    public List<double[]> governing() {
        if (!new Scenarios(whole).any()) {
            return List.of(answer());
        }
        List<Evaluation> there = evaluator.at(answer(), policy.optimism()).scenarios();
        return IntStream.range(0, goal.statistics().size())
                .filter(s -> goal.statistics().get(s).parts().stream().anyMatch(SampledGoal::isTail))
                .mapToObj(s -> Collections.max(
                                there,
                                Comparator.comparingDouble(
                                        one -> one.figures().get(s).upper()))
                        .design())
                .toList();
    }
}
