package dev.plumb.benchmarks;

import dev.plumb.analysis.CurveAnalysis;
import dev.plumb.analysis.CurveBands;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.EmulatorFitter;
import dev.plumb.emulator.EmulatorPolicy;
import dev.plumb.emulator.InputSpace;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.CurveModel;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.expression.Axis;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.LearntCurve;
import dev.plumb.surrogate.ResidualSurrogate;
import dev.plumb.surrogate.response.ResponseModel;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * How well curves are learnt, on {@link InventedCurve}s: from a table, from an emulator, and at what cost. Arguments: the
 * first seed, and how many problems of each kind.
 */
public final class CurveBenchmark {
    private static final Axis AXIS = Axis.even("x", 0, 1, 101, false);
    private static final int ROWS = 200;
    private static final int RUNS = 60;
    private static final int DRAWS = 4000;

    private CurveBenchmark() {}

    public static void main(String[] arguments) {
        long first = arguments.length > 0 ? Long.parseLong(arguments[0]) : 5000;
        int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 8;
        print(
                "| Kind | Mean's interval holds | Runs inside the band | Error in the band: chains | plain residuals | normal | Error in a joint chance: chains | plain residuals | normal |",
                first,
                count,
                CurveBenchmark::fromTable);
        print(
                "| Kind | Mean's interval holds | Runs inside the band | Error in the peak: read off the curve | emulated itself |",
                first,
                count,
                CurveBenchmark::fromEmulator);
        System.out.println("| Output | CPU seconds |\n|---|---|");
        InventedCurve family = InventedCurve.of(InventedCurve.Kind.RESONANCE, first);
        seconds(family, 200, true);
        System.out.printf(
                Locale.ROOT,
                "| The peak alone | %.1f |%n| 200 points | %.1f |%n| 2,000 points | %.1f |%n",
                seconds(family, 200, false),
                seconds(family, 200, true),
                seconds(family, 2000, true));
    }

    private static void print(String header, long first, int count, BiFunction<InventedCurve, Long, double[]> scores) {
        System.out.println(header + "\n" + header.replaceAll("[^|]+", "---"));
        for (InventedCurve.Kind kind : InventedCurve.Kind.values()) {
            List<double[]> all = LongStream.range(first, first + count)
                    .parallel()
                    .mapToObj(seed -> scores.apply(InventedCurve.of(kind, seed), seed))
                    .toList();
            double[] means = Matrix.ofRows(all, all.get(0).length).columnMeans();
            System.out.println("| " + kind.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " | "
                    + IntStream.range(0, means.length)
                            .mapToObj(k ->
                                    String.format(Locale.ROOT, k < 2 ? "%.0f%%" : "%.3f", means[k] * (k < 2 ? 100 : 1)))
                            .collect(Collectors.joining(" | "))
                    + " |");
        }
        System.out.println();
    }

    private static double[] design(long seed) {
        return RandomStreams.of(seed, "design", 0).doubles(2, 0.2, 0.8).toArray();
    }

    private static double[] quantile(Matrix curves, double level) {
        return Vectors.of(curves.columns(), t -> Vectors.quantile(curves.column(t), level));
    }

    /** The share of the points at which the mean's interval holds, and of true values that lie inside the band. */
    private static DoubleStream coverage(CurveBands bands, Matrix truth) {
        double[] mean = truth.columnMeans();
        // Where every run gives much the same, a band has nothing to hold.
        double[] sd = Vectors.of(mean.length, t -> Vectors.sd(truth.column(t)));
        int[] lively = IntStream.range(0, sd.length)
                .filter(t -> sd[t] > Vectors.max(sd) / 20)
                .toArray();
        return DoubleStream.of(
                Arrays.stream(lively)
                        .mapToDouble(t -> Math.abs(bands.mean()[t] - mean[t]) <= Normal.Z95 * bands.error()[t] ? 1 : 0)
                        .average()
                        .orElseThrow(),
                Arrays.stream(lively)
                        .mapToDouble(t -> Vectors.mean(Vectors.of(
                                truth.rows(),
                                i -> truth.get(i, t) >= bands.quantiles().get(0, t)
                                                && truth.get(i, t)
                                                        <= bands.quantiles().get(2, t)
                                        ? 1
                                        : 0)))
                        .average()
                        .orElseThrow());
    }

