package dev.plumb.surrogate;

import dev.plumb.numeric.Internal;
import dev.plumb.problem.DesignSpace;
import java.util.Locale;

/** The ways to learn a surrogate. */
public enum Estimator {
    /** Whichever predicts held-out rows best, but never {@link #PAPER}. */
    AUTO,

    /** Gaussian processes for each response's centre and noise, and PLoM for the shape of the residuals. */
    RESIDUAL,

    /** PLoM on the raw responses, held to their mean and covariance, with a bandwidth chosen on held-out rows. */
    MANIFOLD,

    /**
     * PLoM exactly as in sections 4 and 5 of R. Ghanem and C. Soize, "Probabilistic nonconvex constrained optimization
     * with fixed number of function evaluations", International Journal for Numerical Methods in Engineering 113
     * (2018), 719-741.
     */
    PAPER,
    /** A Gaussian process for each response, over the design variables and the recorded random inputs together. */
    EMULATOR;

    /** About how many designs an emulator's grid has, since each takes many draws; heuristic. */
    private static final int EMULATED_GRID = 625;

    /** The default for {@link DesignSpace#grid}. */
    @Internal
    public int gridPoints(DesignSpace space) {
        int free = Math.max(1, space.free().length);
        return this != EMULATOR
                ? space.defaultGridPoints()
                : free > DesignSpace.MOST_GRID_VARIABLES
                        ? EMULATED_GRID
                        : (int) Math.min(space.defaultGridPoints(), Math.round(Math.pow(EMULATED_GRID, 1.0 / free)));
    }

    public String text() {
        return name().toLowerCase(Locale.ROOT);
    }
}
