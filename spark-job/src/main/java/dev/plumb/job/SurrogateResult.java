package dev.plumb.job;

import dev.plumb.analysis.Analysis;
import dev.plumb.analysis.SurrogateAnalysis;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.output.SurrogateFile;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.LazyRows;
import dev.plumb.manifold.Manifold;
import dev.plumb.pareto.Front;
import dev.plumb.probability.Requirement;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.expression.Formula;
import dev.plumb.report.AnalysisSections;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.FrontSection;
import dev.plumb.report.Page;
import dev.plumb.report.SurrogateSections;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.SurrogateSearch;
import dev.plumb.study.table.NextSheet;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A fitted surrogate and the best design found on it. It writes their files and their part of result.json. */
public record SurrogateResult(
        Fit fit,
        SurrogateSearch search,
        Optional<Front> front,
        Analysis sensitivity,
        FitSettings fitting,
        SearchSettings searching,
        Curves curves,
        CurveResult bands) {
    static final String GRID = "grid.csv";
    static final String NEXT = "next.csv";
    static final List<String> FILES =
            List.of(GRID, NEXT, SurrogateFile.NAME, AnswerSection.FILE, FrontResult.FILE, CurveResult.FILE);

    /** With several objectives there is a front, and the search is that of its knee. */
    static SurrogateResult of(
            Fit fit,
            SurrogateSearch search,
            Optional<Front> front,
            FitSettings fitting,
            SearchSettings searching,
            Fanout fanout,
            Journal journal) {
        return new SurrogateResult(
                fit,
                search,
                front,
                journal.time(
                        "sensitivity",
                        () -> SurrogateAnalysis.brief(
                                fit.surrogate(),
                                search.space(),
                                CurveResult.design(search.optimum()),
                                front.map(Front::tradeoff)
                                        .orElseGet(() ->
                                                Tradeoff.of(search.surveyor().goal()))
                                        .names(),
                                searching.seed(),
                                fanout)),
                fitting,
                searching,
                Curves.NONE,
                CurveResult.NONE);
    }

    /** With a study's curves, whose bands are found for a design and some limits. */
    SurrogateResult with(Curves others, BiFunction<double[], List<Requirement>, CurveResult> found) {
        return new SurrogateResult(
                fit,
                search,
                front,
                sensitivity,
                fitting,
                searching,
                others,
                found.apply(CurveResult.design(search.optimum()), CurveResult.limits(tradeoff())));
    }

    private Tradeoff tradeoff() {
        return front.map(Front::tradeoff).orElseGet(() -> Tradeoff.of(goal()));
    }

    public Goal goal() {
        return search.surveyor().goal();
    }

    /** The designs to run next, as row numbers in {@code search.contenders().survey()}. */
    private int[] next() {
        return search.suggestions(searching.suggestions(), searching.pending());
    }

    /** The report on the predicted optimum. */
    public Page page(Fanout fanout, Journal journal) {
        String basis = SurrogateSections.basis(fit, goal(), searching.confidence(), search.chanceOfRunning());
        return withSurrogateSections(
                front.map(found -> FrontSection.page(search.space(), found, basis, journal.warnings()))
                        .orElseGet(() -> AnswerSection.page(
                                search.space(),
                                goal(),
                                search.optimum(),
                                search.bestPossible(),
                                basis,
                                journal.warnings())),
                fanout,
                journal);
    }

    Page withSurrogateSections(Page page, Fanout fanout, Journal journal) {
        return journal.time(
                "report",
                () -> SurrogateSections.add(
                        AnalysisSections.whatMatters(
                                bands.addTo(page),
                                Stream.concat(
                                                Stream.of(sensitivity),
                                                SurrogateAnalysis.ofSteadyOutputs(
                                                        fit.surrogate(),
                                                        search.space(),
                                                        sensitivity,
                                                        searching.seed(),
                                                        fanout)
                                                        .stream())
                                        .toList()),
                        fit,
                        search,
                        tradeoff(),
                        next(),
                        fanout));
    }

    public LazyRows grid() {
        return SurveyTable.grid(search, tradeoff());
    }

    public LazyRows nextRuns() {
        return asNextRuns(next());
    }

    /** These rows of the contenders' survey, in the columns of next.csv. */
    public LazyRows asNextRuns(int[] rows) {
        return SurveyTable.next(search, rows);
    }

    public SurrogateFile saved() {
        return new SurrogateFile(fit.surrogate(), tradeoff().statistics());
    }

    /** The runs to make next, as a sheet to fill in. */
    LazyRows sheet() {
        Runs runs = fit.surrogate().runs();
        return NextSheet.toFill(
                nextRuns(),
                curves.recorded(Quantities.sources(
                        runs.responses(),
                        name -> Formula.ifCompound(name)
                                .filter(formula -> runs.columns().containsAll(formula.names()))
                                .isEmpty())));
    }

    public void write(OutputFolder out, Page report) {
        bands.write(out);
        out.write(GRID, grid());
        out.write(NEXT, sheet());
        out.write(SurrogateFile.NAME, saved()::writeTo);
        out.write(AnswerSection.FILE, report.file());
        front.ifPresent(found -> out.write(FrontResult.FILE, new FrontResult(search.space(), found).rows()));
    }

    Result describe(Result result) {
        front().ifPresent(found ->
                new FrontResult(search.space(), found).describe(result, Result.PREDICTED, search.chanceOfRunning()));
        new AnalysisResult(sensitivity).withSensitivity(result.validation(fit));
        Map<String, Object> estimator =
                Json.object("name", fit.surrogate().estimator().text());
        if (!fit.reason().isEmpty()) {
            estimator.put("reason", fit.reason());
        }
        result.put("estimator", estimator);
        List<Manifold> blocks = fit.surrogate().ensemble().blocks();
        return blocks.isEmpty() ? result : result.manifold(blocks, fitting.chains());
    }
}
