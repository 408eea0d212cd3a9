package dev.plumb.search.emulated;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.FailureModel;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.search.ConstraintChecks;
import dev.plumb.search.SearchSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses runs on one fit of an emulator. A run's design is the best one if the emulator is given the benefit of the
 * doubt: W. Xu, Y. Jiang, B. Svetozarevic and C. N. Jones, "Constrained efficient global optimization of expensive
 * black-box functions", ICML 2023. Its random inputs are those that most lower the doubt about the objective or an
 * active constraint there. Each run of a batch is believed before the next is chosen, which keeps them apart.
 */
public final class OptimisticAcquisition {
    /** Draws for each tail; heuristic. */
    private static final int DRAWS = 512;

    /** Designs in the pool if the goal has a tail, and if it has only means; heuristic. */
    private static final int POOL = 96;

    private static final int POOL_OF_MEANS = 384;

    /** The most designs of earlier runs that join it; heuristic. */
    private static final int MAX_POOLED_RUNS = 128;

    /** The standard errors of optimism that runs take in turn; heuristic. */
    private static final double[] OPTIMISM = {2.5, 1, 0};

    /** Once there is nothing left to gain by those, the first two are raised by this factor; heuristic. */
    private static final double EXPLORING = 5;

    /** An output is followed closely if its error on held-out runs is under this share of its spread; heuristic. */
    private static final double FOLLOWED = 0.02;

    /** Steps of each descent; heuristic. */
    private static final int ITERATIONS = 8;

    /**
     * Leaders of the pool that are judged again for each later run of a batch, and how far apart they are; heuristic.
     */
    private static final int RIVALS = 12;

    private static final double RIVALS_APART = 0.1;

    /** The answer is settled when optimism promises under this share of the cost's scale; heuristic. */
    private static final double SETTLED = 5e-4;

    /**
     * That scale is the gap to this quantile of the pool's costs, or the cost's own size if that is less; heuristic.
     */
    private static final double SCALE_LEVEL = 0.25;

    /** But it is at least this share of that gap; heuristic. */
    private static final double MIN_SCALE = 0.01;

    /** An objective that is a probability is settled within this much of its normal quantile; heuristic. */
    private static final double SETTLED_INDEX = 0.01;

    /** A constraint counts as active within this share of its spread; heuristic. */
    private static final double ACTIVE = 0.01;

    /**
     * A constraint's doubt counts this many times the objective's, since the design must keep clear of it; heuristic.
     */
    private static final double CONSTRAINT_WEIGHT = 2;

    private final Emulator emulator;
    private final FailureModel failures;
    private final DesignSpace space;
    private final Goal goal;
    private final double margin;
    private final long seed;
    private final EmulatedGoal emulated;
    private final DesignSearch search;
    private DesignSearch.Found answer;
    private DesignSearch.Found hope;

    /**
     * Finds the best design so far.
     *
     * @param tried the designs of the runs
     * @param earlier the best design on the last fit, or any design if there was none
     */
    public OptimisticAcquisition(
            Emulator emulator,
            FailureModel failures,
            DesignSpace space,
            Goal goal,
            Matrix tried,
            double[] earlier,
            SearchSettings settings) {
        this.emulator = emulator;
        this.failures = failures;
        this.space = space;
        this.goal = goal;
        this.margin = ConstraintChecks.margin(settings.confidence());
        this.seed = RandomStreams.derive(settings.seed(), "steering", tried.rows());
        this.emulated = EmulatedGoal.at(earlier, emulator, failures, goal, DRAWS, seed);
        boolean means = emulator.dimension() == 0
                || Statistic.parts(goal.statistics()).stream().allMatch(part -> part.kind() == Statistic.Kind.MEAN);
        List<double[]> known = IntStream.range(
                        Math.max(0, tried.rows() - (means ? EmulatorFitter.MAX_RUNS : MAX_POOLED_RUNS / 4)),
                        tried.rows())
                .mapToObj(i -> space.snap(tried.row(i)))
                .toList();
        this.search = new DesignSearch(
                emulated,
                space,
                failures,
                Matrix.stack(List.of(
                        SpaceFillingPlan.SOBOL.designs(space, means ? POOL_OF_MEANS : POOL, seed),
                        Matrix.ofRows(known, space.size()))));
        this.answer = search.best(emulated, Stance.cautious(margin), 1, List.of(earlier), ITERATIONS);
        this.hope = search.best(
                emulated, Stance.optimistic(OPTIMISM[0]), means ? 2 : 1, List.of(answer.design()), ITERATIONS);
        if (settledNearby()) {
            this.hope = search.sweep(emulated, Stance.optimistic(OPTIMISM[0]), hope, ITERATIONS);
            this.answer = search.best(
                    emulated, Stance.cautious(margin), 0, List.of(answer.design(), hope.design()), ITERATIONS);
        }
    }

    /** The best design after a sweep of the discrete variables. */
    double[] sweptAnswer() {
        return search.sweep(emulated, Stance.cautious(margin), answer, ITERATIONS)
                .design();
    }

    public Emulator emulator() {
        return emulator;
    }

    FailureModel failures() {
        return failures;
    }

    DesignSpace space() {
        return space;
    }

    DesignSearch search() {
        return search;
    }

