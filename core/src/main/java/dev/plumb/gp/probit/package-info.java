/**
 * The chance that a trial succeeds, from trials that did and did not. {@link ProbitRegression} serves a response that
 * passes or fails, and {@link GpClassifier} serves runs that crash.
 *
 * <p>Internal.
 */
package dev.plumb.gp.probit;
