package dev.plumb.search.emulated;

/**
 * How boldly {@link OptimisticAcquisition} explores, and when it is content. The numbers are heuristic.
 *
 * @param optimism the standard errors of benefit in a hopeful {@link Turn}
 * @param exploring a doubting turn raises that by up to this factor
 * @param ambition an ambitious turn aims past the best run by this share of the gap to the runs' upper quartile
 * @param inset a turn that explores moves no variable nearer to a bound than this share of its range. The emulator is
 *     most in doubt at the corners, where a run shows least of the space
 * @param slightGain under noise, a turn near the best run explores instead if it promises under this share of that gap
 * @param refining until this share of the runs is spent
 * @param reach a nearby turn stays this close to the best run in the unit cube, times the fourth root of the variables
 * @param securing once this share of the runs is spent, a goal with a tail takes only cautious turns
 * @param settledShare the answer is settled when optimism promises under this share of the cost's scale
 * @param settledIndex or, for a probability, under this much of its normal quantile
 * @param followedShare and when the objective's error on held-out runs is under this share of its spread
 */
public record AcquisitionPolicy(
        double optimism,
        double exploring,
        double ambition,
        double inset,
        double slightGain,
        double refining,
        double reach,
        double securing,
        double settledShare,
        double settledIndex,
        double followedShare) {

    public static final AcquisitionPolicy DEFAULT =
            new AcquisitionPolicy(2.5, 5, 0.2, 0.1, 0.02, 0.7, 0.2, 0.45, 5e-4, 0.01, 0.02);
}
