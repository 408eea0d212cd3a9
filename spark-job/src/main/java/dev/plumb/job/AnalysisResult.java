package dev.plumb.job;

import dev.plumb.analysis.Analysis;
import dev.plumb.analysis.OutputSummary;
import dev.plumb.emulator.InputSpace;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.report.AnswerSection;
import dev.plumb.report.Page;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An analysis as tables and as its part of result.json. */
public record AnalysisResult(Analysis analysis) {
    static final String RELIABILITY = "reliability.csv";
    static final String SENSITIVITY = "sensitivity.csv";
    static final String DISTRIBUTIONS = "distributions.csv";
    static final List<String> FILES = List.of(RELIABILITY, SENSITIVITY, DISTRIBUTIONS, AnswerSection.FILE);

    private static List<Object> cells(Estimate value) {
        return List.of(value.estimate(), value.lower(), value.upper());
    }

    private static LazyRows table(List<List<String>> header, Stream<List<List<?>>> rows) {
        List<List<?>> all = rows.<List<?>>map(
                        parts -> parts.stream().flatMap(List::stream).toList())
                .toList();
        return new LazyRows(header.stream().flatMap(List::stream).toList(), all.size(), all::get);
    }

    /** A row for each event, which ends with its most likely failing point. */
    public LazyRows reliability() {
        InputSpace space = analysis.law().space();
        Scenarios scenarios = new Scenarios(space.design());
        List<String> inputs =
                Arrays.stream(space.visible()).mapToObj(space.names()::get).toList();
        return table(
                List.of(
                        List.of("event"),
                        SurveyTable.withInterval("failure"),
                        List.of("index", "method"),
                        scenarios.any() ? SurveyTable.withInterval("least") : List.of(),
                        scenarios.names().stream().map(name -> "worst." + name).toList(),
                        inputs.stream().map(name -> "point." + name).toList()),
                analysis.events().stream().map(event -> {
                    Map<String, Double> point = analysis.designPoint(event);
                    return List.of(
                            List.of(event.text()),
                            cells(event.failure()),
                            List.of(event.index(), event.method()),
                            scenarios.any() ? cells(event.range().least()) : List.of(),
                            List.copyOf(scenarios.shown(event.range().worstAt()).values()),
                            inputs.stream()
                                    .map(name -> point.getOrDefault(name, Double.NaN))
                                    .toList());
                }));
    }

    /** A row for each output and input. */
    public LazyRows sensitivity() {
        return table(
                List.of(
                        List.of("output", "input"),
                        SurveyTable.withInterval("first"),
                        SurveyTable.withInterval("total")),
                analysis.outputs().stream()
                        .flatMap(output -> output.shares().stream()
                                .map(share -> List.of(
                                        List.of(output.name(), share.input()),
                                        cells(share.first()),
                                        cells(share.total())))));
    }

    private static Map<String, Estimate> figures(OutputSummary output) {
        Map<String, Estimate> figures = new LinkedHashMap<>();
        figures.put("mean", output.mean());
        figures.put("sd", output.sd());
        for (int q = 0; q < output.quantiles().size(); q++) {
            figures.put(
                    Csv.heading(Statistic.quantile("", OutputSummary.LEVELS.get(q)))
                            .substring(1),
                    output.quantiles().get(q));
        }
        return figures;
    }

    /** A row for each output's mean, sd and quantiles. */
    public LazyRows distributions() {
        return table(
                List.of(List.of("output", "statistic", "estimate", "lower", "upper")),
                analysis.outputs().stream()
                        .flatMap(output -> figures(output).entrySet().stream()
                                .map(figure ->
                                        List.of(List.of(output.name(), figure.getKey()), cells(figure.getValue())))));
    }

    public void write(OutputFolder out, Page report) {
        out.write(RELIABILITY, reliability());
        out.write(SENSITIVITY, sensitivity());
        out.write(DISTRIBUTIONS, distributions());
        out.write(AnswerSection.FILE, report.file());
    }

    Result describe(Result result) {
        Map<String, Object> distributions = new LinkedHashMap<>();
        for (OutputSummary output : analysis.outputs()) {
            Map<String, Object> own = new LinkedHashMap<>();
            figures(output).forEach((name, value) -> own.put(name, Result.estimate(value)));
            distributions.put(output.name(), own);
        }
        return withSensitivity(result.put(
                        "reliability",
                        analysis.events().stream().map(this::described).toList()))
                .put("distributions", distributions);
    }

    private Map<String, Object> described(EventReliability event) {
        Map<String, Object> fields = Json.object(
                "text", event.text(), "failureProbability", Result.estimate(event.failure()), "method", event.method());
        if (Double.isFinite(event.index())) {
            fields.put("index", event.index());
        }
        if (event.range().exists()) {
            Scenarios scenarios = new Scenarios(analysis.law().space().design());
            fields.put("worstAt", scenarios.shown(event.range().worstAt()));
            fields.put("leastFailureProbability", Result.estimate(event.range().least()));
            fields.put("leastAt", scenarios.shown(event.range().leastAt()));
        }
        if (event.normals().length > 0) {
            fields.put("designPoint", analysis.designPoint(event));
        }
        return fields;
    }

    Result withSensitivity(Result result) {
        Map<String, Object> outputs = new LinkedHashMap<>();
        for (OutputSummary output : analysis.outputs()) {
            Map<String, Object> inputs = new LinkedHashMap<>();
            output.shares()
                    .forEach(share -> inputs.put(
                            share.input(),
                            Json.object(
                                    "first", Result.estimate(share.first()), "total", Result.estimate(share.total()))));
            outputs.put(Text.bare(output.name()), inputs);
        }
        return result.put("sensitivity", outputs);
    }
}
