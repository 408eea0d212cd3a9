package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.experiment.SpaceFillingPlan;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.io.storage.Limits;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.table.GivenDesigns;
import dev.plumb.study.table.GivenRuns;
import java.util.List;
import java.util.Optional;

/** Runs a model on a space-filling plan, giving a table that optimize reads. */
public final class SimulateJob implements Job {
    /** Heap for each run, and for each of its values (heuristic). */
    private static final double BYTES_PER_RUN = 200;

    private static final int BYTES_PER_VALUE = 24;

    private final Study study;
    private final ModelStudy model;
    private final SpaceFillingPlan plan;
    private final DesignSpace space;
    private final Optional<Matrix> given;
    private final int count;
    private final long seed;

    public SimulateJob(Study study, Journal journal) {
        StudySection settings = study.root().child("simulate");
        this.study = study;
        study.drawWholeRows();
        this.model = ModelStudy.of(study);
        Optional<Table> at =
                settings.has("at") ? Optional.of(study.table(study.location(settings, "at"))) : Optional.empty();
        if (at.isEmpty() && !settings.has("runs") && !study.root().has("budget")) {
            throw new InputException("say how many runs to make, with --runs, or which, with --at");
        }
        this.count = at.map(Table::size)
                .orElseGet(() -> settings.integer(
                        "runs", settings.has("runs") ? 0 : study.root().integer("budget", 0)));
        this.plan = at.isPresent()
                ? SpaceFillingPlan.LATIN_HYPERCUBE
                : settings.choice("plan", SpaceFillingPlan.LATIN_HYPERCUBE);
        this.seed = study.seed();
        this.space = model.space(study);
        InputException.require(
                count >= 1 && count <= Limits.ROWS,
                at.map(table -> "the number of rows in " + table.source()).orElse("--runs"),
                "from 1 to " + Limits.ROWS,
                count);
        Limits.requireHeap(
                count
                        * (BYTES_PER_RUN
                                + BYTES_PER_VALUE * model.simulation().columns().size()),
                count + " runs",
                "lower --runs");
        this.given = at.map(table -> {
            GivenDesigns designs = GivenDesigns.of(
                    table, Fidelity.of(space).atLastLevel(model.simulation().space()), false);
            designs.requireAdmitted(space);
            designs.warnings().forEach(journal::warn);
            return new GivenRuns(table, model.simulation()).inputs(designs.designs(), seed, journal);
        });
    }

    private Matrix inputs() {
        return given.orElseGet(() -> plan.inputs(model.simulation(), space, count, seed));
    }

    private String method() {
        return given.isPresent() ? "given" : StudySection.word(space.isConstrained() ? SpaceFillingPlan.SOBOL : plan);
    }

    @Override
    public List<String> plan() {
        return model.plan(count + " runs, at " + method() + " designs.", "The first run:", inputs().row(0));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return List.of(RunTables.RUNS, RunTables.FAILURES);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Simulation simulation = model.simulation();
        Campaign campaign =
                model.campaign(simulation.model().outputs(), store, workspace.fanout(), workspace.journal());
        out.write(
                RunTables.RUNS,
                RunTables.runs(simulation, workspace.journal().time("runs", () -> campaign.run(inputs()))));
        RunTables.reportFailures(out, campaign, workspace.journal());
        return new Result("simulate", method(), seed, count)
                .put("failedRuns", campaign.failureCount())
                .finish(study, workspace);
    }
}
