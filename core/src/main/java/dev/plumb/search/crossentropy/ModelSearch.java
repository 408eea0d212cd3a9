package dev.plumb.search.crossentropy;

import dev.plumb.formula.Formulas;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Measured;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.probability.StatisticsAccumulator;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.search.CrossEntropy;
import dev.plumb.search.CrossEntropySolver;
import dev.plumb.search.Rank;
import dev.plumb.search.Solution;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * One use of {@link CrossEntropySolver}: a global search on one sample; for a cheap random model, local searches on
 * ever larger samples; a polish of the equalities; and a check on fresh runs.
 *
 * <p>In stages, a bound on a rare probability is judged and checked along rays if that takes fewer runs, and the answer
 * steps back a little from designs at which runs fail. A model with no random inputs is repeated at the answer, since
 * it may be noisy all the same.
 */
public final class ModelSearch {
    /**
     * A cheap random model's runs go through the campaign and its store only if there are at most this many; heuristic.
     */
    private static final long MAX_STORED = 200_000;

    /** Before later stages, the global search gets one part in this many of the evaluations; heuristic. */
    private static final int GLOBAL_DIVISOR = 4;

    /** A stage may try at least this many populations, however much each costs; heuristic. */
    private static final int STAGE_POPULATIONS = 8;

    /** The runs that a stage aims to take, for each free variable and at least two; heuristic. */
    private static final double STAGE_RUNS = 1e7;

    /** The widest and the narrowest first spread of a local search, as shares of the ranges; heuristic. */
    private static final double WIDEST = 0.1;

    private static final double NARROWEST = 0.01;

    /** A stage that moves no variable by this share of its range is the last; heuristic. */
    private static final double UNMOVED = 1e-4;

    /** A last stage that moves a variable by more than this share of its range draws a warning; heuristic. */
    private static final double UNSETTLED = 0.1;

    /** The answer keeps this share of each range from designs at which runs fail; heuristic. */
    private static final double CLEARANCE = 5e-4;

    /** Rays grow with the draws up to this many, or to eight times their first number if that is more; heuristic. */
    private static final int MAX_RAYS = 20_000;

    /** Rays whose standard error is above this share of their estimate have not resolved it; heuristic. */
    private static final double ROUGH = 0.25;

    /** Draws overrule the rays if they find more failures by this many standard errors; heuristic. */
    private static final double DISAGREEMENT = 3;

    /**
     * Runs that show whether a model with no random inputs repeats itself, and those made if it does not; heuristic.
     */
    private static final int REPEATS = 3;

    private static final int NOISY_REPEATS = 10;

    /** Repeats take at most one part in this many of the evaluations; heuristic. */
    private static final int REPEAT_DIVISOR = 10;

    private final CrossEntropySolver solver;
    private final int maxDraws;
    private final Campaign campaign;
    private final Simulation simulation;
    private final Goal goal;
    private final DesignSpace space;
    private final Journal journal;
    private final CountedRuns sampler;
    private final Scales scales;
    private final boolean staged;
    private final double[] firstRays;
    private final Map<String, Object> details = new LinkedHashMap<>();
    private long repeated;

    /** With {@code maxDraws} above the solver's draws there are stages, whose runs no budget limits. */
    public ModelSearch(
            CrossEntropySolver solver, int maxDraws, Campaign campaign, Goal goal, Fanout fanout, Journal journal) {
        this.solver = solver;
        this.maxDraws = maxDraws;
        this.campaign = campaign;
        this.simulation = campaign.simulation().deriving(goal.statistics());
        this.goal = goal;
        this.space = simulation.spaceWithin(goal.constraints());
        this.journal = journal;
        this.staged = simulation.isRandom() && maxDraws > solver.draws();
        double planned =
                (double) solver.settings().stopping().evaluations() * (simulation.isRandom() ? solver.draws() : 1);
        boolean stored = !staged
                && (!simulation.isRandom()
                        || simulation.model().seconds() >= SamplingPlan.CHEAP_SECONDS
                        || planned <= MAX_STORED);
        campaign.expect((long) Math.min(planned, (double) MAX_STORED));
        this.sampler = new CountedRuns(campaign, fanout, stored);
        this.scales =
                new Scales(goal.constraints(), solver.settings().stopping().constraint());
        this.firstRays = goal.constraints().stream()
                .mapToDouble(constraint -> staged ? Resolution.rays(simulation, constraint) : 0)
                .toArray();
    }

