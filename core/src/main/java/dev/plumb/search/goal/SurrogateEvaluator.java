package dev.plumb.search.goal;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.surrogate.DataCoverage;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A goal's figures from a {@link Surrogate}'s own predictions, with no draws of its own.
 *
 * @param confined whether designs far from the runs are remote
 * @param nodes the scenarios of which each figure is the worst; none if there is no case or interval
 */
public record SurrogateEvaluator(
        Surrogate surrogate,
        FailureModel failures,
        Tradeoff tradeoff,
        DataCoverage coverage,
        boolean confined,
        Scenarios scenarios,
        List<double[]> nodes,
        Fanout fanout)
        implements GoalEvaluator {
    /** The scenarios that are tried in each case; heuristic. */
    private static final int NODES = 9;

    /** The most designs from the table that are tried as starts; heuristic. */
    private static final int MAX_RUNS_TRIED = 2000;

    /** It is confined if any of some designs within the bounds is near a run, so that the search has somewhere to go. */
    public static SurrogateEvaluator of(
            Surrogate surrogate, FailureModel failures, Tradeoff tradeoff, List<Matrix> within, Fanout fanout) {
        DataCoverage coverage = DataCoverage.of(surrogate.runs());
        return new SurrogateEvaluator(
                surrogate,
                failures,
                tradeoff,
                coverage,
                !surrogate.extrapolates()
                        && within.stream().anyMatch(designs -> Vectors.min(coverage.distance(designs)) <= 1),
                new Scenarios(DesignSpace.NONE),
                List.of(),
                fanout);
    }

    /** With each figure at its worst among some scenarios of a space or, if none is given, among some that are spread over it. */
    public SurrogateEvaluator over(DesignSpace space, List<double[]> given) {
        Scenarios all = new Scenarios(space);
        return new SurrogateEvaluator(
                surrogate,
                failures,
                tradeoff,
                coverage,
                confined,
                all,
                !all.any() ? List.of() : given.isEmpty() ? all.nodes(NODES) : given,
                fanout);
    }

    /** Some statistics at some designs, each in its worst scenario. */
    public List<Figures> worst(Matrix designs, List<Statistic> statistics, int[] sides, Fanout where) {
        if (nodes.isEmpty()) {
            return surrogate.figures(designs, statistics, where);
        }
        List<Figures> all = surrogate.figures(scenarios.at(designs, nodes), statistics, where);
        return IntStream.range(0, all.size())
                .mapToObj(s -> all.get(s)
                        .pick(IntStream.range(0, designs.rows())
                                .map(i -> i * nodes.size() + worstNode(statistics.get(s), sides[s], all.get(s), i))
                                .toArray()))
                .toList();
    }

    /** By the bound that a verdict would take. */
    private int worstNode(Statistic statistic, int side, Figures figures, int design) {
        Optional<Constraint> equality = tradeoff.first().constraints().stream()
                .filter(one -> one.isEquality() && one.statistic().equals(statistic))
                .findFirst();
        return Vectors.argMin(Vectors.of(
                nodes.size(),
                n -> equality.map(one -> -one.violation(figures.value()[design * nodes.size() + n]))
                        .orElseGet(() -> -side * figures.bound(design * nodes.size() + n, side * Normal.Z95))));
    }

    /** As {@link dev.plumb.problem.Optimum#worstAt}. */
    public List<double[]> worstAt(double[] design) {
        List<Statistic> statistics = nodes.isEmpty() ? List.of() : tradeoff.statistics();
        List<Figures> all = nodes.isEmpty()
                ? List.of()
                : surrogate.figures(scenarios.at(Matrix.ofRow(design), nodes), statistics, Fanout.LOCAL);
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> scenarios.affect(statistics.get(s))
                        ? scenarios.at(
                                design,
                                nodes.get(worstNode(statistics.get(s), tradeoff.worseSides()[s], all.get(s), 0)))
                        : new double[0])
                .toList();
    }

    /** The runs, moved within the bounds. Of a large table: a random part, and those that gave the best objective. */
    public static Matrix runsWithin(DesignSpace space, Goal goal, Runs runs, long seed) {
        int[] rows = RandomStreams.subset(runs.size(), MAX_RUNS_TRIED, RandomStreams.of(seed, "runs tried", 0));
        int column = runs.responses().indexOf(goal.objective().name());
        if (rows.length < runs.size() && column >= 0) {
            int[] order = Vectors.order(
                    Vectors.of(runs.size(), i -> goal.sign() * runs.values().get(i, column)));
            rows = IntStream.concat(
                            Arrays.stream(rows),
                            Arrays.stream(order)
                                    .filter(i -> !Double.isNaN(runs.values().get(i, column)))
                                    .limit(MAX_RUNS_TRIED / 4))
                    .distinct()
                    .toArray();
        }
        return Matrix.ofRows(
                Arrays.stream(rows)
                        .mapToObj(i -> space.snap(runs.designs().row(i)))
                        .toList(),
                space.size());
    }

    /** Each statistic at some designs with these chances of running. A failed run may fall on a probability's worse side. */
    public List<Figures> figures(Matrix designs, double[] chance, Fanout where) {
        List<Figures> figures = worst(designs, tradeoff.statistics(), tradeoff.worseSides(), where);
        int[] sides = tradeoff.worseSides();
        return IntStream.range(0, sides.length)
                .mapToObj(s -> {
                    Figures own = figures.get(s);
                    return own.probability() && failures.countsAgainst()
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

    @Override
    public List<Evaluation> at(Matrix designs, double standardErrors) {
        double[] chance = failures.atDesigns(designs, fanout);
        return evaluations(
                designs,
                figures(designs, chance, forDesigns(designs)),
                coverage.distance(designs),
                chance,
                standardErrors);
    }

    private Fanout forDesigns(Matrix designs) {
        return fanout.forWork(surrogate.seconds(designs.rows() * Math.max(1, nodes.size())));
    }

    /**
     * From figures that have been predicted. A probability is on the scale of its normal quantile, unless it is the only
     * objective or must equal something.
     *
     * @param distance as in {@link DataCoverage}
     */
    public List<Evaluation> evaluations(
            Matrix designs, List<Figures> figures, double[] distance, double[] chance, double standardErrors) {
        int[] sides = tradeoff.worseSides();
        List<Constraint> constraints = tradeoff.first().constraints();
        List<IntFunction<Estimate>> posed = IntStream.range(0, sides.length)
                .<IntFunction<Estimate>>mapToObj(s -> {
                    Figures own = figures.get(s);
                    boolean constraint = s > 0 && s <= constraints.size();
                    double origin = constraint ? constraints.get(s - 1).bound() : 0;
                    if (own.probability()
                            && (constraint ? !constraints.get(s - 1).isEquality() : tradeoff.several())) {
                        double index = constraint ? Normal.probit(origin) : 0;
                        return i -> {
                            double z = Normal.probit(own.value()[i]);
                            return SampledGoal.signed(
                                    new Estimate(
                                            z,
                                            z - standardErrors * own.error()[i],
                                            z + standardErrors * own.error()[i]),
                                    sides[s],
                                    index);
                        };
                    }
                    // A cost is not cut off at its range, so that it still orders designs at an end.
                    return i -> SampledGoal.signed(
                            new Estimate(
                                    own.value()[i],
                                    constraint ? own.bound(i, -standardErrors) : own.uncut(i, -standardErrors),
                                    constraint ? own.bound(i, standardErrors) : own.uncut(i, standardErrors)),
                            sides[s],
                            origin);
                })
                .toList();
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> new Evaluation(
                        designs.row(i),
                        posed.stream().map(figure -> figure.apply(i)).toList(),
                        standardErrors,
                        confined ? Math.max(0, distance[i] - 1) : 0,
                        chance[i]))
                .toList();
    }

    @Override
    public List<Measurement> measure(Matrix designs, Ranking ranking) {
        double[] chance = failures.atDesigns(designs, fanout);
        List<Figures> figures = figures(designs, chance, forDesigns(designs));
        List<Evaluation> evaluations =
                evaluations(designs, figures, new double[designs.rows()], chance, ranking.standardErrors());
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> measurement(
                        evaluations.get(i),
                        figures.stream().map(own -> own.estimate(i)).toList(),
                        ranking))
                .toList();
    }

    @Override
    public double[] mostInformative(int statistic, double[] design, long seed) {
        return worstAt(design).stream()
                .skip(statistic)
                .filter(one -> one.length > 0)
                .findFirst()
                .orElse(design);
    }

    /** A design with these intervals. A constraint is met if the ranking finds it so, on the scale of its own errors. */
    public Measurement measurement(Evaluation evaluation, List<Estimate> figures, Ranking ranking) {
        return Measurement.of(
                tradeoff,
                ConstraintChecks.ifMet(
                                evaluation.design(),
                                tradeoff.first(),
                                figures,
                                ranking::tolerance,
                                c -> ranking.violation(evaluation, 1 + c) == 0)
                        .governedBy(worstAt(evaluation.design())),
                figures);
    }
}
