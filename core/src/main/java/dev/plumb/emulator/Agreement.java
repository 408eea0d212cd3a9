package dev.plumb.emulator;

import java.io.Serializable;

/**
 * How a coarser level of an output stands to the last one, at that one's runs.
 *
 * @param rank of the coarser level
 * @param depth at which the output's process holds its runs; -1 if it was left out
 * @param correlation between the two levels; NaN if the runs are too few
 * @param bias the mean of the coarser level less the last
 * @param proven whether the runs show clearly that it tells of the last
 */
public record Agreement(int rank, int depth, double correlation, double bias, boolean proven) implements Serializable {}
