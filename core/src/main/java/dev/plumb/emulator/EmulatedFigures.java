package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.ValueRange;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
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

    /** About how long one prediction takes for each run in the emulator; heuristic. */
    private static final double SECONDS_PER_PAIR = 2e-8;

    /** About how long {@link #at} takes on one core. */
    public double seconds() {
        return emulator.dimension() == 0 ? 0 : SECONDS_PER_PAIR * emulator.runs() * draws * blocks * statistics.size();
    }

    /** Each statistic at one design, with the blocks as tasks. A probability is that of the unwanted outcome. */
    public List<Estimate> at(double[] design, Fanout fanout) {
        List<ImportanceDensity> densities = IntStream.range(0, statistics.size())
                .mapToObj(s -> density(s, design))
                .toList();
        int count = emulator.dimension() == 0 ? 1 : blocks;
        List<List<Estimate>> parts = fanout.forWork(seconds())
                .map("emulated figures", this, count, (job, block) -> job.inBlock(design, densities, block));
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> merged(parts.stream().map(part -> part.get(s)).toList(), statistics.get(s)))
                .toList();
    }

    /** Tails that are not rare lie on the same draws, so each output is predicted once for them all. */
    private List<Estimate> inBlock(double[] design, List<ImportanceDensity> densities, int block) {
        List<Estimate> figures = new ArrayList<>();
        EmulatedRuns shared = null;
        for (int s = 0; s < densities.size(); s++) {
            EmulatedStatistic statistic = on(s, densities.get(s), block);
            if (isMoment(statistics.get(s)) || !densities.get(s).isStandard()) {
                figures.add(statistic.at(design, standardErrors));
            } else {
                shared = shared == null ? statistic.runs(design, standardErrors) : shared;
                figures.add(statistic.tail(shared, standardErrors));
            }
        }
        return figures;
    }

    /** Each statistic at each design, on one block of draws that suits the first design best. */
    public List<List<Estimate>> along(double[] first, Matrix designs) {
        return IntStream.range(0, statistics.size())
                .mapToObj(s -> {
                    EmulatedStatistic statistic = on(s, density(s, first), 0);
                    return IntStream.range(0, designs.rows())
                            .mapToObj(i -> statistic.at(designs.row(i), standardErrors))
                            .toList();
                })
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
        double half = values.length < 2
                ? 0
                : TDistribution.of(values.length - 1.0).inverseCumulativeProbability(Normal.cdf(standardErrors))
                        * Vectors.sd(values)
                        / Math.sqrt(values.length);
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