    /** The watcher is told of each iteration. */
    public Solution solve(Consumer<String> watcher) {
        warnOfTooFewDraws();
        long evaluations = solver.settings().stopping().evaluations();
        int runsEach = simulation.isRandom() ? solver.draws() : 1;
        long spareRepeats = spareRepeats(evaluations);
        long reserve = Projection.reserve(space, scales, evaluations - spareRepeats, runsEach);
        GoalOnSample.Sample first = sample(solver.draws(), solver.seed(), false);
        long global = staged
                ? Math.min(evaluations, Math.max(populations(), affordable(first, evaluations)))
                : evaluations - spareRepeats - reserve;
        CrossEntropySearch search = new CrossEntropySearch(
                        space, solver.settings().withEvaluations(global), scales, solver.seed(), watcher)
                .showingBest(campaign::best);
        CrossEntropy.Result found = journal.time("search", () -> search.run(on(first)));
        if (Double.isNaN(found.value())) {
            throw new RunFailure(
                    "the model gave no finite result at any of " + found.evaluations() + " designs"
                            + campaign.failures().stream()
                                    .findFirst()
                                    .map(run -> "; the first: " + run.failure())
                                    .orElse(""),
                    "");
        }
        describe(found);
        double[] design = journal.time(
                "search", () -> staged ? refine(search, found.design()) : polish(found.design(), reserve * runsEach));
        MonteCarlo.Row fresh =
                journal.time("check", () -> simulation.isRandom() ? check(design) : repeat(design, 1 + spareRepeats));
        details.put("iterations", found.history().size());
        return new Solution(
                verdicts(design, fresh),
                sampler.runs() + repeated,
                found.history().signed(goal.sign(), "objective", "elite.mean", "elite.median"),
                details);
    }

    private void warnOfTooFewDraws() {
        double tail = Resolution.rarest(simulation, goal, staged);
        double needed = Resolution.draws(tail, Resolution.LEAST_HITS);
        if (Math.max(solver.draws(), maxDraws) < needed) {
            journal.warn(solver.draws() + " draws for each design cannot resolve a chance of " + Text.number(tail, 3)
                    + "; that takes cross-entropy.draws of at least " + (long) needed + ", and a budget of "
                    + (long) Resolution.budget(tail, solver.settings().samples()));
        }
    }

    /** The evaluations that are set aside for repeating the check of a model that may be noisy. */
    private long spareRepeats(long evaluations) {
        return simulation.isRandom() || ScreenedModel.unwrap(simulation.model()) instanceof Formulas
                ? 0
                : Math.min(evaluations - 1, (long)
                        Vectors.clamp((double) evaluations / REPEAT_DIVISOR, 1, NOISY_REPEATS - 1));
    }

    private long populations() {
        return (long) STAGE_POPULATIONS * solver.settings().samples();
    }

    /** The designs that a stage can afford. Discrete ones mostly repeat, which costs nothing. */
    private long affordable(GoalOnSample.Sample sample, long evaluations) {
        double choices =
                space.variables().stream().mapToDouble(Variable::choices).reduce(1, (a, b) -> a * b);
        double designs = STAGE_RUNS * Math.max(2, space.free().length) / sample.cost();
        return (long) Math.min((double) evaluations / GLOBAL_DIVISOR, choices <= designs ? Double.MAX_VALUE : designs);
    }

    private GoalOnSample on(GoalOnSample.Sample sample) {
        return new GoalOnSample(simulation, space, goal, sampler, sample, staged);
    }

    /** In stages the margin also allows for the check's error, so that the check can decide. */
    private GoalOnSample.Sample sample(int draws, long seed, boolean smoothed) {
        double ratio = staged && draws == maxDraws ? Math.min(1, (double) draws / solver.check()) : 0;
        double margin = ConstraintChecks.margin(solver.confidence()) * (Math.sqrt(1 + ratio) + Math.sqrt(ratio));
        boolean needsDraws = !staged || simulation.ignoresFailures() || Resolution.varies(simulation, goal.objective());
        for (int c = 0; c < firstRays.length; c++) {
            needsDraws |= firstRays[c] == 0
                    && Resolution.varies(simulation, goal.constraints().get(c).statistic());
        }
        return new GoalOnSample.Sample(needsDraws ? draws : 2, rays(draws, 1), seed, margin, smoothed);
    }

    private int[] rays(int draws, double factor) {
        return Arrays.stream(firstRays)
                .mapToInt(first -> (int) Math.ceil(factor
                        * Math.min(first * draws / solver.draws(), Math.max(MAX_RAYS, SamplingPlan.GROWTH * first))))
                .toArray();
    }

