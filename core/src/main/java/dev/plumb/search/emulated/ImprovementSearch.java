package dev.plumb.search.emulated;

import dev.plumb.acquisition.ExpectedImprovement;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Variable;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Finds the design with the most expected improvement on the best run, times its chance of being feasible. That is
 * taken in logs, so that it orders designs where it is next to nothing: S. Ament and others, "Unexpected improvements
 * to expected improvement for Bayesian optimization", NeurIPS 2023.
 *
 * <p>Candidates are the best runs with some of their variables moved, as in R. G. Regis and C. A. Shoemaker, "Combining
 * radial basis function surrogates and dynamic coordinate search in high-dimensional expensive black-box optimization",
 * Engineering Optimization 45 (2013), 529-555. With many variables the emulator knows little of the corners, and a
 * descent on its doubt would end there.
 */
final class ImprovementSearch {

    /** The standard errors at which candidates' bounds are taken. */
    private static final double ERRORS = 1;

    /** The best runs that are moved, and the best candidates that are moved again in each round; heuristic. */
    private static final int PARENTS = 4;

    private static final int ROUNDS = 4;

    /** Candidates in each round. The first has four times as many; heuristic. */
    private static final int PER_ROUND = 96;

    /** The widest and the narrowest move, as a share of a variable's range; heuristic. */
    private static final double WIDEST = 0.4;

    private static final double NARROWEST = 0.004;

    /** Beyond this many standard errors a chance is taken in logs directly. */
    private static final double FAR = 30;

    private final GoalEvaluator evaluator;
    private final DesignSpace space;
    private final Ranking ranking;
    private final List<Evaluation> known;
    private final double best;
    private final double gap;
    private final double inset;
    private final UniformRandomProvider random;

    /** A design, and the log of its expected improvement. */
    private record Scored(double[] design, double score) {}

    /**
     * Finds the cost to beat.
     *
     * @param known the designs of the runs that are finished or pending
     * @param ambition as in {@link AcquisitionPolicy}
     * @param inset the same
     */
    ImprovementSearch(
            GoalEvaluator evaluator,
            DesignSpace space,
            Ranking ranking,
            Matrix known,
            double ambition,
            double inset,
            long seed) {
        this.inset = inset;
        this.evaluator = evaluator;
        this.space = space;
        this.ranking = ranking;
        Ranking plain = ranking.optimistic(0);
        this.known = evaluator.at(known, ERRORS).stream()
                .sorted(Comparator.comparing(plain::rank))
                .toList();
        double least = this.known.stream()
                .filter(one -> ranking.shortfall(one) == 0)
                .mapToDouble(one -> one.moved(0, 0))
                .min()
                .orElse(Double.NaN);
        double[] costs = this.known.stream().mapToDouble(one -> one.moved(0, 0)).toArray();
        this.gap = Math.max(0, Vectors.quantile(costs, 0.75) - least);
        this.best = least - ambition * gap;
        this.random = RandomStreams.of(seed, "improvement", 0);
    }

    /** Anywhere, with some designs spread over the space among the candidates. */
    double[] anywhere(Matrix spread) {
        return climb(
                        Stream.concat(
                                inside(spread).stream(),
                                moved(
                                        known.stream()
                                                .limit(PARENTS)
                                                .map(Evaluation::design)
                                                .toList(),
                                        4 * PER_ROUND,
                                        WIDEST)),
                        WIDEST,
                        design -> true)
                .design();
    }

    /** The design that is furthest from the runs and the bounds, among the more promising half of some. */
    double[] unexplored(Matrix spread) {
        List<Evaluation> candidates = evaluator.at(Matrix.ofRows(inside(spread), space.size()), ERRORS);
        double median = Vectors.quantile(
                candidates.stream()
                        .mapToDouble(one -> Math.max(-Double.MAX_VALUE, score(one)))
                        .toArray(),
                0.5);
        List<double[]> runs =
                known.stream().map(one -> space.toUnit(one.design())).toList();
        return candidates.stream()
                .filter(one -> !(score(one) < median))
                .map(one -> new Scored(one.design(), clearance(space.toUnit(one.design()), runs)))
                .max(Comparator.comparingDouble(Scored::score))
                .map(Scored::design)
                .orElseGet(() -> anywhere(spread));
    }

