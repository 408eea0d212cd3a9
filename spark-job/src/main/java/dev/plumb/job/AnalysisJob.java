package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Statistic;
import dev.plumb.report.Page;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.List;
import java.util.function.Predicate;

/** The verb analyze, for a model or for a table. */
public interface AnalysisJob extends Job {
    /** What an analysis gives: its tables, its report, and the content of result.json. */
    record Outcome(AnalysisResult tables, CurveResult curves, Page page, JsonNode result) {
        /** Writes the tables and the report. */
        public void write(OutputFolder out) {
            tables.write(out, page);
            curves.write(out);
        }
    }

    /** Does the work and writes nothing, but for what the store keeps. */
    Outcome analyse(RunStore store, Workspace workspace);

    /** A study with a model and a table runs the model only if it has a budget. */
    static AnalysisJob of(Study study, boolean dry, Workspace workspace) {
        Journal journal = workspace.journal();
        StudySection root = study.root();
        if (!root.has("data") && !root.has("model")) {
            throw new InputException("analyze needs a study with a model, or a table after --data");
        }
        return root.has("data") && !(root.has("model") && root.has("budget"))
                ? new TableAnalysisJob(study, workspace.data(study), journal)
                : new ModelAnalysisJob(study, dry, journal);
    }

    /**
     * The events that the study names, or else those in its goals.
     *
     * @param scatters whether a quantity differs between runs at one design
     */
    static List<Requirement> requirements(Study study, Predicate<String> known, Predicate<String> scatters) {
        StudySection settings = study.root().child("analyze");
        if (settings.has("events")) {
            return settings.texts("events").stream()
                    .map(text -> Requirement.parse(study.inScope(text), known, study.curves()))
                    .toList();
        }
        List<Goal> goals = GoalBlock.isIn(study)
                ? GoalBlock.tradeoff(study, known).goals()
                : List.of(new Goal(Statistic.mean(""), false, GoalBlock.constraints(study, study.root(), known)));
        return goals.stream()
                .flatMap(goal -> Requirement.in(goal, scatters).stream())
                .distinct()
                .toList();
    }

    static InputException noDesign() {
        return new InputException(
                "a failure probability belongs to one design; name it with --at, or fix each variable as in --bounds b=8");
    }
}
