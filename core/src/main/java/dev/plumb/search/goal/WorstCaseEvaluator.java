package dev.plumb.search.goal;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Tradeoff;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes each statistic at its own worst load case and interval values, from any source of figures.
 *
 * <p>Each case has its own draws, and the scenarios in it that have so far been some design's worst. Quick figures that rest on draws are the
 * worst of just those, and a search adds to them as it goes: J. W. Blankenship and J. E. Falk, "Infinitely constrained optimization problems",
 * Journal of Optimization Theory and Applications 19 (1976), 261-281. Other quick figures, and every measurement, search the intervals afresh.
 *
 * @param source with no draws yet
 */
public record WorstCaseEvaluator(GoalEvaluator source, Scenarios scenarios, List<Case> cases, double[] tightening)
        implements GoalEvaluator {
    /** The most cases that are measured carefully for one statistic; heuristic. */
    private static final int MAX_MEASURED = 4;

    /** A scenario is new if it is this far from the others in the unit cube, with draws and without; heuristic. */
    private static final double APART = 0.01;

    private static final double EXACTLY_APART = 1e-5;

    /** The most scenarios that a case keeps for each statistic; heuristic. */
    private static final int MAX_KEPT = 12;

    /** A figure is the same in every scenario if in this many of each case it moves by under this share of its spread; heuristic. */
    private static final int PROBED = 4;

    private static final double SAME = 1e-6;

    /** One case's evaluator, and the scenarios that it knows. */
    record Case(GoalEvaluator evaluator, List<double[]> known) {}

    /** The source itself if a space has no case or interval. */
    public static GoalEvaluator around(GoalEvaluator source, DesignSpace space) {
        Scenarios scenarios = new Scenarios(space);
        return scenarios.any()
                ? new WorstCaseEvaluator(
                        source,
                        scenarios,
                        scenarios.cases().stream()
                                .map(one -> new Case(source, List.of(one)))
                                .toList(),
                        new double[0])
                : source;
    }

    @Override
    public Tradeoff tradeoff() {
        return source.tradeoff();
    }

    @Override
    public FailureModel failures() {
        return source.failures();
    }

    @Override
    public boolean draws() {
        return source.draws();
    }

    @Override
    public double standardErrors(Ranking ranking) {
        return source.standardErrors(ranking);
    }

    private int size() {
        return tradeoff().statistics().size();
    }

    private WorstCaseEvaluator with(UnaryOperator<Case> change) {
        return new WorstCaseEvaluator(
                source, scenarios, cases.stream().map(change).toList(), tightening);
    }

    @Override
    public GoalEvaluator thinned() {
        return with(one -> new Case(one.evaluator().thinned(), one.known()));
    }

    @Override
    public GoalEvaluator tightened(double[] other) {
        return new WorstCaseEvaluator(
                source, scenarios, with(one -> new Case(one.evaluator().tightened(other), one.known())).cases, other);
    }

    @Override
    public GoalEvaluator withPending(Matrix inputs) {
        return new WorstCaseEvaluator(
                source.withPending(inputs),
                scenarios,
                with(one -> new Case(one.evaluator().withPending(inputs), one.known())).cases,
                tightening);
    }

    private ScenarioSearch search(GoalEvaluator evaluator, double errors) {
        return new ScenarioSearch(evaluator, scenarios, errors, 1);
    }

    private ScenarioSearch.Effort effort(boolean careful) {
        return draws()
                ? (careful ? ScenarioSearch.Effort.DRAWN_CAREFULLY : ScenarioSearch.Effort.DRAWN)
                : ScenarioSearch.Effort.EXACT_CAREFULLY;
    }

    private GoalEvaluator focused(List<double[]> points, boolean fine) {
        GoalEvaluator own = source.focusedOn(points, fine);
        return tightening.length > 0 ? own.tightened(tightening) : own;
    }

    /** The draws suit the middle of the intervals while the worst scenarios are sought, and then those. */
    @Override
    public WorstCaseEvaluator focusedOn(List<double[]> designs, boolean fine) {
        return with(one -> {
            List<double[]> points = designs.stream()
                    .map(design -> scenarios.at(design, one.known().get(0)))
                    .toList();
            if (scenarios.intervals().length == 0) {
                return new Case(focused(points, fine), one.known());
            }
            List<double[]> worst = search(focused(points, false), Normal.Z95)
                    .run(
                            Matrix.ofRows(designs, scenarios.space().size()),
                            one.known().get(0),
                            effort(fine))
                    .stream()
                    .flatMap(this::governing)
                    .toList();
            return new Case(
                    focused(worst.isEmpty() ? points : distinct(worst.stream()), fine),
                    worst.isEmpty()
                            ? one.known()
                            : joined(worst, one.evaluator().equals(source) ? List.of() : one.known()));
        });
    }

    /** The points of the evaluations, one for each statistic, of those that a scenario can affect. */
    private Stream<double[]> governing(List<Evaluation> worst) {
        return IntStream.range(0, size())
                .filter(this::isAffected)
                .mapToObj(s -> worst.get(s).design());
    }

    private boolean isAffected(int statistic) {
        return scenarios.affect(tradeoff().statistics().get(statistic));
    }

    private static List<double[]> distinct(Stream<double[]> points) {
        Set<List<Double>> seen = new HashSet<>();
        return points.filter(point -> seen.add(Vectors.key(point))).toList();
    }

    /** Some scenarios, and then those of some others that lie apart from them. If they are too many, the last give way. */
    private List<double[]> joined(List<double[]> first, List<double[]> others) {
        List<double[]> all = new ArrayList<>();

        for (double[] other : Stream.concat(first.stream(), others.stream()).toList()) {
            if (isApart(other, all)) {
                all.add(other);
            }
        }
        return all.subList(0, Math.min(all.size(), MAX_KEPT * size()));
    }

    private boolean isApart(double[] scenario, List<double[]> others) {
        return others.stream()
                .allMatch(other -> scenarios.distance(scenario, other) > (draws() ? APART : EXACTLY_APART));
    }

    @Override
    public boolean approximates() {
        return draws() || scenarios.intervals().length > 0;
    }

    @Override
    public Optional<GoalEvaluator> including(double[] design, double margin) {
        if (scenarios.intervals().length == 0) {
            return Optional.empty();
        }
        Evaluation seen =
                worst(
                        design,
                        cases.stream()
                                .flatMap(one -> one
                                        .evaluator()
                                        .at(scenarios.at(Matrix.ofRow(design), one.known()), Math.abs(margin))
                                        .stream())
                                .toList());
        WorstCaseEvaluator wider = with(one -> {
            ScenarioSearch search = search(one.evaluator(), margin);
            List<Evaluation> worst = search.run(
                            Matrix.ofRow(design), one.known().get(0), effort(false))
                    .get(0);
            List<double[]> worse = IntStream.range(0, size())
                    .filter(s -> isAffected(s) && search.badness(worst.get(s), s) > search.badness(seen, s))
                    .mapToObj(s -> worst.get(s).design())
                    .filter(point -> isApart(point, one.known()))
                    .toList();
            return worse.isEmpty() ? one : new Case(one.evaluator(), joined(worse, one.known()));
        });
        return Optional.<GoalEvaluator>of(wider).filter(other -> !wider.cases.equals(cases));
    }

    @Override
    public List<Evaluation> at(Matrix designs, double standardErrors) {
        return at(designs, standardErrors, false);
    }

    @Override
    public List<Evaluation> nearby(Matrix designs, double margin) {
        return at(designs, margin, true);
    }

    /** For slopes, each scenario stays where it is for the first design. */
    private List<Evaluation> at(Matrix designs, double margin, boolean nearby) {
        BiFunction<Case, double[], List<Evaluation>> in = (one, scenario) -> nearby
                ? one.evaluator().nearby(scenarios.at(designs, List.of(scenario)), margin)
                : one.evaluator().at(scenarios.at(designs, List.of(scenario)), margin);
        List<List<Evaluation>> columns = new ArrayList<>();
        for (Case one : cases) {
            one.known().forEach(scenario -> columns.add(in.apply(one, scenario)));
            if (!draws() && scenarios.intervals().length > 0) {
                List<List<Evaluation>> found = search(one.evaluator(), margin)
                        .run(
                                nearby ? designs.rowRange(0, 1) : designs,
                                one.known().get(0),
                                ScenarioSearch.Effort.EXACT);
                List<List<Evaluation>> each = IntStream.range(0, size())
                        .filter(this::isAffected)
                        .mapToObj(s -> nearby
                                ? in.apply(one, found.get(0).get(s).design())
                                : found.stream().map(row -> row.get(s)).toList())
                        .toList();
                columns.addAll(each);
            }
        }
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> worst(
                        designs.row(i),
                        columns.stream().map(column -> column.get(i)).toList()))
                .toList();
    }

    private Evaluation worst(double[] design, List<Evaluation> parts) {
        List<Constraint> constraints = tradeoff().first().constraints();
        return new Evaluation(
                design,
                IntStream.range(0, size())
                        .mapToObj(s -> s > 0
                                        && s <= constraints.size()
                                        && constraints.get(s - 1).isEquality()
                                ? search(source, 0).worst(parts, s).figures().get(s)
                                : Estimate.extreme(
                                        parts.stream()
                                                .map(part -> part.figures().get(s))
                                                .toList(),
                                        1))
                        .toList(),
                parts.get(0).standardErrors(),
                parts.stream().mapToDouble(Evaluation::remoteness).max().orElseThrow(),
                parts.stream().mapToDouble(Evaluation::chanceOfRunning).min().orElseThrow(),
                parts);
    }

    /** The run goes to the scenario that may be worst. If the statistic is known exactly, it serves the one that is most in doubt. */
    @Override
    public double[] mostInformative(int statistic, double[] design, long seed) {
        Evaluation there = at(design, Normal.Z95);
        int served = there.error(statistic) > 0 && isAffected(statistic)
                ? statistic
                : Vectors.argMin(Vectors.of(
                        size(),
                        s -> isAffected(s)
                                ? Math.abs(there.moved(s, 0)) / (there.error(s) + Double.MIN_NORMAL)
                                : Double.NaN));
        List<Evaluation> worst = cases.stream()
                .map(one -> search(one.evaluator(), Normal.Z95)
                        .run(Matrix.ofRow(design), one.known().get(0), effort(false))
                        .get(0)
                        .get(served))
                .toList();
        Evaluation chosen = search(source, Normal.Z95).worst(worst, served);
        return cases.get(worst.indexOf(chosen)).evaluator().mostInformative(served, chosen.design(), seed);
    }

    /**
     * For each statistic, a design in the scenarios that may be its worst (1) or its best (-1), the likeliest first.
     *
     * @param errors the standard errors of the bound by which they are compared, besides the estimate
     */
    public List<List<double[]>> extremes(double[] design, double errors, int side) {
        List<Case> own =
                new WorstCaseEvaluator(source, scenarios, cases, new double[0]).focusedOn(List.of(design), false).cases;
        Function<Double, List<List<Evaluation>>> by = margin -> own.stream()
                .map(one -> new ScenarioSearch(one.evaluator(), scenarios, margin, side)
                        .run(Matrix.ofRow(design), one.known().get(0), effort(true))
                        .get(0))
                .toList();
        List<List<Evaluation>> bounds = by.apply(side * errors);
        List<List<Evaluation>> estimates = errors > 0 ? by.apply(0.0) : bounds;
        IntFunction<Stream<double[]>> ranked = s -> Stream.concat(
                leaders(estimates, s, 0, side).limit(1),
                leaders(bounds, s, side * errors, side).limit(MAX_MEASURED));
        return IntStream.range(0, size())
                .mapToObj(s -> isAffected(s) ? distinct(ranked.apply(s)) : List.<double[]>of())
                .toList();
    }

    private Stream<double[]> leaders(List<List<Evaluation>> byCase, int statistic, double errors, int side) {
        ScenarioSearch search = new ScenarioSearch(source, scenarios, errors, side);
        return byCase.stream()
                .map(row -> row.get(statistic))
                .sorted(Comparator.comparingDouble(one -> -search.badness(one, statistic)))
                .map(Evaluation::design);
    }

    @Override
    public List<Measurement> measure(Matrix designs, Ranking ranking) {
        return IntStream.range(0, designs.rows())
                .mapToObj(designs::row)
                .map(design -> {
                    List<double[]> points =
                            distinct(extremes(design, Math.max(Normal.Z95, ranking.margin()), 1).stream()
                                    .flatMap(List::stream));
                    Measurement worst = Measurement.worstOf(
                            tradeoff(),
                            scenarios,
                            design,
                            source.measure(
                                    Matrix.ofRows(points.isEmpty() ? List.of(design) : points, design.length),
                                    ranking));
                    return new Measurement(
                            worst.optimum().governedBy(telling(worst.optimum(), ranking)), worst.objectives());
                })
                .toList();
    }

    /** Where each figure is worst, but for those that are the same in every scenario. */
    private List<double[]> telling(Optimum optimum, Ranking ranking) {
        List<double[]> points = Stream.concat(
                        scenarios.nodes(PROBED).stream(),
                        optimum.worstAt().stream().filter(point -> point.length > 0))
                .toList();
        List<Evaluation> probed = source.focusedOn(List.of(optimum.design()), false)
                .thinned()
                .at(scenarios.at(Matrix.ofRow(optimum.design()), points), 0);
        return IntStream.range(0, size())
                .mapToObj(s -> {
                    double[] values =
                            probed.stream().mapToDouble(one -> one.moved(s, 0)).toArray();
                    return Vectors.max(values) - Vectors.min(values) <= SAME * ranking.scales()[s]
                                    && !tradeoff().statistics().get(s).isProbability()
                            ? new double[0]
                            : optimum.worstAt().get(s);
                })
                .toList();
    }

    @Override
    public Measurement withScatteredFailures(Measurement measured, Ranking ranking, Journal journal) {
        Measurement counted = source.withScatteredFailures(measured, ranking, journal);
        return new Measurement(counted.optimum().governedBy(measured.optimum().worstAt()), counted.objectives());
    }
}
