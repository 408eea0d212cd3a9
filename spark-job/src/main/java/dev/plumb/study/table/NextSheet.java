package dev.plumb.study.table;

import dev.plumb.io.table.LazyRows;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Journal;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A study's table, less the runs that are under way. Those are the rows of the file under the key pending, and the rows
 * of a next.csv that have not been filled in.
 *
 * @param finished the rows that are not pending
 */
public record NextSheet(Table finished, List<Table> pending) {

    /** The column that marks a row as suggested. In any other row, a blank output means that the run failed. */
    private static final String MARK = "plumb.suggestion";

    /** Some suggested runs as a sheet to fill in, with a blank column for each output, and the mark. */
    public static LazyRows toFill(LazyRows runs, List<String> outputs) {
        List<String> blank =
                outputs.stream().filter(name -> !runs.header().contains(name)).toList();
        return new LazyRows(
                Stream.of(runs.header(), blank, List.of(MARK))
                        .flatMap(List::stream)
                        .toList(),
                runs.size(),
                i -> {
                    List<Object> row = new ArrayList<>(runs.row().apply(i));
                    row.addAll(Collections.nCopies(blank.size(), ""));
                    row.add(i + 1);
                    return row;
                });
    }

    /** Splits a table in which these are the outputs. */
    public static NextSheet of(Study study, Table table, List<String> outputs, Journal journal) {
        return split(
                table,
                outputs,
                study.root().has("pending")
                        ? study.locations(study.root(), "pending").stream()
                                .map(study::table)
                                .toList()
                        : List.of(),
                journal);
    }

    static NextSheet split(Table table, List<String> outputs, List<Table> named, Journal journal) {
        List<Table> pending = new ArrayList<>(named);
        // A DataFrame's names have _ for each dot.
        String marked = table.hasColumn(MARK) ? MARK : MARK.replace('.', '_');
        if (!table.hasColumn(marked) || table.whole().isPresent()) {
            return new NextSheet(table, pending);
        }
        int mark = table.column(marked);
        int[] columns = outputs.stream()
                .filter(table::hasColumn)
                .mapToInt(table::column)
                .toArray();
        Predicate<Table.Row> waits =
                row -> !row.cells()[mark].isEmpty() && Arrays.stream(columns).allMatch(k -> row.cells()[k].isEmpty());
        Table waiting = table.keeping(waits);
        if (waiting.size() > 0) {
            journal.note(waiting.size()
                    + " suggested runs have no results yet, and count as pending; for one that failed, write failed");
            pending.add(waiting);
        }
        return new NextSheet(table.keeping(waits.negate()), pending);
    }

    /** Each pending run once: its design, then these random inputs, with NaN for any that is not given. */
    public Matrix pending(DesignSpace space, List<String> random) {
        Map<List<Double>, double[]> rows = new LinkedHashMap<>();
        for (Table table : pending) {
            Matrix own = table.designs(space)
                    .beside(Matrix.ofColumns(
                            random.stream()
                                    .map(name -> table.hasColumn(name)
                                            ? table.numbers(table.column(name))
                                            : Vectors.filled(table.size(), Double.NaN))
                                    .toList(),
                            table.size()));
            IntStream.range(0, own.rows()).mapToObj(own::row).forEach(row -> rows.put(Vectors.key(row), row));
        }
        return Matrix.ofRows(List.copyOf(rows.values()), space.size() + random.size());
    }
}
