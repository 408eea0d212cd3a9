package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Variable;
import dev.plumb.search.ArrowHurwiczSolver;
import dev.plumb.search.DirectSettings;
import dev.plumb.search.History;
import dev.plumb.search.Rank;
import dev.plumb.search.Solution;
import dev.plumb.search.SolverMethod;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The search of {@link ArrowHurwiczSolver}: runs the replicas, averages those that agree, and checks the result. */
public record ArrowHurwiczSearch(ArrowHurwiczSolver solver) {
    /** The most times that the replicas run, each time from the last answer; heuristic. */
    private static final int ATTEMPTS = 3;

    /** Replicas agree if their RMS difference is within twice this share of the ranges; heuristic. */
    private static final double AGREEMENT = 0.08;

    /** The most replicas tried as the centre of the agreeing group; heuristic. */
    private static final int MAX_CENTRES = 200;

    /** A price is an outlier this many robust standard deviations from the replicas' median; heuristic. */
    private static final double OUTLYING = 6;

    /** The user is warned if less than this share of the replicas agree; heuristic. */
    private static final double QUORUM = 0.9;

    /** A restart takes its scales from within this distance of its start, in the unit cube; heuristic. */
    private static final double RESTART_RADIUS = 0.1;

    /** A step takes enough draws to expect this many on the rarer side of each event, at its bound; heuristic. */
    private static final double EVENTS_PER_STEP = 0.05;

    /** The most draws in a step; heuristic. */
    private static final int MAX_DRAWS = 500;

    /** The rarest tail that the method resolves. */
    public static final double LEAST_TAIL = EVENTS_PER_STEP / MAX_DRAWS;

    /** The search and the check must each expect this many draws on the rarer side; heuristic. */
    private static final int MIN_EVENTS = 10;

    /** About how long the work round one run takes; heuristic. */
    private static final double OVERHEAD_SECONDS = 1e-7;

    /** Keeps rounding error from adding one to a count. */
    private static final double ROUNDING = 1e-9;

    /** One attempt's answer, and the warnings that go with it. */
    private record Attempt(
            Optimum optimum,
            boolean converged,
            List<ArrowHurwiczRun.Outcome> outcomes,
            Matrix averages,
            List<String> warnings,
            long evaluations) {}

    public Solution solve(Simulation simulation, Goal goal, Fanout fanout, Journal journal) {
        SolverMethod.ARROW_HURWICZ.require(simulation, goal);
        DirectSettings settings = solver.settings();
        DesignSpace space = simulation.spaceWithin(goal.constraints()).box();
        ArrowHurwiczRun.Setup unstarted = setup(simulation, space, goal, space.start(), 0);
        double cost = ArrowHurwiczRun.mostRuns(unstarted) * solver.replicas() + Restoration.leastRuns(unstarted);
        long evaluations = Tolerance.probes(goal) + settings.overhead(simulation) - settings.check();
        if (evaluations + cost + settings.check() > (double) settings.budget()) {
            throw new InputException("arrow-hurwicz could take " + Text.number(cost)
                    + " runs, past the budget; lower arrow-hurwicz.replicas or steps, or use cross-entropy");
        }
        double[] start = settings.start(simulation, space, goal, fanout);
        ToDoubleFunction<Constraint> tolerance = Tolerance.probed(simulation, goal);
        List<Attempt> attempts = new ArrayList<>();
        Attempt last;
        do {
            int number = attempts.size();
            last = attempt(
                    setup(simulation, space, goal, start, number),
                    number,
                    settings.budget() - evaluations,
                    tolerance,
                    fanout,
                    journal);
            attempts.add(last);
            evaluations += last.evaluations();
            start = last.optimum().design();
        } while (!last.converged()
                && attempts.size() < ATTEMPTS
                && evaluations + cost + settings.check() <= (double) settings.budget());
        Attempt best = last.converged()
                ? last
                : attempts.get(
                        Rank.order(attempts.stream()
                                .map(attempt -> ConstraintChecks.rank(goal, attempt.optimum()))
                                .toList())[0]);
        best.warnings().forEach(journal::warn);
        if (!best.converged()) {
            journal.warn("the iteration did not converge: "
                    + (best.optimum().feasible()
                            ? "the objective still improves near this design; try more arrow-hurwicz.steps, narrower ranges"
                            : "it found no feasible design; try another start")
                    + ", or the method cross-entropy");
        }
        return new Solution(
                best.optimum(),
                evaluations,
                history(space, goal.constraints(), best.outcomes()),
                details(space, goal.constraints(), best.averages(), best.converged()));
    }

