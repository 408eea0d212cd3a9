package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Climbs from kernel to neighbouring kernel of a probit model, and keeps every fit that it makes. */
final class ProbitSearch {
    /** How far in nats a fit in an average may lie below the best; heuristic. */
    private static final double WINDOW = 5;

    /** The most inputs that forward selection takes; heuristic. */
    private static final int MAX_SELECTED = 6;

    /** It takes this many even if they do not help, since a pocket may show in no input alone; heuristic. */
    private static final int MIN_SELECTED = 2;

    private final Matrix points;
    private final boolean[] succeeded;
    private final boolean strays;
    private final Map<ProbitKernel, ExpectationPropagation.Fitted> fits = new LinkedHashMap<>();

    /**
     * Searches on at most this many of the trials, taken at random.
     *
     * @param strays whether some trials may fail anywhere
     */
    ProbitSearch(Matrix all, boolean[] outcomes, int most, boolean strays) {
        this.strays = strays;
        int[] order = RandomStreams.shuffled(outcomes.length, RandomStreams.of(0, "probit", 0));
        this.points = all.pickRows(Arrays.copyOf(order, Math.min(most, order.length)));
        this.succeeded = new boolean[points.rows()];
        for (int i = 0; i < succeeded.length; i++) {
            succeeded[i] = outcomes[order[i]];
        }
    }

    private double score(ProbitKernel kernel) {
        return fits.computeIfAbsent(kernel, key -> ExpectationPropagation.fit(key, points, succeeded, strays))
                .score();
    }

    private ProbitKernel best(ProbitKernel present, int move) {
        ProbitKernel best = present;
        for (ProbitKernel near :
                present.neighbours(move, strays ? ProbitKernel.Role.ABSENT : ProbitKernel.Role.FAINT)) {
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

    /** Forward selection: from no inputs, each step adds the one that helps most, and then tunes the scales. */
    void select() {
        ProbitKernel kernel = ProbitKernel.empty(points.columns());
        for (int size = 1; size <= Math.min(MAX_SELECTED, points.columns()); size++) {
            ProbitKernel grown = scaled(Collections.max(kernel.grown(), Comparator.comparingDouble(this::score)));
            if (size > MIN_SELECTED && score(grown) < score(kernel)) {
                return;
            }
            kernel = grown;
        }
    }

    /** The fits so far, the likeliest first. */
    List<ExpectationPropagation.Fitted> ranked() {
        return fits.values().stream()
                .sorted(Comparator.comparingDouble(fit -> -fit.score()))
                .toList();
    }

    /** At most this many of the likeliest fits, without those that are far behind. */
    List<ExpectationPropagation.Fitted> leaders(int most) {
        double best = ranked().get(0).score();
        return ranked().stream()
                .filter(fit -> fit.score() >= best - WINDOW)
                .limit(most)
                .toList();
    }

    /** The posterior probabilities of some fits, the likeliest first, if there were no others. */
    static double[] weights(List<ExpectationPropagation.Fitted> fits) {
        double[] odds = Vectors.of(
                fits.size(), m -> Math.exp(fits.get(m).score() - fits.get(0).score()));
        double total = Arrays.stream(odds).sum();
        return Vectors.of(odds.length, m -> odds[m] / total);
    }

    /** The log marginal likelihood over all kernels, as far as those that were tried show it. */
    double logEvidence() {
        List<ExpectationPropagation.Fitted> all = ranked();
        double best = all.get(0).score();
        return best
                + Math.log(all.stream()
                        .mapToDouble(fit -> Math.exp(fit.score() - best)
                                * fit.latent().basis().kernel().normaliser())
                        .sum());
    }
}
