package dev.plumb.study.table;

import dev.plumb.gp.regression.Observations;
import dev.plumb.io.storage.Limits;
import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Outcomes;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Exemption;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.FeatureEncoder;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The chosen columns of a table as runs, without the rows that {@link RowVerdicts} leaves out.
 *
 * @param runs the rows kept; their design space says whether each column is a range, a few levels or categories
 * @param rows each run's row in the table
 * @param failed the designs of the failed runs, where those are known
 * @param counts of the rows, by what became of them
 */
public record ScreenedTable(Table table, Runs runs, int[] rows, Matrix failed, Map<String, Integer> counts) {
    /** A numeric column with no more distinct values than this may be discrete (heuristic). */
    private static final int MAX_LEVELS = 8;

    /** It is discrete if each value also occurs this often on average (heuristic). */
    private static final int ROWS_PER_LEVEL = 4;

    /** The most categories in a column (heuristic). */
    private static final int MAX_LABELS = 50;

    /** Each category must occur this often on average, though two categories are always allowed (heuristic). */
    private static final int ROWS_PER_LABEL = 2;

    /** Labels this short, such as m and M, may differ by case alone; longer ones suggest a typo (heuristic). */
    private static final int MAX_CASED_LENGTH = 2;

    private enum Outliers {
        DROP,
        KEEP
    }

    /** Screens the table. The runs keep the names as given here, which need only match as in {@link Table#column}. */
    public static ScreenedTable of(
            Study study, Table table, List<String> design, List<String> responses, Journal journal) {
        return of(study, table, design, responses, List.of(), journal);
    }

    /** The same, with some recorded inputs after the responses. Unlike a response, one of those may have no gaps. */
    static ScreenedTable of(
            Study study,
            Table table,
            List<String> design,
            List<String> measured,
            List<String> recorded,
            Journal journal) {
        List<String> responses =
                Stream.concat(measured.stream(), recorded.stream()).toList();
        int[] columns = columns(table, design, responses);
        if (!measured.isEmpty()) {
            requireBatchesApart(study, table, columns);
        }
        Arrays.stream(columns).forEach(table::requireUsable);
        table.notes().forEach(note -> journal.note(table.source() + ": " + note));
        StudySection described = study.root().child("design");
        Predicate<String> listsText =
                name -> described.has(name) && described.child(name).hasText("values");
        DeclaredColumns declared = measured.isEmpty() ? new DeclaredColumns(Map.of()) : DeclaredColumns.of(study);
        List<List<String>> labels = IntStream.range(0, columns.length)
                .mapToObj(k -> k < design.size()
                        ? declared.get(design.get(k))
                                .map(Variable::labels)
                                .orElseGet(() -> labels(table, columns[k], listsText.test(design.get(k))))
                        : List.<String>of())
                .toList();
        List<ResponseCells> cells = IntStream.range(0, measured.size())
                .mapToObj(r -> ResponseCells.of(study, table, columns[design.size() + r]))
                .toList();
        Matrix values = Matrix.ofColumns(
                IntStream.range(0, columns.length)
                        .mapToObj(k -> k >= design.size() && k < design.size() + cells.size()
                                ? cells.get(k - design.size()).values()
                                : values(
                                        table,
                                        columns[k],
                                        labels.get(k),
                                        k < design.size() ? declared.get(design.get(k)) : Optional.empty()))
                        .toList(),
                table.size());
        noteOutcomes(table, Arrays.copyOfRange(columns, design.size(), columns.length), journal);
        List<Exemption> exemptions = BlankColumns.exemptions(
                values.columnRange(0, design.size()),
                k -> !labels.get(k).isEmpty() || fewValued(present(values.column(k))));
        // With no responses named, as in sample, any column of numbers outside the study's design may be one.
        int[] outputs = IntStream.range(0, columns.length)
                .filter(k -> k >= design.size()
                        || (responses.isEmpty()
                                && labels.get(k).isEmpty()
                                && described.keys().stream().noneMatch(name -> table.isColumn(name, columns[k]))))
                .toArray();
        FailureCodes.apply(study, table, values, columns, outputs, journal);
        RowVerdicts verdicts = RowVerdicts.of(study, table, values, columns, design.size(), cells, exemptions, journal);
        int[] rows = verdicts.used();
        if (rows.length < Runs.FEWEST) {
            throw new InputException(table.source() + " has " + rows.length + " usable rows; at least " + Runs.FEWEST
                    + " are needed, and the verb suggest chooses more");
        }

        Matrix used = values.pickRows(rows);
        DesignSpace seen = new DesignSpace(
                IntStream.range(0, design.size())
                        .mapToObj(k -> {
                            // A column may apply only in runs that were left out.
                            double[] kept = present(used.column(k));
                            return declared.get(design.get(k))
                                    .orElseGet(() -> variable(
                                            design.get(k),
                                            labels.get(k),
                                            kept.length > 0 ? kept : Arrays.copyOf(present(values.column(k)), 1),
                                            exemptions.stream().anyMatch(exemption -> exemption.parent() == k)));
                        })
                        .toList(),
                exemptions);
        BlankColumns.report(seen, journal);
        Runs runs = new Runs(
                seen,
                seen.withPlaceholders(used.columnRange(0, design.size())),
                responses,
                used.columnRange(design.size(), columns.length),
                IntStream.range(0, responses.size())
                        .mapToObj(r ->
                                r < cells.size() ? cells.get(r).observations(study, rows, journal) : Observations.PLAIN)
                        .toList());
        requireNarrow(FeatureEncoder.of(runs).size() + responses.size());
        return new ScreenedTable(
                table,
                runs,
                rows,
                seen.withPlaceholders(values.pickRows(verdicts.failed()).columnRange(0, design.size())),
                verdicts.counts());
    }

