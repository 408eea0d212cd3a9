package dev.plumb.api;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.output.SurrogateFile;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableSample;
import dev.plumb.job.AnalysisJob;
import dev.plumb.job.OptimizeJob;
import dev.plumb.job.PredictJob;
import dev.plumb.job.Predictor;
import dev.plumb.job.SampleMaker;
import dev.plumb.job.SurrogateResult;
import dev.plumb.job.TableAnalysisJob;
import dev.plumb.job.Workspace;
import dev.plumb.numeric.Internal;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Text;
import dev.plumb.report.Page;
import dev.plumb.spark.FrameParts;
import dev.plumb.spark.Frames;
import dev.plumb.spark.SparkFanout;
import dev.plumb.study.Study;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Plumb for notebooks and programs. It works in the caller's session, and never stops it or exits the JVM. Bad input
 * throws an {@link IllegalArgumentException} whose message names the cause.
 */
public final class Plumb {
    private Plumb() {}

    /**
     * Finds the best design from a table of runs, as the verb optimize does.
     *
     * @param runs a row for each run; of many, only a sample is brought to the driver
     * @param study YAML, with the keys of a study file; {@code data} is not used
     */
    public static Optimization optimize(SparkSession spark, Dataset<Row> runs, String study) {
        Study parsed = Study.parse(study, Frames.storage(spark));
        Workspace workspace = workspace(spark, parsed);
        Journal journal = workspace.journal();
        OptimizeJob job = new OptimizeJob(parsed, tableOrSample(runs, parsed, workspace), journal);
        warnOfIgnored("optimize", parsed, journal);
        SurrogateResult predicted = job.learn(workspace.fanout(), journal);
        Page page = predicted.page(workspace.fanout(), journal).of(parsed);
        return new Optimization(spark, predicted, page, job.describe(predicted, workspace), journal.warnings());
    }

    /** Failure probabilities, Sobol indices and distributions from a table of runs, as the verb analyze gives them. */
    public static Findings analyze(SparkSession spark, Dataset<Row> runs, String study) {
        return analyze(
                spark,
                study,
                (parsed, workspace) ->
                        new TableAnalysisJob(parsed, tableOrSample(runs, parsed, workspace), workspace.journal()));
    }

    /**
     * The same from the study's model, which must be formulas or a class: a command's runs need an output folder to be
     * stored in.
     */
    public static Findings analyze(SparkSession spark, String study) {
        return analyze(spark, study, (parsed, workspace) -> {
            if (parsed.unrecorded().child("model").has("command")) {
                throw new InputException("Plumb.analyze would not store a command's runs; use Plumb.call");
            }
            return AnalysisJob.of(parsed, false, workspace);
        });
    }

    private static Findings analyze(SparkSession spark, String study, BiFunction<Study, Workspace, AnalysisJob> maker) {
        Study parsed = Study.parse(study, Frames.storage(spark));
        Workspace workspace = workspace(spark, parsed);
        AnalysisJob job = maker.apply(parsed, workspace);
        warnOfIgnored("analyze", parsed, workspace.journal());
        return new Findings(
                spark,
                job.analyse(RunStore.NONE, workspace),
                workspace.journal().warnings());
    }

    /**
     * New rows like those of a table, as the verb sample makes them. The study's key {@code sample} says how many, and
     * what is given.
     */
    public static Samples sample(SparkSession spark, Dataset<Row> rows, String study) {
        Study parsed = Study.parse(study, Frames.storage(spark));
        Workspace workspace = workspace(spark, parsed);
        SampleMaker maker = new SampleMaker(parsed, table(rows), workspace.journal());
        warnOfIgnored("sample", parsed, workspace.journal());
        return new Samples(spark, maker.learn(workspace), workspace.journal().warnings());
    }

    /** Any verb but predict, by its name on the command line. */
    public static Call call(SparkSession spark, String verb) {
        return new Call(spark, verb);
    }

    /** The best design for a study's model. Costly runs are stored in the folder, as they are by the verb solve. */
    public static Output solve(SparkSession spark, String study, String out) {
        return call(spark, "solve").study(study).run(out);
    }

