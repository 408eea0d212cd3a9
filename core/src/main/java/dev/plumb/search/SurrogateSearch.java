package dev.plumb.search;

import dev.plumb.acquisition.DiverseBatch;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.emulated.EmulatedAnswer;
import dev.plumb.search.goal.SurrogateEvaluator;
import dev.plumb.search.predicted.FailureWarnings;
import dev.plumb.search.predicted.IdleVariables;
import dev.plumb.search.predicted.LocalRandomSearch;
import dev.plumb.search.predicted.PostSelectionIntervals;
import dev.plumb.search.predicted.SearchWarnings;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the best design according to a surrogate, with no further runs of the model. It ranks a grid and the designs of
 * the runs themselves, then refines the best by a local search.
 *
 * @param space the design space, narrowed by any constraints on design variables
 * @param randomInputs by name, the value of each that an emulator asks for at each contender; otherwise empty
 * @param bestPossible unknown for the knee of a front
 */
public record SurrogateSearch(
        DesignSpace space,
        Surveyor surveyor,
        Survey grid,
        Optimum optimum,
        Contenders contenders,
        @Internal Map<String, double[]> randomInputs,
        @Internal BestPossible bestPossible) {

    /** The budget of the global search, for each free variable; heuristic. */
    private static final long EVALUATIONS_PER_VARIABLE = 800;

    /** That budget stops growing at this many variables; heuristic. */
    private static final int MAX_BUDGETED_VARIABLES = 40;

    /** The global search's first standard deviation, as a share of each range; heuristic. */
    private static final double FIRST_SIGMA = 0.15;

    /** The local search's first radius where there is no full grid, as a share of each range; heuristic. */
    private static final double SPACING_WITHOUT_GRID = 0.03;
    /** Suggestions keep this far apart in the unit cube, where enough have promise; heuristic. */
    private static final double VISIBLY_APART = 0.035;

    @Internal
    public SurrogateSearch {}

    public SurrogateSearch(DesignSpace space, Surveyor surveyor, Survey grid, Optimum optimum, Contenders contenders) {
        this(space, surveyor, grid, optimum, contenders, Map.of(), BestPossible.UNKNOWN);
    }

    public static SurrogateSearch run(
            Surrogate surrogate,
            DesignSpace bounds,
            Goal goal,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        return run(surrogate, FailureModel.NONE, bounds, goal, settings, fanout, journal);
    }

    /**
     * Searches where runs are likely to give a result. If the constraints cannot be met there, it accepts a lower
     * chance of running.
     *
     */
    @Internal
    public static SurrogateSearch run(
            Surrogate surrogate,
            FailureModel failures,
            DesignSpace bounds,
            Goal goal,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        DesignSpace whole = goal.narrow(bounds);
        if (surrogate instanceof EmulatorSurrogate emulated) {
            return EmulatedAnswer.ofTable(emulated, failures, whole, goal, settings, fanout, journal);
        }
        DesignSpace space = whole.searched();
        int points = settings.gridPoints() == 0 ? space.defaultGridPoints() : settings.gridPoints();
        Matrix nodes = space.grid(points);
        Matrix tried = SurrogateEvaluator.runsWithin(space, goal, surrogate.runs(), settings.seed());
        SurrogateEvaluator evaluator = SurrogateEvaluator.of(
                        surrogate, failures, Tradeoff.of(goal), List.of(tried, nodes), fanout)
                .over(whole, List.of());
        FailureModel.Limits limits = limits(failures, tried, nodes, fanout);
        double usualError = Surveyor.usualError(surrogate, goal, tried, fanout);
        Function<FailureModel.Limits, Pass> search = within -> {
            Surveyor surveyor = new Surveyor(evaluator, space, within, settings.confidence(), usualError);
            Survey grid = journal.time("grid", () -> surveyor.survey(nodes, fanout));
            return new Pass(
                    surveyor,
                    grid,
                    journal.time(
                            "refinement", () -> refine(surveyor, space, grid, points, tried, settings.seed(), fanout)));
        };
        Pass pass = search.apply(limits);
        if (!pass.best().feasible(0) && failures.varies()) {
            Pass relaxed = search.apply(limits.relaxed());
            pass = relaxed.best().feasible(0) ? relaxed : pass;
        }
        FailureWarnings.of(failures, limits, pass.grid(), pass.best(), surrogate.runs(), journal);
        if (new Scenarios(whole).intervals().length > 0) {
            journal.warn(
                    "this estimator smooths the runs, and would flatten a sharp peak inside the intervals; run the design across them before you rely on it");
        }
        return conclude(pass, space, settings, fanout, journal);
    }

    /**
     * The grid and the warnings for an optimum that has been found otherwise.
     *
     * @param next the runs to suggest: a design and, for an emulator, the random inputs
     */
    @Internal
    public static SurrogateSearch around(
            Surrogate given,
            FailureModel failures,
            DesignSpace whole,
            Goal goal,
            Optimum optimum,
            BestPossible bestPossible,
            Matrix next,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        DesignSpace space = whole.searched();
        // The grid is only for show, so it takes just the scenarios that govern the optimum.
        List<double[]> governing =
                optimum.worstAt().stream().filter(one -> one.length > 0).toList();
        Matrix tried = SurrogateEvaluator.runsWithin(space, goal, given.runs(), settings.seed());
        Matrix nodes = space.grid(
                settings.gridPoints() > 0
                        ? settings.gridPoints()
                        : given.estimator().gridPoints(space));
        Surveyor surveyor = new Surveyor(
                SurrogateEvaluator.of(
                                given.focusedOn(
                                        governing.isEmpty() ? optimum.design() : governing.get(governing.size() - 1)),
                                failures.uncounted(),
                                Tradeoff.of(goal),
                                List.of(tried),
                                fanout)
                        .over(whole, governing),
                space,
                limits(failures, tried, nodes, fanout),
                settings.confidence(),
                0);
        InputSpace inputs = given.inputs();
        Survey grid = journal.time("grid", () -> surveyor.surveyFew(nodes, fanout));
        Survey best = surveyor.surveyFew(Matrix.ofRow(optimum.design()), fanout);
        FailureWarnings.of(failures, surveyor.ranking().limits(), grid, best, given.runs(), journal);
        SearchWarnings.ofLevels(goal, given.tailRows(), settings.confidence(), journal);
        SearchWarnings.ofReach(best, space, given.runs(), journal);
        SearchWarnings.ofMargins(optimum, settings.confidence(), journal);
        Matrix all = Matrix.stack(List.of(
                inputs.at(
                        optimum.design(),
                        inputs.common(Matrix.zeros(1, inputs.random().size()))),
                next));
        Map<String, double[]> random = new LinkedHashMap<>();
        Arrays.stream(inputs.visible())
                .forEach(column -> random.put(inputs.names().get(column), all.column(column)));
        return new SurrogateSearch(
                space,
                surveyor,
                grid,
                optimum,
                Contenders.of(surveyor, all.columnRange(0, space.size()), best, fanout),
                random,
                bestPossible);
    }

    /** One search: the grid, and the best design alone. */
    private record Pass(Surveyor surveyor, Survey grid, Survey best) {}

    /** The grid is consulted only if none of the runs, moved within the bounds, is as likely to run as usual. */
    private static FailureModel.Limits limits(FailureModel failures, Matrix tried, Matrix nodes, Fanout fanout) {
        double best = Vectors.max(failures.atDesigns(tried, fanout));
        return failures.limits(
                best >= failures.background() ? best : Math.max(best, Vectors.max(failures.atDesigns(nodes, fanout))));
    }

    private static Survey refine(
            Surveyor surveyor, DesignSpace space, Survey grid, int points, Matrix tried, long seed, Fanout fanout) {
        List<LocalRandomSearch.Ranked> known = new ArrayList<>(ranked(grid));
        known.addAll(ranked(surveyor.surveyFew(tried, fanout)));
        boolean many = space.free().length > DesignSpace.MOST_GRID_VARIABLES;
        if (many) {
            known.addAll(ranked(
                    surveyor.surveyFew(Matrix.ofRow(crossEntropy(surveyor, space, known, seed, fanout)), fanout)));
        }
        double spacing = many ? SPACING_WITHOUT_GRID : 1.0 / points;
        double[] design = LocalRandomSearch.from(
                        known,
                        spacing,
                        space,
                        trials -> surveyor.surveyFew(trials, fanout).ranks(),
                        seed)
                .design();
        Survey best = IdleVariables.centred(surveyor, space, design, fanout);
        return surveyor.surveyFew(Matrix.ofRow(surveyor.ontoEqualities(best, space)), fanout);
    }

    /** Adds the contenders, the intervals and the warnings. */
    private static SurrogateSearch conclude(
            Pass pass, DesignSpace space, SearchSettings settings, Fanout fanout, Journal journal) {
        Surveyor surveyor = pass.surveyor();
        Survey grid = pass.grid();
        Survey best = pass.best();
        Runs runs = surveyor.surrogate().runs();
        Contenders contenders = journal.time(
                "intervals",
                () -> Contenders.find(surveyor, space, grid, best, settings.suggestions(), settings.seed(), fanout));
        Optimum optimum = surveyor.optimum(
                best,
                journal.time(
                        "intervals",
                        () -> PostSelectionIntervals.intervals(surveyor, contenders.survey(), settings.seed())));
        SearchWarnings.ofReach(best, space, runs, journal);
        SearchWarnings.ofLevels(surveyor.goal(), surveyor.surrogate().tailRows(), settings.confidence(), journal);
        SearchWarnings.ofSize(space, runs.size(), journal);
        SearchWarnings.ofMargins(optimum, settings.confidence(), journal);
        return new SurrogateSearch(
                space,
                surveyor,
                grid,
                optimum,
                contenders,
                Map.of(),
                BestPossible.of(surveyor.goal(), optimum, surveyor.promised(List.of(grid, contenders.survey()))));
    }

    /** A global search from the best known design, for a space too large for a grid to cover. */
    private static double[] crossEntropy(
            Surveyor surveyor, DesignSpace space, List<LocalRandomSearch.Ranked> known, long seed, Fanout fanout) {
        double[] start = Collections.min(known, Comparator.comparing(LocalRandomSearch.Ranked::rank))
                .design();
        int free = space.free().length;
        CrossEntropySettings usual = CrossEntropySettings.defaults(free)
                .withEvaluations(EVALUATIONS_PER_VARIABLE * Math.min(free, MAX_BUDGETED_VARIABLES));
        double[] sigma = Vectors.of(
                space.size(),
                k -> Math.max(
                        Double.MIN_NORMAL,
                        FIRST_SIGMA * space.get(k).slope(space.get(k).fromUnit(0.5))));
        return CrossEntropy.over(space.with(IntStream.range(0, space.size())
                        .mapToObj(k -> space.get(k).startingAt(start[k]))
                        .toList()))
                .with(usual.with(usual.stopping(), sigma, usual.restarts()))
                .seed(seed)
                .minimize(
                        designs -> Matrix.ofRows(
                                surveyor.surveyFew(designs, fanout).ranks().stream()
                                        .map(rank -> new double[] {rank.cost(), rank.violation(), rank.remoteness()})
                                        .toList(),
                                3),
                        new boolean[2])
                .design();
    }

    /** The probability that a run at the recommended design gives a result. Empty if no run has failed. */
    @Internal
    public OptionalDouble chanceOfRunning() {
        return surveyor.sawFailures()
                ? OptionalDouble.of(contenders.survey().chanceOfRunning()[0])
                : OptionalDouble.empty();
    }

    /**
     * Up to this many rows of the contenders' survey to run next; none that almost surely fails, and no repeat of an
     * exact run.
     */
    @Internal
    public int[] next(int count) {
        return Arrays.stream(contenders.next(count))
                .filter(i -> surveyor.ranking()
                        .limits()
                        .worthRunning(contenders.survey().chanceOfRunning()[i]))
                .filter(i -> !surveyor.surrogate().assumptions().exact()
                        || contenders.survey().figures().stream().anyMatch(figures -> figures.error()[i] > 0))
                .toArray();
    }

    /**
     * As {@link #next}, for a person to run: those that lie visibly apart come first, and none is beside a run that is
     * pending or has failed.
     */
    @Internal
    public int[] suggestions(int count, Matrix pending) {
        // With random inputs of their own, runs may share a design, and have been chosen beside the pending ones.
        List<double[]> taken = Stream.of(pending, surveyor.failed())
                .filter(rows -> randomInputs.isEmpty())
                .flatMap(rows -> IntStream.range(0, rows.rows()).mapToObj(i -> space.toUnit(rows.row(i))))
                .toList();
        int[] all = Arrays.stream(next(contenders.promise().length))
                .filter(i -> taken.stream()
                        .allMatch(unit -> Vectors.norm(Vectors.plus(
                                        space.toUnit(
                                                contenders.survey().designs().row(i)),
                                        -1,
                                        unit))
                                > VISIBLY_APART / 2))
                .toArray();
        List<double[]> units = Arrays.stream(all)
                .mapToObj(i -> space.toUnit(contenders.survey().designs().row(i)))
                .toList();
        int[] apart = DiverseBatch.pick(
                Matrix.ofRows(units, space.size()), Vectors.of(all.length, i -> all.length - i), VISIBLY_APART, count);
        return IntStream.concat(Arrays.stream(apart), IntStream.range(0, all.length))
                .distinct()
                .limit(count)
                .sorted()
                .map(i -> all[i])
                .toArray();
    }

    /** The space with the goal's constraints on single design variables taken as bounds. */
    public static DesignSpace narrowed(DesignSpace space, Goal goal) {
        return goal.narrow(space);
    }

    private static List<LocalRandomSearch.Ranked> ranked(Survey survey) {
        return IntStream.range(0, survey.ranks().size())
                .mapToObj(i -> new LocalRandomSearch.Ranked(
                        survey.designs().row(i), survey.ranks().get(i)))
                .toList();
    }
}
