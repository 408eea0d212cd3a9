/**
 * Regression for runs with little or no noise, which is refitted quickly enough to steer a simulator. Start at
 * {@link KrigingLikelihood}.
 *
 * <p>Internal.
 */
package dev.plumb.gp.kriging;
