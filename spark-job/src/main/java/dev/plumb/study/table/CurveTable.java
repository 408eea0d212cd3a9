package dev.plumb.study.table;

import dev.plumb.io.table.CurveCells;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Curves;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.problem.expression.CurveFormula;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table with a study's curves in it.
 *
 * @param table with a column for each point of each curve in place of what held them, and one for each reading
 * @param values each curve, in a row for each of the table's
 */
public record CurveTable(Table table, Curves curves, Map<String, Matrix> values) {
    /** Finds the curves that the study declares, and any that numbered columns hold along one of its axes. It gives the study those. */
    public static CurveTable of(Study study, Table table, Journal journal) {
        StudySection declared = study.root().child("curves");
        if (declared.keys().isEmpty() && !study.root().has("axes")) {
            return new CurveTable(table, Curves.NONE, Map.of());
        }
        Map<String, Axis> stated = CurveBlock.axes(study);
        Map<String, CurveCells> cells = new LinkedHashMap<>();
        for (String name : declared.keys()) {
            String along =
                    declared.child(name).allowing("along", "file", "column").text("along");
            cells.put(
                    name,
                    table.names().isEmpty()
                            ? blank(CurveBlock.along(declared.child(name), stated))
                            : CurveCells.of(table, name, along, Optional.ofNullable(stated.get(along))));
        }
        for (Axis axis : stated.values()) {
            String last = axis.columns("").get(axis.size() - 1);
            table.names().stream()
                    .filter(name -> name.endsWith(last))
                    .map(name -> name.substring(0, name.length() - last.length()))
                    .filter(name -> !cells.containsKey(name)
                            && Set.copyOf(table.names()).containsAll(axis.columns(name)))
                    .forEach(name -> cells.put(name, CurveCells.of(table, name, axis.name(), Optional.of(axis))));
        }
        Map<String, Axis> axes = new LinkedHashMap<>(stated);
        cells.forEach((name, own) -> {
            if (!axes.computeIfAbsent(own.axis().name(), key -> own.axis()).hasPointsOf(own.axis())) {
                throw new InputException(
                        "the curves along " + Text.quote(own.axis().name())
                                + " have different points; give that axis under axes, and each is read at its points");
            }
            axes.put(name, own.axis());
        });
        List<String> numbers =
                Arrays.stream(others(table, cells)).mapToObj(table.names()::get).toList();
        return with(
                table,
                CurveBlock.use(study, axes, name -> numbers.contains(name) && !axes.containsKey(name)),
                cells,
                journal);
    }

    private static CurveCells blank(Axis axis) {
        return new CurveCells(axis, new int[0], Matrix.zeros(0, axis.size()));
    }

    /** The table's runs of a model that has these curves. One that the goals do not need may be missing. */
    public static Table ofModel(Table table, Curves curves, Journal journal) {
        Map<String, CurveCells> cells = new LinkedHashMap<>();
        for (String name : curves.names()) {
            if (table.hasColumn(name) || CurveCells.numbered(table, name).size() > 1) {
                cells.put(name, CurveCells.of(table, name, curves.axis(name).name(), Optional.of(curves.axis(name))));
            }
        }
        return curves.axes().isEmpty() ? table : with(table, curves, cells, journal).table;
    }

    /** The columns that hold no curve. */
    private static int[] others(Table table, Map<String, CurveCells> cells) {
        BitSet taken = new BitSet();
        cells.values().forEach(own -> Arrays.stream(own.columns()).forEach(taken::set));
        return IntStream.range(0, table.names().size())
                .filter(k -> !taken.get(k))
                .toArray();
    }

    private static CurveTable with(Table table, Curves curves, Map<String, CurveCells> cells, Journal journal) {
        table.whole()
                .ifPresent(all -> journal.warn(
                        "with curves, only the sample of " + table.size() + " of the " + all.size() + " runs is used"));
        int[] kept = Arrays.stream(others(table, cells))
                .filter(k -> !curves.readings().contains(table.names().get(k)))
                .toArray();
        List<String> names =
                new ArrayList<>(Arrays.stream(kept).mapToObj(table.names()::get).toList());
        List<IntFunction<Stream<String>>> added = new ArrayList<>();
        Map<String, Matrix> values = new LinkedHashMap<>();
        cells.forEach((name, own) -> {
            names.addAll(own.axis().columns(name));
            added.add(i -> Arrays.stream(own.values().row(i))
                    .mapToObj(
                            value -> Double.isNaN(value) ? own.isGap(table, i) ? "" : "nan" : Double.toString(value)));
            values.put(name, own.values());
        });
        for (String reading : curves.readings()) {
            String[] texts = texts(table, curves.formula(reading).orElseThrow(), cells);
            names.add(reading);
            added.add(i -> Stream.of(texts[i]));
        }
        List<Table.Row> rows = IntStream.range(0, table.size())
                .mapToObj(i -> new Table.Row(
                        table.rows().get(i).part(),
                        table.rows().get(i).number(),
                        Stream.concat(
                                        Arrays.stream(kept).mapToObj(k -> table.cell(i, k)),
                                        added.stream().flatMap(part -> part.apply(i)))
                                .toArray(String[]::new)))
                .toList();
        Map<Integer, String> doubts = new HashMap<>();
        IntStream.range(0, kept.length)
                .forEach(
                        k -> Optional.ofNullable(table.doubts().get(kept[k])).ifPresent(doubt -> doubts.put(k, doubt)));
        return new CurveTable(new Table(table.source(), names, rows, doubts, table.notes()), curves, values);
    }

    /** A reading's cell in each row. A run whose curve ends short has failed, even if the reading needs only its start. */
    private static String[] texts(Table table, CurveFormula reading, Map<String, CurveCells> cells) {
        if (table.size() == 0) {
            return new String[0];
        }
        List<CurveCells> sources = reading.sources().stream()
                .map(name -> Optional.ofNullable(cells.get(name))
                        .orElseThrow(() -> new InputException(table.source() + " has no curve " + Text.quote(name))))
                .toList();
        Matrix inputs = Matrix.ofColumns(
                reading.numbers().stream()
                        .map(name -> table.numbers(table.column(name)))
                        .toList(),
                table.size());
        Matrix all = sources.stream().map(CurveCells::values).reduce(inputs, Matrix::beside);
        double[] values = reading.values(reading.inputs(), all).data();
        return IntStream.range(0, values.length)
                .mapToObj(i -> Double.isFinite(
                                values[i] + Arrays.stream(all.row(i)).sum())
                        ? Double.toString(values[i])
                        : sources.stream().anyMatch(own -> own.isGap(table, i))
                                        || reading.numbers().stream()
                                                .anyMatch(name -> Numbers.isGap(table.cell(i, table.column(name))))
                                ? ""
                                : "nan")
                .toArray(String[]::new);
    }

    /** Each curve in some of the rows. */
    public Map<String, Matrix> inRows(List<Table.Row> some) {
        Map<Table.Row, Integer> places = new IdentityHashMap<>();
        IntStream.range(0, table.size()).forEach(i -> places.put(table.rows().get(i), i));
        int[] rows = some.stream()
                .mapToInt(row -> Objects.requireNonNull(places.get(row)))
                .toArray();
        Map<String, Matrix> picked = new LinkedHashMap<>();
        values.forEach((name, all) -> picked.put(name, all.pickRows(rows)));
        return picked;
    }
}
