package dev.plumb.search.arrowhurwicz;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import java.util.List;

/** One constraint's price in an {@link ArrowHurwiczRun}, with the running estimates that scale it. */
final class Multiplier {
    /** A multiplier's rate, relative to the design's; heuristic. */
    private static final double DUAL_GAIN = 2;

    /** Steps over which the recent violation is averaged; heuristic. */
    private static final double GAP_MEMORY = 30;

    /** The cap on the size of {@link #quantile}; heuristic. */
    private static final int MAX_QUANTILE = 5;

    /** The kernel's width falls as the step number to minus this power: the paper's 1/5. */
    private static final double WIDTH_DECAY = 0.2;

    /** The kernel widens by this many times the samples' excess distance from the threshold; heuristic. */
    private static final int WIDENING = 2;

    /** The kernel's least width, as a distance in the unit cube; heuristic. */
    private static final double MIN_WIDTH = 1e-9;

    /** The estimated density is at least this share of what a normal distribution would give; heuristic. */
    private static final double MIN_DENSITY_SHARE = 0.2;

    /**
     * Lengthens a failed draw's difference, so that its pull is spread over enough steps not to be capped; heuristic.
     */
    private static final double FAILURE_BLUR = 0.06;

    /**
     * A difference's step, in the unit cube, grows by this much for each unit of {@link #excessFailures}; heuristic.
     */
    private static final double FAILURE_WIDENING = 0.5;

    /** A probability goes from 0 to 1 over about this many first widths of the kernel; heuristic. */
    private static final double REACH_WIDTHS = 1.5;

    private final ArrowHurwiczRun.Setup setup;
    private final Constraint constraint;
    private final Quantity quantity;
    private final NearbyRuns sampler;

    /** The normal quantile of a probability's bound. */
    private final double quantile;

    private double slope;
    private int slopes;
    private double mean;
    private double variance;
    private int observed;
    private double density;
    private double failedShare;
    private double price;
    private double recentGap;

    /** The price with a term in the recent violation, which damps the swing between design and multiplier. */
    private double force;

    Multiplier(ArrowHurwiczRun.Setup setup, Constraint constraint, Quantity quantity, NearbyRuns sampler) {
        this.setup = setup;
        this.constraint = constraint;
        this.quantity = quantity;
        this.sampler = sampler;
        this.quantile =
                quantity.chance ? Vectors.clamp(Normal.probit(constraint.bound()), -MAX_QUANTILE, MAX_QUANTILE) : 0;
    }

    double value() {
        return force / scale();
    }

    /** Adds the sampler's current run to the typical slope. */
    void observeSlope(double[] row) {
        if (quantity.defined(row)) {
            slope += (Vectors.norm(quantity.gradient(sampler, row)) - slope) / ++slopes;
        }
    }

    /** The distance in the unit cube over which a probability goes from 0 to 1, if that is less than 1. */
    double reach() {
        return quantity.chance && slope > 0 && observed > 1 ? Math.min(1, REACH_WIDTHS * extent(1) / slope) : 1;
    }

    /**
     * The kernel's half-width at step k. It widens only on the side of the threshold that breaks the constraint. On the
     * other it would take in the bulk of the samples, whose density would hide the slack of a rare level, and the price
     * would never come down.
     */
    double width(int k) {
        if (constraint.isEquality()) {
            return span(k);
        }
        int sign = constraint.relation().sign();
        return widened(k, -sign * mean, Math.max(0, sign * quantile));
    }

    /** The length that scales the steps: the kernel's, unless the constraint has no price or failures set its edge. */
    private double extent(int k) {
        return force == 0 || failedShare > 0 ? span(k) : width(k);
    }

    /** The half-width that would reach the samples on either side. */
    private double span(int k) {
        return widened(k, Math.abs(mean), Math.abs(quantile));
    }

    /** For samples at this distance from the threshold, where the level explains this many standard deviations. */
    private double widened(int k, double distance, double explained) {
        double sd = Math.sqrt(variance);
        return setup.width() * Math.pow(k, -WIDTH_DECAY) * sd
                + WIDENING * Math.max(0, distance - (explained + 1) * sd)
                + (observed > 1 ? MIN_WIDTH : 1) * slope
                + Double.MIN_NORMAL;
    }

