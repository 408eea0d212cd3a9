package dev.plumb.job;

import dev.plumb.problem.Journal;
import dev.plumb.spark.SparkFanout;

/**
 * What a job runs on.
 *
 * @param warmUp begins to start Spark, and meanwhile has the vector loops compiled
 * @param sharedDisk whether the executors see the driver's local disk
 */
public record Workspace(SparkFanout fanout, Journal journal, Runnable warmUp, boolean sharedDisk) {}
