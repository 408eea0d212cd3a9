package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Statistic;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A mean or an sd on an emulator's draws. Its bounds follow from the covariance of the errors between them. */
record EmulatedMoment(EmulatedStatistic sampled) {

    /** The most draws whose errors' covariance is taken; heuristic. */
    private static final int COVARIED = 64;

    /** Runs that are predicted at a time; heuristic. */
    private static final int AT_ONCE = 4096;

    /** The figure at each design. */
    List<Estimate> at(Matrix designs, double standardErrors) {
        int draws = sampled.common().rows();
        int step = Math.max(1, AT_ONCE / draws);
        return IntStream.iterate(0, from -> from < designs.rows(), from -> from + step)
                .mapToObj(from -> designs.rowRange(from, Math.min(designs.rows(), from + step)))
                .flatMap(some -> together(some, standardErrors))
                .toList();
    }

    private Stream<Estimate> together(Matrix designs, double standardErrors) {
        String name = sampled.statistic().name();
        boolean mean = sampled.statistic().kind() == Statistic.Kind.MEAN;
        // With no random input in sight, all of a design's runs share one error.
        boolean shared = mean && sampled.emulator().space().visible().length == 0;
        EmulatedRuns all = sampled.runs(
                designs, IntStream.range(0, sampled.common().rows()).toArray(), shared ? standardErrors : 0);
        if (shared) {
            return all.band(name).split(designs.rows()).map(band -> band.map(Vectors::mean));
        }
        List<Band> values = Band.exact(mean ? all.forMean(name) : all.band(name).centre())
                .split(designs.rows())
                .toList();
        boolean sure = standardErrors == 0 || all.outputs(name).length == 0;
        return IntStream.range(0, designs.rows())
                .mapToObj(i -> of(designs.row(i), values.get(i).centre(), sure, standardErrors));
    }

    private Estimate of(double[] design, double[] own, boolean sure, double standardErrors) {
        Emulator emulator = sampled.emulator();
        double unit = Vectors.unit(own);
        double[] values = Vectors.in(unit, own);
        int count = Math.min(COVARIED, values.length);
        double mean = Vectors.mean(values);
        double sd = Vectors.sd(values);
        Matrix covariance = sure
                ? Matrix.zeros(count, count)
                : sampled.runs(Matrix.ofRow(design), IntStream.range(0, count).toArray(), 0)
                        .covariance(sampled.statistic().name(), unit);
        double ofMean = Math.max(0, Vectors.mean(covariance.data()));
        double measured = emulator.space().measured() == 0
                ? 0
                : sd * sd / emulator.space().measured();
        if (sampled.statistic().kind() == Statistic.Kind.MEAN) {
            double half = standardErrors * Math.sqrt(ofMean + measured);
            return new Estimate(mean, mean - half, mean + half).times(unit);
        }
        double[] influence = Vectors.of(count, j -> sd > 0 ? (values[j] - mean) / sd / count : 0);
        double noise = emulator.dimension() > emulator.space().random().size() ? emulator.noiseShare(design) * sd : 0;
        double half = standardErrors
                * Math.sqrt(Math.max(0, Vectors.dot(influence, covariance.times(influence)))
                        + measured
                        + noise * noise / emulator.runs());
        // Errors that differ from draw to draw are spread that the emulator has not yet seen.
        double unseen = Math.max(0, Vectors.mean(Vectors.of(count, j -> covariance.get(j, j))) - ofMean);
        return new Estimate(
                        sd,
                        Math.max(0, sd - half),
                        Math.sqrt((sd + half) * (sd + half) + standardErrors * standardErrors * unseen))
                .times(unit);
    }
}
