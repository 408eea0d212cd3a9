package dev.plumb.search.goal;

import dev.plumb.problem.Estimate;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Tradeoff;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One design's careful figures, with a verdict on each constraint.
 *
 * @param optimum with the first objective and the constraints
 */
public record Measurement(Optimum optimum, List<Estimate> objectives) implements Serializable {
    /** From a figure for each of {@link Tradeoff#statistics}, and the first goal's verdicts on those. */
    static Measurement of(Tradeoff tradeoff, Optimum optimum, List<Estimate> figures) {
        return new Measurement(
                optimum,
                IntStream.range(0, tradeoff.goals().size())
                        .mapToObj(k -> figures.get(tradeoff.place(k)))
                        .toList());
    }

    /** The figure of each of {@link Tradeoff#statistics}. */
    List<Estimate> figures() {
        return Stream.of(
                        objectives.stream().limit(1),
                        optimum.constraints().stream().map(Optimum.Verdict::value),
                        objectives.stream().skip(1))
                .flatMap(part -> part)
                .toList();
    }

    public boolean feasible() {
        return optimum.feasible() && objectives.stream().allMatch(objective -> Double.isFinite(objective.estimate()));
    }
}
