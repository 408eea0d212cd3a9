package dev.plumb.gp.probit;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The chance that a trial succeeds, where trials fail in some region, or now and then anywhere, or both. It is the same
 * everywhere unless the trials give substantial evidence that it is not. Otherwise it is an average of the likeliest
 * probit models, each with a ceiling. Immutable.
 *
 * <p>Many trials are thinned at random, the commoner outcome first, and the odds are corrected for that as in G. King
 * and L. Zeng, "Logistic regression in rare events data", Political Analysis 9 (2001), 137-163.
 *
 * @param rate the chance, if there are no members
 * @param oddsFactor the odds of success among all trials, over the odds among those that were fitted
 * @param rivals a model in which every input acts, if there are members. A few failures show that an input matters, but
 *     not that the others do not
 */
public record GpClassifier(
        double rate,
        Standardizer scaling,
        double oddsFactor,
        List<ProbitWeights> members,
        double[] ceilings,
        double[] weights,
        List<ProbitWeights> rivals)
        implements Serializable {
    /** The most trials that are fitted, and the most models in the average; heuristic. */
    private static final int MAX_ROWS = 400;

    private static final int MAX_AVERAGED = 3;

    /**
     * The Bayes factor against a constant rate that counts as substantial evidence: H. Jeffreys, Theory of Probability,
     * 3rd edition, Oxford, 1961, appendix B.
     */
    private static final double SUBSTANTIAL_EVIDENCE = Math.sqrt(10);

    /** Nodes of the midpoint rule that corrects for thinning; heuristic. */
    private static final int NODES = 48;

    /** Multiplications a second on one core, roughly. */
    private static final double SPEED = 2e9;

    /** Learns from the inputs of the trials, a row for each. There must be at least one trial. */
    public static GpClassifier fit(Matrix successes, Matrix failures, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed, "classifier", 0);
        Matrix good = thinned(successes, failures.rows(), random);
        Matrix bad = thinned(failures, successes.rows(), random);
        Matrix trials = Matrix.stack(List.of(good, bad));
        Standardizer scaling = Standardizer.of(trials);
        List<ExpectationPropagation.Fitted> found =
                good.rows() == 0 || bad.rows() == 0 ? List.of() : boundaries(scaling.apply(trials), good.rows());
        List<ExpectationPropagation.Fitted> kept = found.subList(0, Math.max(0, found.size() - 1));
        return new GpClassifier(
                ExpectationPropagation.rate(successes.rows(), failures.rows()),
                scaling,
                ((double) successes.rows() / good.rows()) / ((double) failures.rows() / bad.rows()),
                kept.stream().map(ExpectationPropagation.Fitted::latent).toList(),
                kept.stream()
                        .mapToDouble(ExpectationPropagation.Fitted::ceiling)
                        .toArray(),
                ProbitSearch.weights(kept),
                found.stream()
                        .skip(kept.size())
                        .map(ExpectationPropagation.Fitted::latent)
                        .toList());
    }

    /** Each outcome may have half the rows, and whatever the other leaves over. */
    private static Matrix thinned(Matrix trials, int others, UniformRandomProvider random) {
        return trials.pickRows(RandomStreams.subset(trials.rows(), MAX_ROWS - Math.min(others, MAX_ROWS / 2), random));
    }

    /**
     * The likeliest models of some trials, the successes first, and last the likeliest in which every input acts. None
     * if a constant rate would do.
     */
    private static List<ExpectationPropagation.Fitted> boundaries(Matrix trials, int successes) {
        boolean[] succeeded = new boolean[trials.rows()];
        Arrays.fill(succeeded, 0, successes, true);
        ProbitSearch search = new ProbitSearch(trials, succeeded, succeeded.length, true);
        ProbitKernel.starts(trials.columns()).forEach(start -> search.climb(start, 0));
        search.select();
        search.climb(search.ranked().get(0).latent().basis().kernel(), 1);
        if (search.logEvidence() - ExpectationPropagation.logLikelihoodOfConstant(successes, trials.rows() - successes)
                <= Math.log(SUBSTANTIAL_EVIDENCE)) {
            return List.of();
        }
        return Stream.concat(
                        search.leaders(MAX_AVERAGED).stream(),
                        search.ranked().stream()
                                .filter(fit ->
                                        !fit.latent().basis().kernel().roles().contains(ProbitKernel.Role.ABSENT))
                                .limit(1))
                .toList();
    }

    /** Whether the probability is the same everywhere. */
    public boolean constant() {
        return members.isEmpty();
    }

    /** The probability of success at each row. */
    public double[] probability(Matrix inputs) {
        double[] probability = Vectors.filled(inputs.rows(), constant() ? rate : 0);
        for (int m = 0; m < members.size(); m++) {
            probability = Vectors.plus(
                    probability, weights[m], probability(members.get(m).at(scaling.apply(inputs)), ceilings[m]));
        }
        return probability;
    }

    /** The chance at some rows, and the lower and the upper share of the ceiling that it may reach. */
    public record Bounded(double[] lower, double[] probability, double[] upper) {}

    /** With bounds at this many standard errors, which take in those of each rival. There must be members. */
    public Bounded bounded(Matrix inputs, double standardErrors) {
        Matrix points = scaling.apply(inputs);
        double[] lower = new double[points.rows()];
        double[] upper = lower;
        double[] probability = lower;
        for (int m = 0; m < members.size(); m++) {
            GaussianProcess.Prediction latent = members.get(m).at(points);
            lower = Vectors.plus(lower, weights[m], share(latent, -standardErrors));
            upper = Vectors.plus(upper, weights[m], share(latent, standardErrors));
            probability = Vectors.plus(probability, weights[m], probability(latent, ceilings[m]));
        }
        for (ProbitWeights rival : rivals) {
            GaussianProcess.Prediction latent = rival.at(points);
            double[] least = share(latent, -standardErrors);
            double[] most = share(latent, standardErrors);
            for (int i = 0; i < least.length; i++) {
                lower[i] = Math.min(lower[i], least[i]);
                upper[i] = Math.max(upper[i], most[i]);
            }
        }
        return new Bounded(lower, probability, upper);
    }

    private static double[] share(GaussianProcess.Prediction latent, double errors) {
        return Vectors.of(
                latent.mean().length, i -> Normal.cdf(latent.mean()[i] + errors * Math.sqrt(latent.variance()[i])));
    }

    private double[] probability(GaussianProcess.Prediction latent, double ceiling) {
        double[] mean = latent.mean();
        if (oddsFactor == 1) {
            return Vectors.of(mean.length, i -> ceiling * Normal.cdf(mean[i] / Math.sqrt(1 + latent.variance()[i])));
        }
        // The odds are corrected for each value of f, before averaging over f. The corrected probability rises with f
        // from 0 to top, so its average is top times the chance that f exceeds a threshold drawn from that curve.
        double top = withOdds(ceiling, oddsFactor);
        double[] thresholds =
                Vectors.of(NODES, k -> Normal.probit(withOdds(top * (k + 0.5) / NODES, 1 / oddsFactor) / ceiling));
        return Vectors.of(mean.length, i -> {
            double sd = Math.max(Double.MIN_NORMAL, Math.sqrt(latent.variance()[i]));
            return top * Vectors.mean(Vectors.of(NODES, k -> Normal.cdf((mean[i] - thresholds[k]) / sd)));
        });
    }

    private static double withOdds(double probability, double factor) {
        return probability * factor / (probability * factor + 1 - probability);
    }

    /** About how long {@link #probability} takes on one core. */
    public double seconds(int rows) {
        return rows * members.stream().mapToDouble(ProbitWeights::work).sum() / SPEED;
    }
}
