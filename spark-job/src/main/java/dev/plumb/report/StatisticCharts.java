package dev.plumb.report;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Variable;
import dev.plumb.report.Chart.Axis;
import dev.plumb.report.Chart.Series;
import dev.plumb.report.Chart.Style;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.search.Survey;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Figures;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One of the goal's statistics round the optimum: a map for two free variables, and a slice along each. */
final class StatisticCharts {

    /** Grid points along each axis, and limits on what is drawn, that keep the page small and readable (heuristic). */
    private static final int MAP_NODES = 60;

    private static final int SLICE_NODES = 61;
    private static final int MAX_SLICES = 24;
    private static final int NEAR_RUNS = 30;
    private static final int MAX_RUNS = 1500;

    private final SurrogateSearch search;
    private final DesignSpace space;
    private final Runs runs;
    private final Statistic statistic;
    private final int side;
    private final double limit;
    private final double[] best;
    private final Matrix suggested;
    private final Fanout fanout;

    /** The side is the statistic's worse one, and the limit is NaN for an objective. The suggestions are the designs to run next. */
    StatisticCharts(
            SurrogateSearch search, Statistic statistic, int side, double limit, Matrix suggested, Fanout fanout) {
        this.side = side;
        this.limit = limit;
        this.suggested = suggested;
        this.search = search;
        this.space = search.space();
        this.runs = search.surveyor().surrogate().runs();
        this.statistic = statistic;
        this.best = search.optimum().design();
        this.fanout = fanout;
    }

    List<Chart> all() {
        int[] free = space.free();
        List<Chart> charts = new ArrayList<>();
        if (free.length == 2) {
            charts.add(map(free[0], free[1]));
        }
        Arrays.stream(free)
                .filter(k -> space.applies(k, best))
                .limit(MAX_SLICES)
                .forEach(k -> charts.add(slice(k)));
        return charts;
    }

    private Chart map(int across, int up) {
        Estimator estimator = search.surveyor().surrogate().estimator();
        int nodes = estimator == Estimator.EMULATOR ? estimator.gridPoints(space) : MAP_NODES;

        Matrix designs = space.box().grid(nodes);
        Survey survey = Arrays.equals(designs.data(), search.grid().designs().data())
                ? search.grid()
                : search.surveyor().surveyFew(designs, fanout);
        double[] x = designs.column(across);
        double[] y = designs.column(up);
        double[] room = search.surveyor().room(survey);
        Matrix tried =
                runs.designs().pickRows(RandomStreams.subset(runs.size(), MAX_RUNS, RandomStreams.of(0, "report", 0)));
        return new Chart(
                statistic.text() + " over the design space",
                Axis.of(space.get(across)),
                Axis.of(space.get(up)),
                List.of(
                        Series.of(
                                statistic.text(),
                                Style.SURFACE,
                                x,
                                y,
                                Arrays.stream(figures(survey).value())
                                        .map(statistic::shown)
                                        .toArray()),
                        Series.of(
                                search.surveyor().sawFailures()
                                        ? "infeasible, far from the runs, or prone to fail"
                                        : "infeasible, or far from the runs",
                                Style.VEIL,
                                x,
                                y,
                                Vectors.of(
                                        x.length,
                                        i -> Math.copySign(
                                                Math.max(Float.MIN_NORMAL, Math.abs(room[i])),
                                                eligible(survey, i) ? 1 : -1))),
                        Series.of("runs", Style.POINTS, tried.pickColumns(new int[] {across, up})),
                        Series.of("to run next", Style.NUMBERED, suggested.pickColumns(new int[] {across, up})),
                        Series.of("best design", Style.BEST, Matrix.ofRow(best[across], best[up]))),
                true);
    }

    private Figures figures(Survey survey) {
        int place = search.surveyor().goal().statistics().indexOf(statistic);
        return place >= 0 ? survey.figures().get(place) : search.surveyor().figures(survey.designs(), statistic, side);
    }

    /** Whether a design could be the answer. */
    private boolean eligible(Survey survey, int design) {
        return survey.feasible(design)
                && survey.supported(design)
                && search.surveyor().ranking().limits().shortfall(survey.chanceOfRunning()[design]) == 0;
    }

    /** The lower edge of the stretch round a node: halfway to the previous point, or the end of the range. */
    private static double edge(double[] nodes, int index) {
        return (nodes[Math.max(0, index - 1)] + nodes[Math.min(nodes.length - 1, index)]) / 2;
    }

    private Chart slice(int variable) {
        double[] x = Vectors.distinct(
                DoubleStream.concat(Arrays.stream(space.nodes(variable, SLICE_NODES)), DoubleStream.of(best[variable]))
                        .toArray());
        Survey survey = search.surveyor()
                .surveyFew(Matrix.of(x.length, space.size(), (i, k) -> k == variable ? x[i] : best[k]), fanout);
        Figures figures = figures(survey);
        DoubleFunction<double[]> at = errors ->
                Vectors.of(x.length, i -> statistic.shown(errors == 0 ? figures.value()[i] : figures.bound(i, errors)));
        List<Series> series = new ArrayList<>(List.of(
                Series.of("estimate", Style.LINE, x, at.apply(0)),
                Series.of("95%", Style.BAND, x, at.apply(-Normal.Z95), at.apply(Normal.Z95)),
                Series.of(
                        "feasible",
                        Style.RANGES,
                        Matrix.ofRows(
                                IntStream.range(0, x.length)
                                        .filter(i -> eligible(survey, i))
                                        .mapToObj(i -> new double[] {edge(x, i), edge(x, i + 1)})
                                        .toList(),
                                2)),
                Series.of(
                        "best",
                        Style.BEST,
                        Matrix.ofRow(best[variable], at.apply(0)[Arrays.binarySearch(x, best[variable])]))));
        if (!Double.isNaN(limit)) {
            series.add(Series.of("limit", Style.SECOND_LINE, x, Vectors.filled(x.length, statistic.shown(limit))));
        }
        if (statistic.kind() != Statistic.Kind.SD && runs.responses().contains(statistic.name())) {
            Runs near = runs.pick(nearSlice(variable));
            series.add(Series.of(
                    "nearest runs",
                    Style.POINTS,
                    near.designs().column(variable),
                    near.values().column(runs.column(statistic.name()))));
        }
        return new Chart(
                "Along " + space.get(variable).name(), Axis.of(space.get(variable)), Axis.of(statistic.text()), series);
    }

    private int[] nearSlice(int variable) {
        Standardizer standardizer = Standardizer.of(runs.designs());
        Matrix others = standardizer.apply(Matrix.of(
                runs.size(),
                space.size(),
                (i, k) -> k == variable ? best[k] : runs.designs().get(i, k)));
        Matrix centre = standardizer.apply(Matrix.ofRow(best));
        Variable along = space.get(variable);
        return Arrays.stream(Vectors.order(Vectors.of(runs.size(), i -> others.squaredDistance(i, centre, 0))))
                .filter(i -> runs.designs().get(i, variable) >= along.lower()
                        && runs.designs().get(i, variable) <= along.upper())
                .limit(space.free().length == 1 ? MAX_RUNS : NEAR_RUNS)
                .toArray();
    }
}
