package dev.plumb.search.goal;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.LearntLaw;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Allows for the few rows from which a {@link LearntLaw} is known. A search is made with that law's tails moved outwards, whatever the method.
 * Its answer is then measured under the other laws that the rows would allow, and each interval spans them all.
 */
public record RowError(RandomInputs random) {
    /** A level is supported if this many rows would lie beyond it; heuristic. */
    private static final double HITS = 5;

    public boolean exists() {
        return !random.learnt().isEmpty();
    }

    /** The inputs under which a design that meets a constraint meets it with this confidence. */
    public RandomInputs cautious(double confidence) {
        return exists()
                ? random.widened(Normal.Z95
                        * ConstraintChecks.margin(confidence)
                        / ConstraintChecks.margin(SearchSettings.DEFAULT_CONFIDENCE))
                : random;
    }

    /**
     * Some figures with the rows' error in their intervals.
     *
     * @param wide the figures with the tails moved outwards
     * @param measure gives them under any inputs, each time on the same draws
     */
    public List<Estimate> figures(List<Estimate> wide, Function<RandomInputs, List<Estimate>> measure) {
        List<Estimate> usual = measure.apply(random.widened(0));
        List<Estimate> narrow = measure.apply(random.widened(-Normal.Z95));
        List<List<Estimate>> shifted = random.shifted().stream().map(measure).toList();
        return IntStream.range(0, usual.size())
                .mapToObj(s -> {
                    Estimate own = usual.get(s);
                    double reach = Normal.Z95
                            * Vectors.norm(shifted.stream()
                                    .mapToDouble(all -> all.get(s).estimate() - own.estimate())
                                    .toArray());
                    List<Estimate> all = List.of(
                            wide.get(s),
                            narrow.get(s),
                            new Estimate(
                                    own.estimate(),
                                    own.estimate() - Math.hypot(reach, own.estimate() - own.lower()),
                                    own.estimate() + Math.hypot(reach, own.upper() - own.estimate())));
                    return Double.isFinite(own.estimate() + reach)
                            ? new Estimate(
                                    own.estimate(),
                                    Estimate.extreme(all, -1).lower(),
                                    Estimate.extreme(all, 1).upper())
                            : wide.get(s);
                })
                .toList();
    }

    /** The same for a failure probability, from a way to measure it. */
    public Estimate probability(Function<RandomInputs, Estimate> measure) {
        return chance(
                figures(List.of(measure.apply(random.widened(Normal.Z95))), inputs -> List.of(measure.apply(inputs)))
                        .get(0));
    }

    private static Estimate chance(Estimate value) {
        return new Estimate(value.estimate(), Math.max(0, value.lower()), Math.min(1, value.upper()));
    }

    /**
     * An optimum that was found under {@link #cautious} inputs, with its own figures and the verdicts that those leave.
     *
     * @param source gives an evaluator under any inputs
     */
    public Optimum widened(
            Optimum found,
            Goal goal,
            DesignSpace space,
            double confidence,
            Function<RandomInputs, GoalEvaluator> source,
            Journal journal) {
        if (!exists()) {
            return found;
        }
        warnOfLevels(goal, journal);
        Ranking ranking =
                Ranking.of(Tradeoff.of(goal), space, s -> new double[0], FailureModel.NONE.limits(1), confidence, 0);
        List<Estimate> figures = figures(
                new Measurement(found, List.of(found.objective())).figures(),
                inputs -> WorstCaseEvaluator.around(source.apply(inputs), space)
                        .measure(Matrix.ofRow(found.design()), ranking)
                        .get(0)
                        .figures());
        return ConstraintChecks.restated(
                found,
                IntStream.range(0, figures.size())
                        .mapToObj(
                                s -> goal.statistics().get(s).isProbability() ? chance(figures.get(s)) : figures.get(s))
                        .toList(),
                confidence);
    }

    /** Warns of each level in a goal that the rows are too few to show, or that their smooth form blurs. */
    public void warnOfLevels(Goal goal, Journal journal) {
        Statistic.parts(goal.statistics()).stream()
                .filter(part -> part.level() > 0)
                .forEach(part -> warnOfLevel(part.text(), part.level(), journal));
        goal.constraints().stream()
                .filter(one -> one.statistic().isProbability())
                .forEach(one -> warnOfLevel(one.text(), one.bound(), journal));
    }

    public void warnOfLevel(String text, double level, Journal journal) {
        random.learnt().stream()
                .filter(LearntLaw::strays)
                .forEach(law -> journal.warn("the rows behind " + names(law)
                        + " lie on a thin, curved ridge, and their smooth form strays from it in its tails, so "
                        + Text.quote(text)
                        + " may be judged too cautiously; make the combination that is known one input"));
        random.learnt().stream()
                .filter(law -> law.rows() * Math.min(level, 1 - level) < HITS)
                .forEach(law -> journal.warn("the " + law.rows() + " rows behind " + names(law)
                        + " are too few to support " + Text.quote(text)
                        + (random.laws().get(law.inputs()[0]).continuous()
                                ? ": that tail is extrapolated, and its interval allows for that only roughly"
                                : ": no draw goes beyond the most extreme row")));
    }

    private String names(LearntLaw law) {
        return Text.list(
                Arrays.stream(law.inputs()).mapToObj(random.names()::get).toList());
    }
}
