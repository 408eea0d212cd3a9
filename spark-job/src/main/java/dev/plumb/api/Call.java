package dev.plumb.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.api.TypedTable.Kind;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.HeldTable;
import dev.plumb.io.table.PartedTable;
import dev.plumb.io.table.Table;
import dev.plumb.io.table.TableReader;
import dev.plumb.io.table.TableSample;
import dev.plumb.job.Execution;
import dev.plumb.job.Job;
import dev.plumb.job.Jobs;
import dev.plumb.job.PredictJob;
import dev.plumb.job.Workspace;
import dev.plumb.numeric.Internal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.spark.FrameParts;
import dev.plumb.spark.Frames;
import dev.plumb.spark.SparkFanout;
import dev.plumb.study.Overrides;
import dev.plumb.study.PythonSource;
import dev.plumb.study.Study;
import dev.plumb.study.model.PythonWorkers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * One use of any verb, as on the command line, but in the caller's session and with DataFrames wherever a study takes a
 * table. {@link Plumb#call} makes one.
 */
public final class Call {
    /** The least nanoseconds between two lines of progress; heuristic. */
    private static final double PROGRESS_PAUSE = 2e8;

    private final SparkSession spark;
    private final String verb;
    private final Storage storage;
    private final List<Consumer<Study>> changes = new ArrayList<>();
    private final List<Consumer<Study>> lastChanges = new ArrayList<>();
    private final ColumnKinds kinds = new ColumnKinds();
    private Location folder;
    private @Nullable String file;
    private boolean resume;
    private boolean overwrite;
    private boolean discard;
    private Consumer<String> notes = line -> {};
    private Consumer<String> progress = line -> {};
    private final Journal journal =
            new Journal(line -> notes.accept(line), line -> progress.accept(line), PROGRESS_PAUSE);
    private volatile @Nullable Execution execution;

    Call(SparkSession spark, String verb) {
        this.spark = spark;
        this.verb = verb;
        this.storage = Frames.storage(spark);
        this.folder = storage.at(".");
    }

    /** Starts from a study file. */
    public Call studyFile(String path) {
        file = path;
        return this;
    }

    /** Sets study keys, from YAML. They override a study file's, as flags do. */
    public Call study(String yaml) {
        changes.add(study -> Overrides.apply(study, verb, yaml));
        return this;
    }

    /** Lets any key that takes a table's path take this name instead. */
    public Call table(String name, Dataset<Row> rows) {
        Arrays.stream(rows.schema().fields()).forEach(field -> kinds.add(field.name(), Kind.of(field.dataType())));
        return held(new HeldTable(
                name,
                () -> kinds.saw(
                        Frames.table(name, List.of(rows.columns()), Frames.collect(rows, rows.columns().length))),
                fanout -> Optional.<PartedTable>of(FrameParts.of(rows, (SparkFanout) fanout))
                        .filter(parts -> TableSample.isWorthTaking(
                                parts.size(), parts.names().size()))));
    }

    /** The same for a table in the form of {@link TypedTable}, which spares a small one Spark SQL. */
    @Internal
    public Call tableAsJson(String name, String json) {
        TypedTable table = TypedTable.parse(json);
        for (int k = 0; k < table.names().size(); k++) {
            String column = table.names().get(k);
            List<String> labels = table.columns().get(k).stream()
                    .filter(Objects::nonNull)
                    .map(String::valueOf)
                    .distinct()
                    .sorted()
                    .toList();
            kinds.add(column, table.kinds().get(k));
            if (table.kinds().get(k) == Kind.LABEL
                    && labels.stream().allMatch(label -> Kind.NUMBER.read(label).isPresent())) {
                lastChanges.add(study -> Overrides.labels(study, column, labels));
            }
        }
        return held(new HeldTable(name, () -> kinds.saw(table.table(name)), fanout -> Optional.empty()));
    }

    private Call held(HeldTable table) {
        changes.add(study -> study.supplied().add(table));
        return this;
    }

    /** Makes a pickled Python function the model. The JSON has the other fields of a {@link PythonSource}. */
    @Internal
    public Call function(byte[] pickled, String json) throws IOException {
        JsonNode about = Json.MAPPER.readTree(json);
        PythonSource source = new PythonSource(
                Map.of("function.pickle", pickled),
                "function.pickle",
                about.path("name").asText(),
                about.path("version").asText(),
                about.path("text").asText(),
                List.of(Json.MAPPER.treeToValue(about.path("interpreters"), String[].class)),
                List.of(Json.MAPPER.treeToValue(about.path("path"), String[].class)),
                about.path("folder").asText(),
                Json.MAPPER.readerForMapOf(String.class).readValue(about.path("environment")));
        changes.add(study -> Overrides.model(study, source));
        return this;
    }

    /** Has relative paths start from a folder, and not from where Java was started. */
    @Internal
    public Call workingIn(String path) {
        folder = storage.at(path);
        return this;
    }

    /** As --resume. */
    public Call resume(boolean wanted) {
        resume = wanted;
        return this;
    }

    /** As --overwrite. */
    public Call overwrite(boolean wanted) {
        overwrite = wanted;
        return this;
    }

    /** As --discard-runs. */
    public Call discardRuns(boolean wanted) {
        discard = wanted;
        return this;
    }

    /** Passes on the notes and warnings, and the lines of progress. They may come from another thread. */
    public Call watch(Consumer<String> onNote, Consumer<String> onProgress) {
        notes = onNote;
        progress = onProgress;
        return this;
    }

    /** From another thread, has {@link #run} throw a {@link CancellationException} soon. Finished runs stay stored. */
    public void cancel() {
        journal.cancel();
    }

    /** How many runs of a costly model have been stored. */
    int stored() {
        return Optional.ofNullable(execution).map(Execution::secure).orElse(0);
    }

    /** Does the work, into a folder on the driver or at a Hadoop URI. */
    public Output run(String out) {
        Location place = storage.at(out, folder);
        Study study = file == null ? Study.empty(storage, folder) : Study.read(storage.at(file, folder), storage);
        study.supplied().workingIn(folder);
        study.writingTo(place);
        Stream.concat(changes.stream(), lastChanges.stream()).forEach(change -> change.accept(study));
        Workspace workspace = Plumb.workspace(spark, study, journal);
        try {
            Job job = Jobs.of(verb, study, false, workspace);
            Execution started = new Execution(job, study, verb, place, workspace);
            execution = started;
            List<String> unused = study.ignored().isEmpty()
                    ? List.of()
                    : List.of("this " + verb + " ignores " + Text.list(study.ignored()));
            return new Output(spark, place, started.run(resume, overwrite, discard, unused), kinds);
        } catch (RuntimeException e) {
            Optional.ofNullable(execution).ifPresent(Execution::noteQueued);
            throw e;
        } finally {
            PythonWorkers.endIdle();
        }
    }

    /** As {@link #run}, on a thread of its own. */
    @Internal
    public Background start(String out) {
        return new Background(this, () -> run(out));
    }

    /** The figures that the verb predict would add to a table, both in the form of {@link TypedTable}. */
    @Internal
    public Background startPredicting(String model, String designs, List<String> statistics) {
        return new Background(this, () -> {
            PredictJob.Predictions made = PredictJob.predict(
                    storage.at(model, folder),
                    TypedTable.parse(designs).table("the DataFrame"),
                    statistics,
                    Plumb.workspace(spark, Study.empty(storage), journal));
            List<String> names =
                    made.headings().stream().map(Frames::columnName).toList();
            return new TypedTable(
                            names,
                            Collections.nCopies(names.size(), Kind.NUMBER),
                            IntStream.range(0, names.size())
                                    .mapToObj(k -> Arrays.stream(made.figures().column(k))
                                            .<@Nullable Object>mapToObj(value -> value)
                                            .toList())
                                    .toList())
                    .json();
        });
    }

    /** The same for a DataFrame, which gets the figures as further columns. */
    @Internal
    public Background startPredictingFrame(String model, Dataset<Row> designs, List<String> statistics) {
        return new Background(
                this, () -> Plumb.predict(PredictJob.read(storage.at(model, folder)), designs, statistics));
    }

    /** A file's table, in the form of {@link TypedTable}. */
    @Internal
    public Background startReading(String path) {
        return new Background(this, () -> {
            Table table = TableReader.read(storage.at(path, folder), storage);
            return TypedTable.of(table, table.names(), Map.of()).json();
        });
    }
}
