package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.active.LevelChoice;
import dev.plumb.analysis.Analysis;
import dev.plumb.analysis.DirectAnalysis;
import dev.plumb.analysis.InputLaw;
import dev.plumb.analysis.LearntAnalysis;
import dev.plumb.emulator.InputSpace;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.numeric.Matrix;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.report.AnalysisSections;
import dev.plumb.search.crossentropy.SamplingPlan;
import dev.plumb.study.Study;
import dev.plumb.study.method.SolverBlocks;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.TimedModel;
import dev.plumb.study.table.GivenDesigns;
import dev.plumb.study.table.GivenRuns;
import dev.plumb.surrogate.Fit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Analyses a model: directly if it is cheap, and otherwise through an emulator. */
public final class ModelAnalysisJob implements AnalysisJob {
    /** A budget of up to this many runs always goes to an emulator. */
    private static final int FEW_RUNS = 2000;
    /** So does one of up to this many, if there are no more than this many inputs; heuristic. */
    private static final int MOST_EMULATED = 20_000;

    private static final int MOST_INPUTS = 20;
    /** And with load cases or intervals, whose search takes many runs, one of up to this many; heuristic. */
    private static final int SCENARIO_RUNS = 20_000_000;

    /** The fewest runs for an emulator; heuristic. */
    private static final int MIN_BUDGET = 10;

    private final Study study;
    private final ModelStudy model;
    private final Optional<double[]> design;
    private final InputLaw law;
    private final List<Requirement> requirements;
    private final List<String> outputs;
    private final List<Run> given;
    private final long budget;
    private final long seed;
    private final boolean emulates;
    private final boolean asynchronous;
    private List<Run> runs = List.of();
    private Optional<Campaign> campaign = Optional.empty();

    /** A dry run does not time the model. */
    public ModelAnalysisJob(Study study, boolean dry, Journal journal) {
        ModelStudy stated = ModelStudy.of(study);
        Simulation simulation = stated.simulation();
        DesignSpace allowed = stated.space(study);
        this.study = study;
        this.seed = study.seed();
        this.budget = SolverBlocks.budget(study);
        this.design = DesignsAt.single(
                study, study.root().child("analyze").has("at") ? simulation.space() : allowed, journal);
        design.filter(point -> stated.external())
                .ifPresent(point -> new GivenDesigns(Matrix.ofRow(point), List.of()).requireAdmitted(allowed));
        this.requirements = AnalysisJob.requirements(
                study,
                simulation.columns()::contains,
                name -> simulation.deriving(List.of(Statistic.mean(name))).varies(name));
        simulation.deriving(requirements.stream().map(Requirement::statistic).toList());
        if (design.isEmpty() && !requirements.isEmpty()) {
            throw AnalysisJob.noDesign();
        }
        this.law = design.map(point -> InputLaw.across(InputSpace.of(simulation), simulation.space(), point))
                .orElseGet(() -> InputLaw.even(InputSpace.of(simulation), allowed));
        if (law.dimension() == 0) {
            throw new InputException(
                    "nothing varies, so there is nothing to analyse; give the study random inputs, or leave a design variable free");
        }
        if (design.isEmpty()) {
            journal.note("no design is given, so "
                    + Text.list(Arrays.stream(allowed.chosen().free())
                            .mapToObj(k -> allowed.get(k).name())
                            .toList()) + " vary evenly within their bounds; --at fixes them");
        }
        this.outputs = outputs(simulation);
        this.model = budget > FEW_RUNS && !dry ? Solve.timed(stated, SamplingPlan.CHEAP_SECONDS) : stated;
        boolean costly = model.external() || model.simulation().model().seconds() >= SamplingPlan.CHEAP_SECONDS;
        if (costly && budget == Long.MAX_VALUE) {
            throw new InputException("the model is costly, so analyze needs a budget: the number of runs to spend");
        }
        this.given = Stream.concat(
                        budget <= FEW_RUNS
                                ? CalibrateJob.runsOf(study, stated, outputs, journal).stream()
                                : Stream.empty(),
                        study.root().has("data") ? given(simulation, journal).stream() : Stream.empty())
                .toList();
        this.emulates = model.external()
                || !given.isEmpty()
                || budget <= (new Scenarios(allowed).any() ? SCENARIO_RUNS : FEW_RUNS)
                || (budget <= MOST_EMULATED && law.dimension() <= MOST_INPUTS)
                || model.simulation().model().seconds() >= Campaign.WORTH_STORING;
        this.asynchronous = emulates && SolverBlocks.asynchronous(study);
        Fidelity fidelity = Fidelity.of(allowed);
        int least = (int) Math.ceil(
                Math.max(0, (fidelity.several() ? LevelChoice.MIN_BUDGET : MIN_BUDGET) - fidelity.spent(given)));
        InputException.require(budget >= least, "budget", "at least " + least, (double) budget);
    }

