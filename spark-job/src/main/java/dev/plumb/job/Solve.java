package dev.plumb.job;

import dev.plumb.problem.Journal;
import dev.plumb.study.ModelStudy;
import dev.plumb.study.Study;

/** Makes the job for a study's method. */
public final class Solve {
    private Solve() {}

    public static Job job(Study study, Journal journal) {
        ModelStudy model = ModelStudy.of(study);
        study.root().text("method", "learn");
        return new LearnJob(study, model, model.goal(study));
    }
}
