package dev.plumb.cli;

import dev.plumb.problem.Journal;
import dev.plumb.spark.Cluster;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "optimize", description = "From a table of simulator runs to the best design.")
final class OptimizeCommand extends StudyVerb {
    @Option(
            names = "--data",
            order = 1,
            paramLabel = "FILE",
            description = "The table of runs: text, xlsx or Parquet; a file or a folder of parts. Repeatable.")
    List<String> data = new ArrayList<>();

    @Option(
            names = "--design",
            order = 2,
            paramLabel = "NAME",
            split = ",",
            description = "The columns that you can choose.")
    @Nullable
    List<String> design;

    @Option(
            names = "--pending",
            order = 3,
            paramLabel = "FILE",
            description = "Runs that are under way, which next.csv keeps away from. Repeatable.")
    List<String> pending = new ArrayList<>();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Option(
            names = "--responses",
            order = 20,
            paramLabel = "NAME",
            split = ",",
            description = "More columns for the surrogate to learn, for predict.")
    @Nullable
    List<String> responses;

    @Option(
            names = "--estimator",
            order = 21,
            paramLabel = "NAME",
            description = "auto (the default), residual, manifold, emulator or paper.")
    @Nullable
    String estimator;

    @Override
    int run(Cluster cluster, Journal journal) {
        if (cluster.isLocal() && !resume && !dryRun) {
            // Spark starts while the study and the table are read.
            cluster.start();
        }
        return super.run(cluster, journal);
    }

    @Override
    void override(Study study) {
        if (design != null) {
            study.design(design);
        }
        goal.override(study.set("data", oneOrList(data))
                .set("pending", oneOrList(pending))
                .set("responses", responses)
                .set("estimator", estimator));
    }
}
