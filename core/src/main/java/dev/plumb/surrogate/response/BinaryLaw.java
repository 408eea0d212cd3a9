package dev.plumb.surrogate.response;

import dev.plumb.gp.probit.ProbitRegression;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Statistic;
import java.util.function.DoubleUnaryOperator;

/** The distribution of a response with only two values, such as pass and fail, or with one. */
record BinaryLaw(double low, double high, Odds odds) implements ResponseLaw {
    /** The normal quantile that stands for certainty: about where the tail's probability underflows a double. */
    private static final double CERTAIN = 38;

    /** What is known of the chance of the higher value. */
    interface Odds {
        double chance();

        /** The lower or the upper end of its interval, by the sign of {@code side}. */
        double end(int side);

        /** Its normal quantile. No chance counts as nearer to 0 or 1 than {@code least}. */
        ValueWithError probit(double least);
    }

    /** The odds from a probit regression. */
    record Classified(ProbitRegression.Chance known) implements Odds {
        @Override
        public double chance() {
            return known.mean();
        }

        @Override
        public double end(int side) {
            return side < 0 ? known.lower() : known.upper();
        }

        @Override
        public ValueWithError probit(double least) {
            double z = Normal.quantile(chance());
            double lower = Normal.quantile(Vectors.clamp(end(-1), least, 1 - least));
            double upper = Normal.quantile(Vectors.clamp(end(1), least, 1 - least));
            return new ValueWithError(z, Math.max(z - lower, upper - z) / Normal.Z95);
        }
    }

    /**
     * The odds from a least-squares mean, which is all that a constant needs and all that formats 1 to 3 saved.
     *
     * @param fitted may stray outside 0 to 1
     */
    record Regressed(double fitted, double error) implements Odds {
        @Override
        public double chance() {
            return end(0);
        }

        @Override
        public double end(int side) {
            return Vectors.clamp(fitted + 2 * side * error, 0, 1);
        }

        @Override
        public ValueWithError probit(double least) {
            DoubleUnaryOperator probit = chance -> Normal.quantile(Vectors.clamp(chance, least, 1 - least));
            double z = probit.applyAsDouble(chance());
            // The error is measured towards even odds, the side on which a constraint is at risk.
            double moved = probit.applyAsDouble(Normal.cdf(z) - Math.copySign(2 * error, z));
            return new ValueWithError(z, Math.abs(moved - z) / 2);
        }
    }

    @Override
    public double mean() {
        return low + (high - low) * odds.chance();
    }

    @Override
    public double at(double residual) {
        return Normal.cdf(-residual) < odds.chance() ? high : low;
    }

    @Override
    public ValueWithError figure(Statistic statistic, ResidualQuantiles shape) {
        double value = share(statistic, odds.chance());
        double reach = Math.max(
                Math.abs(share(statistic, odds.end(1)) - value), Math.abs(share(statistic, odds.end(-1)) - value));
        return new ValueWithError(
                (statistic.kind() == Statistic.Kind.SD ? 0 : low) + (high - low) * value, (high - low) * reach / 2);
    }

    private static double share(Statistic statistic, double chance) {
        double level = statistic.level();
        return switch (statistic.kind()) {
            case SD -> Math.sqrt(chance * (1 - chance));
            case QUANTILE -> level > 1 - chance ? 1 : 0;
            case CVAR -> level >= 0.5 ? Math.min(1, chance / (1 - level)) : Math.max(0, 1 - (1 - chance) / level);
            default -> chance;
        };
    }

    @Override
    public ValueWithError probit(Event.Comparison comparison, ResidualQuantiles shape) {
        boolean above = holdsAbove(comparison);
        if (above == comparison.relation().holds(low, comparison.threshold())) {
            return new ValueWithError(above ? CERTAIN : -CERTAIN, 0);
        }
        ValueWithError z = odds.probit(0.5 / (shape.rows() + 1));
        return new ValueWithError(above ? z.value() : -z.value(), z.error());
    }

    @Override
    public boolean holdsAbove(Event.Comparison comparison) {
        return comparison.relation().holds(high, comparison.threshold());
    }
}
