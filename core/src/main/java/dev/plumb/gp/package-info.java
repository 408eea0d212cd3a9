/**
 * Gaussian processes on plain matrices, with a row for each point. Every family has a {@link Kernel}, and answers as a
 * {@link GaussianProcess}. It knows nothing of designs or PLoM.
 *
 * <p>Internal.
 */
package dev.plumb.gp;
