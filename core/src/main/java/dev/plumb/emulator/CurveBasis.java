package dev.plumb.emulator;

import dev.plumb.numeric.Eigen;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The principal components of some curves, by which a few numbers, the scores, stand for a whole curve.
 *
 * @param log whether they are those of the curves' logarithms
 * @param vectors a row of unit length for each component
 * @param cut at each point, the standard deviation of what they leave of a new curve
 */
public record CurveBasis(boolean log, double[] mean, Matrix vectors, double[] cut) implements Serializable {
    /** The most curves from which components are found; heuristic. */
    private static final int MAX_CURVES = 500;

    /** There is at most one component for this many curves; heuristic. */
    private static final int CURVES_PER_COMPONENT = 3;

    /** A component with less than this share of the first one's variance is rounding. */
    private static final double ROUNDING = 1e-12;

    /** As many components as leave no more than a share of the variance, up to a limit. A curve is a row. */
    public static CurveBasis of(Matrix all, boolean log, int most, double share) {
        Matrix curves = scaled(
                all.pickRows(RandomStreams.subset(all.rows(), MAX_CURVES, RandomStreams.of(0, "curves", 0))), log);
        int n = curves.rows();
        Matrix centred = curves.centred();
        Eigen eigen = Netlib.eigen(centred.times(centred.transpose()));
        double[] variances = eigen.values();
        double left = Arrays.stream(variances).sum();
        double allowed = share * left;
        int count = 0;
        while (count < Math.min(most, Math.max(1, n / CURVES_PER_COMPONENT))
                && left > allowed
                && variances[count] > ROUNDING * variances[0]) {
            left -= variances[count++];
        }
        Matrix weights = Matrix.of(count, n, (k, i) -> eigen.vectors().get(i, k) / Math.sqrt(variances[k]));
        Matrix vectors = count == 0 ? Matrix.zeros(0, curves.columns()) : weights.times(centred);
        if (count > 0) {
            centred.addScaled(-1, centred.times(vectors.transpose()).times(vectors));
        }
        // The components were fitted to these very curves, so they leave more of any other.
        double optimism = n / Math.max(1.0, n - 1.0 - 2 * count);
        return new CurveBasis(
                log,
                curves.columnMeans(),
                vectors,
                Vectors.of(curves.columns(), t -> optimism * Vectors.rms(centred.column(t))));
    }

    private static Matrix scaled(Matrix curves, boolean log) {
        return log ? Matrix.of(curves.rows(), curves.columns(), (i, t) -> Math.log(curves.get(i, t))) : curves;
    }

    public int size() {
        return vectors.rows();
    }

    /** A row of scores for each curve. */
    public Matrix scores(Matrix curves) {
        Matrix own = scaled(curves, log);
        return size() == 0
                ? Matrix.zeros(own.rows(), 0)
                : Matrix.of(own.rows(), own.columns(), (i, t) -> own.get(i, t) - mean[t])
                        .times(vectors.transpose());
    }

    /** The curve for each row of scores, on this basis's own scale. */
    Matrix combined(Matrix scores) {
        Matrix curves = size() == 0 ? Matrix.zeros(scores.rows(), mean.length) : scores.times(vectors);
        double[] data = curves.data();
        for (int start = 0; start < data.length; start += mean.length) {
            for (int t = 0; t < mean.length; t++) {
                data[start + t] += mean[t];
            }
        }
        return curves;
    }

    /** The variance at each point of those curves, on that scale, from the variances of their scores and from the cut. */
    Matrix variances(Matrix ofScores) {
        return new CurveBasis(
                        false,
                        Vectors.of(cut.length, t -> cut[t] * cut[t]),
                        Matrix.of(size(), cut.length, (k, t) -> vectors.get(k, t) * vectors.get(k, t)),
                        cut)
                .combined(ofScores);
    }

    double restore(double value) {
        return log ? Math.exp(value) : value;
    }

    /** The curve for each row of scores, moved by that row's number of standard deviations of the cut. */
    public Matrix curves(Matrix scores, double[] ofCut) {
        Matrix own = combined(scores);
        return Matrix.of(own.rows(), own.columns(), (i, t) -> restore(own.get(i, t) + ofCut[i] * cut[t]));
    }

    /** The standard error at each point of one curve, in its own units, from those of its scores. */
    public double[] errors(double[] curve, double[] ofScores) {
        double[] variances = variances(Matrix.ofRow(Vectors.of(size(), k -> ofScores[k] * ofScores[k])))
                .data();
        return Vectors.of(curve.length, t -> Math.sqrt(variances[t]) * (log ? Math.abs(curve[t]) : 1));
    }
}
