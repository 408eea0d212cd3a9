package dev.plumb.job;

import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.pareto.Front;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.goal.Measurement;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A front as front.csv and as its part of result.json. */
public record FrontResult(DesignSpace space, Front front) {
    static final String FILE = "front.csv";

    /** Each design, its objectives and constraints with their intervals, its verdict, and whether it is the knee. */
    public LazyRows rows() {
        Tradeoff tradeoff = front.tradeoff();
        List<Statistic> statistics = Stream.concat(
                        tradeoff.goals().stream().map(Goal::objective),
                        tradeoff.first().statistics().stream().skip(1))
                .toList();
        int[] shown =
                statistics.stream().distinct().mapToInt(statistics::indexOf).toArray();
        List<String> header = new ArrayList<>(space.chosen().names());
        Arrays.stream(shown).forEach(s -> header.addAll(SurveyTable.withInterval(Csv.heading(statistics.get(s)))));
        header.addAll(List.of("verdict", "knee"));
        Measurement knee = front.knee();
        return new LazyRows(header, front.points().size(), i -> {
            Measurement point = front.points().get(i);
            List<Estimate> figures = Stream.concat(
                            point.objectives().stream(),
                            point.optimum().constraints().stream().map(Optimum.Verdict::value))
                    .toList();
            List<Object> row = Csv.cells(space.chosen(), point.optimum().design());
            for (int s : shown) {
                Estimate value = statistics.get(s).shown(figures.get(s));
                row.addAll(List.of(value.estimate(), value.lower(), value.upper()));
            }
            row.add(StudySection.word(point.optimum().constraints().stream()
                    .map(Optimum.Verdict::status)
                    .max(Comparator.naturalOrder())
                    .orElse(Optimum.Status.MET)));
            row.add(point.equals(knee));
            return row;
        });
    }

    /** Adds the points, and makes the knee the optimum. */
    Result describe(Result result, String basis, OptionalDouble chanceOfRunning) {
        Map<String, Object> knee = described(front.knee(), basis);
        chanceOfRunning.ifPresent(chance -> knee.put("chanceOfRunning", chance));
        return result.put("status", front.feasible() ? "ok" : Result.INFEASIBLE)
                .put("optimum", knee)
                .put(
                        "front",
                        front.points().stream()
                                .map(point -> {
                                    Map<String, Object> fields = described(point, basis);
                                    fields.keySet().removeAll(List.of("basis", "objective"));
                                    return fields;
                                })
                                .toList());
    }

    private Map<String, Object> described(Measurement point, String basis) {
        List<Goal> goals = front.tradeoff().goals();
        Map<String, Object> fields = Result.describe(space, goals.get(0), point.optimum(), basis);
        fields.put(
                "objectives",
                IntStream.range(0, goals.size())
                        .mapToObj(k -> Result.governed(
                                Result.objective(
                                        goals.get(k), point.objectives().get(k)),
                                space,
                                point.optimum(),
                                front.tradeoff().place(k)))
                        .toList());
        return fields;
    }
}