    private static double[] fromTable(InventedCurve family, long seed) {
        Matrix designs = new Matrix(
                ROWS, 2, RandomStreams.of(seed, "designs", 0).doubles(2L * ROWS).toArray());
        Gaussians random = new Gaussians(seed, "runs", 0);
        Matrix curves = Matrix.stack(IntStream.range(0, ROWS)
                .mapToObj(i -> family.draws(designs.row(i), AXIS.at(), 1, random))
                .toList());
        double[] design = design(seed);
        Matrix truth = family.draws(design, AXIS.at(), 5 * DRAWS, random);
        LearntCurve learnt = LearntCurve.of(
                InventedCurve.SPACE, designs, curves, FitSettings.of(Estimator.RESIDUAL, seed), Fanout.LOCAL);
        ResidualSurrogate scores = learnt.scores().orElseThrow();
        Matrix residuals = Matrix.ofColumns(
                scores.models().stream().map(ResponseModel::residuals).toList(), ROWS);
        Matrix root = Netlib.eigen(residuals.covariance()).map(value -> Math.sqrt(Math.max(0, value)));
        List<Matrix> drawn = List.of(
                learnt.draws(design, DRAWS),
                learnt.draws(
                        design,
                        learnt.near(design, scores.encoding().features(designs).beside(residuals), DRAWS)),
                learnt.draws(design, random.matrix(DRAWS, root.rows()).times(root)));
        CurveBands bands = CurveBands.of(
                        "v",
                        AXIS,
                        drawn.get(0),
                        learnt.errors(design, drawn.get(0).columnMeans()),
                        List.of(),
                        Map.of())
                .orElseThrow();
        return Stream.of(
                        coverage(bands, truth),
                        drawn.stream().mapToDouble(own -> bandError(own, truth)),
                        drawn.stream().mapToDouble(own -> Math.abs(inside(own, truth) - inside(truth, truth))))
                .flatMapToDouble(scored -> scored)
                .toArray();
    }

    /** The RMS error of both edges of the band, over the RMS of the true standard deviation. */
    private static double bandError(Matrix drawn, Matrix truth) {
        return Vectors.rms(DoubleStream.of(0.05, 0.95)
                        .flatMap(level ->
                                Arrays.stream(Vectors.plus(quantile(drawn, level), -1, quantile(truth, level))))
                        .toArray())
                / Vectors.rms(truth.centred().data());
    }

    /** The chance of staying everywhere within a mask: the true 1% and 99% curves, eased by a tenth of their greatest gap. */
    private static double inside(Matrix drawn, Matrix truth) {
        double[] low = quantile(truth, 0.01);
        double[] high = quantile(truth, 0.99);
        double ease = Vectors.max(Vectors.plus(high, -1, low)) / 10;
        return Vectors.mean(Vectors.of(
                drawn.rows(),
                i -> IntStream.range(0, low.length)
                                .allMatch(t -> drawn.get(i, t) >= low[t] - ease && drawn.get(i, t) <= high[t] + ease)
                        ? 1
                        : 0));
    }

    private static double[] fromEmulator(InventedCurve family, long seed) {
        Simulation simulation = family.simulation(AXIS, true);
        Curves curves = CurveModel.curvesOf(simulation.model());
        Function<Integer, List<Run>> runs = count -> Campaign.of(simulation, Fanout.LOCAL)
                .run(SpaceFillingPlan.LATIN_HYPERCUBE.inputs(simulation, InventedCurve.SPACE, count, seed));
        List<Run> made = runs.apply(RUNS);
        Matrix rows = simulation.rows(made);
        Matrix fresh = simulation.rows(runs.apply(500));
        int peak = simulation.column("max(v)");
        EmulatorFitter fitter =
                new EmulatorFitter(InputSpace.of(simulation), curves.readings(), Map.of(), EmulatorPolicy.DEFAULT);
        Emulator plain = fitter.fit(rows.columnRange(0, 5), rows.columnRange(peak, peak + 1), true, Fanout.LOCAL);
        DoubleStream errors = Stream.of(fitter.withReadings(curves, simulation.ownColumns(), rows), plain)
                .map(emulator -> emulator.outputs().get(0))
                .mapToDouble(output -> Vectors.rms(Vectors.plus(
                                Arrays.stream(output.mean(fresh.columnRange(0, 5)))
                                        .map(output::restore)
                                        .toArray(),
                                -1,
                                fresh.column(peak)))
                        / Vectors.sd(fresh.column(peak)));
        double[] design = design(seed);
        return DoubleStream.concat(
                        coverage(
                                new CurveAnalysis(curves, List.of(), seed)
                                        .ofRuns(simulation, made, design)
                                        .get(0),
                                family.draws(design, AXIS.at(), 5 * DRAWS, new Gaussians(seed, "truth", 0))),
                        errors)
                .toArray();
    }

    /** Of a whole study by the method learn, with its bands. */
    private static double seconds(InventedCurve family, int points, boolean whole) {
        Simulation simulation = family.simulation(Axis.even("x", 0, 1, points, false), whole);
        Goal goal = new Goal(
                Statistic.parse("(a - 0.3)^2 + (b - 0.6)^2"),
                false,
                List.of(Constraint.parse("P(`max(v)` <= 7) >= 0.99")));
        long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        LearningLoop.Outcome outcome = LearningLoop.of(RUNS, simulation, true)
                .run(
                        Campaign.of(simulation, Fanout.LOCAL),
                        goal,
                        FitSettings.of(Estimator.AUTO, 1),
                        new SearchSettings(0, SearchSettings.DEFAULT_CONFIDENCE, 1),
                        Fanout.LOCAL,
                        Journal.silent());
        if (whole) {
            CurveAnalysis.of(CurveModel.curvesOf(simulation.model()), Requirement.in(goal, name -> false), 1)
                    .ofRuns(simulation, outcome.runs(), outcome.optimum().design());
        }
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before) / 1e9;
    }
}
