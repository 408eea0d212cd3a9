package dev.plumb.emulator;

import java.io.Serializable;

/**
 * How far a study goes towards where runs fail. The numbers are heuristic.
 *
 * @param backgroundLevel the usual chance of running is this quantile of the chance at the runs that gave a result
 * @param answerShare an answer keeps this share of the chance that can be had
 * @param trialShare a run keeps this share, so that it may probe the edge of a region that fails
 * @param hopelessShare under this share of the usual chance a design almost surely fails, and is never run
 * @param several this many failures with no pattern are taken to strike anywhere
 */
public record FailurePolicy(
        double backgroundLevel, double answerShare, double trialShare, double hopelessShare, int several)
        implements Serializable {
    public static final FailurePolicy DEFAULT = new FailurePolicy(0.75, 0.95, 0.5, 0.1, 3);
}