    private ArrowHurwiczRun.Setup setup(
            Simulation simulation, DesignSpace space, Goal goal, double[] start, int attempt) {
        long seed = solver.settings().seed();
        return new ArrowHurwiczRun.Setup(
                simulation,
                space,
                goal,
                space.toUnit(start),
                // On a log scale the slopes far from the start may be thousands of times those near it.
                attempt == 0 && space.variables().stream().noneMatch(Variable::log) ? 1 : RESTART_RADIUS,
                solver.steps(),
                goal.constraints().stream().mapToInt(this::drawsPerStep).reduce(1, Math::max),
                solver.convolution(),
                solver.kernel(),
                solver.width(),
                attempt == 0 ? seed : RandomStreams.derive(seed, "restart", attempt));
    }

    /**
     * The draws that a step needs for a constraint's level. Refuses a level that the steps or the check cannot resolve.
     */
    private int drawsPerStep(Constraint constraint) {
        if (!constraint.statistic().isProbability() || constraint.violation(0) + constraint.violation(1) == 0) {
            return 1;
        }
        double tail = Math.min(constraint.bound(), 1 - constraint.bound()) * (1 + ROUNDING);
        double draws = Math.ceil(EVENTS_PER_STEP / tail);
        String refusal = "the method arrow-hurwicz cannot resolve " + Text.quote(constraint.text());
        if (draws > MAX_DRAWS) {
            throw new InputException(
                    refusal + ", a level within " + Text.number(LEAST_TAIL) + " of 0 or 1; spherical-radial can");
        }
        if (solver.settings().check() * tail < MIN_EVENTS) {
            throw new InputException(refusal + " with a check of fewer than " + (long) Math.ceil(MIN_EVENTS / tail)
                    + " runs; raise check, or use spherical-radial");
        }
        if (draws * solver.steps() * solver.replicas() * tail < MIN_EVENTS) {
            throw new InputException(
                    refusal + " in so few steps; raise arrow-hurwicz.steps or replicas, or use spherical-radial");
        }
        return (int) draws;
    }

    /**
     * Runs the replicas, restores the constraints at their mean, and checks that design, in at most {@code budget}
     * runs.
     */
    private Attempt attempt(
            ArrowHurwiczRun.Setup setup,
            int number,
            long budget,
            ToDoubleFunction<Constraint> tolerance,
            Fanout fanout,
            Journal journal) {
        DirectSettings settings = solver.settings();
        DesignSpace space = setup.space();
        double seconds = setup.simulation().secondsPerRun() + OVERHEAD_SECONDS;
        List<ArrowHurwiczRun.Outcome> outcomes = journal.time(
                "replicas",
                () -> fanout.forWork(ArrowHurwiczRun.mostRuns(setup) * solver.replicas() * seconds)
                        .map(
                                "replicas",
                                setup,
                                solver.replicas(),
                                (shared, index) -> new ArrowHurwiczRun(shared, index).run()));
        long runs = outcomes.stream()
                        .mapToLong(ArrowHurwiczRun.Outcome::evaluations)
                        .sum()
                + settings.check();
        Journal notes = Journal.silent();
        List<ArrowHurwiczRun.Outcome> group = withUsualPrices(space, agreeing(space, outcomes, notes));
        Matrix averages = rows(group, ArrowHurwiczRun.Outcome::average);
        Restoration restoration = new Restoration(
                setup,
                settings,
                rows(group, ArrowHurwiczRun.Outcome::widths).columnMeans(),
                group.stream()
                        .mapToDouble(ArrowHurwiczRun.Outcome::reach)
                        .average()
                        .orElseThrow(),
                budget - runs,
                fanout.forWork(settings.check() * seconds));
        double[] mean = space.toUnit(averages.columnMeans());
        double[] halfway = space.toUnit(rows(group, outcome -> outcome.path().row(ArrowHurwiczRun.CHECKPOINTS / 2))
                .columnMeans());
        Restoration.Result restored =
                journal.time("restoration", () -> restoration.from(mean, Vectors.plus(mean, -1, halfway)));
        Optimum optimum = settings.verify(
                setup.simulation(),
                setup.goal(),
                space.fromUnit(restored.position()),
                number,
                tolerance,
                fanout,
                notes);
        return new Attempt(
                optimum,
                restored.stationary()
                        && optimum.feasible()
                        && Double.isFinite(optimum.objective().estimate()),
                outcomes,
                averages,
                notes.warnings(),
                runs + restored.evaluations());
    }

