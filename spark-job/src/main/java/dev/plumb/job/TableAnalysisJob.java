package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.analysis.Analysis;
import dev.plumb.analysis.SurrogateAnalysis;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Outcomes;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.AnalysisSections;
import dev.plumb.search.crossentropy.Resolution;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.method.SurrogateBlocks;
import dev.plumb.study.table.CurveTable;
import dev.plumb.study.table.DeclaredColumns;
import dev.plumb.study.table.GivenRuns;
import dev.plumb.study.table.RecordedInputs;
import dev.plumb.study.table.TableStudy;
import dev.plumb.surrogate.DataCoverage;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Surrogate;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Analyses a table of runs. */
public final class TableAnalysisJob implements AnalysisJob {
    private final Study study;
    private final CurveTable curves;
    private final TableStudy table;
    private final FitSettings fitting;
    private final Optional<double[]> design;
    private final List<Requirement> requirements;

    public TableAnalysisJob(Study study, Table given, Journal journal) {
        DeclaredColumns.of(study).lend(study, given);
        this.curves = CurveTable.of(study, given, journal);
        Table data = curves.table();
        List<String> variables = DeclaredColumns.of(study).inputs(study);
        List<String> random = RecordedInputs.names(study, data);
        if (variables.isEmpty() && random.isEmpty()) {
            throw new InputException(
                    "name the table's inputs with --design, or under 'design' or 'random' in the study");
        }
        List<Requirement> stated = AnalysisJob.requirements(
                study,
                data::hasColumn,
                name -> Quantities.formulaOf(name, variables).isEmpty());
        List<Statistic> wanted = Stream.concat(
                        stated.stream().map(Requirement::statistic),
                        responses(
                                        study,
                                        data,
                                        Stream.concat(variables.stream(), random.stream())
                                                .toList(),
                                        stated.isEmpty())
                                .stream()
                                .map(Statistic::mean))
                .toList();
        List<Constraint> constraints = GoalBlock.constraints(study, study.root(), data::hasColumn);
        this.study = study;
        this.table = TableStudy.of(
                study,
                data,
                new Tradeoff(wanted.stream()
                        .map(statistic -> new Goal(statistic, false, constraints))
                        .toList()),
                journal);
        this.fitting = SurrogateBlocks.fit(study);
        table.recorded().read(table.runs().space());
        this.design = DesignsAt.single(study, table.space(), journal);
        if (design.isEmpty() && study.root().child("analyze").has("events") && !stated.isEmpty()) {
            throw AnalysisJob.noDesign();
        }
        if (design.isEmpty() && !stated.isEmpty()) {
            journal.note("no design is given, so there are no failure probabilities; --at names one");
        }
        this.requirements = IntStream.range(0, design.isEmpty() ? 0 : stated.size())
                .mapToObj(k -> new Requirement(
                        table.tradeoff().goals().get(k).objective().event(),
                        stated.get(k).side(),
                        stated.get(k).text()))
                .toList();
    }

    /** Those that the study names; if it names none, every other column of numbers. */
    private static List<String> responses(Study study, Table data, List<String> inputs, boolean noEvents) {
        List<String> named = Stream.concat(
                        study.root().texts("responses").stream()
                                .filter(name -> !study.curves().names().contains(name)),
                        (GoalBlock.isIn(study)
                                        ? Quantities.sources(
                                                GoalBlock.tradeoff(study, data::hasColumn)
                                                        .names(),
                                                data::hasColumn)
                                        : List.<String>of())
                                .stream())
                .toList();
        Set<String> points = Set.copyOf(study.curves().points());
        List<String> described = GivenRuns.describingColumns(study);
        List<String> found = !named.isEmpty() || !noEvents
                ? named
                : data.dataNames().stream()
                        .filter(name -> inputs.stream().noneMatch(input -> data.isColumn(input, data.column(name))))
                        .filter(name -> !points.contains(name))
                        .filter(name -> described.stream().noneMatch(other -> data.isColumn(other, data.column(name))))
                        .filter(name -> Outcomes.in(data, data.column(name))
                                || 2
                                                * IntStream.range(0, data.size())
                                                        .filter(i -> Numbers.parse(data.cell(i, data.column(name)))
                                                                        .isPresent()
                                                                || Numbers.limit(data.cell(i, data.column(name)))
                                                                        .isPresent())
                                                        .count()
                                        > data.size())
                        .toList();
        if (found.isEmpty() && noEvents) {
            throw new InputException(
                    data.source() + " has no column of numbers besides its inputs; name the outputs with --responses");
        }
        return found;
    }

    @Override
    public List<String> plan() {
        return List.of("Learn " + Text.list(table.runs().responses()) + " from " + table.size() + " runs, for "
                + requirements.size() + " failure probabilities and the Sobol indices.");
    }

    @Override
    public List<String> files() {
        return Stream.concat(AnalysisResult.FILES.stream(), Stream.of(CurveResult.FILE))
                .toList();
    }

    @Override
    public Outcome analyse(RunStore store, Workspace workspace) {
        workspace.warmUp().run();
        Journal journal = workspace.journal();
        // Only an emulator can tell the random inputs apart.
        Fit fit = OptimizeJob.fit(
                table,
                table.recorded().names().isEmpty()
                        ? fitting
                        : new FitSettings(
                                Estimator.EMULATOR,
                                fitting.manifold(),
                                fitting.chains(),
                                fitting.seed(),
                                fitting.assumptions()),
                false,
                workspace.fanout(),
                journal);
        Surrogate surrogate = fit.surrogate();
        Analysis analysis = SurrogateAnalysis.full(
                        surrogate,
                        table.goal().narrow(table.space()),
                        design,
                        requirements,
                        table.runs().responses(),
                        study.seed(),
                        workspace.fanout(),
                        journal)
                .reported(journal);
        design.filter(point ->
                        point.length > 0 && DataCoverage.of(surrogate.runs()).distance(Matrix.ofRow(point))[0] > 1)
                .ifPresent(point -> journal.warn("no run is near this design, so its figures are an extrapolation"));
        analysis.events().stream()
                .filter(event -> surrogate.inputs().visible().length == 0
                        && event.failure().estimate() * surrogate.runs().size() < Resolution.LEAST_HITS)
                .forEach(event -> journal.warn(surrogate.runs().size() + " runs are too few to show how seldom "
                        + Text.quote(event.text()) + " fails, so its estimate extrapolates the tail of the noise"));
        AnalysisResult tables = new AnalysisResult(analysis);
        Result result = new Result("analyze", surrogate.estimator().text(), study.seed(), table.size())
                .validation(fit)
                .put("data", table.counts())
                .fidelity(table.runs().space(), table.runs().designs(), surrogate);
        design.ifPresent(point -> result.put("design", table.space().chosen().shown(point)));
        CurveResult bands = design.map(point ->
                        CurveResult.ofTable(curves, table, point, requirements, fitting, workspace.fanout(), journal))
                .orElse(CurveResult.NONE);
        return new Outcome(
                tables,
                bands,
                bands.addTo(AnalysisSections.page(
                                analysis,
                                design.map(table.space().chosen()::describe).orElse(""),
                                "These figures are predicted from "
                                        + surrogate.runs().size() + " runs by the "
                                        + surrogate.estimator().text()
                                        + " estimator, and their intervals carry its own error.",
                                journal.warnings()))
                        .of(study),
                tables.describe(result).finish(study, workspace));
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Outcome outcome = analyse(store, workspace);
        outcome.write(out);
        return outcome.result();
    }
}
