package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.active.FirstRuns;
import dev.plumb.active.LevelChoice;
import dev.plumb.active.RunBudget;
import dev.plumb.emulator.InputSpace;
import dev.plumb.gp.regression.GpRegression;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.numeric.Matrix;
import dev.plumb.pareto.LearntFront;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.HistorySection;
import dev.plumb.report.Page;
import dev.plumb.report.SurrogateSections;
import dev.plumb.search.LearningLoop;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.learn.LearnSearch;
import dev.plumb.search.learn.Policies;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.method.SolverBlocks;
import dev.plumb.study.method.SurrogateBlocks;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.table.GivenRuns;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The verb solve with the method learn: fits a surrogate, runs the model where that helps most, and repeats. */
final class LearnJob implements Job {
    private final Study study;
    private final ModelStudy model;
    private final Tradeoff tradeoff;
    private final Goal goal;
    private final int points;
    private final List<Run> given;
    private final boolean asynchronous;
    private final RunBudget loop;
    private final FitSettings fitting;
    private final SearchSettings searching;

    LearnJob(Study study, ModelStudy model, Tradeoff tradeoff, Journal journal) {
        if (!study.root().has("budget")) {
            throw new InputException("the method learn needs a budget, the number of model runs to spend");
        }
        Simulation simulation = model.simulation();
        this.study = study;
        this.model = model;
        this.tradeoff = tradeoff;
        this.goal = tradeoff.first();
        this.points = tradeoff.several() ? GoalBlock.frontPoints(study) : 1;
        Optional<GivenRuns> table =
                study.root().has("data") ? Optional.of(GivenRuns.of(study, simulation, journal)) : Optional.empty();
        List<String> needed = Quantities.sources(tradeoff.names(), simulation.columns()::contains);
        List<Run> calibrating = CalibrateJob.runsOf(study, model, needed, journal);
        this.given = Stream.concat(
                        calibrating.stream(), table.stream().flatMap(rows -> rows.finished(needed, journal).stream()))
                .toList();
        table.map(GivenRuns::lacking)
                .filter(names -> !names.isEmpty())
                .ifPresent(names -> withoutEmulator(names, journal));
        Estimator estimator = study.unrecorded().choice("estimator", Estimator.AUTO);
        if (tradeoff.several() && estimator != Estimator.AUTO && estimator != Estimator.EMULATOR) {
            throw new InputException(
                    "with several objectives the method learn needs the estimator emulator, not " + estimator.text());
        }
        if (LearnSearch.needsEmulator(simulation) && estimator != Estimator.AUTO && estimator != Estimator.EMULATOR) {
            throw new InputException(
                    "with load cases, intervals or a fidelity the method learn needs the estimator emulator, which needs every random input");
        }
        boolean emulates = tradeoff.several() || LearnSearch.emulates(simulation, goal, estimator);
        this.asynchronous = SolverBlocks.asynchronous(study);
        this.loop = loop(emulates, calibrating.size());
        this.fitting = SurrogateBlocks.fit(study);
        DesignSpace space = goal.narrow(simulation.space()).searched();
        this.searching = SurrogateBlocks.search(study, space, emulates ? Estimator.EMULATOR : fitting.estimator());
        study.formatOneDefault("grid", "points", space.defaultGridPoints());
        SurrogateBlocks.requireHeap(
                fitting,
                searching,
                simulation.space().searched(),
                goal,
                (int) (emulates ? Math.min(loop.budget(), GpRegression.MAX_EXACT_ROWS) : loop.budget()),
                tradeoff.names().size());
    }

    private void withoutEmulator(List<String> lacking, Journal journal) {
        Estimator asked = study.unrecorded().choice("estimator", Estimator.AUTO);
        if (asked == Estimator.EMULATOR || tradeoff.several()) {
            throw new InputException(
                    "the emulator needs every random input, and the table has no " + Text.list(lacking));
        }
        if (asked == Estimator.AUTO) {
            journal.note("the table has no " + Text.list(lacking)
                    + ", so the random inputs count as noise, and the estimator is residual");
            study.set("estimator", Estimator.RESIDUAL.text());
        }
    }

    /** Its budget includes the runs that were given. Those of a calibration lie at its tests' settings, so they stand in for little of the first plan. */
    private RunBudget loop(boolean emulates, int calibrating) {
        StudySection settings = study.root().child("learn");
        int budget = study.root().integer("budget", 0);
        InputException.require(budget >= 0, "budget", "at least 0", budget);
        Fidelity fidelity = Fidelity.of(model.simulation().space());
        if (fidelity.several()) {
            InputException.require(
                    budget + fidelity.spent(given) >= LevelChoice.MIN_BUDGET,
                    "budget",
                    "at least " + LevelChoice.MIN_BUDGET + " with a fidelity",
                    budget);
            LearningLoop alone =
                    LearningLoop.of(Math.max(budget, 2 * Runs.FEWEST), model.simulation(), model.external());
            int check = settings.integer("check", Math.min(alone.check(), Math.max(1, budget / 5)));
            int batch = settings.integer("batch", alone.batch());
            InputException.require(
                    check >= 1 && check <= Math.max(1, budget / 2),
                    "learn.check",
                    "from 1 to half of the budget",
                    check);
            InputException.require(batch >= 1, "learn.batch", "at least 1", batch);
            return new RunBudget(budget + fidelity.spent(given), alone.initial(), batch, check);
        }
        LearningLoop plain = LearningLoop.of(
                budget + given.size(), model.external() || model.simulation().isRandom());
        LearningLoop usual = emulates ? LearningLoop.of(plain.budget(), model.simulation(), model.external()) : plain;
        study.formatOneDefault("learn", "initial", plain.initial());
        study.formatOneDefault("learn", "batch", plain.batch());
        study.formatOneDefault("learn", "check", plain.check());
        return new LearningLoop(
                        usual.budget(),
                        settings.integer(
                                "initial",
                                calibrating == 0
                                        ? usual.initial()
                                        : Math.max(Runs.FEWEST, calibrating + Math.min(usual.initial(), budget / 3))),
                        settings.integer("batch", usual.batch()),
                        settings.integer("check", Math.min(usual.check(), Math.max(1, budget / 2))))
                .runs();
    }

