package dev.plumb.search.emulated;

/**
 * How boldly {@link OptimisticAcquisition} explores, and when it is content. The numbers are heuristic.
 *
 * @param optimism the standard errors of optimism of the boldest runs. Runs take that, {@code mildOptimism} and none in
 *     turn
 * @param exploring once there is nothing left to gain by those, the first two are raised by this factor
 * @param settledShare the answer is settled when optimism promises under this share of the cost's scale
 * @param settledIndex or, for a probability, under this much of its normal quantile
 * @param followedShare and when the objective's error on held-out runs is under this share of its spread
 */
public record AcquisitionPolicy(
        double optimism,
        double mildOptimism,
        double exploring,
        double settledShare,
        double settledIndex,
        double followedShare) {
    public static final AcquisitionPolicy DEFAULT = new AcquisitionPolicy(2.5, 1, 5, 5e-4, 0.01, 0.02);
}
