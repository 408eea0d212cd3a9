package dev.plumb.emulator;

import java.io.Serializable;

/**
 * How much work goes into an emulator's fit, and how far it is trusted. The numbers are heuristic.
 *
 * @param maxTunedRuns the most runs on which hyperparameters are tuned
 * @param growth every choice of coordinates, warp and kernel is tried again when the runs have grown by this factor
 * @param leaders in between, this many of the best are kept up
 * @param runsPerSingle curved parts in single inputs are tried once there are this many runs for each. They are slow,
 *     but follow a sum of effects far better
 * @param singlesWithDraws whether they are tried where there are random inputs, so that each design takes many predictions
 * @param memory errors are widened by as much as this many of the latest runs surprised the fits before them
 * @param maxSurprise the most standard deviations that one run counts for there
 * @param systematic where random inputs are known, what seems to be noise may be detail that the fit has missed. This
 *     share of it also counts as an error that all draws have in common
 */
public record EmulatorPolicy(
        int maxTunedRuns,
        double growth,
        int leaders,
        double runsPerSingle,
        boolean singlesWithDraws,
        int memory,
        double maxSurprise,
        double systematic)
        implements Serializable {
    public static final EmulatorPolicy DEFAULT = new EmulatorPolicy(200, 1.3, 2, 4, false, 16, 8, 0.4);

    /** For an analysis, which must follow each output over its whole distribution. */
    public static final EmulatorPolicy ADDITIVE = new EmulatorPolicy(200, 1.3, 2, 8, true, 8, 8, 0.4);
}
