package dev.plumb.benchmarks;

import dev.plumb.io.storage.Storage;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.study.Study;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/**
 * Solves each of some study files twice by the method learn, on one thread. It prints the CPU seconds of each in the
 * second pass, by when the code is compiled.
 */
public final class ThinkingTime {
    private ThinkingTime() {}

    public static void main(String[] files) {
        Arrays.stream(files).forEach(file -> seconds(file, 1));
        Arrays.stream(files).forEach(file -> System.out.println(seconds(file, 2)));
    }

    private static double seconds(String file, int seed) {
        Storage storage = Storage.fromSystem();
        Study study = Study.read(storage.at(file), storage);
        ModelStudy model = ModelStudy.of(study);
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        LearningLoop.of(study.root().integer("budget", 0), model.simulation(), model.external())
                .run(
                        Campaign.of(model.simulation(), Fanout.LOCAL),
                        model.tradeoff(study).first(),
                        FitSettings.of(Estimator.AUTO, seed),
                        new SearchSettings(2, SearchSettings.DEFAULT_CONFIDENCE, seed, 1),
                        Fanout.LOCAL,
                        Journal.silent());
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
    }
}
