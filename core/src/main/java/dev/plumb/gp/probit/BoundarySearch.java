package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Proposes and weighs the boundaries that might separate successes from failures. Every {@link BoundaryKernel.Form} is
 * fitted to all the inputs, and to a set that grows by forward selection. The prior favours small sets, and shares its
 * weight among all the sets of a size, which pays for the selection.
 *
 * @param points standardised; a row for each trial, the successes first
 * @param order the trials, shuffled
 */
record BoundarySearch(Matrix points, int successes, int[] order) {
    /** The most inputs that forward selection takes; heuristic. */
    private static final int MAX_SELECTED = 6;

    /** It takes this many even if they do not help, since a pocket may show in no input alone; heuristic. */
    private static final int MIN_SELECTED = 2;

    /** The prior probability that all the inputs matter; heuristic. */
    private static final double ALL_INPUTS = 0.5;

    /** A fitted boundary, and the log of its prior probability times its marginal likelihood. */
    record Candidate(ProbitPosterior posterior, double logWeight) {}

    List<Candidate> candidates() {
        int inputs = points.columns();
        List<Candidate> found = new ArrayList<>(fit(IntStream.range(0, inputs).toArray(), ALL_INPUTS));
        Matrix terms = points.beside(Matrix.of(points.rows(), inputs, (i, k) -> points.get(i, k) * points.get(i, k))
                .centred());
        double[] scores = marginalScores(terms);
        int[] selected = {};
        double best = Double.NEGATIVE_INFINITY;
        for (int size = 1; size < inputs && size <= MAX_SELECTED; size++) {
            selected = withBest(selected, scores);
            // The number of sets of this size is 1 / ((inputs + 1) B(size + 1, inputs - size + 1)).
            double amongSets = (inputs + 1) * Math.exp(LogBeta.value(size + 1, inputs - size + 1));
            List<Candidate> fitted = fit(selected, (1 - ALL_INPUTS) / (size * (size + 1)) * amongSets);
            found.addAll(fitted);
            Candidate top = Collections.max(fitted, Comparator.comparingDouble(Candidate::logWeight));
            if (size > MIN_SELECTED && top.logWeight() < best) {
                break;
            }
            best = Math.max(best, top.logWeight());
            scores = top.posterior().scores(terms);
        }
        found.removeIf(candidate -> !Double.isFinite(candidate.logWeight()));
        return found;
    }

    private List<Candidate> fit(int[] inputs, double prior) {
        BoundaryKernel.Form[] forms = BoundaryKernel.Form.values();
        return Arrays.stream(forms)
                .map(form -> ExpectationPropagation.fit(new BoundaryKernel(form, inputs), points, successes, order))
                .map(posterior ->
                        new Candidate(posterior, posterior.logMarginalLikelihood() + Math.log(prior / forms.length)))
                .toList();
    }

    /** Each centred term's squared correlation with success, up to a common factor. */
    private double[] marginalScores(Matrix terms) {
        return Vectors.of(terms.columns(), k -> {
            double[] term = terms.column(k);
            double sum = Arrays.stream(term, 0, successes).sum();
            return sum * sum / Math.max(1, Vectors.dot(term, term));
        });
    }

    /** Adds the input whose linear and squared terms score highest. */
    private int[] withBest(int[] selected, double[] scores) {
        int inputs = points.columns();
        int best = Vectors.argMin(Vectors.of(
                inputs,
                k -> Arrays.stream(selected).anyMatch(taken -> taken == k)
                        ? Double.POSITIVE_INFINITY
                        : -Math.max(scores[k], scores[inputs + k])));
        return IntStream.concat(Arrays.stream(selected), IntStream.of(best)).toArray();
    }
}
