/**
 * New rows like a table's: as they come, given some values, or updated by measurements.
 *
 * <p>Internal.
 */
package dev.plumb.sampling;
