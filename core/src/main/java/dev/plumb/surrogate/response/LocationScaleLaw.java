package dev.plumb.surrogate.response;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Relation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import java.util.function.IntToDoubleFunction;

/**
 * The distribution of a continuous response at one design: warp⁻¹(location + spread x residual). Probabilities and
 * tails are predictive: their spread includes the location's own error. Errors in the location, the noise and the
 * residuals' law are taken as independent.
 *
 * @param errorInMean as much of that error as enters the mean. On a log scale all of it would make the least known
 *     designs look the largest
 * @param doubt the error of the location in intervals, which adds a {@link LackOfFit}
 * @param outward a further doubt, only on the side of its sign
 * @param unseen a lack of fit too small for the runs to reveal; it adds to the error of a mean, which unlike a tail is
 *     not read off the residuals
 * @param noiseError the standard error of the logarithm of the noise
 */
record LocationScaleLaw(
        Warp warp,
        double[] nodes,
        double location,
        double locationError,
        double errorInMean,
        double doubt,
        double outward,
        double unseen,
        double noise,
        double noiseError)
        implements ResponseLaw {
    private double doubt(double side) {
        return side * outward > 0 ? Math.hypot(doubt, outward) : doubt;
    }

    private double spread(double noiseShift) {
        return Math.hypot(noise * Math.exp(noiseShift), locationError);
    }

    @Override
    public double mean() {
        return ResponseForm.mean(warp, nodes, location, Math.hypot(noise, errorInMean));
    }

    @Override
    public double at(double residual) {
        return warp.invert(location + spread(0) * residual);
    }

    @Override
    public ValueWithError figure(Statistic statistic, ResidualQuantiles shape) {
        double value = value(statistic, shape, 0, 0);
        double lack = statistic.kind() == Statistic.Kind.MEAN ? unseen : 0;
        // On a log scale an interval reaches much further one way than the other.
        IntToDoubleFunction byLocation = side ->
                (value(statistic, shape, side * Normal.Z95 * Math.hypot(doubt(side), lack), 0) - value) / Normal.Z95;
        double byNoise = (value(statistic, shape, 0, noiseError) - value(statistic, shape, 0, -noiseError)) / 2;
        double level = statistic.level();
        double inResiduals =
                switch (statistic.kind()) {
                    case QUANTILE -> shape.error(Normal.quantile(level)) * shape.slope(Normal.quantile(level));
                    case CVAR ->
                        SamplingError.ofTailMean(level, shape.rows())
                                * Math.max(
                                        shape.slope(Normal.quantile(level)), shape.slope(Math.signum(level - 0.5) * 9));
                    default -> 0;
                };
        double byShape = inResiduals == 0
                ? 0
                : (value(statistic, shape, spread(0) * inResiduals, 0)
                                - value(statistic, shape, -spread(0) * inResiduals, 0))
                        / 2;
        double others = Math.hypot(byNoise, byShape);
        return ValueWithError.of(
                value,
                Math.hypot(byLocation.applyAsDouble(-1), others),
                Math.hypot(byLocation.applyAsDouble(1), others));
    }

    private double value(Statistic statistic, ResidualQuantiles shape, double locationShift, double noiseShift) {
        double centre = location + locationShift;
        double spread = spread(noiseShift);
        return switch (statistic.kind()) {
            case MEAN -> ResponseForm.mean(warp, nodes, centre, Math.hypot(noise * Math.exp(noiseShift), errorInMean));
            case SD -> {
                double sd = noise * Math.exp(noiseShift);
                yield Vectors.sd(Vectors.of(nodes.length, k -> warp.invert(centre + sd * nodes[k])))
                        * Math.sqrt(1 - 1.0 / nodes.length);
            }
            case QUANTILE -> warp.invert(centre + spread * shape.residual(Normal.quantile(statistic.level())));
            case CVAR -> shape.tailMean(statistic.level(), residual -> warp.invert(centre + spread * residual));
            case PROBABILITY, FORMULA -> throw new IllegalArgumentException("a probability is not of one response");
        };
    }

    @Override
    public ValueWithError probit(Event.Comparison comparison, ResidualQuantiles shape) {
        if (comparison.relation() == Relation.EQUAL) {
            throw new InputException(Text.quote(comparison.name()) + " takes many values, so it is never exactly "
                    + Text.exact(comparison.threshold()) + "; use <= or >= in the event");
        }
        double spread = spread(0);
        double cut = (warp.apply(comparison.threshold()) - location) / spread;
        double z = shape.probit(cut);
        double inResiduals = Math.hypot(
                doubt(warp.apply(comparison.threshold()) - location) / spread,
                cut * noiseError * Math.pow(noise / spread, 2));
        return new ValueWithError(
                comparison.relation().sign() * z, Math.hypot(inResiduals / shape.slope(z), shape.error(z)));
    }
}
