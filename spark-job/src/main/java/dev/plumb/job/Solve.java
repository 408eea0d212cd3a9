package dev.plumb.job;

import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.search.CrossEntropySolver;
import dev.plumb.study.CrossEntropyBlock;
import dev.plumb.study.ModelStudy;
import dev.plumb.study.Study;
import java.util.function.Consumer;

/** Makes the job for a study's method. */
public final class Solve {
    private Solve() {}

    public static Job job(Study study, Journal journal) {
        ModelStudy model = ModelStudy.of(study);
        Goal goal = model.goal(study);
        if (study.root().text("method", "learn").equals("learn")) {
            return new LearnJob(study, model, goal);
        }
        CrossEntropySolver solver = CrossEntropyBlock.read(study, model, goal);
        Consumer<String> watcher =
                study.root().child("cross-entropy").flag("verbose", false) ? journal::note : journal::progress;
        return new DirectJob(
                study,
                model,
                goal,
                "cross-entropy",
                (campaign, fanout, log) -> solver.solve(campaign, goal, fanout, log, watcher));
    }
}
