package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.pareto.DirectFront;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.FrontSection;
import dev.plumb.search.SearchSettings;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.method.SolverBlocks;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.TimedModel;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** The verb solve for a cheap model with several objectives. */
record DirectFrontJob(Study study, ModelStudy model, Tradeoff tradeoff, int points, DirectFront.Settings settings)
        implements Job {
    private static final String METHOD = "evolution";

    static DirectFrontJob of(Study study, ModelStudy model, Tradeoff tradeoff) {
        long budget = SolverBlocks.budget(study);
        return new DirectFrontJob(
                study,
                model,
                tradeoff,
                GoalBlock.frontPoints(study),
                new DirectFront.Settings(
                        model.simulation().isRandom()
                                ? study.root().integer("check", DirectFront.CHECK)
                                : DirectFront.CHECK,
                        study.root().number("confidence", SearchSettings.DEFAULT_CONFIDENCE),
                        budget == Long.MAX_VALUE ? budget : budget - TimedModel.spent(model.simulation()),
                        study.seed()));
    }

    @Override
    public List<String> plan() {
        return model.plan(
                "A search of the model for a front of at most " + points + " designs, to " + tradeoff.text() + ".",
                "A run at the start:",
                model.typical(
                        tradeoff.first().narrow(model.simulation().space()).start()));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return List.of(FrontResult.FILE, AnswerSection.FILE);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Simulation simulation = model.simulation();
        DirectFront found =
                DirectFront.find(simulation, tradeoff, points, settings, workspace.fanout(), workspace.journal());
        long evaluations = found.evaluations() + TimedModel.spent(simulation);
        FrontResult front = new FrontResult(simulation.space(), found.front());
        out.write(FrontResult.FILE, front.rows());
        out.write(
                AnswerSection.FILE,
                FrontSection.page(
                                simulation.space(),
                                found.front(),
                                "The search used " + evaluations + " runs of the model. "
                                        + (simulation.isRandom()
                                                ? "Each design's figures come from fresh runs, which took no part in choosing it."
                                                : "The model has no random inputs, so the figures are exact.")
                                        + " No search can prove that there are no better designs elsewhere.",
                                workspace.journal().warnings())
                        .of(study)
                        .file());
        return front.describe(
                        new Result("solve", METHOD, settings.seed(), evaluations),
                        Result.CHECKED,
                        OptionalDouble.empty())
                .finish(study, workspace);
    }
}
