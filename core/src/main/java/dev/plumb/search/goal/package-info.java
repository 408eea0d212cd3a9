/**
 * A goal's figures at some designs, whatever their source. A {@link GoalEvaluator} gives them from a surrogate, an
 * emulator or a model; a {@link Ranking} orders the designs; a {@link Tightening} keeps a search to what a careful
 * measurement confirms; and {@link ConstraintChecks} makes every verdict.
 *
 * <p>Internal.
 */
package dev.plumb.search.goal;
