package dev.plumb.surrogate;

import java.util.Locale;

/** The ways to learn a surrogate. */
public enum Estimator {
    /** Whichever of the next two predicts held-out rows better. */
    AUTO,

    /** Gaussian processes for each response's location and noise, and held chains on the residuals. */
    RESIDUAL,

    /** Held chains on the raw responses, with a bandwidth chosen on held-out rows. */
    MANIFOLD,

    /** Ghanem and Soize's sections 4 and 5 to the letter. */
    PAPER;

    public String text() {
        return name().toLowerCase(Locale.ROOT);
    }
}
