package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Measures plain statistics on an emulator, each with an interval for the emulator's error and for that of the draws.
 * The draws come in independent blocks, whose scatter gives the latter.
 *
 * @param sides for each statistic, as in {@link EmulatedStatistic}
 * @param draws in each block
 */
public record EmulatedFigures(
        Emulator emulator,
        FailureModel failures,
        List<Statistic> statistics,
        int[] sides,
        int draws,
        int blocks,
        double standardErrors,
        long seed)
        implements Serializable {
    /** Draws that show which side of a probability is rare; heuristic. */
    private static final int PILOT = 64;

    /** A mean or an sd takes one draw for this many of a tail's; heuristic. */
    private static final int MOMENT_DIVISOR = 8;

    /**
     * A first look takes one draw in this many, and is enough if its error is under one part in that many of the whole;
     * heuristic.
     */
    private static final int FIRST_LOOK = 16;

    private static final double DWARFS = 10;

    /** The share of the usual points with which one of many designs seeks its tail; heuristic. */
    private static final double BRIEF = 0.25;

    /** About how long one prediction takes for each run in the emulator; heuristic. */
    private static final double SECONDS_PER_PAIR = 8e-9;

    /** About how long {@link #at} takes on one core. */
    public double seconds() {
        return emulator.dimension() == 0 ? 0 : SECONDS_PER_PAIR * emulator.runs() * draws * blocks * statistics.size();
    }

    /** Each statistic at one design, with the blocks as tasks. A probability is that of the unwanted outcome. */
    public List<Estimate> at(double[] design, Fanout fanout) {
        return merged(inBlocks(design, densities(design), fanout));
    }

    /**
     * The same, but on a few of the draws if more would tell nothing: if the emulator's own error dwarfs theirs, or
     * each figure is a probability below one that is slight.
     */
    public List<Estimate> asNeeded(double[] design, double slight, Fanout fanout) {
        List<ImportanceDensity> densities = densities(design);
        List<List<Estimate>> first = new EmulatedFigures(
                        emulator,
                        failures,
                        statistics,
                        sides,
                        draws / FIRST_LOOK,
                        blocks,
                        standardErrors,
                        RandomStreams.derive(seed, "first look", 0))
                .inBlocks(design, densities, Fanout.LOCAL);
        List<Estimate> figures = merged(first);
        boolean enough = IntStream.range(0, figures.size())
                .allMatch(s -> (statistics.get(s).isProbability()
                                && figures.get(s).upper() < slight)
                        || DWARFS
                                        * drawsError(first.stream()
                                                .map(block -> block.get(s))
                                                .toList())
                                <= Math.min(
                                        figures.get(s).upper() - figures.get(s).estimate(),
                                        figures.get(s).estimate()
                                                - figures.get(s).lower()));
        return enough ? figures : merged(inBlocks(design, densities, fanout));
    }

    private List<ImportanceDensity> densities(double[] design) {
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> density(s, design))
                .toList();
    }

    private List<List<Estimate>> inBlocks(double[] design, List<ImportanceDensity> densities, Fanout fanout) {
        return fanout.forWork(seconds())
                .map(
                        "emulated figures",
                        this,
                        emulator.dimension() == 0 ? 1 : blocks,
                        (job, block) -> job.inBlock(design, densities, block));
    }

    private List<Estimate> merged(List<List<Estimate>> parts) {
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> merged(parts.stream().map(part -> part.get(s)).toList(), statistics.get(s)))
                .toList();
    }

    /** Half the width that the scatter of some blocks gives their mean. */
    private double drawsError(List<Estimate> parts) {
        return parts.size() < 2
                ? 0
                : TDistribution.of(parts.size() - 1.0).inverseCumulativeProbability(Normal.cdf(standardErrors))
                        * Vectors.sd(
                                parts.stream().mapToDouble(Estimate::estimate).toArray())
                        / Math.sqrt(parts.size());
    }

    /** Tails that are not rare lie on the same draws, so each output is predicted once for them all. */
    private List<Estimate> inBlock(double[] design, List<ImportanceDensity> densities, int block) {
        return figures(
                design,
                IntStream.range(0, densities.size())
                        .mapToObj(s -> on(s, densities.get(s), block))
                        .toList());
    }

    private List<Estimate> figures(double[] design, List<EmulatedStatistic> sampled) {
        List<Estimate> figures = new ArrayList<>();
        EmulatedRuns shared = null;
        for (EmulatedStatistic statistic : sampled) {
            boolean bareSd = statistic.statistic().kind() == Statistic.Kind.SD && standardErrors == 0;
            if ((isMoment(statistic.statistic()) && !bareSd)
                    || !statistic.density().isStandard()) {
                figures.add(statistic.at(design, standardErrors));
            } else {
                shared = shared == null ? statistic.runs(design, standardErrors) : shared;
                figures.add(
                        bareSd
                                ? Estimate.exact(Vectors.sd(
                                        shared.band(statistic.statistic().name())
                                                .centre()))
                                : statistic.tail(shared, standardErrors));
            }
        }
        return figures;
    }

    /**
     * As {@link #at} for each of many designs. They share the draws that are not for a rare tail, and seek such a tail
     * more briefly.
     */
    public List<List<Estimate>> atEach(Matrix designs) {
        ImportanceDensity standard = ImportanceDensity.standard(emulator.dimension());
        List<List<EmulatedStatistic>> plain = IntStream.range(0, emulator.dimension() == 0 ? 1 : blocks)
                .mapToObj(block -> IntStream.range(0, statistics.size())
                        .mapToObj(s -> on(s, standard, block))
                        .toList())
                .toList();
        return IntStream.range(0, designs.rows())
                .mapToObj(designs::row)
                .map(design -> {
                    List<ImportanceDensity> densities = plain.get(0).stream()
                            .map(one -> isMoment(one.statistic())
                                    ? standard
                                    : one.density(
                                            design,
                                            one.statistic().isProbability()
                                                    ? Double.NaN
                                                    : one.statistic().level(),
                                            0,
                                            BRIEF,
                                            seed))
                            .toList();
                    return merged(IntStream.range(0, plain.size())
                            .mapToObj(block -> figures(
                                    design,
                                    IntStream.range(0, statistics.size())
                                            .mapToObj(s -> densities.get(s).isStandard()
                                                    ? plain.get(block).get(s)
                                                    : on(s, densities.get(s), block))
                                            .toList()))
                            .toList());
                })
                .toList();
    }

    /**
     * Each statistic at each design, on one block of draws that suits a first design best.
     *
     * @param densities those that have been found for that design, to which it adds
     */
    public List<List<Estimate>> along(double[] first, Map<Statistic, ImportanceDensity> densities, Matrix designs) {
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> on(s, densities.computeIfAbsent(statistics.get(s), key -> density(s, first)), 0)
                        .at(new SampledStatistic.Query(designs, standardErrors, false)))
                .toList();
    }

    private ImportanceDensity density(int index, double[] design) {
        Statistic statistic = statistics.get(index);
        ImportanceDensity standard = ImportanceDensity.standard(emulator.dimension());
        return isMoment(statistic)
                ? standard
                : EmulatedStatistic.of(emulator, failures, statistic, sides[index], standard, PILOT, seed)
                        .density(design, statistic.isProbability() ? Double.NaN : statistic.level(), 1, seed);
    }

    private static boolean isMoment(Statistic statistic) {
        return !statistic.isProbability() && statistic.level() == 0;
    }

    private EmulatedStatistic on(int index, ImportanceDensity density, int block) {
        Statistic statistic = statistics.get(index);
        return EmulatedStatistic.of(
                emulator,
                failures,
                statistic,
                sides[index],
                density,
                statistic.kind() == Statistic.Kind.MEAN ? draws / MOMENT_DIVISOR : draws,
                RandomStreams.derive(seed, "block", block));
    }

    private Estimate merged(List<Estimate> parts, Statistic statistic) {
        double[] values = parts.stream().mapToDouble(Estimate::estimate).toArray();
        double value = Vectors.mean(values);
        double half = drawsError(parts);
        double lower = value
                - Math.hypot(
                        half,
                        value
                                - Vectors.mean(parts.stream()
                                        .mapToDouble(Estimate::lower)
                                        .toArray()));
        double upper = value
                + Math.hypot(
                        half,
                        value
                                - Vectors.mean(parts.stream()
                                        .mapToDouble(Estimate::upper)
                                        .toArray()));
        ValueRange range = statistic.kind() == Statistic.Kind.SD
                ? ValueRange.ANY
                : emulator.levels(statistic.name()).range();
        return statistic.isProbability()
                ? new Estimate(
                        value,
                        Math.max(0, lower),
                        Vectors.clamp(upper, emulator.dimension() == 0 ? 0 : EmulatedStatistic.RAREST, 1))
                : new Estimate(range.nearest(value), range.nearest(lower), range.nearest(upper));
    }

    /** The probability of an event, from that of its unwanted outcome; any other figure as it is. */
    public static Estimate ofEvent(Statistic statistic, int side, Estimate figure) {
        return statistic.isProbability() && side < 0
                ? new Estimate(1 - figure.estimate(), 1 - figure.upper(), 1 - figure.lower())
                : figure;
    }
}
