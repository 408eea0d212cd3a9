package dev.plumb.pareto;

import dev.plumb.acquisition.HypervolumeImprovement;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Chooses designs by how much they are expected to add to the hypervolume of the front that is already sure. What a
 * design would add even on a cautious view is left out, since that needs no run.
 */
final class FrontAcquisition {
    /** The reference lies this share of the front's range beyond its worst costs; heuristic. */
    private static final double BEYOND = 0.2;
    /** The most points of the sure front; heuristic. */
    private static final int BASELINE = 40;
    /** Candidates that are evaluated again for each later choice of a batch; heuristic. */
    private static final int RIVALS = 24;
    /** Choices keep this far apart in the unit cube while others have any promise; heuristic. */
    private static final double APART = 0.03;

    /** A design, and what it promises as a share of the volume that the front spans. */
    record Choice(Evaluation evaluation, double promise) {}

    private final Ranking ranking;
    private final DesignSpace space;
    private final List<double[]> sure;
    private final double[] reference;
    private final double[] ranges;
    private final List<double[]> chosen = new ArrayList<>();
    private GoalEvaluator evaluator;
    private List<Evaluation> candidates;

    FrontAcquisition(GoalEvaluator evaluator, Ranking ranking, DesignSpace space, List<Evaluation> evaluations) {
        this.ranking = ranking;
        this.evaluator = evaluator;
        this.space = space;
        this.sure = new ArrayList<>(Dominance.front(ranking, evaluations, BASELINE).stream()
                .map(ranking::costs)
                .toList());
        this.candidates = evaluations;
        int size = ranking.tradeoff().goals().size();
        List<double[]> spanned = Stream.concat(
                        sure.stream(),
                        Dominance.front(ranking.optimistic(1), evaluations, BASELINE).stream()
                                .map(evaluation -> ranking.costs(evaluation, 0)))
                .toList();
        IntFunction<double[]> costs =
                k -> spanned.stream().mapToDouble(point -> point[k]).toArray();
        this.ranges = Vectors.of(size, k -> {
            double range = spanned.isEmpty() ? 0 : Vectors.max(costs.apply(k)) - Vectors.min(costs.apply(k));
            return range > 0
                    ? range
                    : Math.max(
                            Double.MIN_NORMAL,
                            Tolerance.spread(evaluations.stream()
                                    .mapToDouble(evaluation -> ranking.costs(evaluation)[k])
                                    .toArray()));
        });
        this.reference =
                Vectors.of(size, k -> spanned.isEmpty() ? 0 : Vectors.max(costs.apply(k)) + BEYOND * ranges[k]);
    }

    private double chanceFeasible(Evaluation evaluation) {
        return ranking.remoteness(evaluation) > 0 ? 0 : ranking.chanceFeasible(evaluation);
    }

    private double promise(HypervolumeImprovement improvement, Evaluation evaluation) {
        if (sure.isEmpty()) {
            return chanceFeasible(evaluation) + Double.MIN_NORMAL / (1 + ranking.shortfall(evaluation));
        }
        double[] errors = Vectors.plus(ranking.costs(evaluation, 0.5), -1, ranking.costs(evaluation, -0.5));
        double gain = chanceFeasible(evaluation) * improvement.score(ranking.costs(evaluation, 0), errors)
                - (ranking.shortfall(evaluation) == 0
                        ? improvement.score(ranking.costs(evaluation), new double[errors.length])
                        : 0);
        return gain > 0 ? gain / Arrays.stream(ranges).reduce(1, (one, other) -> one * other) : 0;
    }

    /** The most that any candidate promises. */
    double bestPromise() {
        HypervolumeImprovement improvement = HypervolumeImprovement.over(sure, reference);
        return candidates.stream()
                .mapToDouble(evaluation -> promise(improvement, evaluation))
                .max()
                .orElseThrow();
    }

    /** The next choice. After the first, the best of the candidates are evaluated again. */
    Choice next() {
        HypervolumeImprovement improvement = HypervolumeImprovement.over(sure, reference);
        if (!chosen.isEmpty()) {
            List<Evaluation> before = candidates;
            double[] earlier = before.stream()
                    .mapToDouble(evaluation -> -promise(improvement, evaluation))
                    .toArray();
            List<Evaluation> ordered =
                    Arrays.stream(Vectors.order(earlier)).mapToObj(before::get).toList();
            List<Evaluation> apart = ordered.stream()
                    .filter(evaluation -> chosen.stream()
                            .allMatch(unit ->
                                    Vectors.norm(Vectors.plus(unit, -1, space.toUnit(evaluation.design()))) > APART))
                    .toList();
            candidates = apart.isEmpty() ? ordered : apart;
        }
        List<Evaluation> rivals = chosen.isEmpty()
                ? candidates
                : evaluator.at(Evaluation.designs(candidates.subList(0, Math.min(RIVALS, candidates.size()))), 1);
        double[] promises = rivals.stream()
                .mapToDouble(evaluation -> -promise(improvement, evaluation))
                .toArray();
        Evaluation best = rivals.get(Vectors.argMin(promises));
        chosen.add(space.toUnit(best.design()));
        if (!sure.isEmpty() && chanceFeasible(best) > 0) {
            sure.add(ranking.costs(best, 0));
        }
        return new Choice(best, -Vectors.min(promises));
    }

    /**
     * The next choice's inputs, which then count as pending. They serve the statistic whose doubt matters most there.
     */
    double[] inputs(Evaluation evaluation, long seed) {
        Tradeoff tradeoff = ranking.tradeoff();
        double[] doubts = new double[evaluation.figures().size()];
        for (int k = 0; k < ranges.length; k++) {
            doubts[tradeoff.place(k)] =
                    (ranking.costs(evaluation, -1)[k] - ranking.costs(evaluation, 1)[k]) / ranges[k];
        }
        for (int c = 0; c < tradeoff.first().constraints().size(); c++) {
            doubts[1 + c] = evaluation.moved(1 + c, 2 * Normal.Z95) > 0
                    ? (evaluation.moved(1 + c, -1) - evaluation.moved(1 + c, 1)) / ranking.scales()[1 + c] / BEYOND
                    : 0;
        }
        double[] inputs = evaluator.mostInformative(
                Vectors.argMin(doubts), evaluation.design(), RandomStreams.derive(seed, "draw", chosen.size()));
        evaluator = evaluator.withPending(Matrix.ofRow(inputs));
        return inputs;
    }
}