    /** The distance to the nearest run. A bound counts as a run at the point's mirror image, as if at a corner. */
    private double clearance(double[] unit, List<double[]> runs) {
        return DoubleStream.concat(
                        runs.stream().mapToDouble(run -> Vectors.distance(run, unit)),
                        Arrays.stream(space.free())
                                .filter(k -> !space.get(k).discrete())
                                .mapToDouble(k -> 2 * Math.sqrt(space.free().length) * Math.min(unit[k], 1 - unit[k])))
                .min()
                .orElseThrow();
    }

    private List<double[]> inside(Matrix designs) {
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> space.toUnit(designs.row(i)))
                .map(unit -> space.snap(space.fromUnit(Vectors.of(
                        unit.length, k -> inset(k) + (1 - 2 * inset(k)) * unit[k]))))
                .toList();
    }

    private double inset(int variable) {
        return space.get(variable).discrete() ? 0 : inset;
    }

    /** Near the best run. */
    double[] nearby(double reach) {
        return bestNearby(reach).design();
    }

    /** What a run there is expected to gain, as a share of the gap from the best run to the runs' upper quartile. */
    double promiseNearby(double reach) {
        return Math.exp(bestNearby(reach).score()) / gap;
    }

    private Scored bestNearby(double reach) {
        double[] centre = space.toUnit(known.get(0).design());
        return climb(
                moved(List.of(known.get(0).design()), 4 * PER_ROUND, reach),
                reach,
                design -> Vectors.distance(space.toUnit(design), centre) <= reach);
    }

    private Scored climb(Stream<double[]> first, double widest, Predicate<double[]> allowed) {
        List<Scored> leaders =
                leaders(List.of(new Scored(known.get(0).design(), Double.NEGATIVE_INFINITY)), first.filter(allowed));
        for (int round = 1; round <= ROUNDS; round++) {
            leaders = leaders(
                    leaders,
                    moved(leaders.stream().map(Scored::design).toList(), PER_ROUND, widest / (1 + round))
                            .filter(allowed));
        }
        return leaders.get(0);
    }

    private List<Scored> leaders(List<Scored> earlier, Stream<double[]> candidates) {
        List<double[]> designs = candidates.toList();
        return designs.isEmpty()
                ? earlier
                : Stream.concat(
                                earlier.stream(),
                                evaluator.at(Matrix.ofRows(designs, space.size()), ERRORS).stream()
                                        .map(one -> new Scored(one.design(), score(one))))
                        .sorted(Comparator.comparingDouble(one -> -one.score()))
                        .limit(PARENTS)
                        .toList();
    }

    /** The earlier parents are moved more often. Each move takes its own size and its own number of variables. */
    private Stream<double[]> moved(List<double[]> parents, int count, double widest) {
        int[] free = space.free();
        return Stream.generate(() -> {
                    double[] unit =
                            space.toUnit(parents.get((int) (parents.size() * Math.pow(random.nextDouble(), 2))));
                    double size = widest * Math.pow(NARROWEST / WIDEST, Math.pow(random.nextDouble(), 2));
                    Gaussians normals = new Gaussians(random);
                    for (int f : RandomStreams.subset(
                            free.length, (int) Math.pow(free.length + 1.0, random.nextDouble()), random)) {
                        Variable variable = space.get(free[f]);
                        unit[free[f]] = variable.categorical()
                                ? random.nextDouble()
                                : Vectors.clamp(
                                        unit[free[f]]
                                                + Math.max(size, variable.discrete() ? 1 / variable.choices() : 0)
                                                        * normals.next(),
                                        inset(free[f]),
                                        1 - inset(free[f]));
                    }
                    return space.snap(space.fromUnit(unit));
                })
                .limit(count);
    }

    /** Until a run is feasible, only the chance of that counts. */
    private double score(Evaluation evaluation) {
        double score = 0;
        if (!Double.isNaN(best)) {
            Evaluation.Place place = evaluation.place(0, best);
            score = place.error() > 0
                    ? Math.log(place.error()) + ExpectedImprovement.logOfStandard(place.errors())
                    : Math.log(Math.max(0, best - evaluation.moved(0, 0)));
        }
        for (int s = 1; s < evaluation.figures().size(); s++) {
            double errors = evaluation.place(s, 0).errors();
            score += errors > -FAR ? Math.log(Normal.cdf(errors)) : -errors * errors / 2;
        }
        return Double.isNaN(score) || ranking.optimistic(1).remoteness(evaluation) > 0
                ? Double.NEGATIVE_INFINITY
                : score + Math.log(evaluation.chanceOfRunning());
    }
}