    /** The best design so far, allowing for the emulator's error. */
    public double[] answer() {
        return answer.design();
    }

    /**
     * The objective at that design. Its interval reaches as far as the best that an optimistic reading promises
     * anywhere.
     */
    public Estimate outlook() {
        Estimate cost = emulated.at(0, answer.design(), Normal.Z95);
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
        List<String> sources = Quantities.sources(goal.objective().names(), emulator.columns()::contains);
        return settledNearby()
                && emulator.outputs().stream()
                        .filter(output -> sources.contains(output.name()))
                        .allMatch(output -> output.process().warp().sd() > 0
                                && Vectors.rms(output.process().heldOutResiduals()) < FOLLOWED);
    }

    /** Whether even an optimistic reading of the emulator promises no design that is better by enough to matter. */
    private boolean settledNearby() {
        double cost = answer.rank().cost();
        double gap = Math.abs(Vectors.quantile(search.costs(), SCALE_LEVEL) - cost);
        return answer.feasible()
                && cost - hope.rank().cost()
                        <= (goal.objective().isProbability()
                                ? SETTLED_INDEX
                                : SETTLED * Vectors.clamp(Math.abs(cost), MIN_SCALE * gap, gap));
    }

    /** Runs that would teach the emulator most, with no repeats. */
    public Matrix suggestions(int count) {
        Matrix next = next(count, Matrix.zeros(0, emulator.space().size()), 0, (run, design) -> Optional.empty());
        return next.pickRows(IntStream.range(0, count)
                .filter(i -> IntStream.range(0, i).allMatch(j -> next.squaredDistance(i, next, j) > 0))
                .toArray());
    }

    /**
     * The inputs of the next runs.
     *
     * @param done inputs that were run but are not in the emulator, such as those that failed
     * @param number of the first of these runs, which sets its optimism
     * @param inputs gives the inputs of a run at a design if they are to be drawn at random; otherwise nothing
     */
    public Matrix next(int count, Matrix done, int number, BiFunction<Integer, double[], Optional<double[]>> inputs) {
        Emulator believed = emulator.withPending(done);
        List<double[]> rows = new ArrayList<>();
        while (rows.size() < count) {
            int run = number + rows.size();
            double optimism = settledNearby() ? EXPLORING * OPTIMISM[run % 2] : OPTIMISM[run % OPTIMISM.length];
            EmulatedGoal now = emulated.with(believed);
            // In a large batch, plain exploitation would repeat one design.
            double[] design = design(
                    now,
                    Stance.optimistic(rows.size() < OPTIMISM.length ? optimism : Math.max(OPTIMISM[1], optimism)),
                    rows.isEmpty() && done.rows() == 0);
            rows.add(inputs.apply(run, design).orElseGet(() -> telling(now, design, run)));
            believed = believed.withPending(Matrix.ofRow(rows.get(rows.size() - 1)));
        }
        return Matrix.ofRows(rows, emulator.space().size());
    }

    private double[] design(EmulatedGoal now, Stance stance, boolean fresh) {
        if (fresh && stance.objective() == -OPTIMISM[0]) {
            return hope.design();
        }
        double[] start = Stream.concat(
                        Stream.of(answer.design(), hope.design()),
                        search.leaders(stance, RIVALS, RIVALS_APART).stream())
                .map(design -> search.judge(now, design, stance))
                .min(Comparator.comparing(DesignSearch.Found::rank))
                .orElseThrow()
                .design();
        return search.improve(now, stance, start, ITERATIONS).design();
    }

    private double[] telling(EmulatedGoal now, double[] design, int run) {
        double[] doubts = Vectors.of(now.size(), s -> {
            Estimate figure = now.at(s, design, OPTIMISM[0]);
            double width = (figure.upper() - figure.lower()) / search.scale(s);
            return s == 0 ? -width : figure.upper() > -ACTIVE * search.scale(s) ? -CONSTRAINT_WEIGHT * width : 0;
        });
        return now.mostInformative(Vectors.argMin(doubts), design, DRAWS, RandomStreams.derive(seed, "draw", run));
    }

    /**
     * Inputs that test the answer: at this design, near the limit state of each tail in turn, the most nearly active
     * first.
     */
    public Matrix checks(double[] design, int count) {
        EmulatedGoal there = EmulatedGoal.at(design, emulator, failures, goal, DRAWS, seed);
        double[] slack = Vectors.of(
                there.size(),
                s -> s == 0 ? 0 : Math.max(0, -there.at(s, design, OPTIMISM[0]).upper() / search.scale(s)));
        int[] tails = Arrays.stream(Vectors.order(slack))
                .filter(s -> goal.statistics().get(s).parts().stream()
                        .anyMatch(part -> part.isProbability() || part.level() > 0))
                .toArray();
        int active = (int)
                Math.max(1, Arrays.stream(tails).filter(s -> slack[s] < ACTIVE).count());
        Emulator believed = emulator;
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            rows.add(there.with(believed)
                    .mostInformative(tails[i % active], design, DRAWS, RandomStreams.derive(seed, "check", i)));
            believed = believed.withPending(Matrix.ofRow(rows.get(i)));
        }
        return Matrix.ofRows(rows, emulator.space().size());
    }
}
