package dev.plumb.report;

import dev.plumb.manifold.Manifold;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.Chart.Axis;
import dev.plumb.report.Chart.Series;
import dev.plumb.report.Chart.Style;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.Survey;
import dev.plumb.search.goal.Evaluation;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import dev.plumb.surrogate.Validation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of a report that shows a surrogate and how well it fits. */
public final class SurrogateSections {

    /** Limits that keep the page small and readable (heuristic). */
    private static final int MAX_RESPONSES = 12;

    private static final int MAX_POINTS = 500;
    private static final int MAX_NEXT_RUNS = 10;
    private static final int MAX_SAMPLE_CHARTS = 3;

    /** An objective is as good as known if its error is under this share of its spread (heuristic). */
    private static final double KNOWN = 1e-3;

    private SurrogateSections() {}

    /** The paragraph that says where a surrogate's figures come from and how accurate they are. */
    public static String basis(Fit fit, Goal goal, double confidence, OptionalDouble chanceOfRunning) {
        Runs runs = fit.surrogate().runs();
        StringBuilder text = new StringBuilder("These figures are predicted from " + runs.size() + " runs by the "
                + fit.surrogate().estimator().text() + " estimator, not measured at this design. ");
        int r = runs.leadingResponse(goal.objective()).map(runs::column).orElse(-1);
        if (r >= 0 && fit.chosen().isPresent()) {
            text.append("On runs that it had not seen, its error in ")
                    .append(runs.responses().get(r))
                    .append(" was ")
                    .append(Text.percent(fit.chosen().get().error()[r]))
                    .append(" of that column's spread, noise included. ");
        }
        text.append(
                fit.surrogate().estimator() == Estimator.EMULATOR
                        ? "It was used because " + fit.reason() + ". The intervals carry the emulator's own error."
                        : "The intervals rest on the real runs alone, and allow for the design having been picked for looking good.");
        chanceOfRunning.ifPresent(chance -> text.append(" Some runs failed. This design's chance of running is ")
                .append(Text.percent(chance))
                .append(", and the figures are for runs that do not fail."));
        return text
                + (goal.constraints().isEmpty()
                        ? ""
                        : " A constraint counts as met only if it holds with " + Text.percent(confidence)
                                + " confidence.");
    }

    public static Page add(Page page, Fit fit, SurrogateSearch search, Tradeoff tradeoff, int[] next, Fanout fanout) {
        Optional<Constraint> governing = tradeoff.several() ? Optional.empty() : governing(search);
        page.heading(governing
                        .map(one -> "The governing constraint near the best design")
                        .orElse(
                                tradeoff.several()
                                        ? "The objectives near the knee"
                                        : "The objective near the best design"))
                .paragraph(
                        "Each slice moves one variable and holds the others at the best design. Green marks where the constraints are met and there are runs nearby"
                                + (search.surveyor().sawFailures() ? ", and failures do not cluster." : "."));
        Matrix suggested = search.contenders().survey().designs().pickRows(next);
        tradeoff.goals()
                .forEach(goal -> page.charts(new StatisticCharts(
                                search,
                                governing.map(Constraint::statistic).orElse(goal.objective()),
                                goal.sign(),
                                governing.map(Constraint::bound).orElse(Double.NaN),
                                suggested,
                                fanout)
                        .all()));
        nextRuns(page, search, next);
        fit.chosen().ifPresent(chosen -> heldOut(page, fit, chosen));
        if (fit.surrogate().ensemble().blocks().isEmpty()) {
            return page;
        }
        samples(page, fit.surrogate(), search);
        return eigenvalues(page, fit.surrogate().ensemble().blocks().get(0));
    }

    /**
     * Where the objective is a known formula of the design, a chart of it shows nothing. It gives way to the constraint that
     * was learnt and is nearest to its limit, as a share of its spread over the grid.
     */
    private static Optional<Constraint> governing(SurrogateSearch search) {
        Goal goal = search.surveyor().goal();
        Runs runs = search.surveyor().surrogate().runs();
        Predicate<Statistic> known = statistic -> statistic.names().stream()
                .allMatch(
                        name -> Quantities.formulaOf(name, runs.space().names()).isPresent());
        Figures objective = search.grid().figures().get(0);
        if (!known.test(goal.objective())
                && Vectors.quantile(objective.error(), 0.5) > KNOWN * Vectors.sd(objective.value())) {
            return Optional.empty();
        }
        List<Evaluation> grid = search.surveyor().evaluations(search.grid());
        Evaluation best =
                search.surveyor().evaluations(search.contenders().survey()).get(0);
        return IntStream.rangeClosed(1, goal.constraints().size())
                .boxed()
                .filter(s -> !known.test(goal.statistics().get(s)))
                .max(Comparator.comparingDouble(s -> best.moved(s, 0)
                        / Math.max(
                                Double.MIN_NORMAL,
                                Tolerance.spread(grid.stream()
                                        .mapToDouble(one -> one.moved(s, 0))
                                        .toArray()))))
                .map(s -> goal.constraints().get(s - 1));
    }

