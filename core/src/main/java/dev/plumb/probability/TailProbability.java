package dev.plumb.probability;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Simulation;
import java.util.Set;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/**
 * The probability that an event of a simulation happens, or that it does not, by {@link SphericalRadial}. Either is
 * integrated directly, so the smaller of the two keeps its digits. Undefined draws count on the event's worse side, or
 * are left out if the simulation ignores failures.
 *
 * @param happens whether this is the probability of the event, and not of its complement
 * @param worseSide 1 if a larger probability of the event is worse, -1 if a smaller one is
 * @param level about the least probability that matters
 * @param modes the most random inputs that are integrated along the rays
 */
public record TailProbability(
        Simulation simulation, Event event, boolean happens, int worseSide, double level, int modes) {
    /** The scan of a ray leaves out at most this share of the level; heuristic. */
    private static final double LEFT_OUT = 1e-4;

    /** Nodes of the integral in {@link #relativeSquare}; heuristic. */
    private static final int NODES = 1000;

    /**
     * Kish's effective number of rays, as a share of their number, if the limit is a plane at the level. It falls fast
     * as the inputs grow in number, because ever fewer rays point at the plane.
     */
    public double effectiveShare() {
        return Math.min(
                1, 1 / relativeSquare(Math.min(modes, simulation.random().size()), level));
    }

    /**
     * The mean square of one ray's estimate over the square of the tail, for a flat limit state at distance β. A ray at
     * angle θ to its normal crosses it at β / cos θ, and θ has a density in proportion to sin θ to the power d - 2.
     */
    public static double relativeSquare(int dimension, double tail) {
        if (dimension == 1) {
            return 2;
        }
        double index = -Normal.quantile(tail);
        double weights = 0;
        double squares = 0;
        for (int i = 0; i < NODES; i++) {
            double angle = Math.PI * (i + 0.5) / NODES;
            double weight = Math.pow(Math.sin(angle), dimension - 2);
            double radius = index / Math.cos(angle);
            double beyond = radius < 0 ? 0 : RegularizedGamma.Q.value(dimension / 2.0, radius * radius / 2);
            weights += weight;
            squares += weight * Math.pow(beyond / tail, 2);
        }
        return squares / weights;
    }

    /** The most probability that lies past the end of the scans. */
    public double unseen() {
        return LEFT_OUT * level;
    }

    /** The estimate has fewer samples than were asked for if they would take more than {@code maxRuns} model runs. */
    public Average estimate(
            double[] design, boolean withGradient, int samples, long seed, double maxRuns, Fanout fanout) {
        SphericalRadial rays = SphericalRadial.of(simulation, event, modes, seed);
        Ray.State side = happens != event.any() ? Ray.State.INSIDE : Ray.State.OUTSIDE;
        double reach = Math.sqrt(-2 * Math.log(unseen()));
        if (!simulation.ignoresFailures()) {
            Set<Ray.State> counted = happens == (worseSide > 0) ? Set.of(side, Ray.State.UNDEFINED) : Set.of(side);
            return rays.estimate(new Ray.Scope(counted, reach, maxRuns), design, withGradient, samples, fanout);
        }
        return conditional(
                rays.estimate(new Ray.Scope(Set.of(side), reach, maxRuns / 2), design, withGradient, samples, fanout),
                rays.estimate(
                        new Ray.Scope(Set.of(Ray.State.INSIDE, Ray.State.OUTSIDE), reach, maxRuns / 2),
                        design,
                        withGradient,
                        samples,
                        fanout));
    }

    /** The ratio of two averages. Its standard error is the largest that any correlation between them allows. */
    private static Average conditional(Average tail, Average defined) {
        long count = Math.min(tail.moments().count(), defined.moments().count());
        double ratio = tail.value() / defined.value();
        double sd = (Math.sqrt(tail.moments().variance())
                        + ratio * Math.sqrt(defined.moments().variance()))
                / defined.value();
        double[] slopes = Vectors.plus(tail.gradient(), -ratio, defined.gradient());
        return new Average(
                new Moments(count, ratio, sd * sd * (double) (count - 1), 0, 0),
                Vectors.of(slopes.length, k -> slopes[k] * (double) count / defined.value()),
                tail.evaluations() + defined.evaluations());
    }
}
