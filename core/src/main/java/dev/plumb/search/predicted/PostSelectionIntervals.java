package dev.plumb.search.predicted;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Statistic;
import dev.plumb.search.Rank;
import dev.plumb.search.Survey;
import dev.plumb.search.Surveyor;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.search.goal.Ranking;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Surrogate;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Widens the intervals at the best design, whose estimates tend to be optimistic because it was picked for them. The
 * pick is replayed many times among the contenders, on estimates disturbed by errors of the size and correlation that
 * the surrogate states. Each end of an interval moves out to cover 97.5% of the errors at the replayed picks, and never
 * moves in.
 */
public final class PostSelectionIntervals {
    /** How often the pick is replayed; heuristic. */
    private static final int REPLAYS = 2000;

    private PostSelectionIntervals() {}

    /** The objective's interval at the first design of the survey, then each constraint's. */
    public static List<Estimate> intervals(Surveyor surveyor, Survey contenders, long seed) {
        List<Statistic> statistics = surveyor.goal().statistics();
        Gaussians random = new Gaussians(seed, "selection", 0);
        Map<Statistic, Matrix> drawn = new HashMap<>();
        List<Matrix> errors = statistics.stream()
                .map(statistic -> drawn.computeIfAbsent(
                        statistic, s -> errors(surveyor.surrogate(), s, contenders.designs(), random)))
                .toList();
        List<Evaluation> evaluations = surveyor.evaluations(contenders);
        int[] picks = IntStream.range(0, REPLAYS)
                .map(replay -> pick(surveyor.ranking(), evaluations, errors, replay))
                .toArray();
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> {
                    double[] atPicks =
                            Vectors.of(REPLAYS, replay -> errors.get(s).get(replay, picks[replay]));
                    Figures figures = contenders.figures().get(s);
                    return new Estimate(
                            figures.value()[0],
                            figures.bound(0, -Math.max(Normal.Z95, Vectors.quantile(atPicks, 0.975))),
                            figures.bound(0, Math.max(Normal.Z95, -Vectors.quantile(atPicks, 0.025))));
                })
                .toList();
    }

    /** Standardised errors: a row for each replay and a column for each design. */
    private static Matrix errors(Surrogate surrogate, Statistic statistic, Matrix designs, Gaussians random) {
        Optional<String> name = surrogate.runs().leadingResponse(statistic);
        if (name.isEmpty()) {
            return Matrix.zeros(REPLAYS, designs.rows());
        }
        return random.matrix(REPLAYS, designs.rows())
                .times(Netlib.eigen(surrogate.errorCorrelation(name.get(), designs))
                        .map(value -> Math.sqrt(Math.max(0, value))));
    }

    private static int pick(Ranking ranking, List<Evaluation> contenders, List<Matrix> errors, int replay) {
        int[] sides = ranking.tradeoff().worseSides();
        List<Rank> ranks = IntStream.range(0, contenders.size())
                .mapToObj(i -> ranking.rank(
                        contenders.get(i).shifted(s -> sides[s] * errors.get(s).get(replay, i))))
                .toList();
        return ranks.indexOf(Collections.min(ranks));
    }
}