    /** Searches near the design on ever larger samples, until it stops moving. */
    private double[] refine(CrossEntropySearch search, double[] start) {
        Projection exact = projection(start);
        UnaryOperator<double[]> repair = design -> scales.relative() && scales.count() > 0
                ? exact.from(design, Projection.runs(space)).design()
                : design;
        boolean discrete = Projection.continuous(space).length < space.free().length;
        double[] design = start;
        double move = WIDEST;
        int draws = solver.draws();
        GoalOnSample rows = on(sample(draws, solver.seed(), false));
        for (int stage = 1;
                draws < maxDraws && (discrete || !goal.constraints().isEmpty() || move > UNMOVED);
                stage++) {
            draws = (int) Math.min(maxDraws, (long) SamplingPlan.GROWTH * draws);
            GoalOnSample.Sample sample = sample(draws, RandomStreams.derive(solver.seed(), "stage", stage), true);
            long designs = Math.max(
                    populations(),
                    affordable(sample, solver.settings().stopping().evaluations()));
            rows = on(sample);
            double[] next = search.refine(
                    rows, repair, design, discrete ? WIDEST : Vectors.clamp(move, NARROWEST, WIDEST), designs);
            double[] change = Vectors.plus(space.toUnit(next), -1, space.toUnit(design));
            move = Arrays.stream(Projection.continuous(space))
                    .mapToDouble(k -> Math.abs(change[k]))
                    .max()
                    .orElse(0);
            design = next;
        }
        details.put("draws", draws);
        details.put("lastMove", move);
        details.put("converged", move <= UNSETTLED);
        if (move > UNSETTLED) {
            journal.warn("the last stage, of " + draws + " draws, still moved the design by " + Text.percent(move)
                    + " of a range; the optimum may be flat, or raise cross-entropy.max-draws");
        }
        return clearOfFailures(design, rows, repair);
    }

    /**
     * Steps back from designs at which runs fail. A sample shows their edge a little too far out, so that fresh runs
     * would fail at a design that stood on it.
     */
    private double[] clearOfFailures(double[] design, GoalOnSample rows, UnaryOperator<double[]> repair) {
        double[] unit = space.toUnit(design);
        double[] back = unit.clone();
        for (int k : Projection.continuous(space)) {
            for (int side = -1; side <= 1; side += 2) {
                double[] near = unit.clone();
                near[k] += side * CLEARANCE;
                back[k] -= Scales.failure(rows.at(space.fromUnit(near))) > 0 ? side * CLEARANCE : 0;
            }
        }
        if (Arrays.equals(back, unit)) {
            return design;
        }
        double[] clear = repair.apply(space.fromUnit(back));
        Rank standing = scales.standing(rows.at(clear));
        return standing.remoteness() == 0 && standing.violation() == 0 ? clear : design;
    }

    private double[] polish(double[] design, long runs) {
        long probes = simulation.isRandom() ? REPEATS : 0;
        return runs > probes ? projection(design).from(design, runs - probes).design() : design;
    }

    /**
     * A projection on to the constraints that have no noise, which one run evaluates. The others count as met. A few
     * draws at a design tell them apart, where the model does not.
     */
    private Projection projection(double[] design) {
        int size = goal.statistics().size();
        boolean[] exact = new boolean[size];
        List<Measured> probe = simulation.isRandom()
                ? sampler.draw(
                                MonteCarlo.of(simulation, goal, staged ? solver.draws() : REPEATS, solver.seed()),
                                Matrix.ofRow(design))
                        .get(0)
                        .measured()
                : List.of();
        for (int s = 0; s < size; s++) {
            exact[s] = !simulation.isRandom()
                    || (s > 0
                            && goal.statistics().get(s).kind() == Statistic.Kind.MEAN
                            && probe.get(s).standardError() == 0);
        }
        boolean any = false;
        for (int s = 1; s < size; s++) {
            any |= exact[s];
        }
        if (!any) {
            return new Projection(space, scales, designs -> Matrix.zeros(designs.rows(), size + 1));
        }
        GoalOnSample once = new GoalOnSample(
                simulation,
                space,
                goal,
                sampler,
                new GoalOnSample.Sample(1, new int[size - 1], solver.seed(), 0, false),
                false);
        return new Projection(space, scales, designs -> {
            Matrix values = once.evaluate(designs);
            return Matrix.of(designs.rows(), size + 1, (i, s) -> s < size && exact[s] ? values.get(i, s) : 0);
        });
    }

