package dev.plumb.surrogate.validation;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.surrogate.Validation;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rule by which {@code auto} takes {@code manifold} in place of {@code residual}, whose probabilities and intervals
 * are better. On the same held-out rows, {@code manifold} must have clearly less error, by more than the noise of the
 * comparison, and no more error among the rows that either would pick as best, at either end of any response. A lead
 * of several times is clear even if a few rows make it, since those are where the other fit goes wild.
 */
public final class ManifoldLead {
    /** The least lead in {@link Validation#score}, which is a log error; heuristic. */
    private static final double LEAD = 0.05;

    /**
     * The least lead in paired standard errors. It is above the usual 2 because the bandwidth was chosen on the same
     * rows; heuristic.
     */
    private static final double LEAD_Z = 2.5;

    /** A lead in the score that needs no test; heuristic. */
    private static final double VAST_LEAD = Math.log(3);

    /** An estimator picks one row in this many at each end; heuristic. */
    private static final int ROWS_PER_PICK = 10;

    /** It picks at least this many; heuristic. */
    private static final int MIN_PICKS = 3;

    private ManifoldLead() {}

    /** Whether to take {@code manifold}. An error that is not finite loses. */
    public static boolean isClear(Validation manifold, Validation residual) {
        if (!Double.isFinite(manifold.score()) || !Double.isFinite(residual.score())) {
            return Double.isFinite(manifold.score());
        }
        int[] varying = IntStream.range(0, residual.error().length)
                .filter(r -> residual.error()[r] > 0)
                .toArray();
        return manifold.score() < residual.score() - LEAD
                && (manifold.score() < residual.score() - VAST_LEAD || beyondNoise(manifold, residual, varying))
                && Arrays.stream(varying)
                        .allMatch(
                                r -> noWorseAtEnd(manifold, residual, r, 1) && noWorseAtEnd(manifold, residual, r, -1));
    }

    /**
     * A paired t-test of each row's gain in absolute error. The gain is scaled to lie between -1 and 1, so that neither
     * one response's units nor a few wild rows decide it.
     */
    private static boolean beyondNoise(Validation manifold, Validation residual, int[] responses) {
        double[] gains = new double[residual.actual().rows()];
        for (int r : responses) {
            double[] ofManifold = misses(manifold, r);
            double[] ofResidual = misses(residual, r);
            double typical = Math.min(Vectors.mean(ofManifold), Vectors.mean(ofResidual)) + Double.MIN_NORMAL;
            for (int i = 0; i < gains.length; i++) {
                gains[i] += (ofResidual[i] - ofManifold[i]) / (ofResidual[i] + ofManifold[i] + typical);
            }
        }
        return Vectors.mean(gains) > LEAD_Z * Vectors.sd(gains) / Math.sqrt(gains.length);
    }

    private static boolean noWorseAtEnd(Validation manifold, Validation residual, int response, int sign) {
        int[] picked = IntStream.concat(picks(manifold, response, sign), picks(residual, response, sign))
                .distinct()
                .toArray();
        return Vectors.rms(Vectors.pick(misses(manifold, response), picked))
                <= Vectors.rms(Vectors.pick(misses(residual, response), picked));
    }

    /** The rows with the least predictions, or the greatest if the sign is negative. */
    private static IntStream picks(Validation validation, int response, int sign) {
        Matrix predicted = validation.predicted();
        return Arrays.stream(Vectors.order(Vectors.of(predicted.rows(), i -> sign * predicted.get(i, response))))
                .limit(Math.max(MIN_PICKS, predicted.rows() / ROWS_PER_PICK));
    }

    private static double[] misses(Validation validation, int response) {
        return Vectors.of(
                validation.actual().rows(),
                i -> Math.abs(validation.actual().get(i, response)
                        - validation.predicted().get(i, response)));
    }
}
