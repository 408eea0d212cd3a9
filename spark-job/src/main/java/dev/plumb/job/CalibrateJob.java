package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.calibration.Calibration;
import dev.plumb.calibration.LearntCalibration;
import dev.plumb.calibration.Measurements;
import dev.plumb.emulator.InputSpace;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Csv;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.CalibrationSections;
import dev.plumb.search.crossentropy.SamplingPlan;
import dev.plumb.study.Study;
import dev.plumb.study.method.SolverBlocks;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.RowsBlock;
import dev.plumb.study.model.TimedModel;
import dev.plumb.study.table.CurveTable;
import dev.plumb.study.table.GivenRuns;
import dev.plumb.study.table.TestTable;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The verb calibrate: the posterior of a model's parameters, from the model itself if it is cheap, and otherwise through an emulator. */
final class CalibrateJob implements Job {
    private final Study study;
    private final ModelStudy model;
    private final List<String> parameters;
    private final Measurements measured;
    private final long budget;
    private final long seed;
    private final boolean asynchronous;
    private final List<Run> given;

    /** A dry run does not time the model. */
    CalibrateJob(Study study, boolean dry, Journal journal) {
        ModelStudy stated = ModelStudy.of(study);
        Simulation simulation = stated.simulation();
        this.study = study;
        this.seed = study.seed();
        this.parameters = study.root().child("calibrate").texts("parameters");
        if (parameters.isEmpty()) {
            throw new InputException(
                    "name the random inputs to fit with --parameters, or under calibrate.parameters in the study");
        }
        Calibration.places(simulation, parameters);
        this.measured = TestTable.read(study, simulation, parameters, journal);
        this.budget = SolverBlocks.budget(study);
        this.model = emulates() || dry ? stated : Solve.timed(stated, SamplingPlan.CHEAP_SECONDS);
        if (!emulates() && (model.external() || model.simulation().model().seconds() >= SamplingPlan.CHEAP_SECONDS)) {
            throw new InputException("the model is costly, so calibrate needs a budget: the number of runs to spend");
        }
        this.asynchronous = emulates() && SolverBlocks.asynchronous(study);
        this.given = emulates() && study.root().has("data")
                ? GivenRuns.of(study, simulation, journal).finished(measured.columns(), journal)
                : List.of();
        InputException.require(
                budget >= Runs.FEWEST - given.size() && budget >= 0,
                "budget",
                "at least " + Math.max(0, Runs.FEWEST - given.size()),
                (double) budget);
    }

    private boolean emulates() {
        return budget < Long.MAX_VALUE;
    }

    private double allowed() {
        return Fidelity.of(model.simulation().space()).allowing(budget, given);
    }

    /** The runs that the calibration of a study made, if they are of this model and hold these outputs. */
    static List<Run> runsOf(Study study, ModelStudy model, List<String> needed, Journal journal) {
        Simulation simulation = model.simulation();
        return RowsBlock.calibration(study)
                .filter(folder -> {
                    JsonNode result = Json.read(folder.child(OutputFolder.RESULT));
                    return result.path("method").asText().equals("emulator")
                            && result.path("model").asText().equals(model.identity());
                })
                .map(folder -> new GivenRuns(
                        CurveTable.ofModel(
                                study.dependOn(Csv.read(folder.child(RunTables.RUNS))), study.curves(), journal),
                        simulation))
                .filter(table -> table.lacking().isEmpty()
                        && Stream.concat(simulation.space().names().stream(), needed.stream())
                                .allMatch(table.table()::hasColumn))
                .map(table -> {
                    journal.note("the " + table.table().size()
                            + " runs of the calibration are used, and do not count towards the budget");
                    return table.finished(needed, journal);
                })
                .orElse(List.of());
    }

    @Override
    public List<String> plan() {
        return model.plan(
                "Fit " + Text.list(parameters) + " to " + measured.readings().size() + " readings of "
                        + Text.list(measured.outputs()) + ", from "
                        + (emulates() ? "at most " + budget + " runs for an emulator." : "as many runs as it takes."),
                emulates() ? "The first run:" : "A run:",
                LearntCalibration.plan(
                                model.simulation(), measured, parameters, emulates() ? allowed() : Runs.FEWEST, seed)
                        .row(0));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return List.of(
                RowsBlock.POSTERIOR,
                CalibrationResult.PREDICTIONS,
                AnswerSection.FILE,
                RunTables.RUNS,
                RunTables.FAILURES);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        Journal journal = workspace.journal();
        Simulation simulation = model.simulation();
        if (!emulates()) {
            Calibration found = Calibration.direct(simulation, measured, parameters, seed, workspace.fanout(), journal);
            long runs = found.runs() + TimedModel.spent(simulation);
            return finish(
                    found,
                    "The posterior comes from " + runs + " runs of the model.",
                    new Result("calibrate", "sampling", seed, runs),
                    out,
                    workspace);
        }
        Campaign campaign = model.campaign(measured.columns(), store, workspace.fanout(), journal)
                .startingFrom(given)
                .asynchronous(asynchronous);
        LearntCalibration learnt =
                LearntCalibration.of(campaign, measured, parameters, allowed(), seed, workspace.fanout(), journal);
        out.write(RunTables.RUNS, RunTables.runs(simulation, learnt.runs()));
        RunTables.reportFailures(out, campaign, journal);
        return finish(
                learnt.calibration(),
                "The posterior comes from an emulator of " + learnt.runs().size() + " runs, and carries its error.",
                new Result("calibrate", "emulator", seed, campaign.count() - campaign.unpaid())
                        .put("budgetLeft", Math.max(0, (long)
                                (allowed() - Fidelity.of(simulation.space()).spent(learnt.runs()))))
                        .put("givenRuns", campaign.unpaid())
                        .put("failedRuns", campaign.failureCount())
                        .put("model", model.identity())
                        .fidelity(
                                simulation.space(),
                                InputSpace.of(simulation).inputs(learnt.runs()),
                                learnt.surrogate()),
                out,
                workspace);
    }

    private JsonNode finish(Calibration found, String basis, Result result, OutputFolder out, Workspace workspace) {
        DesignSpace space = model.simulation().space();
        CalibrationResult tables = new CalibrationResult(space, found);
        out.write(RowsBlock.POSTERIOR, tables.posterior());
        out.write(CalibrationResult.PREDICTIONS, tables.predictions());
        out.write(
                AnswerSection.FILE,
                CalibrationSections.page(
                                space,
                                study.curves(),
                                found,
                                basis,
                                workspace.journal().warnings())
                        .of(study)
                        .file());
        return tables.describe(result).finish(study, workspace);
    }
}
