package dev.plumb.cli;

import dev.plumb.study.Study;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "reference", description = "Plain Monte Carlo of a study's model, on a grid or at given designs.")
final class ReferenceCommand extends StudyVerb {
    @Option(
            names = "--at",
            order = 1,
            paramLabel = "FILE|DIR",
            description = "A table of designs, or an output folder whose optimum is to be checked. Default: the grid.")
    @Nullable
    String at;

    @Option(
            names = "--samples",
            order = 2,
            paramLabel = "N",
            description = "Runs at each design. Default: 10000, or 100 for a command.")
    @Nullable
    Long samples;

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Override
    void override(Study study) {
        goal.override(study.set("reference.at", at).set("reference.samples", samples));
    }
}
