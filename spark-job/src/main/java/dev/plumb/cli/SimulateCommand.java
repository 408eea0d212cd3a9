package dev.plumb.cli;

import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "simulate", description = "Run a study's model on a space-filling plan, giving runs.csv for optimize.")
final class SimulateCommand extends StudyVerb {
    @Option(names = "--runs", order = 1, paramLabel = "N", description = "How many runs to make.")
    @Nullable
    Long runs;

    @Option(names = "--plan", order = 2, paramLabel = "NAME", description = "latin-hypercube (the default) or sobol.")
    @Nullable
    String plan;

    @Option(
            names = "--bounds",
            order = 3,
            paramLabel = "NAME=LOW:HIGH",
            description = "A design variable's bounds. Repeatable.")
    List<String> bounds = new ArrayList<>();

    @Option(
            names = "--at",
            order = 4,
            paramLabel = "FILE",
            description = "Run exactly these rows, such as a next.csv. Random inputs that it lacks are drawn.")
    @Nullable
    String at;

    @Override
    void override(Study study) {
        GoalOptions.bound(
                study.set("simulate.runs", runs).set("simulate.plan", plan).set("simulate.at", at), bounds);
    }
}
