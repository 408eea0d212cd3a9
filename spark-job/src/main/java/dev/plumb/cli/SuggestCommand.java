package dev.plumb.cli;

import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "suggest", description = "The runs to make next by hand, from any number so far. It needs no model.")
final class SuggestCommand extends StudyVerb {

    @Option(
            names = "--data",
            order = 1,
            paramLabel = "FILE",
            description = "The runs so far, such as a next.csv that has been filled in. Repeatable.")
    List<String> data = new ArrayList<>();

    @Option(names = "--pending", order = 2, paramLabel = "FILE", description = "Runs that are under way. Repeatable.")
    List<String> pending = new ArrayList<>();

    @Option(names = "--count", order = 3, paramLabel = "N", description = "How many runs to suggest. Default: 10.")
    @Nullable
    Long count;

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Override
    void override(Study study) {
        goal.override(study.set("data", oneOrList(data))
                .set("pending", oneOrList(pending))
                .set("next.count", count));
    }
}
