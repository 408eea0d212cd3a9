package dev.plumb.cli;

import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "analyze",
        description = "Failure probabilities, what matters, and the outputs' distributions, from a model or a table.")
final class AnalyzeCommand extends StudyVerb {
    @Option(
            names = "--at",
            order = 1,
            paramLabel = "FILE|DIR",
            description = "The design: a table of one row, or an output folder with an optimum.")
    @Nullable
    String at;

    @Option(
            names = "--budget",
            order = 2,
            paramLabel = "N",
            description = "The most model runs to spend. Up to 2000 means an emulator.")
    @Nullable
    Long budget;

    @Option(
            names = "--event",
            order = 3,
            paramLabel = "EVENT",
            description =
                    "What each run should do, such as 'margin >= 0'. Repeatable. Default: the events in the goal.")
    List<String> events = new ArrayList<>();

    @Option(
            names = "--data",
            order = 4,
            paramLabel = "FILE",
            description = "A table of runs. With a model and a budget, runs to start from. Repeatable.")
    List<String> data = new ArrayList<>();

    @Option(names = "--design", order = 5, paramLabel = "NAME", split = ",", description = "The table's input columns.")
    @Nullable
    List<String> design;

    @Option(
            names = "--responses",
            order = 6,
            paramLabel = "NAME",
            split = ",",
            description = "The outputs to study. Default: a model's all; a table's that the study names, or else all.")
    @Nullable
    List<String> responses;

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Override
    void override(Study study) {
        if (design != null) {
            study.design(design);
        }
        goal.override(study.set("analyze.at", at)
                .set("budget", budget)
                .set("analyze.events", events.isEmpty() ? null : events)
                .set("data", oneOrList(data))
                .set("responses", responses));
    }
}
