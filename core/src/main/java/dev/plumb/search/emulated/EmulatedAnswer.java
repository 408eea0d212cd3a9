package dev.plumb.search.emulated;

import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.BestPossible;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.EmulatorEvaluator;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.EvaluationPolicy;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.goal.Tightening;
import dev.plumb.surrogate.EmulatorSurrogate;
import java.util.List;
import java.util.function.Function;

/** Refines the best design on an emulator, on many draws, and measures any design on fresh ones. */
public final class EmulatedAnswer {
    /** Steps of the last descent; heuristic. */
    private static final int ITERATIONS = 12;

    /** Steps of a descent that only corrects another; heuristic. */
    private static final int LAST_ITERATIONS = 3;

    /** Further starts, if the first search finds nothing feasible; heuristic. */
    private static final int RESTARTS = 2;

    /** Draws are chosen again if the design has moved this far in the unit cube; heuristic. */
    private static final double MOVED = 0.03;

    /** The most runs that are suggested, since each is chosen given those before it; heuristic. */
    private static final int MAX_SUGGESTIONS = 100;

    private final OptimisticAcquisition acquisition;
    private final Ranking ranking;
    private EmulatorEvaluator evaluator;
    private double[] design = {};
    private double[] focus = {};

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
                "refinement", () -> from.apply(from.apply(space.start()).answer())));
        return answer.around(journal.time("refinement", answer::find), surrogate, settings, journal);
    }

    /**
     * The best design, with its figures. If the search ends at one that is not feasible, it begins again from the
     * safest that are known.
     */
    public Measurement find() {
        Measurement found = from(acquisition.sweptAnswer());
        for (double[] start : acquisition.search().safest(RESTARTS)) {
            Measurement other = found.feasible() ? found : from(start);
            found = other.feasible() ? other : found;
        }
        return found;
    }

    private Measurement from(double[] start) {
        design = start;
        return new Tightening(evaluator, ranking, evaluator.policy())
                .run(this::improved, evaluator.policy().attempts())
                .get(0);
    }

    private List<Evaluation> improved(double[] tightening) {
        DesignSpace space = acquisition.space();
        if (focus.length == 0 || Vectors.distance(space.toUnit(design), space.toUnit(focus)) > MOVED) {
            focus = design;
            evaluator = evaluator.focusedOn(List.of(focus), true);
        }
        GoalEvaluator stricter = evaluator.tightened(tightening);
        design = acquisition
                .search()
                .improve(stricter, ranking, design, ITERATIONS)
                .design();
        return List.of(stricter.at(design, stricter.standardErrors(ranking)));
    }

    /** A design's figures on an emulator. A constraint is satisfied only if it is met. */
    public Measurement measure(Emulator emulator, double[] at) {
        return evaluator.with(emulator).measure(Matrix.ofRow(at), ranking).get(0);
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
                        ITERATIONS);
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

    /** The grid, which is only for show, the warnings and the runs to make next, for an answer that has been measured. */
    public SurrogateSearch around(
            Measurement answer, EmulatorSurrogate surrogate, SearchSettings settings, Journal journal) {
        Goal goal = evaluator.tradeoff().first();
        Optimum optimum = ConstraintChecks.doubting(
                evaluator.withScatteredFailures(answer, ranking, journal).optimum(),
                constraint -> surrogate.cannotPredict(constraint.statistic()));
        return SurrogateSearch.around(
                surrogate,
                evaluator.failures(),
                acquisition.space(),
                goal,
                optimum,
                BestPossible.of(goal, optimum, journal.time("refinement", () -> promised(goal, optimum.design()))),
                journal.time(
                        "steering",
                        () -> acquisition.suggestions(
                                Math.min(MAX_SUGGESTIONS, settings.suggestions()), settings.pending())),
                settings,
                evaluator.fanout(),
                journal);
    }
}
