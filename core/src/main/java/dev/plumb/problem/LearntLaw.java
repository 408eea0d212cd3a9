package dev.plumb.problem;

import dev.plumb.numeric.GaussianMixture;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.MixtureComponent;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.RosenblattMap;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The joint distribution of some random inputs that is known only by a number of rows: a table's, or a posterior's draws. It changes the
 * standard normals behind those inputs, before each one's own distribution is applied. It can also stand for another distribution that the rows
 * would allow, so that a figure can be given their error.
 *
 * @param inputs their places among the random inputs
 * @param dependence of the normals; with no components, they stay as they are
 * @param widening the standard errors by which every tail is moved outwards
 * @param shifts for each input, the standard errors by which its normal is moved up
 */
public record LearntLaw(int[] inputs, RosenblattMap dependence, int rows, double widening, double[] shifts)
        implements Serializable {
    /** The most components of a mixture; heuristic. */
    private static final int MAX_COMPONENTS = 32;

    /** One that takes this many bent components follows a thin ridge only roughly; heuristic. */
    private static final int INTRICATE = 8;

    /** The most rows that one is fitted to; heuristic. */
    private static final int MAX_FITTED = 5000;

    /** With fewer rows than this for each input, correlations are shrunk; heuristic. */
    private static final int ROWS_PER_INPUT = 3;

    /** The widening changes sides over about one over this many standard normals; heuristic. */
    private static final double SHARPNESS = 1.5;

    /** For inputs that one normal drives, or for a single input. */
    public static LearntLaw tied(int[] inputs, int rows) {
        return new LearntLaw(
                inputs, RosenblattMap.of(new GaussianMixture(List.of())), rows, 0, new double[inputs.length]);
    }

    /** From the standard normal that each input's own distribution has at each row. */
    public static LearntLaw of(int[] inputs, Matrix normals) {
        Matrix some = normals.pickRows(
                RandomStreams.subset(normals.rows(), MAX_FITTED, RandomStreams.of(0, "learnt law", 0)));
        return new LearntLaw(
                inputs,
                RosenblattMap.of(GaussianMixture.fit(some, MAX_COMPONENTS, true)),
                normals.rows(),
                0,
                new double[inputs.length]);
    }

    /** The same where each input's own distribution was learnt from those rows, so that each normal is already a standard one. */
    public static LearntLaw ofScores(int[] inputs, Matrix scores) {
        LearntLaw fitted = inputs.length > 1 ? of(inputs, scores) : tied(inputs, scores.rows());
        if (!fitted.dependence.mixture().isNormal()) {
            return fitted;
        }
        Matrix covariance = scores.covariance();
        double shrinking = scores.rows() < ROWS_PER_INPUT * inputs.length ? 1 - 1.0 / scores.rows() : 1;
        return new LearntLaw(
                inputs,
                RosenblattMap.of(GaussianMixture.of(
                        new double[inputs.length],
                        Matrix.of(
                                inputs.length,
                                inputs.length,
                                (i, j) -> i == j
                                        ? 1
                                        : shrinking
                                                * covariance.get(i, j)
                                                / Math.sqrt(covariance.get(i, i) * covariance.get(j, j))))),
                scores.rows(),
                0,
                fitted.shifts);
    }

    /** Whether the rows lie on a thin, curved ridge, from which its tails stray. */
    public boolean strays() {
        return components().size() >= INTRICATE && components().get(0).isBent();
    }

    List<MixtureComponent> components() {
        return dependence.mixture().components();
    }

    LearntLaw widened(double errors) {
        return new LearntLaw(inputs, dependence, rows, errors, new double[inputs.length]);
    }

    /** With each of its independent normals moved up by one standard error in turn. */
    List<LearntLaw> shifted() {
        boolean tied = components().isEmpty();
        return IntStream.range(0, tied ? 1 : inputs.length)
                .mapToObj(moved -> new LearntLaw(
                        inputs, dependence, rows, 0, Vectors.of(inputs.length, k -> tied || k == moved ? 1 : 0)))
                .toList();
    }

    /** Changes its own among the normals of all the random inputs, in place. */
    void apply(double[] normals, int offset) {
        double[] own = new double[inputs.length];
        for (int k = 0; k < own.length; k++) {
            double z = normals[offset + inputs[k]];
            own[k] = z
                    + shifts[k] / Math.sqrt(rows)
                    + (widening == 0 ? 0 : widening * Math.tanh(SHARPNESS * z) * error(Math.abs(z)));
        }
        double[] joint = components().isEmpty() ? own : dependence.at(own);
        for (int k = 0; k < own.length; k++) {
            normals[offset + inputs[k]] = joint[k];
        }
    }

    /**
     * The standard error of a quantile, in standard normals. Within the rows it is the binomial one. Beyond them it grows with the error of the
     * rate at which {@link EmpiricalQuantiles} lets a tail fall.
     */
    private double error(double z) {
        double within = Math.min(z, 30);
        double tail = Normal.cdf(-within);
        double shown = Math.max(tail, EmpiricalQuantiles.tailShare(rows));
        return Math.sqrt((1 - shown + Math.pow(Math.log(shown / tail), 2)) / (shown * rows))
                * tail
                / Normal.density(within);
    }

    /** The Cholesky factor of its normals' correlations. */
    Matrix linearised() {
        int size = inputs.length;
        double[] mean = new double[size];
        components().forEach(one -> Arrays.setAll(mean, k -> mean[k] + Math.exp(one.logWeight()) * one.mean()[k]));
        Matrix covariance = Matrix.zeros(size, size);
        for (MixtureComponent one : components()) {
            Matrix spread = one.lower().beside(Matrix.ofColumn(Vectors.plus(one.mean(), -1, mean)));
            covariance.addScaled(Math.exp(one.logWeight()), spread.times(spread.transpose()));
        }
        Matrix lower = GaussianMixture.of(mean, covariance).components().get(0).lower();
        return Matrix.of(size, size, (i, j) -> lower.get(i, j) / Vectors.norm(lower.row(i)));
    }
}