    private static void noteOutcomes(Table table, int[] columns, Journal journal) {
        Arrays.stream(columns)
                .filter(column -> Outcomes.in(table, column))
                .forEach(column -> journal.note("in " + Text.quote(table.names().get(column))
                        + ", a pass or yes counts as 1, and a fail or no as 0"));
    }

    private static void requireNarrow(int width) {
        InputException.require(
                width <= Limits.LEARNT_COLUMNS,
                "the number of columns to learn, with one for each category,",
                "at most " + Limits.LEARNT_COLUMNS,
                width);
    }

    /** A column's numbers or the codes of its labels: as the study declares it, or else as the table has it. */
    private static double[] values(Table table, int column, List<String> labels, Optional<Variable> declared) {
        return declared.map(variable ->
                        table.designsWithBlanks(DesignSpace.of(variable)).data())
                .orElseGet(() -> labels.isEmpty() ? table.numbers(column) : codes(table, column, labels));
    }

    private static void requireBatchesApart(Study study, Table table, int[] columns) {
        for (String name : study.unrecorded().texts("batches")) {
            if (Arrays.stream(columns).anyMatch(column -> column == table.column(name))) {
                throw new InputException(
                        Text.quote(name) + " names the batches, so it cannot be a design variable or a response too");
            }
        }
    }

    static boolean keepsOutliers(Study study) {
        return study.root().choice("outliers", Outliers.DROP) == Outliers.KEEP;
    }

    private static int[] columns(Table table, List<String> design, List<String> responses) {
        int[] columns = Stream.concat(design.stream(), responses.stream())
                .mapToInt(table::column)
                .toArray();
        Arrays.stream(columns)
                .filter(column ->
                        Arrays.stream(columns).filter(other -> other == column).count() > 1)
                .findFirst()
                .ifPresent(column -> {
                    throw new InputException("the column "
                            + Text.quote(table.names().get(column)) + " is named twice, in different ways");
                });
        return columns;
    }

    /** A column's categories if it is mostly text, or is declared so; otherwise none. */
    static List<String> labels(Table table, int column, boolean declared) {
        List<String> cells = IntStream.range(0, table.size())
                .mapToObj(i -> table.cell(i, column))
                .filter(cell -> !cell.isEmpty())
                .toList();

        if (!declared
                && !Outcomes.in(table, column)
                && 2
                                * cells.stream()
                                        .filter(cell -> Numbers.parse(cell).isEmpty())
                                        .count()
                        <= cells.size()) {
            return List.of();
        }
        List<String> labels = cells.stream().distinct().sorted().toList();
        int firstText = IntStream.range(0, table.size())
                .filter(i -> Numbers.parse(table.cell(i, column)).isEmpty())
                .findFirst()
                .orElse(0);
        if (labels.size() > Math.min(MAX_LABELS, Math.max(2, cells.size() / ROWS_PER_LABEL))) {
            throw new InputException(table.place(firstText, column) + ": " + Text.quote(table.cell(firstText, column))
                    + " is not a number, and " + labels.size() + " different texts are too many to be categories");
        }
        Map<String, String> spellings = new HashMap<>();
        for (int i = 0; i < table.size(); i++) {
            String cell = table.cell(i, column);
            String earlier = spellings.computeIfAbsent(cell.toLowerCase(Locale.ROOT), key -> cell);
            if (!earlier.equals(cell) && cell.length() > MAX_CASED_LENGTH) {
                throw new InputException(table.place(i, column) + ": " + Text.quote(cell) + " and "
                        + Text.quote(earlier) + " may or may not be one category; spell them alike, or apart");
            }
        }
        return labels;
    }

    private static double[] codes(Table table, int column, List<String> labels) {
        return Vectors.of(
                table.size(),
                i -> table.cell(i, column).isEmpty() ? Double.NaN : labels.indexOf(table.cell(i, column)));
    }

    private static double[] present(double[] values) {
        return Arrays.stream(values).filter(Double::isFinite).toArray();
    }

    private static boolean fewValued(double[] values) {
        return Vectors.distinct(values).length <= Math.min(MAX_LEVELS, values.length / ROWS_PER_LEVEL);
    }

    static Variable variable(String name, List<String> labels, double[] values, boolean hasLevels) {
        double[] distinct = Vectors.distinct(values);
        if (!labels.isEmpty()) {
            return Variable.category(name, labels)
                    .keeping(code -> Arrays.binarySearch(distinct, code) >= 0)
                    .orElseThrow();
        }
        return hasLevels || fewValued(values)
                ? Variable.oneOf(name, distinct)
                : Variable.between(name, distinct[0], distinct[distinct.length - 1]);
    }

    /** A response's cell in one run, for a message. */
    public String cell(int run, String name) {
        return table.hasColumn(name)
                ? table.place(rows[run], table.column(name)) + ": " + table.cell(rows[run], table.column(name))
                : Text.quote(name) + " at "
                        + runs.space().describe(runs.designs().row(run)) + ": "
                        + Text.number(runs.quantity(name)[run]);
    }

    /** The same rows, described otherwise. */
    ScreenedTable with(Runs others) {
        return new ScreenedTable(table, others, rows, failed, counts);
    }
}
