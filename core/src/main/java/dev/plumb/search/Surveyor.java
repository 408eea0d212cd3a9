package dev.plumb.search;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tolerance;
import dev.plumb.surrogate.DataCoverage;
import dev.plumb.surrogate.EmulatorSurrogate;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Predicts a goal's objective and constraints at any designs from a surrogate, and ranks the designs. The result is a
 * {@link Survey}. A constraint counts as met only with a margin for the prediction's own error, and the objective
 * pays for its error too, so that a design does not win by being little known. Designs that are too likely to fail
 * rank below all others.
 */
public final class Surveyor {

    /** In the chance of meeting an equality, the error is at least this many tolerances; heuristic. */
    private static final int EQUALITY_WIDTH = 10;

    /**
     * The objective pays this many times its error above the usual one, unless the confidence asks for less; heuristic.
     */
    private static final double CAUTION = 1;

    /** Up to this many times the usual error is free, or a trifle would pull a design to the nearest run; heuristic. */
    private static final double STILL_USUAL = 1.2;

    /** The usual error is the median over this share of the runs, those predicted best; heuristic. */
    private static final double BEST_SHARE = 0.1;

    private final Surrogate surrogate;
    private final Goal goal;
    private final DataCoverage coverage;
    private final double margin;
    private final double[] scales;
    private final double[] tolerances;
    private final boolean confined;
    private final FailureModel failures;
    private final FailureModel.Limits limits;
    private final double usualError;

    /**
     * Prepares to judge designs.
     *
     * @param confidence the probability with which each constraint must hold, given the estimate's error
     * @param confined whether designs far from the runs rank below all others
     * @param usualError see {@link #usualError}
     */
    Surveyor(
            Surrogate surrogate,
            DataCoverage coverage,
            DesignSpace space,
            Goal goal,
            double confidence,
            boolean confined,
            FailureModel failures,
            FailureModel.Limits limits,
            double usualError) {
        this.usualError = usualError;
        this.surrogate = surrogate;
        this.goal = goal;
        this.coverage = coverage;
        this.margin = Normal.quantile(confidence);
        this.confined = confined;
        this.failures = failures;
        this.limits = limits;
        this.scales = goal.constraints().stream()
                .mapToDouble(constraint -> Math.max(
                        space.spread(constraint), Vectors.sd(observed(surrogate.runs(), constraint.statistic()))))
                .map(sd -> sd > 0 ? sd : 1)
                .toArray();
        this.tolerances = goal.constraints().stream()
                .mapToDouble(constraint -> Math.max(
                        space.tolerance(constraint),
                        Tolerance.of(constraint, observed(surrogate.runs(), constraint.statistic()))))
                .toArray();
    }

    /** For a search that makes its own allowance for the objective's error. */
    @Internal
    public static Surveyor over(
            Surrogate surrogate,
            FailureModel failures,
            DesignSpace space,
            Goal goal,
            SearchSettings settings,
            Fanout fanout) {
        Matrix tried = SurrogateSearch.runsWithin(space, goal, surrogate.runs(), settings.seed());
        DataCoverage coverage = DataCoverage.of(surrogate.runs());
        return new Surveyor(
                surrogate,
                coverage,
                space,
                goal,
                settings.confidence(),
                !(surrogate instanceof EmulatorSurrogate) && Vectors.min(coverage.distance(tried)) <= 1,
                failures,
                SurrogateSearch.limits(failures, tried, () -> nodes(surrogate, space, settings), fanout),
                0);
    }

    /** The designs of the grid. */
    static Matrix nodes(Surrogate surrogate, DesignSpace space, SearchSettings settings) {
        return space.grid(
                settings.gridPoints() > 0
                        ? settings.gridPoints()
                        : surrogate instanceof EmulatorSurrogate
                                ? EmulatedSearch.gridPoints(space)
                                : space.defaultGridPoints());
    }

    /**
     * The objective's error at the best of some runs. A design pays only for what it has beyond that, so the pick is
     * left alone where the runs are dense, and held back from gaps and edges.
     */
    static double usualError(Surrogate surrogate, Goal goal, Matrix runs, Fanout fanout) {
        Figures objective = surrogate
                .figures(runs, List.of(goal.objective()), fanout.forWork(surrogate.seconds(runs.rows())))
                .get(0);
        int[] order = Vectors.order(
                Vectors.of(runs.rows(), i -> goal.sign() * objective.value()[i]));
        return Vectors.quantile(
                Vectors.of((int) Math.ceil(BEST_SHARE * order.length), k -> error(goal, objective, order[k])), 0.5);
    }

    /** The objective's standard error in its own units, on the side that is worse. */
    private static double error(Goal goal, Figures objective, int design) {
        return Math.abs(objective.uncut(design, goal.sign()) - objective.value()[design]);
    }

    /** What the runs gave for a statistic's quantity; nothing for a probability. */
    private static double[] observed(Runs runs, Statistic statistic) {
        if (statistic.isProbability()
                || !runs.columns().containsAll(Quantities.sources(statistic.names(), runs.columns()::contains))) {
            return new double[0];
        }
        Map<String, double[]> columns =
                statistic.names().stream().collect(Collectors.toMap(name -> name, runs::quantity));
        return Arrays.stream(Vectors.of(
                        runs.size(), i -> statistic.valueInRun(name -> Objects.requireNonNull(columns.get(name))[i])))
                .filter(Double::isFinite)
                .toArray();
    }

