package dev.plumb.job;

import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.output.SurrogateFile;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Limits;
import dev.plumb.io.storage.Location;
import dev.plumb.io.storage.Storage;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Scope;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.Assumptions;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Fit;
import dev.plumb.surrogate.FitSettings;
import dev.plumb.surrogate.Runs;
import dev.plumb.surrogate.Surrogate;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies a saved surrogate to a table of designs. */
public final class PredictJob {
    /** Spark is started only for more than this many seconds of work on one core (heuristic). */
    private static final double WORTH_SPARK = 20;

    /** Heap for a cell of the table of designs, held as text (heuristic). */
    private static final double BYTES_PER_INPUT_CELL = 70;

    /** Heap for one predicted number, with its working copies (heuristic). */
    private static final int BYTES_PER_PREDICTION = 50;

    /** How much of an existing file is searched for Plumb's header (heuristic). */
    private static final int MAX_HEADER_BYTES = 1 << 20;

    private PredictJob() {}

    /** Writes one row for each row of {@code at}, in order. */
    public static void run(
            Location model, Table at, List<String> extra, Location out, boolean overwrite, Workspace workspace) {
        checkReplaceable(out, overwrite);
        predict(model, at, extra, workspace).write(out);
    }

    /** Some designs, and a row of figures for each. */
    public record Predictions(DesignSpace space, Matrix designs, List<String> headings, Matrix figures) {
        void write(Location out) {
            FileContent table = stream -> Csv.write(
                    stream,
                    Stream.concat(space.names().stream(), headings.stream()).toList(),
                    designs.rows(),
                    i -> {
                        List<Object> row = Csv.cells(space, designs.row(i));
                        Arrays.stream(figures.row(i)).forEach(row::add);
                        return row;
                    });
            table.saveWhole(out);
        }
    }

    /** What a table must give a saved surrogate. It need not name the level. */
    public static DesignSpace inputs(SurrogateFile saved) {
        DesignSpace space = saved.surrogate().runs().space();
        return Fidelity.of(space).atLastLevel(space);
    }

    /** The columns of a saved surrogate, with some extra statistics. */
    public static Predictor predictor(SurrogateFile saved, List<String> extra, Workspace workspace) {
        List<Statistic> asked = extra.stream()
                .map(text -> Curves.everywhere(
                        Statistic.parse(
                                new Scope(Map.of(), inputs(saved).variables()).bind(text, workspace.journal()::warn),
                                saved.surrogate().runs().columns()::contains),
                        saved.surrogate().runs().columns()::contains))
                .toList();
        return new Predictor(
                serving(asked, saved.surrogate(), workspace),
                Stream.concat(saved.statistics().stream(), asked.stream()).toList());
    }

    public static Predictions predict(Location model, Table at, List<String> extra, Workspace workspace) {
        SurrogateFile saved = read(model);
        at.notes().forEach(note -> workspace.journal().note(at.source() + ": " + note));
        DesignSpace space = inputs(saved);
        Matrix designs = at.designs(space);
        if (!IntStream.range(0, designs.rows()).mapToObj(designs::row).allMatch(Fidelity.of(space)::isLast)) {
            throw new InputException(at.source()
                    + " asks for a coarser level, and a surrogate predicts only the last; leave out that column");
        }
        Predictor predictor = predictor(saved, extra, workspace);
        Limits.requireHeap(
                designs.rows()
                        * (BYTES_PER_INPUT_CELL * at.names().size()
                                + BYTES_PER_PREDICTION * predictor.headings().size()),
                "predicting at " + designs.rows() + " designs",
                "split the table");
        Matrix predictions = predictor.predictAll(
                designs,
                saved.surrogate().seconds(designs.rows()) > WORTH_SPARK ? workspace.fanout() : Fanout.LOCAL,
                workspace.journal());
        long far = Arrays.stream(predictions.column(predictions.columns() - 1))
                .filter(supported -> supported == 0)
                .count();
        if (far > 0) {
            workspace
                    .journal()
                    .warn(far + " of " + designs.rows()
                            + " designs are far from every run, and have 0 in the column 'supported'");
        }
        return new Predictions(space, designs, predictor.headings(), predictions);
    }

    /** The surrogate itself; or, if a formula in these statistics has to be learnt, a new one from the same runs. */
    private static Surrogate serving(List<Statistic> asked, Surrogate saved, Workspace workspace) {
        Runs runs = saved.needs(asked);
        List<String> added = runs.responses()
                .subList(saved.runs().responses().size(), runs.responses().size());
        if (added.isEmpty()) {
            return saved;
        }
        workspace.journal().note("the surrogate is fitted again, to learn " + Text.list(added));
        // A smoother cannot be told that runs are exact, and finds that out again.
        Assumptions known = saved.assumptions();
        return Fit.learn(
                        runs,
                        FitSettings.of(saved.estimator(), 1)
                                .with(new Assumptions(
                                        known.exact() && saved.estimator() != Estimator.MANIFOLD,
                                        known.noisy(),
                                        known.ranges())),
                        workspace.fanout(),
                        workspace.journal())
                .surrogate();
    }

    public static SurrogateFile read(Location model) {
        return SurrogateFile.read(
                model.name().equals(SurrogateFile.NAME) ? model : OutputFolder.finishedFile(model, SurrogateFile.NAME));
    }

    /** Refuses a surrogate, designs or statistics that cannot be read. */
    public static void check(Location model, Table at, List<String> extra) {
        Runs runs = read(model).surrogate().runs();
        at.designs(inputs(read(model)));
        extra.forEach(text -> Statistic.parse(text, runs.columns()::contains));
    }

    private static void checkReplaceable(Location out, boolean overwrite) {
        try {
            if (!out.exists()) {
                return;
            }
            if (out.isFolder()) {
                throw new InputException(out + " is a folder; predict's --out needs the name of a CSV file");
            }
            if (!overwrite) {
                throw new InputException(out + " exists; add --overwrite to replace it");
            }
            try (InputStream in = out.open()) {
                String start = new String(in.readNBytes(MAX_HEADER_BYTES), StandardCharsets.UTF_8);
                if (!start.isEmpty() && !start.contains(",supported\n")) {
                    throw new InputException(
                            out + " was not written by Plumb, so it is not replaced; choose another --out");
                }
            }
        } catch (IOException e) {
            throw Storage.unreadable(out, e);
        }
    }
}
