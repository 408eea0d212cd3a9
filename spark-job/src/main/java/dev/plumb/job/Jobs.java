package dev.plumb.job;

import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.util.List;

/** The job of each verb that reads a study and writes a folder, for every way in. */
public final class Jobs {
    private static final List<String> VERBS =
            List.of("optimize", "suggest", "sample", "simulate", "reference", "solve", "analyze", "calibrate");

    private Jobs() {}

    /** A dry one calls no model. */
    public static Job of(String verb, Study study, boolean dry, Workspace workspace) {
        Journal journal = workspace.journal();
        Job job =
                switch (verb) {
                    case "optimize" -> new OptimizeJob(study, workspace.data(study), journal);
                    case "suggest" -> new SuggestJob(study, journal);
                    case "sample" -> new SampleJob(study, journal.time("read", study::data), journal);
                    case "simulate" -> new SimulateJob(study, journal);
                    case "reference" -> new ReferenceJob(study);
                    case "solve" -> Solve.job(study, dry, journal);
                    case "analyze" -> AnalysisJob.of(study, dry, workspace);
                    case "calibrate" -> new CalibrateJob(study, dry, journal);
                    default ->
                        throw new InputException("unknown verb " + Text.quote(verb) + "; " + Text.suggest(verb, VERBS));
                };
        study.warnings().forEach(journal::warn);
        return job;
    }
}