    /** Fresh draws, and fresh rays. Where the rays are too rough to trust, the draws' own figure stands. */
    private MonteCarlo.Row check(double[] design) {
        long seed = RandomStreams.derive(solver.seed(), "check", 0);
        Matrix at = Matrix.ofRow(design);
        MonteCarlo.Row row = sampler.draw(MonteCarlo.of(simulation, goal, solver.check(), seed), at)
                .get(0);
        List<Measured> figures = new ArrayList<>(row.measured());
        int[] rays = rays(maxDraws, Math.max(1, (double) solver.check() / maxDraws));
        double[] defined = {simulation.ignoresFailures() ? 1 - (double) row.failed() / solver.check() : 1};
        for (int c = 0; c < rays.length; c++) {
            if (rays[c] > 0) {
                Measured traced = sampler.trace(goal.constraints().get(c), at, defined, rays[c], seed)
                        .get(0);
                double rare = Math.min(traced.estimate(), 1 - traced.estimate());
                double tail = Resolution.tail(goal.constraints().get(c));
                // Rays can step over a thin region of failure that the draws find.
                Measured drawn = figures.get(1 + c);
                boolean missed = Math.abs(drawn.estimate() - traced.estimate())
                                > DISAGREEMENT * (drawn.standardError() + traced.standardError())
                        && Math.min(drawn.estimate(), 1 - drawn.estimate()) > rare;
                if (traced.standardError() <= ROUGH * Math.max(rare, ROUGH * tail) && !missed) {
                    figures.set(1 + c, traced);
                }
            }
        }
        return new MonteCarlo.Row(figures, row.failed(), row.failure());
    }

    /** Runs a model with no random inputs at the answer, and again to see whether it is noisy all the same. */
    private MonteCarlo.Row repeat(double[] design, long most) {
        List<Run> runs = new ArrayList<>(campaign.run(copies(design, Math.min(most, REPEATS))));
        if (!Run.agree(runs) && most > runs.size()) {
            runs.addAll(campaign.run(copies(design, most - runs.size())));
        }
        repeated = runs.size();
        StatisticsAccumulator totals = StatisticsAccumulator.of(simulation, goal.statistics(), goal.worseSides(), runs);
        int[] needed = Quantities.sources(goal.names(), simulation.ownColumns()::contains).stream()
                .mapToInt(simulation::column)
                .toArray();
        double[] first = Vectors.pick(runs.get(0).row(), needed);
        boolean noisy = runs.stream().anyMatch(run -> !Arrays.equals(Vectors.pick(run.row(), needed), first));
        if (noisy) {
            details.put("noisy", true);
            journal.warn(
                    "the model has no random inputs, yet " + runs.size() + " runs at the design differ; the figures"
                            + " come from those runs, but the search took each run as exact, and may have chosen a lucky one;"
                            + " the method learn allows for noise");
        }
        return totals.row(noisy);
    }

    private static Matrix copies(double[] design, long count) {
        return Matrix.of((int) count, design.length, (i, k) -> design[k]);
    }

    private Optimum verdicts(double[] design, MonteCarlo.Row fresh) {
        Optimum optimum = ConstraintChecks.checked(
                simulation,
                design,
                goal,
                fresh,
                constraint -> constraint.isEquality() || !simulation.isRandom()
                        ? Math.max(
                                space.tolerance(constraint),
                                scales.tolerance(goal.constraints().indexOf(constraint)))
                        : 0,
                solver.confidence(),
                journal);
        details.put(
                "violation",
                optimum.constraints().stream()
                        .mapToDouble(verdict ->
                                verdict.constraint().violation(verdict.value().estimate()))
                        .filter(Double::isFinite)
                        .max()
                        .orElse(0));
        return Double.isNaN(optimum.objective().estimate()) && fresh.failed() > 0
                ? new Optimum(design, Estimate.exact(goal.sign() * Double.POSITIVE_INFINITY), optimum.constraints())
                : optimum;
    }

    private void describe(CrossEntropy.Result found) {
        if (!staged && !found.exit().converged() && found.exit() != CrossEntropy.Exit.STALLED) {
            journal.warn("the search that found this design ran out of "
                    + (found.exit() == CrossEntropy.Exit.MAX_ITERATIONS ? "iterations" : "evaluations")
                    + " before it converged; a larger budget may improve it");
        }
        details.put("exit", found.exit().name().toLowerCase(Locale.ROOT).replace('_', '-'));
        details.put("exitFlag", found.exit().flag());
        details.put("converged", found.exit().converged());
        details.put("restarts", found.restarts());
    }
}
