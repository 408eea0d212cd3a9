package dev.plumb.report;

import dev.plumb.numeric.Matrix;
import dev.plumb.pareto.Front;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Reliability;
import dev.plumb.search.goal.Measurement;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The top of a report on several objectives: the front and its knee. */
public final class FrontSection {
    /** A probability is drawn as a failure probability on a log scale if that gets below this; heuristic. */
    private static final double RARE = 0.01;

    private FrontSection() {}

    /** Starts a page. {@code basis} says what the figures rest on. */
    public static Page page(DesignSpace space, Front front, String basis, List<String> warnings) {
        List<Goal> goals = front.tradeoff().goals();
        Measurement knee = front.knee();
        Page page = new Page("M" + front.tradeoff().text().substring(1));
        if (front.feasible()) {
            page.verdict(
                    warnings.isEmpty() ? Page.Tone.GOOD : Page.Tone.CAUTION,
                    "Each of these " + front.points().size()
                            + " designs is the best found for its own balance of the objectives. Hover over one, or tap it, to see it; front.csv lists them all."
                            + (warnings.isEmpty() ? "" : " Read the warnings before you rely on them."));
            page.charts(IntStream.range(0, goals.size())
                    .boxed()
                    .flatMap(up -> IntStream.range(0, up).mapToObj(across -> chart(space, front, across, up)))
                    .toList());
            page.heading("The knee")
                    .paragraph(
                            "Beyond this design, a gain in one objective costs more and more in the others. It is one compromise; the choice is yours.");
        } else {
            page.verdict(Page.Tone.BAD, "No design was found that meets the constraints. This is the closest.");
        }
        page.table(
                List.of("Objective", "Estimate", "95% interval"),
                IntStream.range(0, goals.size())
                        .mapToObj(k -> Stream.concat(
                                        Stream.of(goals.get(k).objective().text()),
                                        AnswerSection.cells(
                                                goals.get(k),
                                                0,
                                                knee.objectives().get(k))
                                                .stream())
                                .toList())
                        .toList());
        return AnswerSection.addTrust(
                AnswerSection.addDesign(page, space, goals.get(0), knee.optimum()), basis, warnings);
    }

    /** One objective along the front, as it is drawn. */
    private record Drawn(Chart.Axis axis, List<Estimate> values) {
        static Drawn of(Front front, int objective) {
            Goal goal = front.tradeoff().goals().get(objective);
            List<Estimate> values = front.points().stream()
                    .map(point -> point.objectives().get(objective))
                    .toList();
            List<Estimate> failures = values.stream()
                    .flatMap(value -> Reliability.of(goal, 0, value).stream())
                    .map(Reliability::failureProbability)
                    .toList();
            return !goal.objective().isIndex() && failures.stream().anyMatch(failure -> failure.estimate() < RARE)
                    ? new Drawn(
                            Chart.Axis.logarithmic(
                                    goal.maximize()
                                            ? "1 − " + goal.objective().text()
                                            : goal.objective().text()),
                            failures)
                    : new Drawn(
                            Chart.Axis.of(goal.objective().text()),
                            values.stream().map(goal.objective()::shown).toList());
        }

        double[] column(ToDoubleFunction<Estimate> part) {
            return values.stream()
                    .mapToDouble(part)
                    .map(value -> axis.log() && value <= 0 ? Double.NaN : value)
                    .toArray();
        }
    }

    private static Chart chart(DesignSpace space, Front front, int across, int up) {
        List<Goal> goals = front.tradeoff().goals();
        Drawn first = Drawn.of(front, across);
        Drawn second = Drawn.of(front, up);
        double[] x = first.column(Estimate::estimate);
        double[] y = second.column(Estimate::estimate);
        List<String> notes = front.points().stream()
                .map(point -> Stream.concat(
                                IntStream.range(0, space.chosen().size())
                                        .mapToObj(k -> space.get(k).name() + " = "
                                                + AnswerSection.shown(
                                                        space, point.optimum().design(), k)),
                                IntStream.range(0, goals.size())
                                        .mapToObj(k -> goals.get(k).objective().text() + ": "
                                                + AnswerSection.cells(
                                                                goals.get(k),
                                                                0,
                                                                point.objectives()
                                                                        .get(k))
                                                        .get(0)))
                        .collect(Collectors.joining("\n")))
                .toList();
        int knee = front.points().indexOf(front.knee());
        return new Chart(
                goals.get(up).objective().text() + " against "
                        + goals.get(across).objective().text(),
                first.axis(),
                second.axis(),
                List.of(
                        Chart.Series.of("front", Chart.Style.FRONT, x, y).noting(notes),
                        Chart.Series.of(
                                "95%",
                                Chart.Style.ERRORS,
                                x,
                                y,
                                first.column(Estimate::lower),
                                first.column(Estimate::upper),
                                second.column(Estimate::lower),
                                second.column(Estimate::upper)),
                        Chart.Series.of("knee", Chart.Style.BEST, Matrix.ofRow(x[knee], y[knee]))
                                .noting(List.of(notes.get(knee)))),
                goals.size() == 2);
    }
}
