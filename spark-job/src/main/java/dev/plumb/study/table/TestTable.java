package dev.plumb.study.table;

import dev.plumb.calibration.Measurements;
import dev.plumb.io.table.CurveCells;
import dev.plumb.io.table.JoinedTables;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a table of tests as the measurements of a model: a row for each test, with its settings and whatever was measured in it. */
public final class TestTable {
    /** The most readings, since each likelihood takes them all; heuristic. */
    private static final int MAX_READINGS = 20_000;

    private final Table table;
    private final Simulation simulation;
    private final Curves curves;
    private final BitSet used = new BitSet();
    private final List<String> outputs = new ArrayList<>();
    private final List<Measurements.Reading> readings = new ArrayList<>();

    private TestTable(Table table, Simulation simulation, Curves curves) {
        this.table = table;
        this.simulation = simulation;
        this.curves = curves;
    }

    public static Measurements read(Study study, Simulation simulation, List<String> parameters, Journal journal) {
        StudySection settings = study.root().child("calibrate");
        if (!settings.has("data")) {
            throw new InputException("name the table of tests with --data, or under calibrate.data in the study");
        }
        Table table = JoinedTables.of(
                study.locations(settings, "data").stream().map(study::table).toList());
        table.notes().forEach(note -> journal.note(table.source() + ": " + note));
        TestTable reader = new TestTable(table, simulation, study.curves());
        Matrix tests = reader.settings(parameters);
        reader.readOutputs(study.failedValues(), journal);
        return new Measurements(
                tests,
                reader.outputs,
                reader.noise(settings, journal),
                reader.readings.stream()
                        .sorted(Comparator.comparingInt(Measurements.Reading::test))
                        .toList());
    }

    private int take(String name) {
        used.set(table.column(name));
        return table.column(name);
    }

    /** A variable that is fixed needs no column. */
    private Matrix settings(List<String> parameters) {
        DesignSpace space = Fidelity.of(simulation.space()).atLastLevel(simulation.space());
        Stream<double[]> designs = space.variables().stream().map(variable -> {
            if (variable.fixed() && !table.hasColumn(variable.name())) {
                return Vectors.filled(table.size(), variable.lower());
            }
            int column = take(variable.name());
            double[] values = table.designs(DesignSpace.of(variable)).data();
            IntStream.range(0, values.length)
                    .filter(i -> values[i] < variable.lower() || values[i] > variable.upper())
                    .findFirst()
                    .ifPresent(i -> {
                        throw new InputException(table.place(i, column) + ": the setting " + table.cell(i, column)
                                + " is outside the bounds, " + variable.shown(variable.lower()) + " to "
                                + variable.shown(variable.upper())
                                + "; widen them, and narrow the design under subject-to");
                    });
            return values;
        });
        Stream<double[]> recorded = simulation.random().names().stream().map(name -> {
            if (parameters.contains(name) && table.names().contains(name)) {
                throw new InputException(table.source() + " has a column for the parameter " + Text.quote(name)
                        + "; what is known in each test is no parameter");
            }
            return table.names().contains(name) ? table.numbers(take(name)) : Vectors.filled(table.size(), Double.NaN);
        });
        return Matrix.ofColumns(Stream.concat(designs, recorded).toList(), table.size());
    }

