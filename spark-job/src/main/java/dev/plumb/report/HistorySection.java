package dev.plumb.report;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.report.Chart.Axis;
import dev.plumb.report.Chart.Series;
import dev.plumb.report.Chart.Style;
import dev.plumb.search.History;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A solver's iterations, as a chart for each quantity that it follows. */
public final class HistorySection {
    public static final String FILE = "history.csv";

    /** Limits that keep the page small and readable (heuristic). */
    private static final int MAX_POINTS = 600;

    private static final int MAX_CHARTS = 18;

    /** Columns of the history that get no chart. */
    private static final Set<String> COUNTERS =
            Set.of("restart", "iteration", "evaluations", "stall", "sigma.error", "elite.mean", "elite.median");

    private HistorySection() {}

    /** Adds how the answer of the method learn moved. */
    public static Page learning(Page page, Goal goal, DesignSpace space, History history) {
        if (history.size() < 2) {
            return page;
        }
        double[] runs = history.column("evaluations");
        List<Chart> charts = new ArrayList<>(List.of(new Chart(
                goal.objective().text(),
                Axis.of("runs"),
                Axis.of(""),
                List.of(
                        Series.of("at the best design", Style.STEPS, runs, history.column("objective.value")),
                        Series.of(
                                "doubt",
                                Style.BAND,
                                runs,
                                history.column("objective.lower"),
                                history.column("objective.upper"))))));
        Arrays.stream(space.chosen().free())
                .mapToObj(space::get)
                .filter(variable -> !variable.name().equals("objective"))
                .limit(MAX_CHARTS)
                .forEach(variable -> charts.add(new Chart(
                        variable.name(),
                        Axis.of("runs"),
                        Axis.of(variable),
                        List.of(Series.of(
                                "best design", Style.STEPS, runs, history.column(variable.name() + ".value"))))));
        return page.heading("How the answer moved with the runs")
                .paragraph(
                        "The band is the objective's 95% interval. With an emulator it reaches to the best that any design might still give. If it is narrow and the lines are level, more runs would change little. Every fit is in history.csv.")
                .charts(charts);
    }

    public static Page add(Page page, History history) {
        int stride = (history.size() + MAX_POINTS - 1) / MAX_POINTS;
        int[] rows = IntStream.range(0, history.size())
                .filter(i -> i % stride == 0 || i == history.size() - 1)
                .toArray();
        Function<String, double[]> column = name -> Vectors.pick(history.column(name), rows);
        double[] runs = column.apply("evaluations");
        List<Chart> charts = new ArrayList<>();
        for (String name : history.columns()) {
            if (COUNTERS.contains(name)
                    || name.matches(".*\\.(median|sigma|sd)")
                    || (name.endsWith(".mean") && history.columns().contains(name.replaceFirst("mean$", "best")))) {
                continue;
            }
            String stem = name.replaceFirst("\\.(best|mean|value)$", "");
            double[] values = column.apply(name);
            List<Series> series = new ArrayList<>(List.of(Series.of(
                    name.equals(stem) ? name : name.substring(stem.length() + 1),
                    rows.length < 60 ? Style.STEPS : Style.LINE,
                    runs,
                    values)));
            if (name.endsWith(".best")) {
                series.add(Series.of("mean of the search", Style.FAINT_LINE, runs, column.apply(stem + ".mean")));
            }
            for (int sign = -1; sign <= 1 && history.columns().contains(stem + ".sd"); sign += 2) {
                series.add(Series.of(
                        "± sd", Style.FAINT_LINE, runs, Vectors.plus(values, sign, column.apply(stem + ".sd"))));
            }
            charts.add(new Chart(stem, Axis.of("evaluations"), Axis.of(""), series));
        }
        return page.heading("How the search went")
                .paragraph("Every iteration is in history.csv.")
                .charts(charts.subList(0, Math.min(MAX_CHARTS, charts.size())));
    }
}
