package dev.plumb.report;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The report of sample: the table and the new rows, side by side. */
public final class SampleSections {
    /** Limits that keep the page small and readable (heuristic). */
    private static final int MAX_MARGINALS = 24;

    private static final int MAX_PAIRS = 12;
    private static final int MAX_POINTS = 600;
    private static final int BINS = 24;
    /** Cells along each side of the grid on which a pair's dependence is judged (heuristic). */
    private static final int CELLS = 5;

    private SampleSections() {}

    /** The findings are sentences on how the rows were made. */
    public static Page page(
            DesignSpace space, Matrix real, Matrix made, long rows, List<String> findings, List<String> warnings) {
        Page page = new Page(rows + " new rows from " + real.rows());
        page.verdict(
                warnings.isEmpty() ? Page.Tone.GOOD : Page.Tone.CAUTION,
                findings.get(0) + (warnings.isEmpty() ? "" : " Read the warnings before you rely on them."));
        AnswerSection.addTrust(page, String.join(" ", findings.subList(1, findings.size())), warnings);
        int[] shown = Arrays.stream(space.free()).limit(MAX_MARGINALS).toArray();
        page.heading("Each column")
                .table(
                        List.of("Column", "Mean in the table", "In the new rows", "Sd in the table", "In the new rows"),
                        Arrays.stream(space.free())
                                .filter(k -> !space.get(k).categorical())
                                .mapToObj(k -> List.of(
                                        space.get(k).name(),
                                        Text.number(Vectors.mean(real.column(k)), 4),
                                        Text.number(Vectors.mean(made.column(k)), 4),
                                        Text.number(Vectors.sd(real.column(k)), 3),
                                        Text.number(Vectors.sd(made.column(k)), 3)))
                                .toList())
                .charts(Arrays.stream(shown)
                        .mapToObj(k ->
                                marginal(space.get(k), List.of("table", "new rows"), real.column(k), made.column(k)))
                        .toList());
        Matrix few = real.pickRows(RandomStreams.subset(real.rows(), MAX_POINTS, RandomStreams.of(0, "report", 0)));
        Matrix some = made.pickRows(RandomStreams.subset(made.rows(), MAX_POINTS, RandomStreams.of(0, "report", 0)));
        Map<int[], Double> pairs = new LinkedHashMap<>();
        Arrays.stream(shown)
                .forEach(up -> Arrays.stream(shown)
                        .filter(across -> across < up)
                        .forEach(across ->
                                pairs.put(new int[] {across, up}, dependence(few.column(across), few.column(up)))));
        return pairs.isEmpty()
                ? page
                : page.heading("Pairs of columns")
                        .paragraph("The pairs that depend most on each other come first.")
                        .charts(pairs.entrySet().stream()
                                .sorted(Map.Entry.<int[], Double>comparingByValue()
                                        .reversed())
                                .limit(MAX_PAIRS)
                                .map(Map.Entry::getKey)
                                .map(pair -> new Chart(
                                        space.get(pair[1]).name() + " against "
                                                + space.get(pair[0]).name(),
                                        Chart.Axis.of(space.get(pair[0])),
                                        Chart.Axis.of(space.get(pair[1])),
                                        List.of(
                                                Chart.Series.of(
                                                        "new rows", Chart.Style.SECOND_POINTS, some.pickColumns(pair)),
                                                Chart.Series.of("table", Chart.Style.POINTS, few.pickColumns(pair)))))
                                .toList());
    }

    /** How much more two columns crowd into a few cells of a grid than independent ones would. */
    static double dependence(double[] one, double[] other) {
        int[] rows = bins(one, Vectors.min(one), Vectors.max(one), CELLS);
        int[] columns = bins(other, Vectors.min(other), Vectors.max(other), CELLS);
        Matrix joint = Matrix.zeros(CELLS, CELLS);
        IntStream.range(0, one.length).forEach(i -> joint.add(rows[i], columns[i], 1));
        return IntStream.range(0, one.length)
                .mapToDouble(i -> Math.log(joint.get(rows[i], columns[i])
                        / Arrays.stream(joint.row(rows[i])).sum()
                        / Arrays.stream(joint.column(columns[i])).sum()))
                .sum();
    }

    private static int[] bins(double[] values, double from, double to, int count) {
        return Arrays.stream(values)
                .mapToInt(value -> Math.min(count - 1, (int) (count * (value - from) / (to - from))))
                .toArray();
    }

    /** Two histograms side by side, under their names. */
    static Chart marginal(Variable column, List<String> names, double[] real, double[] made) {
        double margin = column.categorical() ? 0.5 : 0;
        double from = Math.min(Vectors.min(real), Vectors.min(made)) - margin;
        double to = Math.max(Vectors.max(real), Vectors.max(made)) + margin;
        int count = column.categorical() ? (int) Math.round(to - from) : BINS;
        UnaryOperator<double[]> shares = values -> {
            double[] found = new double[count];
            Arrays.stream(bins(values, from, to, count)).forEach(bin -> found[bin] += 1.0 / values.length);
            return found;
        };
        DoubleFunction<double[]> places = offset -> Vectors.of(count, b -> from + (b + offset) * (to - from) / count);
        return new Chart(
                column.name(),
                Chart.Axis.of(column),
                Chart.Axis.of("share of the rows"),
                List.of(
                        Chart.Series.of(
                                names.get(0),
                                Chart.Style.HISTOGRAM,
                                places.apply(0),
                                places.apply(0.5),
                                shares.apply(real)),
                        Chart.Series.of(
                                names.get(1),
                                Chart.Style.SECOND_HISTOGRAM,
                                places.apply(0.5),
                                places.apply(1),
                                shares.apply(made))));
    }
}
