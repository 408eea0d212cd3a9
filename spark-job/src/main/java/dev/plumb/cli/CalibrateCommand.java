package dev.plumb.cli;

import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "calibrate",
        description = "Fit a model's parameters to measurements, and say what those leave unknown.")
final class CalibrateCommand extends StudyVerb {
    @Option(
            names = "--data",
            order = 1,
            paramLabel = "FILE",
            description = "The tests: a column for each setting, and for each measured output. Repeatable.")
    List<String> data = new ArrayList<>();

    @Option(
            names = "--parameters",
            order = 2,
            paramLabel = "NAME",
            split = ",",
            description = "The random inputs to fit. Their distributions are the priors.")
    @Nullable
    List<String> parameters;

    @Option(
            names = "--budget",
            order = 3,
            paramLabel = "N",
            description = "The most model runs to spend, through an emulator. Default: as many as it takes.")
    @Nullable
    Long budget;

    @Override
    void override(Study study) {
        study.set("calibrate.data", oneOrList(data))
                .set("calibrate.parameters", parameters)
                .set("budget", budget);
    }
}