    public Surrogate surrogate() {
        return surrogate;
    }

    public Goal goal() {
        return goal;
    }

    /** Whether any run failed, so that a survey's chances of running are worth showing. */
    @Internal
    public boolean sawFailures() {
        return failures.any();
    }

    @Internal
    public FailureModel.Limits limits() {
        return limits;
    }

    /** As {@link #survey}, but on the calling thread unless the work is large enough to repay a cluster job. */
    public Survey surveyFew(Matrix designs, Fanout fanout) {
        return survey(designs, fanout.forWork(surrogate.seconds(designs.rows())));
    }

    public Survey survey(Matrix designs, Fanout fanout) {
        double[] distance = coverage.distance(designs);
        double[] chance = failures.atDesigns(designs, fanout);
        List<Figures> ofGoodRuns = surrogate.figures(designs, goal.statistics(), fanout);
        List<Figures> figures = failures.countsAgainst() ? withFailures(ofGoodRuns, chance) : ofGoodRuns;
        return new Survey(
                designs,
                figures,
                distance,
                IntStream.range(0, designs.rows())
                        .mapToObj(i -> rank(figures, distance[i], chance[i], i, s -> 0))
                        .toList(),
                chance);
    }

    /**
     * How far each design is inside the nearest of its limits, in that limit's own spread, so that an edge can be
     * drawn between designs.
     */
    @Internal
    public double[] room(Survey survey) {
        double[] room = Vectors.of(survey.designs().rows(), i -> 1 - survey.distance()[i]);
        for (int c = 0; c < scales.length; c++) {
            Constraint constraint = goal.constraints().get(c);
            Figures own = survey.figures().get(1 + c);
            double[] excess = Vectors.of(
                    room.length,
                    i -> constraint.relation().sign()
                                    * (own.onErrorScale(own.value()[i]) - own.onErrorScale(constraint.bound()))
                            + margin * own.error()[i]);
            double spread = Math.max(Double.MIN_NORMAL, Tolerance.spread(excess));
            Arrays.setAll(room, i -> Math.min(room[i], -excess[i] / spread));
        }
        return room;
    }

    /** Each probability over all runs, where a failed one falls on the worse side. */
    private List<Figures> withFailures(List<Figures> figures, double[] chance) {
        int[] sides = goal.worseSides();
        return IntStream.range(0, sides.length)
                .mapToObj(s -> {
                    Figures own = figures.get(s);
                    return own.probability()
                            ? new Figures(
                                    Vectors.of(
                                            chance.length,
                                            i -> own.value()[i] * chance[i] + (sides[s] > 0 ? 1 - chance[i] : 0)),
                                    own.error(),
                                    true)
                            : own;
                })
                .toList();
    }

    /** A design's rank, with each statistic first moved by some standard errors. */
    @Internal
    public Rank rank(Survey survey, int design, IntToDoubleFunction shift) {
        return rank(survey.figures(), survey.distance()[design], survey.chanceOfRunning()[design], design, shift);
    }

    private Rank rank(List<Figures> figures, double distance, double chance, int design, IntToDoubleFunction shift) {
        double violation = 0;
        for (int c = 0; c < scales.length; c++) {
            violation += violation(c, figures.get(1 + c), design, shift.applyAsDouble(1 + c));
        }
        double cost = goal.sign() * figures.get(0).uncut(design, shift.applyAsDouble(0))
                + Math.min(CAUTION, margin)
                        * Math.max(0, error(goal, figures.get(0), design) - STILL_USUAL * usualError);
        return new Rank(
                (confined ? Math.max(0, distance - 1) : 0) + limits.shortfall(chance),
                Double.isNaN(violation) ? Double.MAX_VALUE : violation,
                cost);
    }

    /** A constraint's verdict at the first design of a survey, where this is its interval. */
    Optimum.Verdict verdict(int index, Survey survey, Estimate value) {
        Constraint constraint = goal.constraints().get(index);
        boolean met = violation(index, survey.figures().get(1 + index), 0, 0) == 0;
        return ConstraintChecks.predicted(constraint, value, met, tolerances[index]);
    }

    /** Zero if the constraint is met; else by how much it is not, in units comparable between constraints. */
    double violation(int index, Figures figures, int design, double shift) {
        Constraint constraint = goal.constraints().get(index);
        if (constraint.isEquality()) {
            return Math.max(0, constraint.violation(figures.bound(design, shift)) - tolerances[index]) / scales[index];
        }
        return constraint.violation(
                        figures.bound(design, shift + constraint.relation().sign() * margin))
                / scales[index];
    }

    /** The probability that a design truly meets all the constraints, taking their errors as independent. */
    double chanceFeasible(Survey survey, int design) {
        double chance = 1;
        for (int c = 0; c < scales.length; c++) {
            Constraint constraint = goal.constraints().get(c);
            Figures figures = survey.figures().get(1 + c);
            double room = constraint.relation().sign()
                    * (figures.onErrorScale(constraint.bound()) - figures.onErrorScale(figures.value()[design]));
            double error = figures.error()[design];
            if (constraint.isEquality()) {
                chance *= Math.exp(-0.5
                        * Math.pow(room / Math.max(error, EQUALITY_WIDTH * tolerances[c] + Double.MIN_NORMAL), 2));
            } else {
                chance *= error > 0 ? Normal.cdf(room / error) : room >= 0 ? 1 : 0;
            }
        }
        return chance;
    }
}
