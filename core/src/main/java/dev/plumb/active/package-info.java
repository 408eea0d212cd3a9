/**
 * Active learning: which runs of a costly model to make next. A {@link Learner} is asked for runs and told their results,
 * a {@link NextRunRule} proposes them, and a {@link RunLoop} has them made.
 *
 * <p>Internal.
 */
package dev.plumb.active;