    private void readOutputs(FailedValues failed, Journal journal) {
        Set<String> points = Set.copyOf(curves.points());
        List<String> numbers = simulation.model().outputs().stream()
                .filter(name -> !points.contains(name))
                .toList();
        curves.names().forEach(this::readCurve);
        // A name in another letter case counts only if no output has it exactly.
        for (String name : Stream.concat(numbers.stream().filter(table.names()::contains), numbers.stream())
                .distinct()
                .toList()) {
            if (table.hasColumn(name) && !used.get(table.column(name))) {
                double[] values = table.numbers(take(name));
                outputs.add(name);
                IntStream.range(0, values.length)
                        .forEach(i -> readings.add(
                                new Measurements.Reading(i, outputs.size() - 1, Double.NaN, name, name, 0, values[i])));
            }
        }
        List<String> others = table.dataNames().stream()
                .filter(name -> !used.get(table.names().indexOf(name)))
                .toList();
        others.stream()
                .filter(name -> table.holdsNumbers(table.names().indexOf(name)))
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(table.source() + " has the column " + Text.quote(name)
                            + ", which is no output or input of the model; "
                            + Text.suggest(
                                    name,
                                    Stream.of(
                                                    numbers,
                                                    curves.names(),
                                                    simulation.space().names())
                                            .flatMap(List::stream)
                                            .toList()));
                });
        if (!others.isEmpty()) {
            journal.note(table.source() + ": these columns hold no numbers, and are left out: " + Text.list(others));
        }
        int all = readings.size();
        readings.removeIf(one -> !Double.isFinite(one.value()) || failed.includes(one.value()));

        for (int r = 0; r < Math.max(1, outputs.size()); r++) {
            int output = r;
            if (readings.stream().noneMatch(one -> one.output() == output)) {
                throw new InputException(table.source() + " holds no measurement of "
                        + (outputs.isEmpty() ? "any output" : Text.quote(outputs.get(r))));
            }
        }
        InputException.require(
                readings.size() <= MAX_READINGS, "the number of readings", "at most " + MAX_READINGS, readings.size());
        if (readings.size() < all) {
            journal.note(table.source() + ": " + (all - readings.size()) + " of " + all + " readings are gaps");
        }
    }

    /** A curve is in numbered columns, in a column of arrays, or in one column beside its axis's. */
    private void readCurve(String name) {
        Axis axis = curves.axis(name);
        Map<Double, Integer> numbered = CurveCells.numbered(table, name);
        if (numbered.isEmpty() && !table.hasColumn(name)) {
            return;
        }
        outputs.add(name);
        List<String> columns = axis.columns(name);
        if (!numbered.isEmpty()) {
            numbered.forEach((at, column) -> {
                used.set(column);
                double[] values = table.numbers(column);
                IntStream.range(0, values.length).forEach(i -> add(i, column, axis, columns, at, values[i]));
            });
        } else if (table.holdsArrays(table.column(name))) {
            int column = take(name);
            for (int i = 0; i < table.size(); i++) {
                double[] values = CurveCells.array(table, i, column);
                double[] at = table.hasColumn(axis.name()) ? CurveCells.array(table, i, take(axis.name())) : axis.at();
                if (values.length > 0 && values.length != at.length) {
                    throw new InputException(table.place(i, column) + ": " + values.length + " values for " + at.length
                            + " points of " + Text.quote(axis.name()));
                }
                for (int t = 0; t < values.length; t++) {
                    add(i, column, axis, columns, at[t], values[t]);
                }
            }
        } else {
            double[] values = table.numbers(take(name));
            double[] at = table.finiteNumbers(take(axis.name()));
            IntStream.range(0, values.length)
                    .forEach(i -> add(i, table.column(axis.name()), axis, columns, at[i], values[i]));
        }
    }

    private void add(int test, int column, Axis axis, List<String> columns, double at, double value) {
        int step = axis.stepAt(at);
        double share = (at - axis.at()[step]) / (axis.at()[step + 1] - axis.at()[step]);
        if (!(share > -1e-6 && share < 1 + 1e-6)) {
            throw new InputException(table.place(test, column) + ": " + Text.exact(at) + " is outside the axis "
                    + Text.quote(axis.name()) + ", " + Text.exact(axis.first()) + " to " + Text.exact(axis.last()));
        }
        int below = share > 1 - 1e-6 ? step + 1 : step;
        int above = share < 1e-6 ? step : step + 1;
        readings.add(new Measurements.Reading(
                test,
                outputs.size() - 1,
                at,
                columns.get(below),
                columns.get(above),
                below == above ? 0 : share,
                value));
    }

    /** One number for every output, or a map with one for each that is known. */
    private double[] noise(StudySection settings, Journal journal) {
        boolean each = settings.isMapping("noise") || !settings.has("noise");
        StudySection section = each ? settings.child("noise").allowing(outputs) : settings;
        double[] noise = Vectors.of(outputs.size(), r -> {
            String key = each ? outputs.get(r) : "noise";
            double sd = section.number(key, Double.NaN);
            InputException.require(
                    !section.has(key) || (sd > 0 && Double.isFinite(sd)), section.name(key), "a positive sd", sd);
            return sd;
        });
        List<String> learnt = IntStream.range(0, noise.length)
                .filter(r -> Double.isNaN(noise[r]))
                .mapToObj(outputs::get)
                .toList();
        if (!learnt.isEmpty()) {
            journal.note("the noise of " + Text.list(learnt) + " is learnt from the tests; calibrate.noise gives it");
        }
        return noise;
    }
}
