package dev.plumb.report;

import dev.plumb.analysis.Analysis;
import dev.plumb.analysis.InputLaw;
import dev.plumb.analysis.OutputSummary;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The parts of a report that show failure probabilities, Sobol indices and distributions. */
public final class AnalysisSections {
    /** Limits that keep the page small and readable (heuristic). */
    private static final int MAX_OUTPUTS = 12;

    private static final int MAX_BARS = 12;
    private static final int BINS = 40;
    /** A histogram leaves out this share at each end (heuristic). */
    private static final double TRIMMED = 0.001;

    private AnalysisSections() {}

    /** The report of analyze. The design is in words, and empty if there is none. */
    public static Page page(Analysis analysis, String design, String basis, List<String> warnings) {
        Page page = new Page(design.isEmpty() ? "Analysis" : "Analysis at " + design);
        for (EventReliability event : analysis.events()) {
            page.verdict(
                    warnings.isEmpty() ? Page.Tone.GOOD : Page.Tone.CAUTION,
                    event.text() + " fails with probability " + withInterval(event.failure(), 3)
                            + (Double.isFinite(event.index())
                                    ? ". Its reliability index is " + Text.number(event.index(), 3) + "."
                                    : "."));
            if (event.range().exists()) {
                Scenarios scenarios = new Scenarios(analysis.law().space().design());
                page.paragraph("That is the worst, at "
                        + scenarios.describe(event.range().worstAt()) + ". The least is "
                        + withInterval(event.range().least(), 3) + ", at "
                        + scenarios.describe(event.range().leastAt()) + ".");
            }
        }
        AnswerSection.addTrust(page, basis, warnings);
        designPoints(page, analysis);
        whatMatters(page, List.of(analysis));
        List<OutputSummary> outputs = analysis.outputs().stream()
                .filter(output -> output.sample().length > 0)
                .toList();
        return page.heading("The outputs' distributions")
                .table(
                        List.of("Output", "Mean (95% interval)", "Sd (95% interval)", "1% below", "Median", "1% above"),
                        outputs.stream()
                                .map(output -> List.of(
                                        output.name(),
                                        withInterval(output.mean(), 4),
                                        withInterval(output.sd(), 3),
                                        quantile(output, 0.01),
                                        quantile(output, 0.5),
                                        quantile(output, 0.99)))
                                .toList())
                .charts(outputs.stream()
                        .filter(output -> output.sd().estimate() > 0)
                        .limit(MAX_OUTPUTS)
                        .map(AnalysisSections::histogram)
                        .toList());
    }

    static String withInterval(Estimate value, int digits) {
        return Text.number(value.estimate(), digits) + " (" + Text.number(value.lower(), digits) + " to "
                + Text.number(value.upper(), digits) + ")";
    }

    private static String quantile(OutputSummary output, double level) {
        return Text.number(
                output.quantiles().get(OutputSummary.LEVELS.indexOf(level)).estimate(), 4);
    }

    private static void designPoints(Page page, Analysis analysis) {
        List<EventReliability> events = analysis.events().stream()
                .filter(event -> event.normals().length > 0)
                .toList();
        if (events.isEmpty()) {
            return;
        }
        InputLaw law = analysis.law();
        double[] medians = law.inputs(Matrix.zeros(1, law.dimension())).row(0);
        List<Map<String, Double>> points =
                events.stream().map(analysis::designPoint).toList();
        page.heading("Where it is most likely to fail")
                .paragraph(
                        "These are the most likely inputs that break each event. There may be other ways that are about as likely.")
                .table(
                        Stream.concat(
                                        Stream.of("Input", "Median"),
                                        events.stream().map(EventReliability::text))
                                .toList(),
                        Arrays.stream(law.space().visible())
                                .mapToObj(column -> {
                                    String name = law.space().names().get(column);
                                    return Stream.concat(
                                                    Stream.of(name, Text.number(medians[column], 4)),
                                                    points.stream()
                                                            .map(point -> Text.number(
                                                                    point.getOrDefault(name, Double.NaN), 4)))
                                            .toList();
                                })
                                .toList());
    }

    /** Adds a chart of each output's Sobol indices, unless there is just one input. */
    public static Page whatMatters(Page page, List<Analysis> analyses) {
        boolean first = true;
        for (Analysis analysis : analyses) {
            List<Chart> charts = analysis.outputs().stream()
                    .filter(output -> output.shares().size() > 1)
                    .limit(MAX_OUTPUTS)
                    .map(AnalysisSections::bars)
                    .toList();
            if (!charts.isEmpty()) {
                String over = analysis.law().varied().size() == 0
                        ? "as the random inputs scatter"
                        : "as the design variables move over their ranges";
                (first ? page.heading("What matters") : page)
                        .paragraph((first
                                        ? "Each bar is a share of an output's variance, " + over
                                                + ". Alone is what an input causes by itself, and in all adds what it causes together with others (its first-order and total Sobol indices). The lines are 95% intervals."
                                        : "These outputs do not scatter, so their shares are taken " + over + ".")
                                + (analysis.law().independent() || !first
                                        ? ""
                                        : " Here " + analysis.dependence() + "."))
                        .charts(charts);
                first = false;
            }
        }
        return page;
    }

    private static Chart bars(OutputSummary output) {
        List<OutputSummary.Share> shares = output.shares().stream()
                .sorted(Comparator.comparingDouble(share ->
                        -Math.max(share.first().estimate(), share.total().estimate())))
                .limit(MAX_BARS)
                .toList();
        return new Chart(
                output.name()
                        + (shares.size() < output.shares().size()
                                ? ": the largest " + shares.size() + " of "
                                        + output.shares().size()
                                : ""),
                Chart.Axis.of("share of the variance"),
                new Chart.Axis(
                        "",
                        false,
                        shares.stream().map(OutputSummary.Share::input).toList(),
                        true),
                List.of(
                        bars("alone", Chart.Style.BARS, shares, OutputSummary.Share::first),
                        bars("in all", Chart.Style.SECOND_BARS, shares, OutputSummary.Share::total)));
    }

    private static Chart.Series bars(
            String name,
            Chart.Style style,
            List<OutputSummary.Share> shares,
            Function<OutputSummary.Share, Estimate> index) {
        List<Estimate> values = shares.stream().map(index).toList();
        return Chart.Series.of(
                        name,
                        style,
                        Matrix.ofRows(
                                IntStream.range(0, values.size())
                                        .mapToObj(i -> new double[] {
                                            values.get(i).estimate(),
                                            i,
                                            values.get(i).lower(),
                                            values.get(i).upper()
                                        })
                                        .toList(),
                                4))
                .noting(shares.stream()
                        .map(share -> share.input() + ", " + name + ": " + withInterval(index.apply(share), 2))
                        .toList());
    }

    private static Chart histogram(OutputSummary output) {
        double[] values = output.sample();
        double from = Vectors.quantile(values, TRIMMED);
        double width = (Vectors.quantile(values, 1 - TRIMMED) - from) / BINS;
        double[] shares = new double[BINS];
        Arrays.stream(values)
                .filter(value -> value >= from && value <= from + width * BINS)
                .forEach(value -> shares[Math.min(BINS - 1, (int) ((value - from) / width))] += 1.0 / values.length);
        return new Chart(
                output.name(),
                Chart.Axis.of(output.name()),
                Chart.Axis.of("share of the runs"),
                List.of(Chart.Series.of(
                        "distribution",
                        Chart.Style.HISTOGRAM,
                        Vectors.of(BINS, b -> from + b * width),
                        Vectors.of(BINS, b -> from + (b + 1) * width),
                        shares)));
    }
}
