package dev.plumb.problem;

import java.util.List;

/**
 * One turn of an asynchronous study: it fills its slots, and then takes in some results. The rounds decide all that the
 * study does.
 *
 * @param ended the numbers of those runs, in order
 */
public record Round(int slots, List<Long> ended) {}
