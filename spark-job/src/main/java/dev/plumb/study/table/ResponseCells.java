package dev.plumb.study.table;

import dev.plumb.gp.regression.Observations;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One response's column: its values and limits, and the study's keys that say how it was observed.
 *
 * @param values NaN where a cell is a gap or marks a failure
 * @param sides as in {@link Observations}
 */
record ResponseCells(Table table, int column, double[] values, int[] sides) {
    private enum Repeats {
        AUTO,
        INDEPENDENT
    }

    static ResponseCells of(Study study, Table table, int column) {
        table.requireUsable(column);
        List<Optional<Numbers.Limit>> limits = IntStream.range(0, table.size())
                .mapToObj(i -> Numbers.limit(table.cell(i, column)))
                .toList();
        double[] values = Vectors.of(
                table.size(), i -> limits.get(i).map(Numbers.Limit::value).orElse(Double.NaN));
        int[] plain = IntStream.range(0, values.length)
                .filter(i -> limits.get(i).isEmpty())
                .toArray();
        double[] numbers = table.keeping(
                        row -> Numbers.limit(row.cells()[column]).isEmpty())
                .numbers(column);
        IntStream.range(0, plain.length).forEach(k -> values[plain[k]] = numbers[k]);
        StudySection censored = study.root().child("censored");
        Optional<StudySection> ends =
                key(censored, table, column).map(name -> censored.child(name).allowing("above", "below"));
        double above =
                ends.map(own -> own.number("above", Double.POSITIVE_INFINITY)).orElse(Double.POSITIVE_INFINITY);
        double below =
                ends.map(own -> own.number("below", Double.NEGATIVE_INFINITY)).orElse(Double.NEGATIVE_INFINITY);
        ends.ifPresent(own -> InputException.require(below < above, own.name("above"), "more than below", above));
        return new ResponseCells(
                table,
                column,
                values,
                IntStream.range(0, values.length)
                        .map(i -> limits.get(i)
                                .map(limit -> limit.side() == Numbers.Side.ABOVE ? 1 : -1)
                                .orElse(values[i] >= above ? 1 : values[i] <= below ? -1 : 0))
                        .toArray());
    }

    /** The key of a mapping that names this column. Each key must name some column. */
    private static Optional<String> key(StudySection section, Table table, int column) {
        section.keys().forEach(table::column);
        return section.keys().stream()
                .filter(name -> table.column(name) == column)
                .findFirst();
    }

    /** How these rows were observed. It tells the user of their gaps and limits. */
    Observations observations(Study study, int[] rows, Journal journal) {
        String name = Text.quote(table.names().get(column));
        long measured =
                Arrays.stream(rows).filter(i -> !Double.isNaN(values[i])).count();
        if (measured < rows.length) {
            journal.note(name + " was measured in " + measured + " of the " + rows.length
                    + " runs, and is learnt from those");
        }
        long limited = Arrays.stream(rows).filter(i -> sides[i] != 0).count();
        if (limited > 0) {
            journal.note(limited + " runs give only a limit on " + name
                    + ", and count as censored; figures beyond the limit take the tail to be normal or lognormal");
        }
        Observations own = new Observations(
                limited == 0
                        ? new int[0]
                        : Arrays.stream(rows).map(i -> sides[i]).toArray(),
                key(study.root().child("errors"), table, column)
                        .map(key ->
                                errors(table.column(study.root().child("errors").text(key)), rows))
                        .orElse(new double[0]),
                study.root().has("batches") ? batches(table.column(study.root().text("batches")), rows) : new int[0],
                new int[0]);
        return study.root().has("repeats") && study.root().choice("repeats", Repeats.AUTO) == Repeats.INDEPENDENT
                ? own.independent(rows.length)
                : own;
    }

    private double[] errors(int from, int[] rows) {
        if (from == column) {
            throw new InputException("errors must name another column for "
                    + Text.quote(table.names().get(column)) + ", the one with its standard errors");
        }
        double[] all = table.numbers(from);
        return Arrays.stream(rows)
                .mapToDouble(i -> {
                    if (Double.isNaN(values[i]) || (sides[i] != 0 && Double.isNaN(all[i]))) {
                        return 0;
                    }
                    if (!(all[i] >= 0)) {
                        throw new InputException(table.place(i, from)
                                + ": a standard error of 0 or more is needed, not "
                                + (table.cell(i, from).isEmpty() ? "an empty cell" : Text.quote(table.cell(i, from))));
                    }
                    return all[i];
                })
                .toArray();
    }

    private int[] batches(int from, int[] rows) {
        Map<String, Integer> numbers = new HashMap<>();
        int[] batches = Arrays.stream(rows)
                .map(i -> {
                    if (table.cell(i, from).isEmpty()) {
                        throw new InputException(table.place(i, from) + ": a batch is needed, not an empty cell");
                    }
                    return numbers.computeIfAbsent(table.cell(i, from), key -> numbers.size());
                })
                .toArray();
        if (numbers.size() == rows.length) {
            throw new InputException("no two runs have the same "
                    + Text.quote(table.names().get(from)) + ", so it cannot name their batches");
        }
        return batches;
    }
}
