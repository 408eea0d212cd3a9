package dev.plumb.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableReader;
import dev.plumb.job.Result;
import dev.plumb.job.Summary;
import dev.plumb.numeric.Internal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.report.AnswerSection;
import dev.plumb.spark.Frames;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The folder that a {@link Call} has written. */
public final class Output {
    /** Parquet with more rows than this is left for the executors to read, if they can; heuristic. */
    private static final int MAX_DRIVER_ROWS = 200_000;

    private final SparkSession spark;
    private final Location folder;
    private final JsonNode result;
    private final ColumnKinds kinds;

    Output(SparkSession spark, Location folder, JsonNode result, ColumnKinds kinds) {
        this.spark = spark;
        this.folder = folder;
        this.result = result;
        this.kinds = kinds;
        kinds.declare(result.at("/settings/design"));
    }

    /** Its path or URI. */
    public String folder() {
        return folder.absolute();
    }

    /** False if no design was found that meets the constraints. */
    public boolean feasible() {
        return !result.path("status").asText().equals(Result.INFEASIBLE);
    }

    /** The content of result.json. */
    public String resultJson() {
        return result.toPrettyString();
    }

    /** What the command line prints. */
    public String summary() {
        StringWriter text = new StringWriter();
        Summary.print(result, new PrintWriter(text));
        return text.toString().strip();
    }

    /** The content of report.html; empty if the verb writes none. */
    public String reportHtml() {
        Location report = folder.child(AnswerSection.FILE);
        try {
            return files().contains(AnswerSection.FILE) ? new String(report.read(), StandardCharsets.UTF_8) : "";
        } catch (IOException e) {
            throw Storage.unreadable(report, e);
        }
    }

    private List<String> files() {
        List<String> names = new ArrayList<>();
        OutputFolder.marker(folder).ifPresent(marker -> marker.path("files").forEach(name -> names.add(name.asText())));
        return names;
    }

    /** The names of its tables, such as runs for runs.csv. */
    public List<String> tables() {
        return files().stream()
                .filter(name -> name.matches(".*\\.(csv|parquet)"))
                .map(name -> name.substring(0, name.lastIndexOf('.')))
                .toList();
    }

    /** One of them, with _ for each dot in the names of Plumb's own columns. Whole numbers and labels keep their types. */
    public Dataset<Row> table(String name) {
        Location file = file(name);
        if (file.name().endsWith(".parquet")
                && result.path("rows").asLong() > MAX_DRIVER_ROWS
                && (file.local().isEmpty() || spark.sparkContext().isLocal())) {
            return spark.read()
                    .parquet(file.local()
                            .map(path -> "file://" + file.absolute())
                            .orElseGet(file::absolute));
        }
        return typed(file).frame(spark);
    }

    /** The same in the form of {@link TypedTable}. */
    @Internal
    public String tableAsJson(String name) {
        return typed(file(name)).json();
    }

    /** The best design as one row in that form; with no columns if there is none. */
    @Internal
    public String designAsJson() {
        JsonNode design = result.at("/optimum/design");
        List<String> names = new ArrayList<>();
        design.fieldNames().forEachRemaining(names::add);
        Table.Row row = new Table.Row(
                "", 1, names.stream().map(name -> design.get(name).asText("")).toArray(String[]::new));
        return kinds.typed(new Table("", names, List.of(row))).json();
    }

    private Location file(String name) {
        return files().stream()
                .filter(List.of(name + ".csv", name + ".parquet")::contains)
                .findFirst()
                .map(folder::child)
                .orElseThrow(() -> new InputException(
                        "this output has no table " + Text.quote(name) + "; " + Text.suggest(name, tables())));
    }

    private TypedTable typed(Location file) {
        Table table = file.name().endsWith(".csv") ? Csv.read(file) : TableReader.read(file, Frames.storage(spark));
        return kinds.typed(table);
    }

    /** The designs with each response's mean, sd and quantiles added, if the verb has saved a surrogate. */
    public Dataset<Row> predict(Dataset<Row> designs) {
        return Plumb.predict(folder(), designs);
    }

    /** Copies it to another folder, less any stored runs. */
    public void save(String other, boolean overwrite) {
        try (OutputFolder out = OutputFolder.open(Frames.storage(spark).at(other), files(), overwrite)) {
            for (String name : files()) {
                copy(folder.child(name), out.stage(name));
            }
            out.commit("");
        } catch (IOException e) {
            throw Storage.unreadable(folder, e);
        }
    }

    private static void copy(Location from, Location to) throws IOException {
        if (from.isFolder()) {
            for (String name : from.list()) {
                copy(from.child(name), to.child(name));
            }
        } else {
            try (InputStream in = from.open()) {
                FileContent content = in::transferTo;
                content.save(to);
            }
        }
    }
}
