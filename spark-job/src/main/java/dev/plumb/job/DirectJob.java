package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.io.table.LazyRows;
import dev.plumb.pareto.DirectFront;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.RememberedModel;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.HistorySection;
import dev.plumb.report.Page;
import dev.plumb.search.BestPossible;
import dev.plumb.search.History;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.Solution;
import dev.plumb.search.Solver;
import dev.plumb.search.SolverMethod;
import dev.plumb.search.crossentropy.WorstCaseSearch;
import dev.plumb.search.goal.ModelEvaluator;
import dev.plumb.search.goal.RowError;
import dev.plumb.study.Study;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.TimedModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** The verb solve with a method that searches the model itself, with no surrogate. */
record DirectJob(Study study, ModelStudy model, Goal goal, String method, Solver solver) implements Job {
    static LazyRows rows(History history) {
        return new LazyRows(
                history.columns(),
                history.size(),
                i -> Arrays.stream(history.row(i)).boxed().toList());
    }

    @Override
    public List<String> plan() {
        return model.plan(
                "A search of the model by the method " + method + ".",
                "A run at the start:",
                model.typical(goal.narrow(model.simulation().space()).start()));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return List.of(HistorySection.FILE, AnswerSection.FILE, RunTables.FAILURES, CurveResult.FILE);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Journal journal = workspace.journal();
        Simulation simulation = model.simulation();
        // A search may try designs at which a cheap model is undefined, so any share of those runs may fail.
        double failureShare = model.external() ? model.failureShare() : 1;
        Campaign campaign =
                new Campaign(simulation, goal.names(), failureShare, store, workspace.fanout()).watchedBy(journal);
        // The gradient methods call the model from within their own tasks, and not through the campaign.
        Solution found = simulation.model().seconds() >= Campaign.WORTH_STORING
                        && !method.equals(SolverMethod.CROSS_ENTROPY.text())
                ? RememberedModel.storing(
                        simulation,
                        store,
                        workspace.fanout(),
                        journal,
                        (remembered, fanout) -> solver.solve(Campaign.of(remembered, fanout), goal, fanout, journal))
                : solver.solve(campaign, goal, workspace.fanout(), journal);
        Solution solution = withRowError(found, workspace);
        RunTables.reportFailures(out, campaign, journal);
        History history = solution.history();
        out.write(HistorySection.FILE, rows(history));
        long evaluations = solution.evaluations() + TimedModel.spent(simulation);
        boolean exact = !simulation.isRandom() && !solution.details().containsKey("noisy");
        String basis = "The method " + method + " used " + evaluations + " runs of the model. "
                + (!exact
                        ? "The figures above come from fresh runs at the design, which took no part in choosing it."
                        : "The model has no random inputs, so the figures above are exact.")
                + " No search can prove that there is no better design elsewhere.";
        CurveResult curves = CurveResult.ofModel(
                study,
                simulation,
                store.allKeptRuns(),
                CurveResult.design(solution.optimum()),
                CurveResult.limits(Tradeoff.of(goal)),
                journal);
        curves.write(out);
        Page page = HistorySection.add(
                curves.addTo(AnswerSection.page(
                        simulation.space(), goal, solution.optimum(), BestPossible.UNKNOWN, basis, journal.warnings())),
                history);
        out.write(AnswerSection.FILE, page.of(study).file());
        Result result = new Result("solve", method, study.seed(), evaluations)
                .optimum(simulation.space(), goal, solution.optimum(), Result.CHECKED)
                .put("solver", solution.details());
        // A search that calls a cheap model directly keeps no runs, and so no count of those that failed.
        if (campaign.last().isPresent()) {
            result.put("failedRuns", campaign.failureCount());
        }
        if (exact) {
            campaign.last().ifPresent(run -> result.put("outputs", outputs(run)));
        }
        return result.finish(study, workspace);
    }

    /** A model that is too costly to run again keeps the figures of the wide end. */
    private Solution withRowError(Solution found, Workspace workspace) {
        Simulation simulation = model.simulation();
        RowError error = new RowError(simulation.random());
        if (error.exists() && study.unrecorded().has("budget")) {
            workspace
                    .journal()
                    .note(
                            "within a budget, the figures are those with the tails of each table or posterior at the wide end of what its rows allow");
            error.warnOfLevels(goal, workspace.journal());
            return found;
        }
        List<AtomicLong> runs = new ArrayList<>();
        Optimum optimum = error.widened(
                found.optimum(),
                goal,
                simulation.space(),
                study.unrecorded().number("confidence", SearchSettings.DEFAULT_CONFIDENCE),
                inputs -> {
                    ModelEvaluator evaluator = ModelEvaluator.of(
                            simulation.under(inputs),
                            Tradeoff.of(goal),
                            DirectFront.CHECK / ModelEvaluator.RARE_RUNS,
                            WorstCaseSearch.CHECK,
                            study.seed(),
                            workspace.fanout());
                    runs.add(evaluator.runs());
                    return evaluator;
                },
                workspace.journal());
        return new Solution(
                optimum,
                found.evaluations() + runs.stream().mapToLong(AtomicLong::get).sum(),
                found.history(),
                found.details());
    }

    /** Every output of the last run, which was the check of the answer. */
    private Map<String, Object> outputs(Run run) {
        Map<String, Object> outputs = new LinkedHashMap<>();
        model.simulation().model().outputs().stream()
                .filter(Predicate.not(Set.copyOf(study.curves().points())::contains))
                .forEach(name -> outputs.put(name, run.row()[model.simulation().column(name)]));
        outputs.values().removeIf(value -> !Double.isFinite((Double) value));
        return outputs;
    }
}
