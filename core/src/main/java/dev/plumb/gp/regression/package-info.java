/**
 * Regression for noisy tables. Start at {@link GpFit}, which averages over the hyperparameters that
 * {@link StructureSearch} finds and {@link HyperparameterSampler} draws.
 *
 * <p>Internal.
 */
package dev.plumb.gp.regression;
