package dev.plumb.gp.probit;

import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * A few functions whose sum, with standard normal weights, stands for a {@link ProbitKernel}: the trend's terms, and
 * the Matérn part as seen from some of the rows.
 *
 * @param centres those rows, in the curved inputs
 * @param whitening the inverse of the Cholesky factor of their correlations
 */
public record ProbitBasis(ProbitKernel kernel, Matrix centres, Matrix whitening) implements Serializable {
    /** The most centres, and the most rows that they are picked from; heuristic. */
    private static final int MAX_CENTRES = 64;

    private static final int MAX_CANDIDATES = 500;

    /** Centres are added until no row has more latent variance than this left over; heuristic. */
    private static final double TOLERANCE = 0.005;

    /**
     * The functions at some rows.
     *
     * @param rest the prior variance at each row that they do not account for
     */
    record Terms(Matrix values, double[] rest) {}

    /** Picks the centres as the pivots of a Cholesky factorisation. */
    static ProbitBasis of(ProbitKernel kernel, Matrix points) {
        Matrix rows = points.pickRows(TrainingData.subset(points.rows(), MAX_CANDIDATES))
                .pickColumns(kernel.curved());
        double[] left = Vectors.filled(rows.rows(), 1);
        List<double[]> factor = new ArrayList<>();
        List<Integer> pivots = new ArrayList<>();
        while (pivots.size() < MAX_CENTRES && Vectors.max(left) * kernel.variance() > TOLERANCE) {
            int pivot = Vectors.argMin(Vectors.of(left.length, i -> -left[i]));
            double root = Math.sqrt(left[pivot]);
            double[] column = kernel.correlations(Vectors.of(left.length, i -> rows.squaredDistance(i, rows, pivot)));
            for (double[] earlier : factor) {
                double weight = earlier[pivot];
                for (int i = 0; i < column.length; i++) {
                    column[i] -= weight * earlier[i];
                }
            }
            for (int i = 0; i < column.length; i++) {
                column[i] /= root;
                left[i] -= column[i] * column[i];
            }
            factor.add(column);
            pivots.add(pivot);
        }
        Matrix centres =
                rows.pickRows(pivots.stream().mapToInt(Integer::intValue).toArray());
        return new ProbitBasis(
                kernel,
                centres,
                pivots.isEmpty()
                        ? Matrix.zeros(0, 0)
                        : Cholesky.of(correlations(kernel, centres, centres))
                                .orElseThrow()
                                .inverseFactor());
    }

    private static Matrix correlations(ProbitKernel kernel, Matrix left, Matrix right) {
        double[] squared = new double[left.rows() * right.rows()];
        for (int i = 0; i < left.rows(); i++) {
            for (int j = 0; j < right.rows(); j++) {
                squared[i * right.rows() + j] = left.squaredDistance(i, right, j);
            }
        }
        return new Matrix(left.rows(), right.rows(), kernel.correlations(squared));
    }

    Terms at(Matrix points) {
        double variance = kernel.variance();
        if (centres.rows() == 0) {
            return new Terms(kernel.trend(points), Vectors.filled(points.rows(), variance));
        }
        Matrix bent = correlations(kernel, points.pickColumns(kernel.curved()), centres)
                .times(whitening.transpose().scaled(Math.sqrt(variance)));
        return new Terms(
                kernel.trend(points).beside(bent),
                Vectors.of(points.rows(), i -> Math.max(0, variance - bent.rowProduct(i, bent))));
    }
}
