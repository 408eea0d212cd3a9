package dev.plumb.study.table;

import dev.plumb.gp.regression.Observations;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Outcomes;
import dev.plumb.io.table.PartedTable;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.FailedValues;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.RunParts;
import dev.plumb.surrogate.Runs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The runs of a table that stays on the executors, screened by what its sample showed.
 *
 * @param counts of all its rows, of those that failed or are outliers, and of those used
 */
public record PartedRuns(PartedTable table, Screen screen, Map<String, Long> counts) implements RunParts {
    /**
     * Turns rows into runs.
     *
     * @param columns for each design variable and then each response, its index among the table's {@code names}
     * @param outcomes those of the table's columns that hold {@link Outcomes}
     * @param blanksFail whether a run that gives no response has failed
     * @param least for each column, the least value that is no gross outlier; {@code most} likewise
     */
    public record Screen(
            DesignSpace space,
            List<String> responses,
            List<String> names,
            int[] columns,
            BitSet outcomes,
            FailedValues failed,
            boolean blanksFail,
            double[] least,
            double[] most)
            implements Serializable {
        /** Gives the runs a part at a time, and counts the rows that are used, failed, outliers and unmeasured. */
        double[] read(PartedTable.Part part, Consumer<Runs> receiver) {
            double[] counts = new double[4];
            List<double[]> rows = new ArrayList<>();
            part.forEach((cells, number) -> {
                double[] row = Vectors.of(columns.length, k -> value(cells[columns[k]], k, part, number));
                boolean blank = Arrays.stream(row).skip(space.size()).allMatch(Double::isNaN);
                boolean ruledOut = Screening.firstMissing(
                                row,
                                space.exemptions(),
                                k -> k >= space.size() && Numbers.isGap(PartedTable.text(cells[columns[k]])))
                        >= 0;
                int kind = ruledOut || (blank && blanksFail) ? 1 : blank ? 3 : usual(row) ? 0 : 2;
                counts[kind]++;
                if (kind == 0) {
                    rows.add(row);
                }
                if (rows.size() == PART_ROWS) {
                    receiver.accept(runs(rows));
                    rows.clear();
                }
            });
            receiver.accept(runs(rows));
            return counts;
        }

        private boolean usual(double[] row) {
            for (int k = 0; k < row.length; k++) {
                if (row[k] < least[k] || row[k] > most[k]) {
                    return false;
                }
            }
            return true;
        }

        private double value(@Nullable Object cell, int k, PartedTable.Part part, long number) {
            if (k < space.size() && space.get(k).categorical()) {
                int code = space.get(k).labels().indexOf(PartedTable.text(cell));
                // A category whose runs in the sample all failed is not learnt.
                return code < 0 || space.get(k).snap(code) != code ? Double.NaN : code;
            }
            Optional<Numbers.Limit> limit =
                    k >= space.size() && cell instanceof String text ? Numbers.limit(text) : Optional.empty();
            if (limit.isPresent()) {
                return limit.get().value();
            }
            // A level in single precision must match its text in the sample.
            double value = (outcomes.get(columns[k])
                            ? Outcomes.parse(PartedTable.text(cell))
                            : Numbers.of(
                                    cell instanceof Float
                                                    && k < space.size()
                                                    && space.get(k).discrete()
                                            ? cell.toString()
                                            : cell))
                    .orElseThrow(() -> new InputException(
                            part.name() + ", row " + number + ", column " + Text.quote(names.get(columns[k])) + ": "
                                    + Text.quote(PartedTable.text(cell)) + " is not a number"));
            return k >= space.size() && failed.includes(value) ? Double.NaN : value;
        }

        private Runs runs(List<double[]> rows) {
            Matrix all = Matrix.ofRows(rows, columns.length);
            return new Runs(
                    space,
                    space.withPlaceholders(all.columnRange(0, space.size())),
                    responses,
                    all.columnRange(space.size(), columns.length),
                    Collections.nCopies(responses.size(), Observations.PLAIN));
        }
    }

    private record Work<S, R>(Screen screen, S shared, Reader<S, R> reader, Fanout.Merge<R> merge)
            implements Serializable {
        R read(PartedTable.Part part) {
            List<R> sum = new ArrayList<>();
            screen.read(part, runs -> {
                R more = reader.read(shared, runs);
                sum.add(sum.isEmpty() ? more : merge.merge(sum.remove(0), more));
            });
            return sum.get(0);
        }
    }

    /**
     * Counts the rows of the table that a {@link TableSample} came from.
     *
     * @param sample the runs that were kept of its sample, under names that find their columns
     */
    public static PartedRuns of(
            Table drawn, Runs sample, FailedValues failed, boolean keepsOutliers, boolean blanksFail, Journal journal) {
        PartedTable table = drawn.whole().orElseThrow();
        BitSet outcomes = new BitSet();
        IntStream.range(0, table.names().size())
                .filter(k -> Outcomes.in(drawn, k))
                .forEach(outcomes::set);
        List<double[]> values = Stream.concat(
                        IntStream.range(0, sample.space().size()).mapToObj(sample.designs()::column),
                        IntStream.range(0, sample.responses().size()).mapToObj(sample::measuredValues))
                .toList();
        double[] slack = Vectors.of(
                values.size(),
                k -> keepsOutliers
                        ? Double.POSITIVE_INFINITY
                        : Screening.GROSS * (Vectors.max(values.get(k)) - Vectors.min(values.get(k))));
        Screen screen = new Screen(
                sample.space(),
                sample.responses(),
                table.names(),
                sample.columns().stream().mapToInt(drawn::column).toArray(),
                outcomes,
                failed,
                blanksFail,
                Vectors.of(
                        slack.length,
                        k -> slack[k] == 0 ? Double.NEGATIVE_INFINITY : Vectors.min(values.get(k)) - slack[k]),
                Vectors.of(
                        slack.length,
                        k -> slack[k] == 0 ? Double.POSITIVE_INFINITY : Vectors.max(values.get(k)) + slack[k]));
        double[] found = journal.time(
                "read",
                () -> table.<Screen, double[]>reduce(
                        "screening",
                        screen,
                        (shared, part) -> shared.read(part, runs -> {}),
                        (one, other) -> Vectors.plus(one, 1, other)));
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("rows", table.size());
        counts.put("failed", (long) found[1]);
        if (found[3] > 0) {
            counts.put(RowVerdicts.UNMEASURED, (long) found[3]);
        }
        counts.put("outliers", (long) found[2]);
        counts.put("used", (long) found[0]);
        if (found[1] + found[2] > 0) {
            journal.warn(
                    "of all " + table.size() + " rows, " + counts.get("failed") + " failed or have a missing value and "
                            + counts.get("outliers") + " have a gross outlier; they are left out");
        }
        return new PartedRuns(table, screen, counts);
    }

    @Override
    public long size() {
        return counts.getOrDefault("used", 0L);
    }

    @Override
    public <S, R> R reduce(String stage, S shared, Reader<S, R> reader, Fanout.Merge<R> merge) {
        return table.reduce(stage, new Work<>(screen, shared, reader, merge), Work::read, merge);
    }
}
