package dev.plumb.study.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.EmpiricalQuantiles;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.LearntLaw;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads the random inputs that are known by rows: the columns of a table, and the parameters of a calibration. */
public final class RowsBlock {
    /** The file of a calibration's draws. */
    public static final String POSTERIOR = "posterior.csv";

    /** A column with fewer distinct values than this keeps just those; heuristic. */
    private static final int FEW_VALUES = 8;

    private final Optional<Table> posterior;

    private final Study study;
    private final RandomInputs.Builder inputs;
    private final Map<String, Source> tables = new LinkedHashMap<>();
    private final Map<String, double[]> calibrated = new LinkedHashMap<>();

    /** One table, and the values of each input that has been drawn from it so far. */
    private record Source(Table table, List<String> names, List<double[]> columns, boolean tied) {}

    RowsBlock(Study study, RandomInputs.Builder inputs) {
        this.study = study;
        this.inputs = inputs;
        this.posterior = calibration(study).map(folder -> study.table(OutputFolder.finishedFile(folder, POSTERIOR)));
    }

    /** The output folder of the calibration that a study draws its parameters from. */
    public static Optional<Location> calibration(Study study) {
        if (!study.root().has("calibrated")) {
            return Optional.empty();
        }
        Location folder = study.location(study.root(), "calibrated");
        JsonNode result = Json.read(OutputFolder.finishedFile(folder, OutputFolder.RESULT));
        if (!result.path("verb").asText().equals("calibrate")) {
            throw new InputException("calibrated needs the output folder of calibrate, and " + folder + " is that of "
                    + result.path("verb").asText());
        }
        if (result.has("discrepancy")) {
            study.warn(
                    "the model did not fit the measurements of its calibration; the parameters are widened for that, but no figure here includes the model's own error");
        }
        if (!result.path("converged").asBoolean()) {
            study.warn("the calibration had not converged, so its draws may be wrong");
        }
        result.path("parameters").fieldNames().forEachRemaining(name -> {
            if (result.path("parameters").path(name).path("finding").asText().equals("prior contradicted")) {
                study.warn("the calibration's measurements contradicted the prior of " + Text.quote(name)
                        + ", so its draws may be biased");
            }
        });
        return Optional.of(folder);
    }

    boolean isCalibrated(String name) {
        return posterior.filter(table -> table.names().contains(name)).isPresent();
    }

    /** Adds a parameter. Its draws are followed on its prior's own scale if they can be, so that they keep its bounds. */
    void addCalibrated(String name, Optional<Distribution> stated) {
        Table table = posterior.orElseThrow();
        double[] draws = table.finiteNumbers(table.column(name));
        Optional<Distribution> prior = stated.filter(law -> law.continuous() && !(law instanceof DesignDependent));
        double[] normals =
                prior.map(law -> EmpiricalQuantiles.normals(law, draws)).orElse(new double[] {Double.NaN});
        boolean follows = Double.isFinite(Arrays.stream(normals).sum());
        inputs.add(
                name,
                follows ? prior.orElseThrow() : margin(draws, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
        calibrated.put(name, follows ? normals : scores(draws, name));
    }

    private static Distribution margin(double[] values, double least, double most) {
        return Vectors.distinct(values).length < FEW_VALUES
                ? LawSpec.resampling(Arrays.stream(values).sorted().toArray())
                : LawSpec.learnt(values, least, most);
    }

    /** Equal values are ranked at random, so that the scores are spread as normals are. */
    private static double[] scores(double[] values, String name) {
        int[] shuffled = RandomStreams.shuffled(values.length, RandomStreams.of(0, "ties", name.hashCode()));
        int[] order = Vectors.order(Vectors.pick(values, shuffled));
        double[] scores = new double[values.length];
        IntStream.range(0, order.length)
                .forEach(rank -> scores[shuffled[order[rank]]] = Normal.quantile((rank + 0.5) / order.length));
        return scores;
    }

    /** Adds one column of a table. If rows are drawn whole, the first input from it picks the row for them all. */
    void addColumn(String name, StudySection section) {
        Location file = study.location(section.allowing("distribution", "file", "column", "min", "max"), "file");
        String column = section.text("column", name);
        Source source = tables.computeIfAbsent(file.absolute(), key -> {
            Table table = study.table(file);
            return new Source(
                    table, new ArrayList<>(), new ArrayList<>(), study.drawsWholeRows() || hasOnlyLevels(table, key));
        });
        double[] values = source.table().finiteNumbers(source.table().column(column));
        double least = section.number("min", Double.NEGATIVE_INFINITY);
        double most = section.number("max", Double.POSITIVE_INFINITY);
        InputException.require(
                least <= Vectors.min(values), section.name("min"), "at most the least value in the table", least);
        InputException.require(
                most >= Vectors.max(values), section.name("max"), "at least the greatest value in the table", most);
        source.names().add(name);
        source.columns().add(values);
        if (source.tied()) {
            inputs.add(
                    name,
                    LawSpec.resampling(
                            Vectors.pick(values, Vectors.order(source.columns().get(0)))),
                    source.names().get(0));
        } else {
            inputs.add(name, margin(values, least, most));
        }
    }

    /** Whether every column that the study draws from a table has few values. */
    private boolean hasOnlyLevels(Table table, String path) {
        StudySection random = study.unrecorded().child("random");
        return random.keys().stream()
                .filter(name -> random.child(name).text("distribution", "").equalsIgnoreCase("table")
                        && random.child(name).has("file")
                        && study.locationOf(random.child(name), "file")
                                .absolute()
                                .equals(path))
                .allMatch(name -> Vectors.distinct(table.finiteNumbers(
                                        table.column(random.child(name).text("column", name))))
                                .length
                        < FEW_VALUES);
    }

    /** Adds the joint laws, once every input has been added. */
    void finish() {
        posterior.stream()
                .flatMap(table -> table.names().stream())
                .filter(name -> !calibrated.containsKey(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException("the calibration has the parameter " + Text.quote(name)
                            + ", which is not under random in this study");
                });
        posterior.ifPresent(table -> inputs.learnt(
                List.copyOf(calibrated.keySet()),
                places -> LearntLaw.of(places, Matrix.ofColumns(List.copyOf(calibrated.values()), table.size()))));
        for (Source source : tables.values()) {
            int rows = source.table().size();
            if (!study.drawsWholeRows()) {
                inputs.learnt(
                        source.names(),
                        places -> source.tied()
                                ? LearntLaw.tied(places, rows)
                                : LearntLaw.ofScores(
                                        places,
                                        Matrix.ofColumns(
                                                IntStream.range(0, places.length)
                                                        .mapToObj(k -> scores(
                                                                source.columns().get(k),
                                                                source.names().get(k)))
                                                        .toList(),
                                                rows)));
            }
        }
    }
}
