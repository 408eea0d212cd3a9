package dev.plumb.active;

/**
 * A run that has been asked for.
 *
 * @param number under which its result is to be told
 * @param inputs a design, then the random inputs
 */
public record Trial(long number, double[] inputs) {}
