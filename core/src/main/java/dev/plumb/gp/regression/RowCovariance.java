package dev.plumb.gp.regression;

import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import java.util.function.UnaryOperator;

/** The covariance matrix K of a table's rows, noise included, once it is factored. */
interface RowCovariance {
    /** Half of y' K⁻¹ y + log |K|: minus the log density of y, up to a constant. */
    default double cost(double[] targets) {
        return 0.5 * (quadraticForm(targets) + logDeterminant());
    }

    double logDeterminant();

    /** K⁻¹ y. */
    double[] solve(double[] targets);

    /** y' K⁻¹ y. */
    double quadraticForm(double[] targets);

    /** Maps columns to others whose inner products are those under K⁻¹. */
    UnaryOperator<Matrix> whitening();

    /** A matrix that is held in full. */
    record Dense(Cholesky factor) implements RowCovariance {
        @Override
        public double logDeterminant() {
            return factor.logDeterminant();
        }

        @Override
        public double[] solve(double[] targets) {
            return factor.solve(targets);
        }

        @Override
        public double quadraticForm(double[] targets) {
            return factor.quadraticForm(targets);
        }

        @Override
        public UnaryOperator<Matrix> whitening() {
            Matrix inverse = factor.inverseFactor();
            return columns -> Cholesky.lowerTimes(inverse, columns);
        }
    }
}
