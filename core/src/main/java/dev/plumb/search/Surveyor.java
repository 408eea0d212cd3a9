package dev.plumb.search;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tolerance;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalDescent;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.SurrogateEvaluator;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Predicts a goal's objective and constraints at any designs from a surrogate, and ranks the designs. The result is a
 * {@link Survey}. A constraint counts as met only with a margin for the prediction's own error, and the objective
 * pays for its error too, so that a design does not win by being little known. Designs that are too likely to fail
 * rank below all others.
 */
public final class Surveyor {
    /** Up to this many times the usual error is free, or a trifle would pull a design to the nearest run; heuristic. */
    private static final double STILL_USUAL = 1.2;

    /** The usual error is the median over this share of the runs, those predicted best; heuristic. */
    private static final double BEST_SHARE = 0.1;

    private final SurrogateEvaluator evaluator;
    private final Ranking ranking;

    /** With an objective that pays only for its error beyond a {@link #usualError}. */
    Surveyor(
            SurrogateEvaluator evaluator,
            DesignSpace space,
            FailureModel.Limits limits,
            double confidence,
            double usualError) {
        this.evaluator = evaluator;
        this.ranking = Ranking.of(
                evaluator.tradeoff(),
                space,
                s -> observed(
                        evaluator.surrogate().runs(),
                        evaluator.tradeoff().statistics().get(s)),
                limits,
                confidence,
                STILL_USUAL * usualError);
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
                Vectors.of(
                        (int) Math.ceil(BEST_SHARE * order.length),
                        k -> Math.abs(objective.uncut(order[k], goal.sign())
                                - objective.value()[order[k]])),
                0.5);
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
        return evaluator.surrogate();
    }

    public Goal goal() {
        return evaluator.tradeoff().first();
    }

    /** One of the statistics of any goal that it serves, in its worst scenario. */
    @Internal
    public Figures figures(Matrix designs, Statistic statistic, int side) {
        return evaluator
                .worst(designs, List.of(statistic), new int[] {side}, Fanout.LOCAL)
                .get(0);
    }

    /** The design itself, or that design in the scenario that governs the figure nearest to its limit. */
    @Internal
    public double[] placed(double[] design) {
        List<double[]> worstAt = evaluator.worstAt(design);
        if (worstAt.isEmpty()) {
            return design;
        }
        Evaluation there = evaluator.at(design, 1);
        return IntStream.range(0, worstAt.size())
                .boxed()
                .filter(s -> worstAt.get(s).length > 0)
                .min(Comparator.comparingDouble(
                        s -> s == 0 ? Normal.Z95 : Math.abs(there.moved(s, 0)) / there.error(s)))
                .map(worstAt::get)
                .orElse(design);
    }

    /** Whether any run failed, so that a survey's chances of running are worth showing. */
    @Internal
    public boolean sawFailures() {
        return evaluator.failures().any();
    }

    /** The designs of the runs that failed. */
    Matrix failed() {
        return evaluator.failures().failed();
    }

    @Internal
    public Ranking ranking() {
        return ranking;
    }

    /** As {@link #survey}, but on the calling thread unless the work is large enough to repay a cluster job. */
    public Survey surveyFew(Matrix designs, Fanout fanout) {
        return survey(designs, fanout.forWork(surrogate().seconds(designs.rows())));
    }

    public Survey survey(Matrix designs, Fanout fanout) {
        double[] distance = evaluator.coverage().distance(designs);
        double[] chance = evaluator.failures().atDesigns(designs, fanout);
        List<Figures> figures = evaluator.figures(designs, chance, fanout);
        return new Survey(
                designs,
                figures,
                distance,
                evaluations(new Survey(designs, figures, distance, List.of(), chance)).stream()
                        .map(ranking::rank)
                        .toList(),
                chance);
    }

    /** Each design of a survey as the ranking sees it. */
    @Internal
    public List<Evaluation> evaluations(Survey survey) {
        return evaluator.evaluations(
                survey.designs(),
                survey.figures(),
                survey.distance(),
                survey.chanceOfRunning(),
                ranking.margin() > 0 ? ranking.margin() : 1);
    }

    /**
     * How far each design is inside the nearest of its limits, in that limit's own spread, so that an edge can be
     * drawn between designs.
     */
    @Internal
    public double[] room(Survey survey) {
        double[] room = Vectors.of(survey.designs().rows(), i -> 1 - survey.distance()[i]);
        List<Evaluation> evaluations = evaluations(survey);
        for (int s = 1; s < survey.figures().size(); s++) {
            int statistic = s;
            double[] excess = evaluations.stream()
                    .mapToDouble(one -> ranking.excess(one, statistic))
                    .toArray();
            double spread = Math.max(Double.MIN_NORMAL, Tolerance.spread(excess));
            Arrays.setAll(room, i -> Math.min(room[i], -excess[i] / spread));
        }
        return room;
    }

    /** The first design of a survey, as {@link GoalDescent#ontoEqualities} moves it. */
    double[] ontoEqualities(Survey survey, DesignSpace space) {
        return new GoalDescent(evaluator, ranking, space)
                .ontoEqualities(evaluations(survey).get(0))
                .design();
    }

    /** The first design of a survey, with these intervals and its verdicts. */
    Optimum optimum(Survey survey, List<Estimate> intervals) {
        return evaluator
                .measurement(evaluations(survey).get(0), intervals, ranking)
                .optimum();
    }

    /** The best objective that optimism promises at any design of some surveys that could be feasible; else NaN. */
    double promised(List<Survey> surveys) {
        Ranking hopeful = ranking.optimistic(BestPossible.STANDARD_ERRORS);
        return goal().sign()
                * surveys.stream()
                        .flatMapToDouble(survey -> {
                            List<Evaluation> evaluations = evaluations(survey);
                            return IntStream.range(0, evaluations.size())
                                    .filter(i -> hopeful.shortfall(evaluations.get(i)) == 0)
                                    .mapToDouble(i -> goal().sign()
                                            * survey.figures()
                                                    .get(0)
                                                    .bound(i, -goal().sign() * BestPossible.STANDARD_ERRORS));
                        })
                        .min()
                        .orElse(Double.NaN);
    }

    /** The probability that each design truly meets all the constraints. */
    double[] chanceFeasible(Survey survey) {
        return evaluations(survey).stream().mapToDouble(ranking::chanceFeasible).toArray();
    }
}
