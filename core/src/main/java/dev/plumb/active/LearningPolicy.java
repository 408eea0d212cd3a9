package dev.plumb.active;

import dev.plumb.emulator.EmulatorPolicy;
import dev.plumb.emulator.FailurePolicy;

/**
 * When a {@link Learner} probes and stops. The numbers are heuristic.
 *
 * @param maxSteered the most runs that an emulator steers, besides those that it was given
 * @param settledFits it stops once its rule has been settled on this many fits in a row
 * @param runsPerInput and there are this many runs for each input, and for two more
 * @param probingShare the tails are first probed once this share of the budget is spent, and again each time that a
 *     third as much more is, unless it settles sooner
 * @param probingRounds it does not stop before this many rounds of probes
 * @param refuting runs that miss the emulator by this many standard errors refute it
 */
public record LearningPolicy(
        int maxSteered,
        int settledFits,
        int runsPerInput,
        double probingShare,
        int probingRounds,
        double refuting,
        EmulatorPolicy emulator,
        FailurePolicy failures) {
    public static final LearningPolicy OPTIMUM =
            new LearningPolicy(400, 2, 3, 0.4, 2, 3, EmulatorPolicy.DEFAULT, FailurePolicy.DEFAULT);

    /** It starts afresh at each ask, and so would repeat its probes. */
    public static final LearningPolicy BY_HAND =
            new LearningPolicy(400, 2, 3, 0.4, 0, 3, EmulatorPolicy.DEFAULT, FailurePolicy.DEFAULT);

    /** A front and an analysis have no check runs, so they wait longer. */
    public static final LearningPolicy FRONT =
            new LearningPolicy(400, 3, 5, 0.4, 2, 3, EmulatorPolicy.DEFAULT, FailurePolicy.DEFAULT);

    public static final LearningPolicy ANALYSIS =
            new LearningPolicy(400, 3, 4, 0.3, 2, 3, EmulatorPolicy.ADDITIVE, FailurePolicy.DEFAULT);
}
