/**
 * The chance of a rare failure of a cheap model, and its most likely point. {@link RareEvent} chooses among the methods.
 *
 * <p>Internal.
 */
package dev.plumb.probability.rare;
