package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.SampledStatistic;
import dev.plumb.probability.SmoothIndex;
import dev.plumb.probability.WeightedTail;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Event;
import dev.plumb.problem.Relation;
import dev.plumb.problem.Statistic;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * One plain statistic as an emulator gives it, on fixed draws, with bounds for the emulator's own error. For a mean or
 * an sd see {@link EmulatedMoment}. For a tail the bounds come from moving every prediction by the same number of its
 * own standard errors, which also shows a failure region that no run has ruled out. Subset simulation on the emulator
 * finds where a tail lies, and importance sampling measures it.
 *
 * @param failures whose region, if they cluster, may count against a probability
 * @param side for a probability, 1 if a larger one is worse, and -1 if a smaller one is
 * @param density from which the draws came
 * @param common the random inputs that go with the draws
 */
public record EmulatedStatistic(
        Emulator emulator,
        FailureModel failures,
        Statistic statistic,
        int side,
        ImportanceDensity density,
        ImportanceDensity.Draws draws,
        Matrix common)
        implements SampledStatistic {
    /** A tail's slopes are taken on one draw in this many, but on no fewer than that; heuristic. */
    private static final int PER_SLOPE_DRAW = 128;

    private static final int SLOPE_DRAWS = 12;

    /** The rarest probability that is followed, near the rounding of one minus it. */
    public static final double RAREST = SmoothIndex.RAREST;

    /** The points for each dimension that are added to the search for a tail; heuristic. */
    private static final int PARTICLES_PER_DIMENSION = 40;

    /** Draws that are compared when a run is chosen; heuristic. */
    private static final int CANDIDATES = 48;

    /** On draws from some density. */
    public static EmulatedStatistic of(
            Emulator emulator,
            FailureModel failures,
            Statistic statistic,
            int side,
            ImportanceDensity density,
            int count,
            long seed) {
        ImportanceDensity.Draws draws = density.draw(count, seed);
        return new EmulatedStatistic(
                emulator,
                failures,
                statistic,
                side,
                density,
                draws,
                emulator.space().common(draws.points()));
    }

    public EmulatedStatistic on(ImportanceDensity density, int count, long seed) {
        return of(emulator, failures, statistic, side, density, count, seed);
    }

    /** The same draws, for an emulator that differs only in its pending runs. */
    public EmulatedStatistic with(Emulator other) {
        return new EmulatedStatistic(other, failures, statistic, side, density, draws, common);
    }

    EmulatedRuns runs(double[] design, double standardErrors) {
        return new EmulatedRuns(emulator, Matrix.ofRow(design), draws.points(), common, standardErrors);
    }

    EmulatedRuns runs(Matrix designs, int[] rows, double standardErrors) {
        return new EmulatedRuns(
                emulator, designs, draws.points().pickRows(rows), common.pickRows(rows), standardErrors);
    }

    /**
     * For a probability, how far each run is on the wanted side, which is 0 or above; otherwise the quantity itself.
     */
    private Band band(EmulatedRuns runs) {
        return band(runs, inputs -> failures.clearance(inputs, runs.standardErrors()));
    }

    /** With the band of each run's clearance from a failing region. */
    private Band band(EmulatedRuns runs, Function<Matrix, Band> clearance) {
        if (!statistic.isProbability()) {
            return runs.band(statistic.name());
        }
        Band happens = statistic
                .event()
                .whole()
                .fold(
                        p -> margin(runs, statistic.event().parts().get(p)),
                        (group, bands) -> bands.stream()
                                .reduce((one, other) -> one.join(other, group.any()))
                                .orElseThrow());
        Band wanted = (side < 0 ? happens : happens.scaled(0, -1)).orElse(-1);
        return failures.varies() && failures.countsAgainst()
                ? wanted.join(clearance.apply(runs.inputs()), false)
                : wanted;
    }

    private Band band(double[] design, Matrix normals, double standardErrors) {
        return band(new EmulatedRuns(
                emulator, Matrix.ofRow(design), normals, emulator.space().common(normals), standardErrors));
    }

    /** For a probability, how far the run at each row of standard normals is predicted to be on the wanted side. */
    public double[] margins(double[] design, Matrix normals) {
        return band(design, normals, 0).centre();
    }

    /**
     * A comparison's margin, in units of about the size of its outputs, so that the margins of an event can be
     * compared.
     */
    private Band margin(EmulatedRuns runs, Event.Comparison part) {
        Band band = runs.smooth(part.name());
        int output = emulator.names().indexOf(part.name());
        if (output < 0 && part.relation() == Relation.EQUAL) {
            return Band.exact(Arrays.stream(band.centre())
                    .map(value -> value == part.threshold() ? 1 : -1)
                    .toArray());
        }
        double size = output < 0
                ? Math.abs(part.threshold())
                : emulator.outputs().get(output).size();
        double unit = size > 0 ? size : 1;
        // A formula may lie on its threshold in many runs, as where it clips an output itself.
        double onThreshold =
                part.relation().holds(part.threshold(), part.threshold()) ? Double.MIN_NORMAL : -Double.MIN_NORMAL;
        Band margin = emulator.levels(part.name())
                .where(part.relation(), part.threshold())
                .map(stretch -> band.inside(stretch, unit).through(value -> value == 0 ? onThreshold : value))
                .orElseGet(() -> band.through(value -> -1));
        return emulator.levels(part.name())
                .doubtful(part.threshold())
                .filter(end -> runs.standardErrors() > 0)
                .map(end -> margin.inDoubtWhere(band.inside(end, unit).upper()))
                .orElse(margin);
    }

    /**
     * A density that puts many draws in the tail that matters at a design.
     *
     * @param level the chance below the quantile that matters; NaN for a probability, whatever it turns out to be
     */
    public ImportanceDensity density(double[] design, double level, double standardErrors, long seed) {
        return density(design, level, standardErrors, 1, seed);
    }

    /** The same, from a search with this share of the usual points. */
    public ImportanceDensity density(double[] design, double level, double standardErrors, double effort, long seed) {
        int dimension = emulator.dimension();
        boolean upper = Double.isNaN(level)
                ? dimension > 0 && WeightedTail.belowZero(band(runs(design, 0)).centre(), draws.weights()) > 0.5
                : level > 0.5;
        double tail = Double.isNaN(level) ? RAREST : Math.max(RAREST, Math.min(level, 1 - level));
        return emulator.space().measured() > 0
                ? ImportanceDensity.standard(dimension)
                : ImportanceDensity.forTail(
                        normals -> (upper
                                        ? band(design, normals, standardErrors).scaled(0, -1)
                                        : band(design, normals, standardErrors))
                                .lower(),
                        dimension,
                        tail,
                        Double.isNaN(level),
                        (int) (effort * (ImportanceDensity.PARTICLES + PARTICLES_PER_DIMENSION * dimension)),
                        seed);
    }

    /** The statistic, with bounds at this many standard errors. A probability is that of the unwanted outcome. */
    public Estimate at(double[] design, double standardErrors) {
        return at(Query.of(design, standardErrors)).get(0);
    }

    @Override
    public List<Estimate> at(Query query) {
        return switch (statistic.kind()) {
            case MEAN, SD -> new EmulatedMoment(this).at(query.designs(), query.standardErrors());
            case QUANTILE -> quantile(query, statistic.level());
            case CVAR ->
                tails(
                        query,
                        runs -> tail(runs, query.standardErrors()),
                        values -> WeightedTail.meanShares(values, draws.weights(), statistic.level()));
            default -> query.each(design -> probability(runs(design, query.standardErrors()), query.standardErrors()));
        };
    }

    /**
     * A tail's figure at each design. It is a weighted mean over the few draws that decide it, so a design nearby is
     * predicted only at those.
     *
     * @param shares gives each draw's weight in that mean
     */
    private List<Estimate> tails(Query query, Function<EmulatedRuns, Estimate> figure, UnaryOperator<double[]> shares) {
        Matrix designs = query.designs();
        if (!query.nearby() || designs.rows() == 1) {
            return query.each(design -> figure.apply(runs(design, query.standardErrors())));
        }
        EmulatedRuns all = runs(designs.row(0), query.standardErrors());
        Estimate first = figure.apply(all);
        boolean low = (statistic.isProbability() || side < 0) == (query.margin() > 0);
        int[] rows = resampled(
                shares.apply(low ? band(all).lower() : band(all).upper()),
                Math.max(SLOPE_DRAWS, common.rows() / PER_SLOPE_DRAW));
        List<Estimate> means = band(runs(designs, rows, query.standardErrors()))
                .split(designs.rows())
                .map(band -> band.map(Vectors::mean))
                .toList();
        return means.stream()
                .map(mean -> new Estimate(
                        first.estimate() + (mean.estimate() - means.get(0).estimate()),
                        first.lower() + (mean.lower() - means.get(0).lower()),
                        first.upper() + (mean.upper() - means.get(0).upper())))
                .toList();
    }

    /** As {@link #at} for all but a mean or an sd, from runs at these draws that other statistics may share. */
    Estimate tail(EmulatedRuns runs, double standardErrors) {
        return switch (statistic.kind()) {
            case QUANTILE -> quantile(runs, statistic.level(), standardErrors);
            case CVAR ->
                figure(
                        runs,
                        standardErrors,
                        values -> WeightedTail.mean(values, draws.weights(), statistic.level()),
                        (tail, errors) -> tail.mean(statistic.level(), errors));
            default -> probability(runs, standardErrors);
        };
    }

    /** A quantile of the quantity or, for a probability, of the margin. */
    @Override
    public List<Estimate> quantile(Query query, double level) {
        return tails(
                query,
                runs -> quantile(runs, level, query.standardErrors()),
                values -> WeightedTail.quantileShares(values, draws.weights(), level));
    }

    private Estimate quantile(EmulatedRuns runs, double level, double standardErrors) {
        return figure(
                runs,
                standardErrors,
                values -> WeightedTail.quantile(values, draws.weights(), level),
                (tail, errors) -> tail.quantile(level, errors));
    }

    /**
     * A figure that rises with every value: of the draws as they are or, for a measured distribution, with the error
     * of its rows.
     */
    private Estimate figure(
            EmulatedRuns runs,
            double standardErrors,
            ToDoubleFunction<double[]> plain,
            ToDoubleBiFunction<MeasuredTail, Double> measured) {
        Band band = band(runs);
        int rows = emulator.space().measured();
        return rows == 0
                ? band.map(plain)
                : new Estimate(
                        measured.applyAsDouble(new MeasuredTail(band.centre(), draws.weights(), rows), 0.0),
                        measured.applyAsDouble(new MeasuredTail(band.lower(), draws.weights(), rows), -standardErrors),
                        measured.applyAsDouble(new MeasuredTail(band.upper(), draws.weights(), rows), standardErrors));
    }

    private Estimate probability(EmulatedRuns runs, double standardErrors) {
        Estimate negated = figure(
                runs,
                standardErrors,
                values -> -WeightedTail.belowZero(values, draws.weights()),
                (tail, errors) -> -tail.belowZero(errors));
        return new Estimate(Math.abs(negated.estimate()), Math.abs(negated.upper()), Math.abs(negated.lower()));
    }

    @Override
    public Estimate smoothIndex(double[] design, double standardErrors) {
        Band band = band(runs(design, standardErrors)).scaled(0, -1);
        SmoothIndex index = SmoothIndex.of(band.centre(), draws.weights());
        return band.map(index::aboveZero);
    }

    /**
     * The inputs of the run at a design that would most lower the doubt about the statistic. For a tail, the
     * candidates are drawn in proportion to their weight and to their chance of being on the wrong side of its
     * quantile.
     *
     * @param level as in {@link #density}, and NaN for a mean or an sd
     */
    public double[] mostInformative(double[] design, double level) {
        double[] doubt = draws.weights();
        if (statistic.isProbability() || !Double.isNaN(level)) {
            // A clearance stops at -1, so its wide bounds rank all draws alike. Its narrow ones show where the edge is.
            Band band = band(
                    runs(design, Normal.Z95),
                    inputs -> failures.clearance(inputs, 1).widened(Normal.Z95));
            double cut = Double.isNaN(level) ? 0 : WeightedTail.quantile(band.centre(), draws.weights(), level);
            double[] gaps = Vectors.of(doubt.length, j -> {
                double gap = band.centre()[j] - cut;
                boolean inTail = statistic.kind() == Statistic.Kind.CVAR && (gap > 0) == (level >= 0.5);
                return inTail
                        ? 0
                        : Normal.Z95
                                * Math.abs(gap)
                                / (Math.abs((gap > 0 ? band.lower() : band.upper())[j] - band.centre()[j])
                                        + Double.MIN_NORMAL);
            });
            // However sure the emulator is, the draws nearest to the limit stay in the running.
            double stretch = Math.max(1, Vectors.quantile(gaps, Math.min(1, (double) CANDIDATES / 4 / gaps.length)));
            doubt = Vectors.of(
                    gaps.length,
                    j -> draws.weights()[j]
                            * (Double.isFinite(gaps[j] / stretch) ? Normal.cdf(-gaps[j] / stretch) : 0));
        }
        EmulatedRuns candidates = runs(
                Matrix.ofRow(design),
                resampled(Arrays.stream(doubt).sum() > 0 ? doubt : draws.weights(), CANDIDATES),
                0);
        double[] worth = new double[candidates.inputs().rows()];
        for (String quantity : statistic.names()) {
            double[] own = candidates.worth(quantity);
            worth = Vectors.plus(worth, 1 / Math.max(Double.MIN_NORMAL, Vectors.max(own)), own);
        }
        return candidates
                .inputs()
                .row(Vectors.argMin(Arrays.stream(worth).map(value -> -value).toArray()));
    }

    private static int[] resampled(double[] weights, int most) {
        return Vectors.resampled(weights, Math.min(most, weights.length));
    }
}
