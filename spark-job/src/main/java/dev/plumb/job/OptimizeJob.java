package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.emulator.FailureModel;
import dev.plumb.emulator.InputSpace;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.table.Table;
import dev.plumb.pareto.PredictedFront;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.method.SurrogateBlocks;
import dev.plumb.study.model.RandomBlock;
import dev.plumb.study.table.CurveTable;
import dev.plumb.study.table.DeclaredColumns;
import dev.plumb.study.table.NextSheet;
import dev.plumb.study.table.TableStudy;
import dev.plumb.surrogate.EmulatorChoice;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.RunParts;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Optional;

/** The verb optimize: from a table of runs to the best design. */
public final class OptimizeJob implements Job {

    private final Study study;
    private final CurveTable curves;
    private final TableStudy table;
    private final FitSettings fitting;
    private final SearchSettings searching;
    private final int points;

    public OptimizeJob(Study study, Table given, Journal journal) {
        DeclaredColumns.of(study).lend(study, given);
        this.curves = CurveTable.of(study, given, journal);
        Table data = curves.table();
        this.study = study;
        NextSheet sheet = NextSheet.of(
                study,
                data,
                GoalBlock.isIn(study)
                        ? Quantities.sources(
                                        GoalBlock.tradeoff(study, data::hasColumn)
                                                .names(),
                                        data::hasColumn)
                                .stream()
                                .filter(name -> !DeclaredColumns.of(study)
                                                .inputs(study)
                                                .contains(name)
                                        && !study.unrecorded().child("random").has(name))
                                .toList()
                        : List.of(),
                journal);
        this.table = TableStudy.of(study, sheet.finished(), journal);
        this.fitting = SurrogateBlocks.fit(study);
        this.points = table.tradeoff().several() ? GoalBlock.frontPoints(study) : 1;
        table.recorded().read(table.runs().space());
        this.searching = SurrogateBlocks.search(
                        study,
                        table.goal().narrow(table.space()).searched(),
                        emulates(table, fitting) ? Estimator.EMULATOR : fitting.estimator())
                .besides(sheet.pending(
                        table.runs().space(),
                        study.unrecorded().child("random").keys().stream()
                                .filter(name -> !table.space().names().contains(name))
                                .toList()));
        SurrogateBlocks.requireHeap(
                fitting,
                searching,
                table.space().searched(),
                table.goal(),
                table.runs().size(),
                table.runs().responses().size());
    }

    private static boolean emulates(TableStudy table, FitSettings fitting) {
        if (Fidelity.of(table.space()).several()
                && fitting.estimator() != Estimator.AUTO
                && fitting.estimator() != Estimator.EMULATOR) {
            throw new InputException(
                    "the estimator " + fitting.estimator().text() + " cannot take a fidelity; emulator and auto can");
        }
        return fitting.estimator() == Estimator.EMULATOR
                || Fidelity.of(table.space()).several()
                || !table.recorded().names().isEmpty();
    }

    /** For a search, any distribution that is learnt from rows is taken at its wide end. */
    static Fit fit(TableStudy table, FitSettings fitting, boolean searches, Fanout fanout, Journal journal) {
        Runs runs = table.runs();
        if (table.whole().isPresent() && emulates(table, fitting)) {
            journal.warn("with recorded inputs or an emulator, only the sample of " + runs.size() + " runs is used");
        }
        if (!emulates(table, fitting)) {
            return Fit.learn(
                    runs.deriving(table.tradeoff().statistics()),
                    table.whole().isPresent() ? table.whole().get() : RunParts.of(runs, fanout),
                    fitting,
                    fanout,
                    journal);
        }
        InputSpace stated = table.recorded().space(runs, table.goal().narrow(table.space()), fitting, fanout, journal);
        InputSpace space = new InputSpace(
                stated.design(),
                searches ? RandomBlock.cautious(table.recorded().study(), stated.random()) : stated.random(),
                stated.measured());
        return EmulatorChoice.fit(
                runs,
                space,
                table.recorded().inputs(runs, space),
                table.tradeoff().statistics(),
                fitting,
                fanout,
                journal);
    }

    /** Fits the surrogate, searches it, and warns of suspect runs. */
    public SurrogateResult learn(Fanout fanout, Journal journal) {
        Fit fit = fit(table, fitting, true, fanout, journal);
        FailureModel failures = FailureModel.ofDesigns(
                table.runs().space(), table.runs().designs(), table.observed().failed(), searching.seed());
        Optional<PredictedFront> front = Optional.of(table.tradeoff())
                .filter(Tradeoff::several)
                .map(tradeoff -> PredictedFront.find(
                        fit.surrogate(), failures, table.space(), tradeoff, points, searching, fanout, journal));
        SurrogateSearch search = front.map(PredictedFront::search)
                .orElseGet(() -> SurrogateSearch.run(
                        fit.surrogate(), failures, table.space(), table.goal(), searching, fanout, journal));
        TableWarnings.ofNoNoise(table.observed(), fit.surrogate(), journal);
        TableWarnings.ofSurprises(table.observed(), fit.surrogate(), journal);
        TableWarnings.ofBatches(table.observed(), fit.surrogate(), journal);
        return SurrogateResult.of(fit, search, front.map(PredictedFront::front), fitting, searching, fanout, journal)
                .with(
                        curves.curves(),
                        (design, limits) ->
                                CurveResult.ofTable(curves, table, design, limits, fitting, fanout, journal));
    }

    /** How many runs are used. */
    long usedRuns() {
        return table.size();
    }

    int failedRuns() {
        return table.observed().failed().rows();
    }

    /** The content of result.json. */
    public JsonNode describe(SurrogateResult predicted, Workspace workspace) {
        Result result =
                new Result("optimize", predicted.fit().surrogate().estimator().text(), study.seed(), table.size());
        return predicted
                .describe(result.predicted(
                                table.space(),
                                table.goal(),
                                predicted.search().optimum(),
                                predicted.search().chanceOfRunning(),
                                predicted.search().bestPossible())
                        .put("data", table.counts())
                        .fidelity(
                                table.runs().space(),
                                table.runs().designs(),
                                predicted.fit().surrogate()))
                .finish(study, workspace);
    }

    @Override
    public List<String> plan() {
        return List.of(
                "Learn " + Text.list(table.runs().responses()) + " from " + table.size() + " runs, by the estimator "
                        + fitting.estimator().text() + ".",
                "Then " + table.tradeoff().text() + " over "
                        + Text.list(table.space().names()) + ", under "
                        + table.goal().constraints().size() + " constraints.");
    }

    @Override
    public List<String> files() {
        return SurrogateResult.FILES;
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        SurrogateResult predicted = learn(workspace.fanout(), workspace.journal());
        predicted.write(
                out, predicted.page(workspace.fanout(), workspace.journal()).of(study));
        return describe(predicted, workspace);
    }
}
