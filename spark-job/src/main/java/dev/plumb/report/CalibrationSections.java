package dev.plumb.report;

import dev.plumb.calibration.Calibration;
import dev.plumb.calibration.Measurements;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The report of calibrate: each parameter beside its prior, their pairs, and the measurements against the predictions. */
public final class CalibrationSections {
    /** Limits that keep the page small and readable (heuristic). */
    private static final int MAX_CHARTS = 15;

    private static final int MAX_POINTS = 600;

    /** A prior's histogram leaves out this share at each end (heuristic). */
    private static final double TRIMMED = 0.005;

    private CalibrationSections() {}

    public static Page page(DesignSpace space, Curves curves, Calibration found, String basis, List<String> warnings) {
        List<String> names = found.names();
        Measurements measured = found.measured();
        long inside = IntStream.range(0, measured.readings().size())
                .filter(j -> measured.readings().get(j).value()
                                >= found.predicted().get(j).lower()
                        && measured.readings().get(j).value()
                                <= found.predicted().get(j).upper())
                .count();
        Page page = new Page("Calibration of " + Text.list(names))
                .verdict(
                        !found.discrepancy().isEmpty() || !found.doubts().converged()
                                ? Page.Tone.BAD
                                : warnings.isEmpty() ? Page.Tone.GOOD : Page.Tone.CAUTION,
                        (found.discrepancy().isEmpty()
                                        ? "The model fits the measurements within their noise."
                                        : "No parameters fit the measurements within their noise.")
                                + (warnings.isEmpty() ? "" : " Read the warnings before you rely on it."))
                .table(
                        List.of("Parameter", "Prior (95% interval)", "Posterior (95% interval)", "Finding"),
                        IntStream.range(0, names.size())
                                .mapToObj(k -> List.of(
                                        names.get(k),
                                        AnalysisSections.withInterval(
                                                Calibration.estimate(
                                                        found.priors().column(k)),
                                                3),
                                        AnalysisSections.withInterval(
                                                Calibration.estimate(
                                                        found.draws().column(k)),
                                                4),
                                        found.finding(names.get(k))))
                                .toList());
        AnswerSection.addTrust(
                        page,
                        basis
                                + " Give this folder to --calibrated, and any verb draws the parameters from it together.",
                        warnings)
                .heading("Before and after the measurements")
                .charts(IntStream.range(0, Math.min(MAX_CHARTS, names.size()))
                        .mapToObj(k -> marginal(
                                names.get(k),
                                found.priors().column(k),
                                found.draws().column(k)))
                        .toList());
        if (names.size() > 1) {
            page.heading("Pairs of parameters")
                    .paragraph(
                            "The pairs that depend most on each other come first. A thin streak means that a combination is known far better than either.")
                    .charts(pairs(found));
        }
        return page.heading("The measurements against the model")
                .paragraph("Each band should hold 95% of fresh measurements, and they hold " + inside + " of these "
                        + measured.readings().size() + ". predictions.csv has them all.")
                .charts(IntStream.range(
                                0, Math.min(MAX_CHARTS, measured.outputs().size()))
                        .mapToObj(r -> band(space, curves, found, r))
                        .toList());
    }

    private static Chart marginal(String name, double[] prior, double[] posterior) {
        double least = Vectors.quantile(prior, TRIMMED);
        double most = Vectors.quantile(prior, 1 - TRIMMED);
        return SampleSections.marginal(
                Variable.between(name, least, most),
                List.of("prior", "posterior"),
                Arrays.stream(prior)
                        .filter(value -> value >= least && value <= most)
                        .toArray(),
                posterior);
    }

    private static List<Chart> pairs(Calibration found) {
        Matrix some =
                found.draws().rowRange(0, Math.min(MAX_POINTS, found.draws().rows()));
        return IntStream.range(0, some.columns())
                .boxed()
                .flatMap(up -> IntStream.range(0, up).mapToObj(across -> new int[] {across, up}))
                .map(pair -> Map.entry(pair, -SampleSections.dependence(some.column(pair[0]), some.column(pair[1]))))
                .sorted(Map.Entry.comparingByValue())
                .limit(MAX_CHARTS)
                .map(Map.Entry::getKey)
                .map(pair -> new Chart(
                        found.names().get(pair[1]) + " against " + found.names().get(pair[0]),
                        Chart.Axis.of(found.names().get(pair[0])),
                        Chart.Axis.of(found.names().get(pair[1])),
                        List.of(Chart.Series.of("posterior", Chart.Style.POINTS, some.pickColumns(pair)))))
                .toList();
    }

    /** Along the one thing that differs between an output's readings; or else in the order of their predictions. */
    private static Chart band(DesignSpace space, Curves curves, Calibration found, int output) {
        Measurements measured = found.measured();
        String name = measured.outputs().get(output);
        int[] rows = IntStream.range(0, measured.readings().size())
                .filter(j -> measured.readings().get(j).output() == output)
                .toArray();
        Matrix places = Matrix.of(
                rows.length,
                space.size() + 1,
                (i, k) -> k < space.size()
                        ? measured.tests().get(measured.readings().get(rows[i]).test(), k)
                        : measured.readings().get(rows[i]).at());
        int[] varying = IntStream.range(0, places.columns())
                .filter(k -> Vectors.sd(places.column(k)) > 0)
                .toArray();
        boolean along = varying.length == 1;
        int[] order = Vectors.order(
                along
                        ? places.column(varying[0])
                        : Vectors.of(
                                rows.length, i -> found.predicted().get(rows[i]).estimate()));
        double[] x = Vectors.of(rows.length, i -> along ? places.get(order[i], varying[0]) : i + 1);
        Function<ToDoubleFunction<Estimate>, double[]> part = end ->
                Vectors.of(rows.length, i -> end.applyAsDouble(found.predicted().get(rows[order[i]])));
        return new Chart(
                name,
                !along
                        ? Chart.Axis.of("reading, in the order of the predictions")
                        : varying[0] < space.size()
                                ? Chart.Axis.of(space.get(varying[0]))
                                : Chart.Axis.of(curves.axis(name).name()),
                Chart.Axis.of(name),
                List.of(
                        Chart.Series.of("predicted", Chart.Style.LINE, x, part.apply(Estimate::estimate)),
                        Chart.Series.of(
                                "95%", Chart.Style.BAND, x, part.apply(Estimate::lower), part.apply(Estimate::upper)),
                        Chart.Series.of(
                                "measured",
                                Chart.Style.POINTS,
                                x,
                                Vectors.of(
                                        rows.length,
                                        i -> measured.readings()
                                                .get(rows[order[i]])
                                                .value()))),
                true);
    }
}
