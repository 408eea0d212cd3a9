package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Climbs from kernel to neighbouring kernel of a {@link ProbitRegression}, and keeps every fit that it makes. */
final class ProbitSearch {
    private final Matrix points;
    private final boolean[] succeeded;
    private final Map<ProbitKernel, ProbitWeights> fits = new LinkedHashMap<>();

    /** Searches on at most this many of the trials, taken at random. */
    ProbitSearch(Matrix all, boolean[] outcomes, int most) {
        int[] order = RandomStreams.shuffled(outcomes.length, RandomStreams.of(0, "probit", 0));
        this.points = all.pickRows(Arrays.copyOf(order, Math.min(most, order.length)));
        this.succeeded = new boolean[points.rows()];
        for (int i = 0; i < succeeded.length; i++) {
            succeeded[i] = outcomes[order[i]];
        }
    }

    /** The log of a fit's posterior probability, up to a constant. */
    static double score(ProbitWeights fit) {
        double score = fit.logMarginalLikelihood() + fit.basis().kernel().logPrior();
        return Double.isNaN(score) ? Double.NEGATIVE_INFINITY : score;
    }

    private double score(ProbitKernel kernel) {
        return score(fits.computeIfAbsent(kernel, key -> ProbitWeights.fit(key, points, succeeded)));
    }

    private ProbitKernel best(ProbitKernel present, int move) {
        ProbitKernel best = present;
        for (ProbitKernel near : present.neighbours(move)) {
            best = score(near) > score(best) ? near : best;
        }
        return best;
    }

    private ProbitKernel scaled(ProbitKernel start) {
        ProbitKernel next = best(start, start.moves() - 1);
        return next.equals(start) ? start : scaled(next);
    }

    /** Each pass tries every input in its other roles, and then tunes the scales. */
    void climb(ProbitKernel start, int passes) {
        ProbitKernel kernel = scaled(start);
        for (int pass = 0; pass < passes; pass++) {
            for (int input = 0; input < kernel.roles().size(); input++) {
                kernel = best(kernel, input);
            }
            kernel = scaled(kernel);
        }
    }

    /** The fits so far, the likeliest first. */
    List<ProbitWeights> ranked() {
        return fits.values().stream()
                .sorted(Comparator.comparingDouble(fit -> -score(fit)))
                .toList();
    }
}
