package dev.plumb.gp.probit;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The probability that a trial succeeds, learnt from the inputs of earlier successes and failures. It is the same
 * everywhere unless the trials give substantial evidence that it is not. Otherwise it is an average of the best
 * Gaussian-process classifiers that {@link BoundarySearch} finds, weighted by their posterior probabilities. Immutable.
 *
 * <p>Many trials are thinned at random, the commoner outcome first, and the odds are corrected for that as in G. King
 * and L. Zeng, "Logistic regression in rare events data", Political Analysis 9 (2001), 137-163.
 */
public final class GpClassifier implements Serializable {
    private static final long serialVersionUID = 1;

    /** The most trials that are fitted; the cost grows as its cube. Heuristic. */
    private static final int MAX_ROWS = 300;

    /**
     * The Bayes factor against a constant rate that counts as substantial evidence: H. Jeffreys, Theory of Probability,
     * 3rd edition, Oxford, 1961, appendix B.
     */
    private static final double SUBSTANTIAL_EVIDENCE = Math.sqrt(10);

    /** The most classifiers in the average; heuristic. */
    private static final int MAX_AVERAGED = 3;

    /** A classifier is left out of the average if its weight is under this share of the best one's; heuristic. */
    private static final double MIN_WEIGHT = 0.05;

    /** Rows predicted at a time, which bounds the memory used; heuristic. */
    private static final int BLOCK = 256;

    /** Multiplications a second on one core, roughly. */
    private static final double SPEED = 2e9;

    private final double rate;
    private final Standardizer scaling;
    private final double oddsFactor;
    private final ProbitPosterior[] posteriors;
    private final double[] weights;

    private GpClassifier(double rate, Standardizer scaling, double oddsFactor, List<BoundarySearch.Candidate> kept) {
        this.rate = rate;
        this.scaling = scaling;
        this.oddsFactor = oddsFactor;
        this.posteriors = kept.stream().map(BoundarySearch.Candidate::posterior).toArray(ProbitPosterior[]::new);
        double total = logTotal(kept);
        this.weights = Vectors.of(kept.size(), m -> Math.exp(kept.get(m).logWeight() - total));
    }

    /** Learns from the inputs of the trials, a row for each. There must be at least one trial. */
    public static GpClassifier fit(Matrix successes, Matrix failures, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "classifier", 0);
        Matrix good = thinned(successes, failures.rows(), random);
        Matrix bad = thinned(failures, successes.rows(), random);
        Matrix trials = Matrix.stack(List.of(good, bad));
        Standardizer scaling = Standardizer.of(trials);
        double rate = ExpectationPropagation.rate(successes.rows(), failures.rows());
        if (good.rows() == 0 || bad.rows() == 0) {
            return new GpClassifier(rate, scaling, 1, List.of());
        }
        List<BoundarySearch.Candidate> candidates = new BoundarySearch(
                        scaling.apply(trials), good.rows(), RandomStreams.shuffled(trials.rows(), random))
                .candidates();
        double logBayesFactor =
                logTotal(candidates) - ExpectationPropagation.logLikelihoodOfConstant(good.rows(), bad.rows());
        return new GpClassifier(
                rate,
                scaling,
                ((double) successes.rows() / good.rows()) / ((double) failures.rows() / bad.rows()),
                logBayesFactor > Math.log(SUBSTANTIAL_EVIDENCE) ? best(candidates) : List.of());
    }

    /** Each outcome may have half the rows, and whatever the other leaves over. */
    private static Matrix thinned(Matrix trials, int others, UniformRandomProvider random) {
        return trials.pickRows(RandomStreams.subset(trials.rows(), MAX_ROWS - Math.min(others, MAX_ROWS / 2), random));
    }

    private static List<BoundarySearch.Candidate> best(List<BoundarySearch.Candidate> candidates) {
        double least = logLargest(candidates) + Math.log(MIN_WEIGHT);
        return candidates.stream()
                .filter(candidate -> candidate.logWeight() >= least)
                .sorted(Comparator.comparingDouble(candidate -> -candidate.logWeight()))
                .limit(MAX_AVERAGED)
                .toList();
    }

    private static double logLargest(List<BoundarySearch.Candidate> candidates) {
        return candidates.stream()
                .mapToDouble(BoundarySearch.Candidate::logWeight)
                .max()
                .orElse(0);
    }

    private static double logTotal(List<BoundarySearch.Candidate> candidates) {
        double largest = logLargest(candidates);
        return largest
                + Math.log(candidates.stream()
                        .mapToDouble(candidate -> Math.exp(candidate.logWeight() - largest))
                        .sum());
    }

    /** Whether the probability is the same everywhere. */
    public boolean constant() {
        return posteriors.length == 0;
    }

    /** The probability of success at each row. */
    public double[] probability(Matrix inputs) {
        double[] probability = Vectors.filled(inputs.rows(), constant() ? rate : 0);
        for (int from = 0; from < inputs.rows() && !constant(); from += BLOCK) {
            Matrix block = scaling.apply(inputs.rowRange(from, Math.min(inputs.rows(), from + BLOCK)));
            for (int m = 0; m < posteriors.length; m++) {
                double[] part = posteriors[m].probability(block, oddsFactor);
                for (int i = 0; i < part.length; i++) {
                    probability[from + i] += weights[m] * part[i];
                }
            }
        }
        return probability;
    }

    /** About how long {@link #probability} takes on one core. */
    public double seconds(int rows) {
        return constant() ? 0 : rows * Math.pow(posteriors[0].points().rows(), 2) * posteriors.length / SPEED;
    }
}
