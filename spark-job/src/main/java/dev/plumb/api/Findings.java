package dev.plumb.api;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.LazyRows;
import dev.plumb.job.AnalysisJob;
import dev.plumb.job.AnalysisResult;
import dev.plumb.spark.Frames;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The result of {@link Plumb#analyze}. Columns are those of the CSV files, with _ for each dot. */
public final class Findings {
    private final SparkSession spark;
    private final AnalysisJob.Outcome outcome;
    private final List<String> warnings;

    Findings(SparkSession spark, AnalysisJob.Outcome outcome, List<String> warnings) {
        this.spark = spark;
        this.outcome = outcome;
        this.warnings = warnings;
    }

    /** A row for each event: its failure probability, its reliability index, and its most likely failing point. */
    public Dataset<Row> reliability() {
        return frame(spark, outcome.tables().reliability(), "event", "method");
    }

    /** A row for each output and input, with its first-order and total Sobol indices. */
    public Dataset<Row> sensitivity() {
        return sensitivity(spark, outcome.tables());
    }

    static Dataset<Row> sensitivity(SparkSession spark, AnalysisResult tables) {
        return frame(spark, tables.sensitivity(), "output", "input");
    }

    /** A row for each output's mean, sd and quantiles. */
    public Dataset<Row> distributions() {
        return frame(spark, outcome.tables().distributions(), "output", "statistic");
    }

    /** A frame takes its column types from its first row, so an empty one borrows a row with text in these columns. */
    private static Dataset<Row> frame(SparkSession spark, LazyRows rows, String... texts) {
        List<String> names = rows.header().stream().map(Frames::columnName).toList();
        return rows.size() > 0
                ? Frames.of(
                        spark,
                        names,
                        IntStream.range(0, rows.size()).mapToObj(rows.row()).toList())
                : Frames.of(
                                spark,
                                names,
                                List.of(names.stream()
                                        .<Object>map(name -> List.of(texts).contains(name) ? "" : 0.0)
                                        .toList()))
                        .limit(0);
    }

    public List<String> warnings() {
        return warnings;
    }

    /** The content of report.html. */
    public String reportHtml() {
        return outcome.page().html();
    }

    /** The content of result.json. */
    public String resultJson() {
        return outcome.result().toPrettyString();
    }

    /** Writes the tables, the report and result.json, to a path on the driver or a Hadoop URI. */
    public void save(String folder, boolean overwrite) {
        try (OutputFolder out = OutputFolder.open(Frames.storage(spark).at(folder), List.of(), overwrite)) {
            outcome.write(out);
            out.write(OutputFolder.RESULT, FileContent.of(Json.bytes(outcome.result())));
            out.commit("");
        }
    }
}
