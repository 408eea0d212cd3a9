package dev.plumb.manifold;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;

/**
 * The learnt shape of a table, or of one block of its rows: the rows after whitening, and a basis of a few smooth
 * patterns over them. Generated samples are combinations of that basis, which keeps them near the data.
 *
 * <p>This is the reduction step of probabilistic learning on manifolds (PLoM): C. Soize and R. Ghanem, "Data-driven
 * probability concentration and sampling on manifold", Journal of Computational Physics 321 (2016), 242-258. Symbols
 * and equation numbers are those of R. Ghanem and C. Soize, "Probabilistic nonconvex constrained optimization with
 * fixed number of function evaluations", International Journal for Numerical Methods in Engineering 113 (2018),
 * 719-741. Unlike the paper, Plumb makes the basis orthonormal, and has its own rules for ε and the basis size.
 *
 * <p>By default the basis has ν + 1 vectors, where ν is the table's rank, and it grows while e_red is too large.
 *
 * @param points the rows in whitened coordinates (η)
 * @param basis orthonormal columns that span the diffusion-maps basis, the constant vector first
 * @param eigenvalues of the transition matrix, from the leading 1 to past the basis
 * @param reductionError the relative error in the table's covariance when it is rebuilt from the basis (e_red)
 */
public record Manifold(
        Pca pca, Matrix points, Matrix basis, double epsilon, double[] eigenvalues, double reductionError)
        implements Serializable {
    /** An automatic basis grows past ν + 1 vectors while e_red is above this; heuristic. */
    public static final double REDUCTION_TOLERANCE = 0.05;

    /** Eigenvalues found past the basis, to show the gap after it; heuristic. */
    private static final int EXTRA_EIGENVALUES = 5;

    /** An automatic basis grows to at most this many times its first size; heuristic. */
    private static final int MAX_GROWTH = 4;

    /**
     * Steps in one oscillation of a point about a kernel's centre. It gives the Δr of the paper's first application.
     */
    private static final int STEPS_PER_PERIOD = 20;

    public static Manifold learn(Matrix data, ManifoldSettings settings) {
        Pca pca = Pca.of(data);
        int rows = data.rows();
        Matrix points = pca.whiten(data);
        if (pca.rank() == 0) {
            return new Manifold(
                    pca, points, Matrix.ofColumn(Vectors.filled(rows, 1 / Math.sqrt(rows))), 0, new double[] {1, 0}, 0);
        }
        double epsilon = settings.epsilon() > 0 ? settings.epsilon() : DiffusionMap.chooseEpsilon(points);
        boolean automatic = settings.basisSize() == 0;
        int size = Math.min(rows, automatic ? pca.rank() + 1 : settings.basisSize());
        Manifold manifold = reduce(pca, points, DiffusionMap.of(points, epsilon, size + EXTRA_EIGENVALUES), size);
        if (automatic && manifold.reductionError > REDUCTION_TOLERANCE) {
            int most = Math.min(rows, MAX_GROWTH * size);
            DiffusionMap map = DiffusionMap.of(points, epsilon, most + 1);
            while (manifold.reductionError > REDUCTION_TOLERANCE && size < most) {
                manifold = reduce(pca, points, map, ++size);
            }
        }
        return manifold;
    }

    private static Manifold reduce(Pca pca, Matrix points, DiffusionMap map, int size) {
        Matrix basis = map.orthonormalBasis(size);
        return new Manifold(
                pca,
                points,
                basis,
                map.epsilon(),
                map.eigenvalues(),
                pca.covarianceError(basis.times(basis.transposeTimes(points))));
    }

    /**
     * Silverman's bandwidth for this many standardised points (the paper's equations 17 and 33). See B. W. Silverman,
     * Density Estimation for Statistics and Data Analysis, Chapman and Hall, 1986.
     */
    public static double silverman(double count, int dimension) {
        return Math.pow(4 / (count * (2 + dimension)), 1.0 / (dimension + 4));
    }

    /** The bandwidth ŝ with which the kernel density keeps the data's covariance (the paper's equation 33). */
    public double bandwidth() {
        double plain = silverman(points.rows(), pca.rank());
        return plain / Math.sqrt(plain * plain + (points.rows() - 1.0) / points.rows());
    }

    /**
     * The chains' default time step (Δr): a twentieth of the period of a point that oscillates about one kernel's
     * centre.
     */
    public double stepSize() {
        return 2 * Math.PI * bandwidth() / STEPS_PER_PERIOD;
    }

    /** The rows of data that a chain's state stands for (the paper's equation 35). */
    public Matrix rows(Matrix state) {
        return pca.restore(basis.times(state));
    }
}
