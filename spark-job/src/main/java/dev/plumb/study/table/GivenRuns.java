package dev.plumb.study.table;

import dev.plumb.emulator.InputSpace;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a table as runs of a model: the inputs to run, or finished runs to learn from. */
public record GivenRuns(Table table, Simulation simulation) {
    /** A study's table, less the rows of a next.csv that have not been filled in. */
    public static GivenRuns of(Study study, Simulation simulation, Journal journal) {
        return new GivenRuns(
                NextSheet.split(study.data(), simulation.model().outputs(), List.of(), journal)
                        .finished(),
                simulation);
    }

    /** The random inputs, other than seeds, that the table has no column for. */
    public List<String> lacking() {
        return Arrays.stream(InputSpace.of(simulation).visible())
                .mapToObj(simulation.columns()::get)
                .filter(name -> !table.hasColumn(name))
                .toList();
    }

    /** The rows as inputs, with a draw for each random input that is missing or blank. */
    public Matrix inputs(Matrix designs, long seed, Journal journal) {
        table.notes().forEach(note -> journal.note(table.source() + ": " + note));
        List<String> names = simulation.columns().subList(0, simulation.inputCount());
        List<String> unused = IntStream.range(0, table.names().size())
                .filter(k -> names.stream().noneMatch(name -> table.isColumn(name, k)))
                .mapToObj(table.names()::get)
                .toList();
        if (!unused.isEmpty()) {
            journal.note(table.source() + ": these columns are not inputs, and are ignored: " + Text.list(unused));
        }
        // Two tables of designs must not get the same draws.
        Matrix inputs = simulation.inputs(
                designs,
                simulation
                        .random()
                        .common(designs.rows(), new Gaussians(seed, "given inputs", Arrays.hashCode(designs.data()))));
        for (int k = designs.columns(); k < names.size(); k++) {
            double[] given = column(names.get(k));
            for (int i = 0; i < given.length; i++) {
                inputs.set(i, k, Double.isNaN(given[i]) ? inputs.get(i, k) : given[i]);
            }
        }
        if (!lacking().isEmpty()) {
            journal.note(table.source() + " has no " + Text.list(lacking())
                    + ", so those inputs are drawn, whatever the other columns hold");
        }
        return inputs;
    }

    private double[] column(String name) {
        return table.hasColumn(name) ? table.numbers(table.column(name)) : Vectors.filled(table.size(), Double.NaN);
    }

    /** The rows as finished runs, which need these outputs. A row with no value for one of those has failed. */
    public List<Run> finished(List<String> needed, Journal journal) {
        needed.forEach(table::column);
        Matrix designs = table.designs(simulation.space());
        List<String> rest = simulation
                .ownColumns()
                .subList(designs.columns(), simulation.ownColumns().size());
        Arrays.stream(InputSpace.of(simulation).visible())
                .mapToObj(simulation.columns()::get)
                .filter(table::hasColumn)
                .forEach(name -> table.finiteNumbers(table.column(name)));
        Matrix rows =
                designs.beside(Matrix.ofColumns(rest.stream().map(this::column).toList(), table.size()));
        table.notes().forEach(note -> journal.note(table.source() + ": " + note));
        return IntStream.range(0, rows.rows())
                .mapToObj(i -> new Run(i + 1L, rows.row(i), "", "", 0))
                .toList();
    }
}
