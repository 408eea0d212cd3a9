package dev.plumb.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.job.AnalysisResult;
import dev.plumb.job.FrontResult;
import dev.plumb.job.SurrogateResult;
import dev.plumb.pareto.Front;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import dev.plumb.report.Page;
import dev.plumb.search.goal.Measurement;
import dev.plumb.spark.Frames;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The result of {@link Plumb#optimize}. Columns are those of the CSV files, with _ for each dot. */
public final class Optimization {
    private final SparkSession spark;
    private final SurrogateResult predicted;
    private final Page page;
    private final JsonNode result;
    private final List<String> warnings;

    Optimization(SparkSession spark, SurrogateResult predicted, Page page, JsonNode result, List<String> warnings) {
        this.spark = spark;
        this.predicted = predicted;
        this.page = page;
        this.result = result;
        this.warnings = warnings;
    }

    /** False if no design meets the constraints; {@link #design} is then the least violating one. */
    public boolean feasible() {
        return predicted.search().optimum().feasible();
    }

    /** One row: the best design, with null for a variable that does not apply. */
    public Dataset<Row> design() {
        DesignSpace space = predicted.search().space();
        return Frames.of(
                spark,
                space.variables(),
                space.names(),
                List.of(Csv.cells(space, predicted.search().optimum().design())));
    }

    /**
     * Each objective and then each constraint at the best design: text, estimate, lower, upper, satisfied and verdict.
     */
    public Dataset<Row> figures() {
        Optimum optimum = predicted.search().optimum();
        List<List<Object>> rows = new ArrayList<>(List.of(figure(
                predicted.goal().objective().text(),
                predicted.goal().objective().shown(optimum.objective()),
                true,
                "")));
        predicted
                .front()
                .ifPresent(front -> IntStream.range(1, front.tradeoff().goals().size())
                        .forEach(k -> {
                            Statistic objective =
                                    front.tradeoff().goals().get(k).objective();
                            rows.add(figure(
                                    objective.text(),
                                    objective.shown(front.knee().objectives().get(k)),
                                    true,
                                    ""));
                        }));
        optimum.constraints()
                .forEach(verdict -> rows.add(figure(
                        verdict.constraint().text(),
                        verdict.constraint().statistic().shown(verdict.value()),
                        verdict.satisfied(),
                        StudySection.word(verdict.status()))));
        return Frames.of(spark, List.of("text", "estimate", "lower", "upper", "satisfied", "verdict"), rows);
    }

    private static List<Object> figure(String text, Estimate value, boolean satisfied, String verdict) {
        return List.of(text, value.estimate(), value.lower(), value.upper(), satisfied, verdict);
    }

    /**
     * With several objectives, the rows of front.csv; {@link #design} is then its knee. With one, just the best
     * design.
     */
    public Dataset<Row> front() {
        Optimum optimum = predicted.search().optimum();
        return frame(new FrontResult(
                        predicted.search().space(),
                        predicted
                                .front()
                                .orElseGet(() -> new Front(
                                        Tradeoff.of(predicted.goal()),
                                        List.of(new Measurement(optimum, List.of(optimum.objective()))))))
                .rows());
    }

    /** The Sobol indices that the report shows, as in {@link Findings#sensitivity}. */
    public Dataset<Row> sensitivity() {
        return Findings.sensitivity(spark, new AnalysisResult(predicted.sensitivity()));
    }

    public Dataset<Row> grid() {
        return frame(predicted.grid());
    }

    /** Designs to run next, best first; none if every design almost surely fails. */
    public Dataset<Row> nextRuns() {
        LazyRows rows = predicted.nextRuns();
        // A frame takes its column types from its first row, so an empty one borrows the recommended design's.
        return rows.size() > 0
                ? frame(rows)
                : frame(predicted.asNextRuns(new int[] {0})).limit(0);
    }

    private Dataset<Row> frame(LazyRows rows) {
        int variables = predicted.search().space().size();
        List<String> names = IntStream.range(0, rows.header().size())
                .mapToObj(k -> k < variables
                        ? rows.header().get(k)
                        : Frames.columnName(rows.header().get(k)))
                .toList();
        return Frames.of(
                spark,
                predicted.search().space().variables(),
                names,
                IntStream.range(0, rows.size()).mapToObj(rows.row()).toList());
    }

    /** The designs with each response's mean, sd and quantiles added, computed on the executors. */
    public Dataset<Row> predict(Dataset<Row> designs) {
        return Plumb.predict(predicted.saved(), designs);
    }

    public List<String> warnings() {
        return warnings;
    }

    /** The content of report.html. */
    public String reportHtml() {
        return page.html();
    }

    /** The content of result.json. */
    public String resultJson() {
        return result.toPrettyString();
    }

    /** Writes the same folder as the command line, to a path on the driver or a Hadoop URI. */
    public void save(String folder, boolean overwrite) {
        try (OutputFolder out = OutputFolder.open(Frames.storage(spark).at(folder), List.of(), overwrite)) {
            predicted.write(out, page);
            out.write(OutputFolder.RESULT, FileContent.of(Json.bytes(result)));
            out.commit("");
        }
    }
}
