package dev.plumb.active;

import dev.plumb.numeric.Matrix;
import java.util.List;
import java.util.Optional;

/**
 * Proposes where to run a costly model next. The {@link Learner} keeps the runs, and decides when to probe and to stop.
 * Each row of inputs is a design, then the random inputs.
 */
public interface NextRunRule {
    /** Takes in the finished runs, each time that there are more. False if they are too few to steer by. */
    boolean update(LearningState state);

    /** Up to this many runs that would teach most, given the last update and the runs that are pending. */
    Matrix propose(LearningState state, int count);

    /** This many runs spread over the space, with their random inputs drawn at random. */
    Matrix explore(LearningState state, int count);

    /** Whether, at the last update, more runs would not change the answer. */
    default boolean settled() {
        return false;
    }

    /** Whether it steers by the state's emulator, which takes only so many runs. */
    default boolean emulates() {
        return true;
    }

    /** Whether its proposals have their random inputs chosen, and not drawn. */
    default boolean choosesRandomInputs() {
        return emulates();
    }

    /** The tails that matter at the last update; empty if there are none. */
    default Optional<Tails> tails() {
        return Optional.empty();
    }

    /**
     * Where to probe for another way to fail.
     *
     * @param index the reliability index of the rarest tail
     * @param designs at which the probes are made, in turn
     */
    record Tails(double index, List<double[]> designs) {}
}