    @Override
    public List<String> plan() {
        Simulation simulation = model.simulation();
        Matrix plan = FirstRuns.plan(simulation, goal.narrow(simulation.space()), loop, searching.seed());
        Fidelity fidelity = Fidelity.of(simulation.space());
        int first = Math.max(0, plan.rows() - given.size());
        return model.plan(
                (fidelity.several() ? "At most the cost of " : "At most ")
                        + Math.round(loop.budget() - fidelity.spent(given)) + " runs by the method learn: " + first
                        + " in a first plan, then "
                        + (asynchronous ? "one whenever a slot is free" : "batches of " + loop.batch())
                        + (tradeoff.several() ? "." : ", and " + loop.check() + " to check the answer."),
                first > 0 ? "The first run:" : "A run:",
                plan.row(0));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return Stream.concat(
                        SurrogateResult.FILES.stream(),
                        Stream.of(RunTables.RUNS, RunTables.FAILURES, HistorySection.FILE))
                .toList();
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        Journal journal = workspace.journal();
        DesignSpace space = model.simulation().space();
        Campaign campaign = model.campaign(tradeoff.names(), store, workspace.fanout(), journal)
                .startingFrom(given)
                .asynchronous(asynchronous);
        if (tradeoff.several()) {
            return front(campaign, out, workspace);
        }
        LearningLoop.Outcome outcome = new LearnSearch(
                        loop, Policies.DEFAULT, campaign, goal, fitting, searching, campaign.forSteering(), journal)
                .run();
        out.write(RunTables.RUNS, RunTables.runs(model.simulation(), outcome.runs()));
        RunTables.reportFailures(out, campaign, journal);
        SurrogateResult predicted = SurrogateResult.of(
                        outcome.fit(),
                        outcome.search(),
                        Optional.empty(),
                        fitting,
                        searching,
                        workspace.fanout(),
                        journal)
                .with(study.curves(), bands(outcome.runs(), journal));
        out.write(HistorySection.FILE, DirectJob.rows(outcome.history()));
        OptionalDouble chance = outcome.chanceOfRunning();
        Page page = AnswerSection.page(
                        space,
                        goal,
                        outcome.optimum(),
                        outcome.search().bestPossible(),
                        SurrogateSections.basis(outcome.fit(), goal, searching.confidence(), chance),
                        journal.warnings())
                .of(study);
        predicted.write(
                out,
                predicted.withSurrogateSections(
                        levels(outcome.runs(), outcome.fit())
                                .addTo(HistorySection.learning(
                                        outcome.checkRuns() == 0
                                                ? page
                                                : AnswerSection.addCheck(
                                                        page,
                                                        goal,
                                                        outcome.checked(),
                                                        outcome.checkRuns(),
                                                        outcome.tested()),
                                        goal,
                                        space,
                                        outcome.history())),
                        workspace.fanout(),
                        journal));
        Map<String, Object> check = Result.describe(space, goal, outcome.checked(), Result.CHECKED);
        check.put("runs", outcome.checkRuns());
        check.put("nearLimitState", outcome.tested());
        return predicted
                .describe(result(campaign, outcome.runs(), outcome.fit())
                        .predicted(
                                space,
                                goal,
                                outcome.optimum(),
                                chance,
                                outcome.search().bestPossible())
                        .put("check", check))
                .finish(study, workspace);
    }

    private JsonNode front(Campaign campaign, OutputFolder out, Workspace workspace) {
        Journal journal = workspace.journal();
        LearntFront learnt =
                LearntFront.run(loop, campaign, tradeoff, points, fitting, searching, campaign.forSteering(), journal);
        out.write(RunTables.RUNS, RunTables.runs(model.simulation(), learnt.runs()));
        RunTables.reportFailures(out, campaign, journal);
        SurrogateResult predicted = SurrogateResult.of(
                        learnt.fit(),
                        learnt.predicted().search(),
                        Optional.of(learnt.predicted().front()),
                        fitting,
                        searching,
                        workspace.fanout(),
                        journal)
                .with(study.curves(), bands(learnt.runs(), journal));
        predicted.write(out, predicted.page(workspace.fanout(), journal).of(study));
        return predicted.describe(result(campaign, learnt.runs(), learnt.fit())).finish(study, workspace);
    }

    private BiFunction<double[], List<Requirement>, CurveResult> bands(List<Run> runs, Journal journal) {
        return (design, limits) -> CurveResult.ofModel(study, model.simulation(), runs, design, limits, journal);
    }

    private FidelityResult levels(List<Run> runs, Fit fit) {
        return FidelityResult.of(
                model.simulation().space(), InputSpace.of(model.simulation()).inputs(runs), fit.surrogate());
    }

    private Result result(Campaign campaign, List<Run> runs, Fit fit) {
        DesignSpace space = model.simulation().space();
        return new Result("solve", "learn", study.seed(), campaign.count() - campaign.unpaid())
                .put("budgetLeft", Math.max(0, (long)
                        (loop.budget() - Fidelity.of(space).spent(runs))))
                .fidelity(space, InputSpace.of(model.simulation()).inputs(runs), fit.surrogate())
                .put("givenRuns", campaign.unpaid())
                .put("failedRuns", campaign.failureCount());
    }
}
