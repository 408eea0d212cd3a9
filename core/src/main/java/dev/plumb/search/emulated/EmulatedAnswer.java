package dev.plumb.search.emulated;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.BestPossible;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.DesignSearch;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.RowError;
import dev.plumb.search.goal.WorstCaseEvaluator;
import dev.plumb.surrogate.EmulatorSurrogate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Refines the best design on an emulator, on many draws, and measures any design on fresh ones. */
public final class EmulatedAnswer {

    /** Steps of a descent that only corrects another; heuristic. */
    private static final int LAST_ITERATIONS = 3;

    /** The most runs that are suggested, since each is chosen given those before it; heuristic. */
    private static final int MAX_SUGGESTIONS = 100;

    /** A fit is rough if its error on held-out runs is over this share of the spread; heuristic. */
    private static final double ROUGH = 0.1;

    private final OptimisticAcquisition acquisition;
    private final Ranking ranking;
    private final GoalEvaluator evaluator;

    public EmulatedAnswer(OptimisticAcquisition acquisition) {
        this.acquisition = acquisition;
        this.ranking = acquisition.search().cautious();
        this.evaluator = acquisition.evaluator();
    }

    /** The whole search of an emulator that was fitted to a table. */
    public static SurrogateSearch ofTable(
            EmulatorSurrogate surrogate,
            FailureModel failures,
            DesignSpace space,
            Goal goal,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        EmulatorEvaluator evaluator = EmulatorEvaluator.of(
                surrogate.emulator(), failures, Tradeoff.of(goal), EvaluationPolicy.OPTIMUM, settings.seed(), fanout);
        Function<double[], OptimisticAcquisition> from = start -> new OptimisticAcquisition(
                evaluator, space, surrogate.runs().designs(), start, AcquisitionPolicy.DEFAULT, settings.confidence());
        // The first look chooses its draws for the middle of the space, and the second for the answer.
        EmulatedAnswer answer = new EmulatedAnswer(journal.time(
                "refinement",
                () -> from.apply(from.apply(space.searched().start()).answer())));
        return answer.around(journal.time("refinement", answer::find), surrogate, settings, journal);
    }

    /**
     * The best design, with its figures. */
    public Measurement find() {
        return acquisition.search().refine(evaluator, acquisition.source().policy(), acquisition.sweptAnswer());
    }

    /** A design's figures on an emulator. A constraint is satisfied only if it is met. */
    public Measurement measure(Emulator emulator, double[] at) {
        return WorstCaseEvaluator.around(acquisition.source().with(emulator), acquisition.whole())
                .measure(Matrix.ofRow(at), ranking)
                .get(0);
    }

    /** The best objective that optimism promises, from the answer or from wherever the steering saw hope; else NaN. */
    private double promised(Goal goal, double[] answer) {
        DesignSearch.Found found = acquisition
                .search()
                .best(
                        acquisition.evaluator().focusedOn(List.of(answer, acquisition.hope()), false),
                        ranking.optimistic(BestPossible.STANDARD_ERRORS),
                        1,
                        List.of(answer, acquisition.hope()),
                        DesignSearch.FINE_ITERATIONS);
        // Few draws flatter a design too, which is no gain that more runs could bring.
        found = acquisition
                .search()
                .improve(
                        evaluator.focusedOn(List.of(found.design()), true),
                        ranking.optimistic(BestPossible.STANDARD_ERRORS),
                        found.design(),
                        LAST_ITERATIONS);
        double value = goal.sign() * found.rank().cost();
        return !found.feasible() ? Double.NaN : goal.objective().isProbability() ? Normal.cdf(value) : value;
    }

    /** Whether a constraint's worst over the intervals rests on a rough fit alone, which would smooth a sharp peak away. */
    private boolean mayHidePeak(Constraint constraint, EmulatorSurrogate surrogate, double[] design, Journal journal) {
        Scenarios scenarios = new Scenarios(acquisition.whole());
        Emulator emulator = surrogate.emulator();
        List<String> sources = Quantities.sources(constraint.statistic().names(), emulator.columns()::contains);
        Matrix runs = surrogate.runs().designs();
        boolean hides = scenarios.intervals().length > 0
                && IntStream.range(0, runs.rows())
                        .noneMatch(i -> Arrays.equals(scenarios.at(runs.row(i), design), design))
                && emulator.outputs().stream()
                        .anyMatch(output ->
                                sources.contains(output.name()) && Vectors.rms(output.heldOutResiduals()) > ROUGH);
        if (hides) {
            journal.warn("the emulator follows " + Text.quote(constraint.text())
                    + " only roughly, and could miss a sharp peak inside the intervals; run this design across them");
        }
        return hides;
    }

    /** The grid, which is only for show, the warnings and the runs to make next, for an answer that has been measured. */
    public SurrogateSearch around(
            Measurement answer, EmulatorSurrogate surrogate, SearchSettings settings, Journal journal) {
        Goal goal = evaluator.tradeoff().first();
        EmulatorEvaluator source = acquisition.source();
        Optimum optimum = ConstraintChecks.doubting(
                new RowError(surrogate.inputs().random())
                        .widened(
                                evaluator
                                        .withScatteredFailures(answer, ranking, journal)
                                        .optimum(),
                                goal,
                                acquisition.whole(),
                                ranking.confidence(),
                                inputs -> source.with(surrogate.emulator().under(inputs)),
                                journal),
                constraint -> surrogate.cannotPredict(constraint.statistic())
                        || mayHidePeak(constraint, surrogate, answer.optimum().design(), journal));
        if (acquisition.leavesGap()) {
            journal.warn(
                    "the runs leave wide gaps in the intervals, where a worse value could hide; more runs would fill them");
        }
        return SurrogateSearch.around(
                surrogate,
                evaluator.failures(),
                acquisition.whole(),
                goal,
                optimum,
                BestPossible.of(goal, optimum, journal.time("refinement", () -> promised(goal, optimum.design()))),
                journal.time(
                        "steering",
                        () -> acquisition.suggestions(
                                Math.min(MAX_SUGGESTIONS, settings.suggestions()), settings.pending())),
                settings,
                acquisition.source().fanout(),
                journal);
    }
}
