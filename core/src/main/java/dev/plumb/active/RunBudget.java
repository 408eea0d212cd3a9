package dev.plumb.active;

/**
 * How a {@link Learner} spends its runs.
 *
 * @param budget in runs of the last level, with any that it is given
 * @param initial runs in the first plan, if there is one level
 * @param batch runs between fits
 * @param check runs at the answer
 */
public record RunBudget(double budget, int initial, int batch, int check) {}
