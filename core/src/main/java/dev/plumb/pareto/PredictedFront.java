package dev.plumb.pareto;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.BestPossible;
import dev.plumb.search.Contenders;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.goal.GoalEvaluator;
import dev.plumb.search.goal.Ranking;
import dev.plumb.search.predicted.SearchWarnings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The front of a surrogate.
 *
 * @param search the first goal as seen from the knee, with the runs that would most improve the whole front
 */
public record PredictedFront(Front front, SurrogateSearch search) {
    /** The members, and the generations for the first free variable and for each other one; heuristic. */
    private static final int MEMBERS = 80;

    private static final int GENERATIONS = 60;
    private static final int GENERATIONS_PER_VARIABLE = 15;
    /**
     * Where each design takes draws, the members are half as many, and the generations are divided by this; heuristic.
     */
    private static final int DRAWN_DIVISOR = 3;
    /** The most runs that start the search; heuristic. */
    private static final int MAX_STARTS = 500;
    /** The most runs that are suggested, since each is chosen given those before it; heuristic. */
    private static final int MAX_SUGGESTIONS = 100;

    /**
     * With at most this many points.
     *
     */
    public static PredictedFront find(
            Surrogate surrogate,
            FailureModel failures,
            DesignSpace bounds,
            Tradeoff tradeoff,
            int points,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        DesignSpace whole = tradeoff.first().narrow(bounds);
        DesignSpace space = whole.searched();
        Runs runs = surrogate.runs();
        GoalEvaluator evaluator = GoalEvaluator.of(surrogate, failures, whole, tradeoff, settings, fanout);
        Matrix starts = Matrix.ofRows(
                Arrays.stream(RandomStreams.subset(
                                runs.size(), MAX_STARTS, RandomStreams.of(settings.seed(), "starts", 0)))
                        .mapToObj(i -> space.snap(runs.designs().row(i)))
                        .toList(),
                space.size());
        FrontSearch search = journal.time(
                "front",
                () -> new FrontSearch(
                        evaluator,
                        space,
                        starts,
                        Math.max(points, evaluator.draws() ? MEMBERS / 2 : MEMBERS),
                        settings.confidence(),
                        settings.seed()));
        int generations = (GENERATIONS + GENERATIONS_PER_VARIABLE * Math.max(0, space.free().length - 1))
                / (evaluator.draws() ? DRAWN_DIVISOR : 1);
        Front front = journal.time("front", () -> search.find(generations, points, true, journal));
        return new PredictedFront(
                front,
                journal.time(
                        "steering",
                        () -> aroundKnee(surrogate, failures, whole, front, search, settings, fanout, journal)));
    }

    private static SurrogateSearch aroundKnee(
            Surrogate surrogate,
            FailureModel failures,
            DesignSpace whole,
            Front front,
            FrontSearch search,
            SearchSettings settings,
            Fanout fanout,
            Journal journal) {
        DesignSpace space = whole.searched();
        Optimum knee = front.knee().optimum();
        Ranking hopeful = search.ranking().optimistic(Normal.Z95);
        FrontAcquisition acquisition = new FrontAcquisition(
                search.evaluator(),
                search.ranking(),
                space,
                Stream.concat(
                                new Evolution(space, hopeful, search.known(), MEMBERS / 2, settings.seed())
                                        .run(search.evaluator(), DRAWN_DIVISOR).population().stream(),
                                search.known().stream())
                        .toList());
        Map<List<Double>, Double> next = new LinkedHashMap<>();
        for (int i = 0; i < Math.min(MAX_SUGGESTIONS, settings.suggestions()); i++) {
            FrontAcquisition.Choice choice = acquisition.next();
            next.putIfAbsent(Vectors.key(acquisition.inputs(choice.evaluation(), settings.seed())), choice.promise());
        }
        List<double[]> rows = next.keySet().stream()
                .map(key -> key.stream().mapToDouble(Double::doubleValue).toArray())
                .toList();
        Goal goal = front.tradeoff().first();
        SurrogateSearch found = SurrogateSearch.around(
                surrogate,
                failures,
                whole,
                goal,
                knee,
                BestPossible.UNKNOWN,
                Matrix.ofRows(rows, rows.get(0).length),
                settings,
                fanout,
                journal);
        front.tradeoff()
                .apart()
                .forEach(one -> SearchWarnings.ofLevels(one, surrogate.tailRows(), settings.confidence(), journal));
        if (!surrogate.extrapolates()) {
            SearchWarnings.ofSize(space, surrogate.runs().size(), journal);
        }
        return new SurrogateSearch(
                space,
                found.surveyor(),
                found.grid(),
                knee,
                new Contenders(
                        found.contenders().survey(),
                        DoubleStream.concat(
                                        DoubleStream.of(0),
                                        next.values().stream().mapToDouble(promise -> promise))
                                .toArray(),
                        found.contenders().chanceFeasible()),
                found.randomInputs(),
                BestPossible.UNKNOWN);
    }
}
