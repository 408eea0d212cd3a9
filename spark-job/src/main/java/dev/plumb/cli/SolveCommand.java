package dev.plumb.cli;

import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "solve", description = "The best design for a study's model, by the study's method.")
final class SolveCommand extends StudyVerb {
    @Option(
            names = "--method",
            order = 1,
            paramLabel = "NAME",
            description =
                    "auto (the default), learn, cross-entropy, sample-average, spherical-radial or arrow-hurwicz.")
    @Nullable
    String method;

    @Option(names = "--budget", order = 2, paramLabel = "N", description = "The most model runs to spend.")
    @Nullable
    Long budget;

    @Option(
            names = "--data",
            order = 3,
            paramLabel = "FILE",
            description = "Finished runs to start from; they do not count towards the budget. Repeatable.")
    List<String> data = new ArrayList<>();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Override
    void override(Study study) {
        goal.override(study.set("method", method).set("budget", budget).set("data", oneOrList(data)));
    }
}