    private static void nextRuns(Page page, SurrogateSearch search, int[] next) {
        page.heading("What to run next");
        if (next.length == 0) {
            page.paragraph("Nothing is suggested, because every design within the bounds almost surely fails.");
            return;
        }
        List<String> header = new ArrayList<>(search.space().names());
        header.addAll(search.randomInputs().keySet());
        header.addAll(
                List.of("Predicted " + search.surveyor().goal().objective().text(), "Chance of being feasible"));
        if (search.surveyor().sawFailures()) {
            header.add("Chance of running");
        }
        page.paragraph("The designs most likely to improve on the answer, best first.")
                .table(
                        header,
                        Arrays.stream(next)
                                .limit(MAX_NEXT_RUNS)
                                .mapToObj(i -> nextRun(search, i))
                                .toList());
    }

    private static List<String> nextRun(SurrogateSearch search, int contender) {
        Survey survey = search.contenders().survey();
        List<String> cells = new ArrayList<>();
        for (int k = 0; k < search.space().size(); k++) {
            cells.add(AnswerSection.shown(search.space(), survey.designs().row(contender), k));
        }
        search.randomInputs().values().forEach(values -> cells.add(Text.number(values[contender], 4)));
        cells.add(Text.number(
                search.surveyor()
                        .goal()
                        .objective()
                        .shown(survey.figures().get(0).value()[contender]),
                4));
        cells.add(Text.percent(search.contenders().chanceFeasible()[contender]));
        if (search.surveyor().sawFailures()) {
            cells.add(Text.percent(survey.chanceOfRunning()[contender]));
        }
        return cells;
    }

    private static void heldOut(Page page, Fit fit, Validation chosen) {
        List<String> responses = fit.surrogate().runs().responses();
        page.heading("Predicted against held-out runs")
                .paragraph(
                        "RMS error on " + chosen.actual().rows()
                                + " runs held out from the whole fit, over the column's standard deviation. The simulator's own noise is part of it.");
        page.table(
                Stream.concat(
                                Stream.of("Response"),
                                fit.validations().stream()
                                        .map(v -> v.candidate()
                                                + (v.candidate().equals(chosen.candidate()) ? " (used)" : "")))
                        .toList(),
                IntStream.range(0, responses.size())
                        .mapToObj(r -> Stream.concat(
                                        Stream.of(responses.get(r)),
                                        fit.validations().stream().map(v -> Text.number(v.error()[r], 3)))
                                .toList())
                        .toList());
        page.charts(IntStream.range(0, Math.min(MAX_RESPONSES, responses.size()))
                .mapToObj(r -> {
                    double[] ends = {
                        Vectors.min(fit.surrogate().runs().measuredValues(r)),
                        Vectors.max(fit.surrogate().runs().measuredValues(r))
                    };
                    return new Chart(
                            responses.get(r),
                            Axis.of("held-out run"),
                            Axis.of("predicted mean"),
                            List.of(
                                    Series.of(
                                            "runs",
                                            Style.POINTS,
                                            few(Matrix.ofColumns(
                                                    List.of(
                                                            chosen.actual().column(r),
                                                            chosen.predicted().column(r)),
                                                    chosen.actual().rows()))),
                                    Series.of("perfect", Style.SECOND_LINE, ends, ends)));
                })
                .toList());
    }

    private static void samples(Page page, Surrogate surrogate, SurrogateSearch search) {
        Runs runs = surrogate.runs();
        if (runs.responses().isEmpty()) {
            return;
        }
        Matrix real = few(runs.designs().beside(runs.values()));
        Matrix generated = few(surrogate.generated(MAX_POINTS));
        int size = runs.space().size();
        page.heading("The data and the generated samples")
                .paragraph(
                        "The two clouds should lie over each other. Generated samples smooth the estimates; they add no information, and never narrow an interval.");
        page.charts(Arrays.stream(search.space().free())
                .limit(MAX_SAMPLE_CHARTS)
                .mapToObj(k -> new Chart(
                        runs.responses().get(0) + " against "
                                + runs.space().get(k).name(),
                        Axis.of(runs.space().get(k)),
                        Axis.of(runs.responses().get(0)),
                        List.of(
                                Series.of("generated", Style.SECOND_POINTS, generated.pickColumns(new int[] {k, size})),
                                Series.of("runs", Style.POINTS, real.pickColumns(new int[] {k, size})))))
                .toList());
    }

    private static Page eigenvalues(Page page, Manifold manifold) {
        double[] values = Arrays.stream(manifold.eigenvalues())
                .map(value -> Math.max(value, 1e-8))
                .toArray();
        int size = manifold.basis().columns();
        page.heading("The diffusion-maps basis")
                .paragraph("The table has rank " + manifold.pca().rank() + ". With ε = "
                        + Text.number(manifold.epsilon(), 3) + ", " + size
                        + " basis vectors reproduce its covariance to a relative error of "
                        + Text.number(manifold.reductionError(), 2)
                        + ". A clear drop after the last one kept is a good sign.");
        return page.charts(List.of(new Chart(
                "Eigenvalues of the transition matrix",
                Axis.of("number"),
                Axis.logarithmic("eigenvalue"),
                List.of(
                        Series.of("eigenvalue", Style.STEPS, Vectors.of(values.length, k -> k + 1), values),
                        Series.of("last kept", Style.BEST, Matrix.ofRow(size, values[size - 1]))))));
    }

    private static Matrix few(Matrix rows) {
        return rows.pickRows(RandomStreams.subset(rows.rows(), MAX_POINTS, RandomStreams.of(0, "report", 0)));
    }
}