    private static Matrix rows(
            List<ArrowHurwiczRun.Outcome> outcomes, Function<ArrowHurwiczRun.Outcome, double[]> row) {
        return Matrix.ofRows(outcomes.stream().map(row).toList(), row.apply(outcomes.get(0)).length);
    }

    /** The largest group of replicas that agree, since a mean across two answers is neither. */
    private static List<ArrowHurwiczRun.Outcome> agreeing(
            DesignSpace space, List<ArrowHurwiczRun.Outcome> outcomes, Journal journal) {
        Matrix units = Matrix.ofRows(
                outcomes.stream()
                        .map(outcome -> space.toUnit(outcome.average()))
                        .toList(),
                space.size());
        int[] group = IntStream.range(0, Math.min(MAX_CENTRES, units.rows()))
                .mapToObj(centre -> IntStream.range(0, units.rows())
                        .filter(i ->
                                units.squaredDistance(centre, units, i) <= 4 * space.size() * AGREEMENT * AGREEMENT)
                        .toArray())
                .max(Comparator.comparingInt(members -> members.length))
                .orElseThrow();
        if (group.length < QUORUM * outcomes.size()) {
            journal.warn("only " + group.length + " of " + outcomes.size()
                    + " replicas agree on this design; there may be other optima, which cross-entropy would look for");
        }
        return Arrays.stream(group).mapToObj(outcomes::get).toList();
    }

    /**
     * Leaves out a replica whose price overshot and is still coming down, since one such can outweigh all the others.
     */
    private static List<ArrowHurwiczRun.Outcome> withUsualPrices(
            DesignSpace space, List<ArrowHurwiczRun.Outcome> group) {
        List<ArrowHurwiczRun.Outcome> kept = group;
        for (int j = space.size(); j < group.get(0).average().length; j++) {
            int column = j;
            double[] prices = kept.stream()
                    .mapToDouble(outcome -> outcome.average()[column])
                    .toArray();
            double median = Vectors.quantile(prices, 0.5);
            double limit = OUTLYING * Tolerance.spread(prices);
            kept = kept.stream()
                    .filter(outcome -> !(Math.abs(outcome.average()[column] - median) > limit))
                    .toList();
        }
        return kept;
    }

    private History history(DesignSpace space, List<Constraint> constraints, List<ArrowHurwiczRun.Outcome> outcomes) {
        List<String> names = Stream.concat(
                        space.names().stream(), constraints.stream().map(constraint -> "price of " + constraint.text()))
                .toList();
        History history = new History(Stream.concat(
                        Stream.of("iteration", "evaluations"),
                        Stream.of(".mean", ".sd")
                                .flatMap(suffix -> names.stream().map(name -> name + suffix)))
                .toList());
        double runs = outcomes.stream()
                .mapToDouble(ArrowHurwiczRun.Outcome::evaluations)
                .sum();
        for (int c = 0; c < ArrowHurwiczRun.CHECKPOINTS; c++) {
            int checkpoint = c;
            Standardizer across = Standardizer.of(Matrix.ofRows(
                    outcomes.stream()
                            .map(outcome -> outcome.path().row(checkpoint))
                            .toList(),
                    names.size()));
            double share = (c + 1.0) / ArrowHurwiczRun.CHECKPOINTS;
            history.add(
                    new double[] {Math.ceil(share * solver.steps() - ROUNDING), Math.rint(share * runs)},
                    across.mean(),
                    across.sd());
        }
        return history;
    }

    private static Map<String, Object> details(
            DesignSpace space, List<Constraint> constraints, Matrix averages, boolean converged) {
        List<Map<String, Object>> prices = new ArrayList<>();
        for (int c = 0; c < constraints.size(); c++) {
            double[] values = averages.column(space.size() + c);
            Estimate price = Estimate.normal(Vectors.mean(values), Vectors.sd(values) / Math.sqrt(values.length));
            prices.add(new TreeMap<>(Map.of(
                    "constraint",
                    constraints.get(c).text(),
                    "estimate",
                    price.estimate(),
                    "lower",
                    price.lower(),
                    "upper",
                    price.upper())));
        }
        return new TreeMap<>(
                Map.of("multipliers", prices, "agreeingReplicas", averages.rows(), "converged", converged));
    }
}