    /** All of them, or those that the study lists and its events need. */
    private List<String> outputs(Simulation simulation) {
        List<String> listed = study.root().texts("responses").stream()
                .filter(name -> !study.curves().names().contains(name))
                .toList();
        Set<String> points = Set.copyOf(study.curves().points());
        listed.forEach(simulation::column);
        List<String> needed = Quantities.sources(
                requirements.stream()
                        .flatMap(one -> one.statistic().names().stream())
                        .toList(),
                simulation.columns()::contains);
        return simulation.model().outputs().stream()
                .filter(name ->
                        (listed.isEmpty() && !points.contains(name)) || listed.contains(name) || needed.contains(name))
                .toList();
    }

    private List<Run> given(Simulation simulation, Journal journal) {
        GivenRuns table = GivenRuns.of(study, simulation, journal);
        if (!table.lacking().isEmpty()) {
            throw new InputException(
                    "the emulator needs every random input, and the table has no " + Text.list(table.lacking()));
        }
        return table.finished(outputs, journal);
    }

    private double emulatedRuns() {
        return Fidelity.of(model.simulation().space()).allowing(budget, given);
    }

    @Override
    public List<String> plan() {
        return model.plan(
                (emulates ? "At most " + budget + " runs for an emulator" : "As many runs as it takes") + ", for "
                        + requirements.size() + " failure probabilities and the Sobol indices of " + Text.list(outputs)
                        + ".",
                emulates ? "The first run:" : "A run:",
                LearntAnalysis.plan(law, !requirements.isEmpty(), emulates ? emulatedRuns() : MIN_BUDGET, seed)
                        .row(0));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return Stream.concat(
                        AnalysisResult.FILES.stream(), Stream.of(RunTables.RUNS, RunTables.FAILURES, CurveResult.FILE))
                .toList();
    }

    @Override
    public Outcome analyse(RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        Journal journal = workspace.journal();
        if (!emulates) {
            DirectAnalysis direct = new DirectAnalysis();
            long timing = TimedModel.spent(model.simulation());
            Analysis analysis = direct.run(
                    model.simulation(),
                    law,
                    requirements,
                    outputs,
                    budget == Long.MAX_VALUE ? budget : budget - timing,
                    seed,
                    workspace.fanout(),
                    journal);
            return outcome(
                    analysis,
                    "These figures come from " + (direct.runs() + timing)
                            + " runs of the model. Their intervals are those of sampling.",
                    new Result("analyze", "sampling", seed, direct.runs() + timing),
                    workspace);
        }
        Campaign made = model.campaign(outputs, store, workspace.fanout(), journal)
                .startingFrom(given)
                .asynchronous(asynchronous);
        LearntAnalysis learnt =
                LearntAnalysis.run(made, law, requirements, outputs, emulatedRuns(), seed, made.forSteering(), journal);
        made.report(journal);
        runs = learnt.runs();
        campaign = Optional.of(made);
        Fit fit = new Fit(learnt.surrogate(), learnt.surrogate().validations());
        return outcome(
                learnt.analysis(),
                "These figures come from an emulator of "
                        + learnt.surrogate().runs().size()
                        + " runs, and their intervals carry its own error. A way to fail that no run came near cannot show.",
                new Result("analyze", "emulator", seed, made.count() - made.unpaid())
                        .validation(fit)
                        .put("budgetLeft", Math.max(0, (long) (emulatedRuns()
                                - Fidelity.of(law.space().design()).spent(runs))))
                        .fidelity(law.space().design(), law.space().inputs(runs), learnt.surrogate())
                        .put("givenRuns", made.unpaid())
                        .put("failedRuns", made.failureCount()),
                workspace);
    }

    private Outcome outcome(Analysis analysis, String basis, Result result, Workspace workspace) {
        DesignSpace space = model.simulation().space().chosen();
        AnalysisResult tables = new AnalysisResult(analysis);
        design.ifPresent(point -> result.put("design", space.shown(point)));
        CurveResult curves = design.map(point -> CurveResult.ofModel(
                        study, model.simulation(), runs, analysis.law().design(), requirements, workspace.journal()))
                .orElse(CurveResult.NONE);
        return new Outcome(
                tables,
                curves,
                curves.addTo(AnalysisSections.page(
                                analysis,
                                design.map(space::describe).orElse(""),
                                basis,
                                workspace.journal().warnings()))
                        .of(study),
                tables.describe(result).finish(study, workspace));
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Outcome outcome = analyse(store, workspace);
        campaign.ifPresent(made -> {
            out.write(RunTables.RUNS, RunTables.runs(model.simulation(), runs));
            RunTables.reportFailures(out, made, Journal.silent());
        });
        outcome.write(out);
        return outcome.result();
    }
}