    /** Adds one step's runs to the running means, which remember at most this many steps. */
    void observe(List<double[]> rows, int k, double memory) {
        if (!quantity.chance) {
            return;
        }
        double value = quantity.value(rows.get(0));
        if (!Double.isNaN(value)) {
            double weight = 1 / Math.min(memory, ++observed);
            variance += observed == 1 ? 0 : weight * (Math.pow(value - mean, 2) - variance);
            mean += weight * (value - mean);
        }
        double width = width(k);
        double sum = 0;
        double failed = 0;
        for (double[] row : rows) {
            sum += setup.kernel().density(quantity.value(row) / width) / width;
            failed += quantity.defined(row) ? 0 : 1;
        }
        failedShare += (failed / rows.size() - failedShare) / memory;
        density += (sum / rows.size() - density) / memory;
    }

    /** What the constraint is divided by. Failed runs add the density that a normal tail of their share would have. */
    private double scale() {
        if (!quantity.chance) {
            return 1;
        }
        double spread = Math.sqrt(variance) + extent(setup.steps());
        double ofFailures = failedShare > 0 ? Normal.density(Normal.probit(failedShare)) / spread : 0;
        return Math.max(density + ofFailures, MIN_DENSITY_SHARE * Normal.density(quantile) / spread);
    }

    /** The multiplier times these runs' estimate of the constraint's gradient (the paper's equations 19 and 26). */
    double[] pull(List<double[]> rows, int k) {
        double[] none = new double[sampler.position().length];
        if (force == 0) {
            return none;
        }
        double[] gradient;
        if (quantity.chance) {
            gradient = setup.convolution() ? convolution(rows, width(k)) : difference(rows, width(k));
        } else {
            sampler.recall(rows.get(0));
            gradient = quantity.gradient(sampler, rows.get(0));
        }
        return Vectors.plus(none, constraint.relation().sign() * value(), gradient);
    }

    /**
     * The first run under the kernel stands for all of those, and the first failed run for the failed ones, so that a
     * step takes one gradient however many draws it has.
     */
    private double[] convolution(List<double[]> rows, double width) {
        double[] gradient = new double[sampler.position().length];
        List<double[]> near = rows.stream()
                .filter(row -> Math.abs(quantity.value(row)) < width)
                .toList();
        if (!near.isEmpty()) {
            double[] row = near.get(0);
            sampler.recall(row);
            double weight = setup.kernel().density(quantity.value(row) / width) / width;
            gradient = Vectors.plus(gradient, -weight * near.size() / rows.size(), quantity.gradient(sampler, row));
        }
        List<double[]> failed =
                rows.stream().filter(row -> !quantity.defined(row)).toList();
        if (!failed.isEmpty()) {
            sampler.recall(failed.get(0));
            gradient = Vectors.plus(
                    gradient,
                    (double) failed.size() / rows.size(),
                    quantity.failureGradient(sampler, FAILURE_BLUR + FAILURE_WIDENING * excessFailures()));
        }
        return gradient;
    }

    /** By how much the recent share of failed runs alone breaks the constraint. */
    private double excessFailures() {
        boolean countAsEvent = constraint.relation().sign() > 0 && !constraint.isEquality();
        return Math.max(0, failedShare - (countAsEvent ? constraint.bound() : 1 - constraint.bound()));
    }

    private double[] difference(List<double[]> rows, double width) {
        double[] gradient = new double[sampler.position().length];
        for (double[] row : rows) {
            sampler.recall(row);
            gradient = Vectors.plus(
                    gradient,
                    1.0 / rows.size(),
                    sampler.difference(
                            Math.min(1, width / slope + FAILURE_WIDENING * excessFailures()),
                            moved -> sampler.ignores(moved) ? Double.NaN : quantity.term(moved)));
        }
        return gradient;
    }

    /**
     * Raises the price by these runs' violation.
     *
     * @param stiffness the objective's slope over the distance in which the problem changes
     */
    void ascend(List<double[]> rows, double rate, double stiffness) {
        double sum = 0;
        for (double[] row : rows) {
            sum += quantity.term(row);
        }
        double gap = constraint.excess(sum / rows.size()) / scale();
        if (Double.isFinite(gap) && slope > 0) {
            double gain = stiffness / (slope * slope);
            price = allowed(price + DUAL_GAIN * rate * gap * gain);
            recentGap += (gap - recentGap) / GAP_MEMORY;
            force = allowed(price + recentGap * gain);
        }
    }

    private double allowed(double multiplier) {
        return constraint.isEquality() ? multiplier : Math.max(0, multiplier);
    }
}
