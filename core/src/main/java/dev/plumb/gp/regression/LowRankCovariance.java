package dev.plumb.gp.regression;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The covariance F'F + D of a process that is a trend alone, where F has few rows and D is diagonal. It is factored in time linear in the table's rows, through the weights of the features: section 2.1 of Rasmussen and Williams; see {@link dev.plumb.gp.GaussianProcess}. Quadratic forms are summed from residuals, since the usual difference of two terms loses every digit when there is little noise.
 *
 * @param roots the inverse square roots of D
 * @param scaled F' with each row times its root
 * @param factor of the weights' precision, I + F D⁻¹ F'
 */
record LowRankCovariance(double[] roots, Matrix scaled, Cholesky factor) implements RowCovariance {
    static Optional<RowCovariance> of(Matrix features, double[] diagonal) {
        double[] roots = Vectors.of(diagonal.length, i -> 1 / Math.sqrt(diagonal[i]));
        Matrix byRow = byRow(features, roots);
        Matrix precision = Matrix.zeros(features.rows(), features.rows());
        Cholesky.addUpperProduct(byRow, byRow, precision);
        for (int f = 0; f < features.rows(); f++) {
            precision.add(f, f, 1);
        }
        return Cholesky.of(precision).map(factor -> new LowRankCovariance(roots, byRow, factor));
    }

    /** The transpose of some features, with each row times its factor. */
    static Matrix byRow(Matrix features, double[] factors) {
        Matrix byRow = Matrix.zeros(factors.length, features.rows());
        for (int i = 0; i < factors.length; i++) {
            for (int f = 0; f < features.rows(); f++) {
                byRow.set(i, f, features.get(f, i) * factors[i]);
            }
        }
        return byRow;
    }

    @Override
    public double logDeterminant() {
        double sum = factor.logDeterminant();
        for (double root : roots) {
            sum -= 2 * Math.log(root);
        }
        return sum;
    }

    /** The posterior mean of each feature's weight. */
    double[] weights(double[] targets) {
        return factor.solve(scaled.transposeTimes(timesRoots(targets)));
    }

    private double[] timesRoots(double[] values) {
        return Vectors.of(values.length, i -> values[i] * roots[i]);
    }

    /** In standard deviations of each row's noise. */
    private double[] residuals(double[] targets, double[] weights) {
        return Vectors.plus(timesRoots(targets), -1, scaled.times(weights));
    }

    @Override
    public double[] solve(double[] targets) {
        return timesRoots(residuals(targets, weights(targets)));
    }

    @Override
    public double quadraticForm(double[] targets) {
        double[] weights = weights(targets);
        double[] residuals = residuals(targets, weights);
        return Vectors.dot(residuals, residuals) + Vectors.dot(weights, weights);
    }

    @Override
    public UnaryOperator<Matrix> whitening() {
        Matrix inverse = factor.inverseFactor();
        return columns -> {
            Matrix residuals = Matrix.of(columns.rows(), columns.columns(), (i, c) -> columns.get(i, c) * roots[i]);
            Matrix weights = inverse.transposeTimes(inverse.times(scaled.transposeTimes(residuals)));
            residuals.addScaled(-1, scaled.times(weights));
            return Matrix.stack(List.of(residuals, weights));
        };
    }

    /** The diagonal of K⁻¹, and that of F K⁻¹ F'. */
    record Diagonals(double[] ofRows, double[] ofFeatures) {}

    Diagonals diagonals() {
        Matrix inverse = factor.inverseFactor();
        double[] leverage = inverse.times(scaled.transpose()).squaredLengths();
        double[] left = inverse.squaredLengths();
        return new Diagonals(
                Vectors.of(roots.length, i -> (1 - leverage[i]) * roots[i] * roots[i]),
                Vectors.of(left.length, f -> 1 - left[f]));
    }
}
