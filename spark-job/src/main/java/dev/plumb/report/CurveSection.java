package dev.plumb.report;

import dev.plumb.analysis.CurveBands;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Text;
import dev.plumb.report.Chart.Series;
import dev.plumb.report.Chart.Style;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The report's charts of a study's curves. */
public final class CurveSection {
    /** The most points that a chart draws, and the most curves that are drawn; heuristic. */
    private static final int MAX_POINTS = 400;

    private static final int MAX_CURVES = 8;

    /** The bars that show where a limit is broken; heuristic. */
    private static final int BARS = 40;

    /** Inputs with a smaller share everywhere are not drawn; heuristic. */
    private static final double SLIGHT = 0.05;

    private static final List<Style> LINES =
            List.of(Style.LINE, Style.SECOND_LINE, Style.THIRD_LINE, Style.FOURTH_LINE, Style.FAINT_LINE);

    private CurveSection() {}

    /** Those with a limit come first. */
    public static Page add(Page page, List<CurveBands> all) {
        all.stream()
                .sorted(Comparator.comparing(bands -> bands.limits().isEmpty()))
                .limit(MAX_CURVES)
                .forEach(bands -> {
                    page.heading("The curve " + bands.name())
                            .paragraph("At each point, 90% of runs lie within the band."
                                    + bands.limits().stream()
                                            .map(breach -> " Its limit of "
                                                    + Text.exact(breach.limit().threshold())
                                                    + " is likeliest to be broken near "
                                                    + bands.axis().name() + " = "
                                                    + Text.number(breach.likeliest(bands.axis()), 3) + ".")
                                            .collect(Collectors.joining()));
                    page.charts(Stream.of(
                                    Stream.of(band(bands)),
                                    bands.limits().stream().map(breach -> breaches(bands, breach)),
                                    shares(bands).stream())
                            .flatMap(charts -> charts)
                            .toList());
                });
        return page;
    }

    private static Series series(CurveBands bands, String name, Style style, double[]... columns) {
        return Series.of(
                name,
                style,
                Matrix.ofColumn(bands.axis().at())
                        .beside(Matrix.ofColumns(List.of(columns), bands.axis().size()))
                        .pickRows(bands.axis().thinned(MAX_POINTS)));
    }

    /** An axis that spans decades in even ratios is drawn so. */
    private static Chart.Axis along(CurveBands bands) {
        double[] at = bands.axis().at();
        return at[0] > 0 && at[at.length / 2] < at[at.length - 1] / 5
                ? Chart.Axis.logarithmic(bands.axis().name())
                : Chart.Axis.of(bands.axis().name());
    }

    private static Chart band(CurveBands bands) {
        return new Chart(
                bands.name(),
                along(bands),
                Chart.Axis.of(bands.name()),
                Stream.concat(
                                Stream.of(
                                        series(
                                                bands,
                                                "5% to 95%",
                                                Style.BAND,
                                                bands.quantiles().row(0),
                                                bands.quantiles().row(2)),
                                        series(bands, "mean", Style.LINE, bands.mean())),
                                bands.limits().stream()
                                        .map(breach -> series(
                                                bands,
                                                "limit",
                                                Style.SECOND_LINE,
                                                Vectors.filled(
                                                        bands.axis().size(),
                                                        breach.limit().threshold()))))
                        .toList());
    }

    private static Chart breaches(CurveBands bands, CurveBands.Breach breach) {
        int[] edges = bands.axis().thinned(BARS + 1);
        return new Chart(
                "Where the worst runs are at their worst",
                along(bands),
                Chart.Axis.of("share"),
                List.of(Series.of(
                        bands.name() + " " + breach.limit().relation().symbol() + " "
                                + Text.exact(breach.limit().threshold()),
                        Style.HISTOGRAM,
                        Matrix.of(
                                edges.length - 1,
                                3,
                                (bar, k) -> k < 2
                                        ? bands.axis().at()[edges[bar + k]]
                                        : Arrays.stream(
                                                        breach.worstAt(),
                                                        edges[bar],
                                                        edges[bar + 1] + (bar == edges.length - 2 ? 1 : 0))
                                                .sum()))));
    }

    private static Optional<Chart> shares(CurveBands bands) {
        ToDoubleFunction<double[]> most =
                shares -> Arrays.stream(shares).filter(Double::isFinite).max().orElse(0);
        List<Map.Entry<String, double[]>> largest = bands.shares().entrySet().stream()
                .filter(entry -> most.applyAsDouble(entry.getValue()) > SLIGHT)
                .sorted(Comparator.comparingDouble(entry -> -most.applyAsDouble(entry.getValue())))
                .limit(LINES.size())
                .toList();
        return Optional.of(largest)
                .filter(some -> !some.isEmpty())
                .map(some -> new Chart(
                        "Each input's own share of the variance",
                        along(bands),
                        Chart.Axis.of("share"),
                        IntStream.range(0, some.size())
                                .mapToObj(k -> series(
                                        bands,
                                        some.get(k).getKey(),
                                        LINES.get(k),
                                        some.get(k).getValue()))
                                .toList()));
    }
}