    /** Runs a study's model on a plan. */
    public static Output simulate(SparkSession spark, String study, String out) {
        return call(spark, "simulate").study(study).run(out);
    }

    /** Plain Monte Carlo of a study's model. */
    public static Output reference(SparkSession spark, String study, String out) {
        return call(spark, "reference").study(study).run(out);
    }

    /** The runs to make next by hand, given those so far, of which there may be none. They are the table next. */
    public static Output suggest(SparkSession spark, Dataset<Row> runs, String study, String out) {
        return call(spark, "suggest")
                .study(study)
                .table("runs", runs)
                .study("data: runs")
                .run(out);
    }

    /** A small file's text, or null if there is none; for a client that has no Hadoop of its own. */
    @Internal
    public static @Nullable String readText(SparkSession spark, String path) {
        Location file = Frames.storage(spark).at(path);
        try {
            return file.exists() ? new String(file.read(), StandardCharsets.UTF_8) : null;
        } catch (IOException e) {
            throw Storage.unreadable(file, e);
        }
    }

    /** The file appears whole or not at all. */
    @Internal
    public static void writeText(SparkSession spark, String path, String text) {
        FileContent.of(text.getBytes(StandardCharsets.UTF_8))
                .saveWhole(Frames.storage(spark).at(path));
    }

    /** The same for a table in the form of {@link TypedTable}, as CSV. */
    @Internal
    public static void writeTable(SparkSession spark, String path, String json) {
        FileContent content = TypedTable.parse(json)::writeCsv;
        content.saveWhole(Frames.storage(spark).at(path));
    }

    private static Workspace workspace(SparkSession spark, Study study) {
        return workspace(spark, study, Journal.silent());
    }

    static Workspace workspace(SparkSession spark, Study study, Journal journal) {
        return new Workspace(
                new SparkFanout(() -> Frames.context(spark), study.root().integer("partitions", 0), journal),
                journal,
                () -> {},
                spark.sparkContext().isLocal());
    }

    private static Table tableOrSample(Dataset<Row> rows, Study study, Workspace workspace) {
        FrameParts parts = FrameParts.of(rows, workspace.fanout());
        return TableSample.isWorthTaking(parts.size(), parts.names().size()) ? study.sampleOf(parts) : table(rows);
    }

    private static Table table(Dataset<Row> rows) {
        return Frames.table(List.of(rows.columns()), Frames.collect(rows, rows.columns().length));
    }

    private static void warnOfIgnored(String method, Study study, Journal journal) {
        study.warnings().forEach(journal::warn);
        if (!study.ignored().isEmpty()) {
            journal.warn("Plumb." + method + " ignores " + Text.list(study.ignored()));
        }
    }

    /** Adds predictions to some designs, from the output folder of {@code optimize} or of {@link Optimization#save}. */
    public static Dataset<Row> predict(String model, Dataset<Row> designs) {
        return predict(
                SurrogateFile.read(OutputFolder.finishedFile(
                        Frames.storage(designs.sparkSession()).at(model), SurrogateFile.NAME)),
                designs);
    }

    static Dataset<Row> predict(SurrogateFile saved, Dataset<Row> designs) {
        return predict(saved, designs, List.of());
    }

    static Dataset<Row> predict(SurrogateFile saved, Dataset<Row> designs, List<String> statistics) {
        SparkSession spark = designs.sparkSession();
        Predictor predictor =
                PredictJob.predictor(saved, statistics, workspace(spark, Study.empty(Storage.fromSystem())));
        DesignSpace space = PredictJob.inputs(saved);
        List<String> names = List.of(designs.columns());
        // A missing column is refused here, before any job starts.
        Frames.table(names, List.of()).designs(space);
        return Frames.withColumns(
                designs,
                predictor.headings().stream().map(Frames::columnName).toList(),
                rows -> predictor.predict(Frames.table(names, rows).designs(space), Fanout.LOCAL));
    }
}
