package dev.plumb.manifold;

import dev.plumb.numeric.BlockLanczos;
import dev.plumb.numeric.Eigen;
import dev.plumb.numeric.GaussianKernel;
import dev.plumb.numeric.KernelSums;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;

/**
 * Finds the shape of a cloud of points by diffusion maps: the leading eigenpairs of the transition matrix of a random
 * walk that hops a distance d with weight exp(-d² / 4ε). Except for a small problem the matrix is never stored: the solver
 * sees only its products with vectors.
 *
 * <p>R. R. Coifman and S. Lafon, "Diffusion maps", Applied and Computational Harmonic Analysis 21 (2006), 5-30, as used
 * in appendix A of R. Ghanem and C. Soize, "Probabilistic nonconvex constrained optimization with fixed number of
 * function evaluations", International Journal for Numerical Methods in Engineering 113 (2018), 719-741. The rule that
 * chooses ε is Plumb's own.
 *
 * <p>That rule takes the smallest ε at which the eigenvalues drop sharply after the first ν + 1, for ν columns.
 *
 * @param eigenvalues descending from 1
 * @param vectors the right eigenvectors (ψ), as columns
 */
record DiffusionMap(double epsilon, double[] eigenvalues, Matrix vectors) {
    /**
     * The automatic ε is the smallest at which eigenvalue ν + 2 is at most this share of eigenvalue ν + 1, where ν is
     * the number of columns; heuristic.
     */
    private static final double GAP = 0.2;

    /** The tolerance on an eigenvector's residual, just above the kernel's single precision; heuristic. */
    private static final double TOLERANCE = 1e-6;

    /** The same while ε is sought, which needs only eigenvalues; their error is about its square. Heuristic. */
    private static final double ROUGH_TOLERANCE = 5e-4;

    /** Rows on which ε is chosen; heuristic. */
    private static final int SEARCH_ROWS = 1000;

    /** Up to this many rows, the matrix is formed and solved in full; heuristic. */
    private static final int DENSE_ROWS = 60;

    /** Four bisections narrow a factor of 2 in ε to less than 5%. */
    private static final int BISECTIONS = 4;

    /** ε is sought between about the inverse of this and this; heuristic. */
    private static final double MAX_EPSILON = 1e4;

    /** The matrix is also solved in full if more than one eigenpair in this many is wanted; heuristic. */
    private static final int DENSE_RATIO = 3;

    /** ε is chosen on at least this many rows for each basis vector; heuristic. */
    private static final int ROWS_PER_VECTOR = 4;

    /** Where the search for ε starts; heuristic. */
    private static final int FIRST_EPSILON = 2;

    /** A second eigenvalue this near 1 means that the walk hardly passes between some groups of points; heuristic. */
    private static final double DISCONNECTED = 0.99;

    static DiffusionMap of(Matrix points, double epsilon, int count) {
        return of(points, epsilon, count, TOLERANCE);
    }

    private static DiffusionMap of(Matrix points, double epsilon, int count, double tolerance) {
        int n = points.rows();
        double bandwidth = Math.sqrt(2 * epsilon);
        KernelSums degrees = new GaussianKernel(points, Matrix.zeros(n, 0), bandwidth).sums(points);
        double[] scale = Vectors.of(n, i -> Math.exp(-0.5 * degrees.logWeight(i)));
        int wanted = Math.min(n, count);
        Eigen eigen;
        if (n <= DENSE_ROWS || DENSE_RATIO * wanted > n) {
            eigen = Netlib.eigen(Matrix.of(
                    n,
                    n,
                    (i, j) -> scale[i] * scale[j] * Math.exp(-points.squaredDistance(i, points, j) / (4 * epsilon))));
        } else {
            eigen = BlockLanczos.leading(n, wanted, tolerance, x -> {
                KernelSums sums = new GaussianKernel(
                                points, Matrix.of(n, x.rows(), (i, k) -> scale[i] * x.get(k, i)), bandwidth)
                        .sums(points);
                return Matrix.of(x.rows(), n, (k, i) -> sums.mean(i, k) / scale[i]);
            });
        }
        double[] values = Vectors.of(wanted, k -> k == 0 ? 1 : Vectors.clamp(eigen.values()[k], 0, 1));
        return new DiffusionMap(
                epsilon,
                values,
                Matrix.of(n, wanted, (i, k) -> scale[i] * eigen.vectors().get(i, k)));
    }

    /** The smallest ε, within 5%, that opens the gap after ν + 1 eigenvalues. A large table is searched on a subset. */
    static double chooseEpsilon(Matrix points) {
        int size = points.columns() + 1;
        if (points.rows() <= size) {
            return size;
        }
        Matrix subset = points.pickRows(RandomStreams.subset(
                points.rows(), Math.max(SEARCH_ROWS, ROWS_PER_VECTOR * size), RandomStreams.of(0, "epsilon", 0)));
        double high = FIRST_EPSILON;
        while (high < MAX_EPSILON && !hasGap(subset, high)) {
            high *= 2;
        }
        double low = high / 2;
        while (high <= FIRST_EPSILON && low > 1 / MAX_EPSILON && hasGap(subset, low)) {
            high = low;
            low /= 2;
        }
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = Math.sqrt(low * high);
            if (hasGap(subset, middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    private static boolean hasGap(Matrix points, double epsilon) {
        int size = points.columns() + 1;
        double[] values = of(points, epsilon, size + 1, ROUGH_TOLERANCE).eigenvalues();
        // Points with only ν + 1 distinct places have a gap at every ε; stop before the graph falls apart.
        return values[size] <= GAP * values[size - 1] && values[1] < DISCONNECTED;
    }

    /**
     * Orthonormal columns that span the first {@code size} eigenvectors, the constant one first. The chains see only
     * this span, so the paper's scale ζ has no effect.
     */
    Matrix orthonormalBasis(int size) {
        int n = vectors.rows();
        Matrix varying = vectors.columnRange(0, size).centred();
        Eigen gram = Netlib.eigen(varying.transposeTimes(varying));
        Matrix rotation = Matrix.of(size, size - 1, (j, k) -> gram.vectors().get(j, k) / Math.sqrt(gram.values()[k]));
        return Matrix.ofColumn(Vectors.filled(n, 1 / Math.sqrt(n))).beside(varying.times(rotation));
    }
}
