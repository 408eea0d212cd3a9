package dev.plumb.analysis;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Moments;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Estimates each output's distribution and Sobol indices. Independent blocks of draws are the tasks, and their scatter
 * gives the sampling error. One more task repeats the sums on other functions that the runs would allow, which gives
 * the error of an emulator or a surrogate.
 *
 * @param pairs of draws in each block
 * @param doubted pairs in that last task
 */
public record Sensitivity(RandomOutputs response, int blocks, int pairs, int doubted, long seed)
        implements Serializable {
    /** The other functions; heuristic. */
    private static final int PATHS = 48;
    /** The blocks, and the bounds on their pairs; heuristic. */
    private static final int BLOCKS = 16;

    private static final int MIN_PAIRS = 2;
    private static final int MAX_PAIRS = 4096;
    /** The last task takes this share of the runs, within these bounds on its pairs; heuristic. */
    private static final double DOUBTED_SHARE = 0.03;

    private static final int MIN_DOUBTED = 32;
    private static final int MAX_DOUBTED = 256;
    /** An output that is undefined in more than this share of the draws gets no indices; heuristic. */
    public static final double MAX_UNDEFINED = 0.01;
    /**
     * An emulated output is constant if its sd is under this share of its spread over the runs, or the next share of its
     * mean, or if every other function has this many times its variance; heuristic.
     */
    private static final double SLIGHT = 1e-6;

    private static final double ROUNDING = 1e-14;

    private static final double HIDDEN = 3;
    /** The values that are kept of each output; heuristic. */
    private static final int KEPT = 4000;

    /**
     * What a task finds for one output.
     *
     * @param figures for each function: its {@link PickFreeze#variances}, its mean, and its quantiles
     * @param values at the plain draws
     * @param unit of both, so that no square overflows or vanishes
     */
    private record Part(List<double[]> figures, double[] values, double unit) implements Serializable {
        /** From the values of each function, of which the first has this many plain draws that are kept. */
        static Part of(PickFreeze scheme, List<double[]> functions, int plain) {
            double unit = Vectors.unit(functions.get(0));
            return new Part(
                    functions.stream()
                            .map(values -> Sensitivity.figures(scheme, Vectors.in(unit, values)))
                            .toList(),
                    Vectors.in(unit, Arrays.copyOf(functions.get(0), plain)),
                    unit);
        }

        Part in(double other) {
            double ratio = other / unit;
            return new Part(
                    figures.stream()
                            .map(one -> Vectors.of(
                                    one.length,
                                    k -> one[k]
                                            / ratio
                                            / (k < one.length - 1 - OutputSummary.LEVELS.size() ? ratio : 1)))
                            .toList(),
                    Vectors.in(ratio, values),
                    other);
        }
    }

    /** Within about this many calls of the response. */
    public static Sensitivity within(RandomOutputs response, double runs, long seed) {
        double pairs = runs / PickFreeze.of(response).runsPerPair();
        return new Sensitivity(
                response,
                BLOCKS,
                Integer.highestOneBit((int) Vectors.clamp(pairs / BLOCKS, MIN_PAIRS, MAX_PAIRS)),
                Integer.highestOneBit((int) Vectors.clamp(DOUBTED_SHARE * pairs, MIN_DOUBTED, MAX_DOUBTED)),
                seed);
    }

    /** The calls of the response in the blocks. */
    public long runs() {
        return response.dimension() == 0
                ? 0
                : (long) blocks * pairs * PickFreeze.of(response).runsPerPair();
    }

    public List<OutputSummary> estimate(Fanout fanout) {
        PickFreeze scheme = PickFreeze.of(response);
        if (scheme.names().isEmpty()) {
            return List.of();
        }
        List<List<Part>> parts = fanout.forWork(response.seconds() * (double) runs())
                .map(
                        "sensitivity",
                        this,
                        blocks + 1,
                        (job, task) -> task == 0 ? job.doubt(scheme) : job.block(scheme, task));
        return IntStream.range(0, response.outputs().size())
                .mapToObj(r -> {
                    double unit = parts.stream()
                            .skip(1)
                            .mapToDouble(part -> part.get(r).unit())
                            .max()
                            .orElseThrow();
                    return summary(
                                    response.outputs().get(r),
                                    scheme.names(),
                                    parts.stream()
                                            .skip(1)
                                            .map(part -> part.get(r).in(unit))
                                            .toList(),
                                    parts.get(0).isEmpty()
                                            ? List.of()
                                            : parts.get(0).get(r).in(unit).figures(),
                                    response.spread(r) / unit)
                            .times(unit);
                })
                .toList();
    }

    private List<Part> block(PickFreeze scheme, int task) {
        Matrix normals = scheme.points(pairs, RandomStreams.derive(seed, "sensitivity", task));
        Matrix values = Matrix.stack(IntStream.range(0, scheme.runsPerPair())
                .mapToObj(part -> response.at(normals.rowRange(part * pairs, (part + 1) * pairs)))
                .toList());
        return IntStream.range(0, values.columns())
                .mapToObj(r -> Part.of(scheme, List.of(values.column(r)), 2 * pairs))
                .toList();
    }

    /** The figures of the best function, and then of each other one, on the same draws. */
    private List<Part> doubt(PickFreeze scheme) {
        Matrix normals = scheme.points(doubted, RandomStreams.derive(seed, "sensitivity", 0));
        List<Matrix> others = response.alternatives(normals, PATHS, new Gaussians(seed, "paths", 0));
        if (others.isEmpty()) {
            return List.of();
        }
        Matrix best = response.at(normals);
        return IntStream.range(0, others.size())
                .mapToObj(r -> Part.of(
                        scheme,
                        Stream.concat(
                                        Stream.of(best.column(r)),
                                        IntStream.range(0, PATHS).mapToObj(others.get(r)::column))
                                .toList(),
                        0))
                .toList();
    }

    private static double[] figures(PickFreeze scheme, double[] values) {
        double[] plain = Arrays.stream(values, 0, 2 * values.length / scheme.runsPerPair())
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        return DoubleStream.concat(
                        Arrays.stream(scheme.variances(values)),
                        DoubleStream.concat(
                                DoubleStream.of(Moments.of(plain, plain.length).mean()),
                                OutputSummary.LEVELS.stream().mapToDouble(level -> quantile(plain, level))))
                .toArray();
    }

    private static double quantile(double[] sorted, double level) {
        return sorted.length == 0 ? Double.NaN : sorted[(int) (level * sorted.length)];
    }

    private OutputSummary summary(
            String name, List<String> inputs, List<Part> parts, List<double[]> doubts, double spread) {
        double[] values = parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.values()))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        double undefined = 1 - values.length / (2.0 * blocks * pairs);
        List<double[]> sampled =
                parts.stream().map(part -> part.figures().get(0)).toList();
        int count = inputs.size();
        int whole = 2 * count;
        Moments moments = Moments.of(values, values.length);
        double variance = sampled.stream()
                .mapToDouble(one -> one[whole])
                .filter(Double::isFinite)
                .average()
                .orElse(0);
        IntFunction<Estimate> share = k -> {
            double value = sampled.stream()
                            .mapToDouble(one -> one[k])
                            .filter(Double::isFinite)
                            .average()
                            .orElse(0)
                    / variance;
            Estimate found = interval(
                    value,
                    scatter(sampled, one -> (one[k] - value * one[whole]) / variance),
                    doubts,
                    one -> one[k] / one[whole]);
            return new Estimate(
                    Vectors.clamp(value, 0, 1), Vectors.clamp(found.lower(), 0, 1), Vectors.clamp(found.upper(), 0, 1));
        };
        Estimate sd = interval(
                Math.sqrt(moments.variance()),
                scatter(sampled, one -> Math.sqrt(one[whole])),
                doubts,
                one -> Math.sqrt(one[whole]));
        return new OutputSummary(
                name,
                interval(moments.mean(), scatter(sampled, one -> one[whole + 1]), doubts, one -> one[whole + 1]),
                new Estimate(sd.estimate(), Math.max(0, sd.lower()), sd.upper()),
                IntStream.range(0, OutputSummary.LEVELS.size())
                        .mapToObj(q -> interval(
                                quantile(values, OutputSummary.LEVELS.get(q)),
                                scatter(sampled, one -> one[whole + 2 + q]),
                                doubts,
                                one -> one[whole + 2 + q]))
                        .toList(),
                Vectors.of(
                        Math.min(KEPT, values.length),
                        i -> quantile(values, (i + 0.5) / Math.min(KEPT, values.length))),
                varies(moments, spread, doubts, whole) && undefined <= MAX_UNDEFINED
                        ? IntStream.range(0, count)
                                .mapToObj(k ->
                                        new OutputSummary.Share(inputs.get(k), share.apply(k), share.apply(count + k)))
                                .map(one -> response.law().independent() ? one.ordered() : one)
                                .toList()
                        : List.of(),
                undefined);
    }

    /** An emulator's output that varies by less than the emulator's own error may not vary at all. */
    private static boolean varies(Moments moments, double spread, List<double[]> doubts, int variance) {
        return doubts.isEmpty()
                ? moments.variance() > 0
                : Math.sqrt(moments.variance()) > Math.max(SLIGHT * spread, ROUNDING * Math.abs(moments.mean()))
                        && doubts.stream()
                                        .skip(1)
                                        .mapToDouble(one -> one[variance])
                                        .min()
                                        .orElseThrow()
                                < HIDDEN * doubts.get(0)[variance];
    }

    /** Half of Student's interval for the mean of some figure over the blocks. */
    private static double scatter(List<double[]> blocks, ToDoubleFunction<double[]> figure) {
        double[] values =
                blocks.stream().mapToDouble(figure).filter(Double::isFinite).toArray();
        return values.length < 2
                ? Double.POSITIVE_INFINITY
                : TDistribution.of(values.length - 1.0).inverseCumulativeProbability(Normal.cdf(Normal.Z95))
                        * Moments.of(values, values.length).standardError();
    }

    /**
     * Other functions may shift a figure as well as scatter it: what the runs have not shown adds variance. The interval
     * covers both.
     */
    private static Estimate interval(
            double value, double half, List<double[]> doubts, ToDoubleFunction<double[]> figure) {
        double[] changes = doubts.stream()
                .skip(1)
                .mapToDouble(one -> figure.applyAsDouble(one) - figure.applyAsDouble(doubts.get(0)))
                .filter(Double::isFinite)
                .toArray();
        Moments change = Moments.of(changes, changes.length);
        double reach = Math.hypot(half, Normal.Z95 * Math.sqrt(change.variance()));
        return new Estimate(
                value, value + Math.min(0, change.mean()) - reach, value + Math.max(0, change.mean()) + reach);
    }
}
