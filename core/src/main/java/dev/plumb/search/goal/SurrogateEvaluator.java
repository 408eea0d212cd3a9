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
import dev.plumb.problem.Tradeoff;
import dev.plumb.surrogate.DataCoverage;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A goal's figures from a {@link Surrogate}'s own predictions, with no draws of its own.
 *
 * @param confined whether designs far from the runs are remote
 */
public record SurrogateEvaluator(
        Surrogate surrogate,
        FailureModel failures,
        Tradeoff tradeoff,
        DataCoverage coverage,
        boolean confined,
        Fanout fanout)
        implements GoalEvaluator {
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
                fanout);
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
        List<Figures> figures = surrogate.figures(designs, tradeoff.statistics(), where);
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
        return fanout.forWork(surrogate.seconds(designs.rows()));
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

    /** A design with these intervals. A constraint is met if the ranking finds it so, on the scale of its own errors. */
    public Measurement measurement(Evaluation evaluation, List<Estimate> figures, Ranking ranking) {
        return Measurement.of(
                tradeoff,
                ConstraintChecks.ifMet(
                        evaluation.design(),
                        tradeoff.first(),
                        figures,
                        ranking::tolerance,
                        c -> ranking.violation(evaluation, 1 + c) == 0),
                figures);
    }
}
