package dev.plumb.study.table;

import dev.plumb.emulator.InputSpace;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a table as runs of a model: the inputs to run, or finished runs to learn from. */
public record GivenRuns(Table table, Simulation simulation) {
    /** A study's table, less the rows of a next.csv that have not been filled in. */
    public static GivenRuns of(Study study, Simulation simulation, Journal journal) {
        return new GivenRuns(
                NextSheet.split(
                                CurveTable.ofModel(study.data(), study.curves(), journal),
                                simulation.model().outputs(),
                                List.of(),
                                journal)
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

    /** The columns that a study names for the batches and the errors of its responses. */
    public static List<String> describingColumns(Study study) {
        StudySection errors = study.root().child("errors");
        return Stream.concat(
                        study.root().texts("batches").stream(),
                        errors.keys().stream().map(errors::text))
                .toList();
    }

    /** Whether these outputs have gaps, limits, batches or known errors, and enough values of each for the fit of optimize, which alone takes those. */
    public boolean needsTableFit(Study study, List<String> outputs) {
        if (table.size() < Runs.FEWEST) {
            return false;
        }
        List<ResponseCells> cells = outputs.stream()
                .map(name -> ResponseCells.of(study, table, table.column(name)))
                .toList();
        return cells.stream()
                        .allMatch(own -> IntStream.range(0, table.size())
                                        .filter(i -> own.sides()[i] == 0 && !Double.isNaN(own.values()[i]))
                                        .count()
                                >= Runs.FEWEST_MEASURED)
                && (!describingColumns(study).isEmpty()
                        || cells.stream()
                                .anyMatch(own -> Arrays.stream(own.sides()).anyMatch(side -> side != 0))
                        || table.rows().stream().anyMatch(row -> isPartial(row, outputs)));
    }

    /** Whether a run that did not fail gave a limit in place of a value, or only some of these outputs. */
    private boolean isPartial(Table.Row row, List<String> outputs) {
        List<String> cells =
                outputs.stream().map(name -> row.cells()[table.column(name)]).toList();
        return cells.stream().noneMatch(Numbers::marksFailure)
                && !cells.stream().allMatch(Numbers::isGap)
                && cells.stream()
                        .anyMatch(cell ->
                                Numbers.isGap(cell) || Numbers.limit(cell).isPresent());
    }

    /** The rows as finished runs, which need these outputs. A row that gives none of those has failed. */
    public List<Run> finished(List<String> needed, Journal journal) {
        needed.forEach(table::column);
        Table whole = table.keeping(row -> !isPartial(row, needed));
        if (whole.size() < table.size()) {
            journal.warn(table.size() - whole.size() + " runs of " + table.source()
                    + " have a gap or a limit in place of an output, and are left out; optimize can use them");
            return new GivenRuns(whole, simulation).finished(needed, journal);
        }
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
