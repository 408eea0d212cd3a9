package dev.plumb.cli;

import dev.plumb.io.Storage;
import dev.plumb.job.Workspace;
import dev.plumb.problem.Journal;
import dev.plumb.spark.Cluster;
import dev.plumb.spark.SparkFanout;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every verb shares: where Spark runs, and where messages go. */
abstract class Verb implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--overwrite",
            order = 90,
            description = "Replace an earlier output. Only files that Plumb wrote are replaced.")
    boolean overwrite;

    @Option(
            names = "--master",
            order = 92,
            paramLabel = "URL",
            description = "A Spark master. Default: spark-submit's, or local[*].")
    @Nullable
    String master;

    @Option(names = "--verbose", order = 95, description = "Show Spark's log, and the stack trace of a failure.")
    boolean verbose;

    final Storage storage = Storage.fromSystem();

    abstract int run(Cluster cluster, Journal journal);

    @Override
    public Integer call() {
        try (Cluster cluster = new Cluster(master, List.of(), verbose)) {
            return run(cluster, new Journal(spec.commandLine().getErr()::println));
        }
    }

    static Workspace workspace(Cluster cluster, int partitions, Journal journal) {
        return new Workspace(
                new SparkFanout(cluster::context, partitions, journal), journal, cluster::start, cluster.isLocal());
    }
}
