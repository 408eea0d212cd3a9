package dev.plumb.io.table;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table as text, before any column is given a meaning.
 *
 * @param source its name in messages
 * @param doubts by column index, the error message for a column that cannot be used, such as one whose decimal mark is
 *     ambiguous
 * @param notes what was assumed in reading it
 * @param aliases the columns of further names, from the other rows of a header
 * @param whole the larger table of which these rows are a {@link TableSample}, if they are
 */
public record Table(
        String source,
        List<String> names,
        List<Row> rows,
        Map<Integer, String> doubts,
        List<String> notes,
        Map<String, Integer> aliases,
        Optional<PartedTable> whole) {
    /** A column with no name is called this, followed by its number. */
    static final String UNNAMED = "column";

    private static final Pattern UNITS = Pattern.compile("\\s*(\\([^()]*\\)|\\[[^\\[\\]]*])$");
    /**
     * One row.
     *
     * @param part the file it is from, if the table has several; otherwise empty
     * @param number as an editor or a spreadsheet shows it
     */
    public record Row(String part, long number, String[] cells) {}

    public Table(String source, List<String> names, List<Row> rows) {
        this(source, names, rows, Map.of(), List.of());
    }

    public Table(String source, List<String> names, List<Row> rows, Map<Integer, String> doubts, List<String> notes) {
        this(source, names, rows, doubts, notes, Map.of(), Optional.empty());
    }

    Table noting(String note) {
        return new Table(
                source,
                names,
                rows,
                doubts,
                Stream.concat(notes.stream(), Stream.of(note)).toList(),
                aliases,
                whole);
    }

    /** With only some of its rows. */
    public Table keeping(Predicate<Row> test) {
        return new Table(source, names, rows.stream().filter(test).toList(), doubts, notes, aliases, whole);
    }

    static boolean unnamed(String name) {
        return name.matches(UNNAMED + "\\d+");
    }

    /** The column names, except an index column, arrays, and those that the Dakota toolkit adds to its tables. */
    public List<String> dataNames() {
        return IntStream.range(0, names.size())
                .filter(k -> !holdsArrays(k))
                .mapToObj(names::get)
                .filter(name -> names.stream().allMatch(Table::unnamed)
                        || !(unnamed(name) || name.matches("eval_id|interface|Unnamed: \\d+")))
                .toList();
    }

    public int size() {
        return rows.size();
    }

    /** Whether a column's cells are arrays of numbers, which are written in square brackets. */
    public boolean holdsArrays(int column) {
        return rows.stream()
                .map(row -> row.cells()[column])
                .filter(cell -> !Double.isNaN(Numbers.parse(cell).orElse(0)))
                .findFirst()
                .filter(cell -> cell.startsWith("[")
                        && cell.endsWith("]")
                        && Numbers.parse(cell.substring(1).strip().split("[,;\\s\\]]", 2)[0])
                                .isPresent())
                .isPresent();
    }

    /** A column's index, found by its exact name, else in any letter case, else without the units that end its name. */
    public int column(String name) {
        for (Predicate<String> rule : rules(name)) {
            int[] found = IntStream.range(0, names.size())
                    .filter(k -> rule.test(names.get(k)))
                    .toArray();
            if (found.length > 1) {
                throw new InputException(source + " has two columns that could be " + Text.quote(name) + ": "
                        + Text.quote(names.get(found[0])) + " (number " + (found[0] + 1) + ") and "
                        + Text.quote(names.get(found[1])) + " (number " + (found[1] + 1) + ")");
            }
            if (found.length == 1) {
                return found[0];
            }
        }
        if (aliases.containsKey(name)) {
            return aliases.get(name);
        }
        throw new InputException(source + " has no column " + Text.quote(name) + "; " + Text.suggest(name, names));
    }

    /** Whether a name could mean this column, by any of the rules of {@link #column}. */
    public boolean isColumn(String name, int column) {
        return aliases.getOrDefault(name, -1) == column
                || rules(name).stream().anyMatch(rule -> rule.test(names.get(column)));
    }

    private static List<Predicate<String>> rules(String name) {
        String wanted = Delimited.clean(name);
        return List.of(
                wanted::equals,
                other -> sameLetters(wanted, other),
                other -> sameLetters(wanted, UNITS.matcher(other).replaceFirst("")));
    }

    /** Unlike equalsIgnoreCase, this knows that ß in capitals is SS. */
    static boolean sameLetters(String one, String other) {
        return one.toUpperCase(Locale.ROOT).equals(other.toUpperCase(Locale.ROOT));
    }

    /** Refuses a column that is in doubt. */
    public void requireUsable(int column) {
        if (doubts.containsKey(column)) {
            throw new InputException(doubts.get(column));
        }
    }

    /** Whether a name could mean any column. */
    public boolean hasColumn(String name) {
        return IntStream.range(0, names.size()).anyMatch(column -> isColumn(name, column));
    }

    /** A column's values; NaN where one is missing or marks a failure. */
    public double[] numbers(int column) {
        requireUsable(column);
        Function<String, OptionalDouble> parser = Outcomes.in(this, column) ? Outcomes::parse : Numbers::parse;
        return Vectors.of(
                size(),
                row -> parser.apply(cell(row, column))
                        .orElseThrow(() -> new InputException(
                                place(row, column) + ": " + Text.quote(cell(row, column)) + " is not a number")));
    }

    /** Whether any of a column's cells is a finite number. */
    public boolean holdsNumbers(int column) {
        return IntStream.range(0, size())
                .anyMatch(
                        row -> Double.isFinite(Numbers.parse(cell(row, column)).orElse(Double.NaN)));
    }

    /** A column in which no value may be missing. */
    public double[] finiteNumbers(int column) {
        double[] values = numbers(column);
        for (int row = 0; row < values.length; row++) {
            if (Double.isNaN(values[row])) {
                throw missingNumber(row, column);
            }
        }
        return values;
    }

    /** The table's rows as designs. A cell may be blank where its variable does not apply. */
    public Matrix designs(DesignSpace space) {
        Matrix designs = designsWithBlanks(space);
        for (int row = 0; row < size(); row++) {
            double[] design = designs.row(row);
            for (int k = 0; k < design.length; k++) {
                if (Double.isNaN(design[k]) && space.applies(k, design)) {
                    throw missing(row, space.get(k));
                }
                if (space.get(k).log() && design[k] <= 0 && space.applies(k, design)) {
                    throw new InputException(place(row, column(space.get(k).name()))
                            + ": the variable is on a log scale, so it must be above 0, not " + Text.exact(design[k]));
                }
            }
        }
        return space.withPlaceholders(designs);
    }

    /** The table's rows as designs, with NaN for each missing value. */
    public Matrix designsWithBlanks(DesignSpace space) {
        return Matrix.ofColumns(space.variables().stream().map(this::values).toList(), size());
    }

    private double[] values(Variable variable) {
        if (!variable.isChosen() && variable.fixed() && !hasColumn(variable.name())) {
            return Vectors.filled(size(), variable.lower());
        }
        int column = column(variable.name());
        if (!variable.categorical()) {
            double[] values = numbers(column);
            double[] levels = variable.traits().levels();
            IntStream.range(0, levels.length == 0 ? 0 : size())
                    .filter(row -> Arrays.stream(levels).noneMatch(level -> level == values[row]))
                    .findFirst()
                    .ifPresent(row -> {
                        throw missing(row, variable);
                    });
            return values;
        }
        return Vectors.of(size(), row -> {
            int code = code(variable.labels(), cell(row, column));
            if (code < 0 && !cell(row, column).isEmpty()) {
                throw missing(row, variable);
            }
            return code < 0 ? Double.NaN : code;
        });
    }

    /** A label's place among others: as it is spelt, or else in any letter case if that leaves one. Otherwise -1. */
    public static int code(List<String> labels, String label) {
        if (labels.contains(label)) {
            return labels.indexOf(label);
        }
        int[] alike = IntStream.range(0, labels.size())
                .filter(k -> sameLetters(label, labels.get(k)))
                .toArray();
        return alike.length == 1 ? alike[0] : -1;
    }

    /** The error for a cell that holds no value of a variable. */
    public InputException missing(int row, Variable variable) {
        int column = column(variable.name());
        if (variable.traits().levels().length > 0) {
            return new InputException(place(row, column) + ": " + Text.quote(cell(row, column))
                    + " is not a level of the fidelity; the levels are "
                    + Text.list(Arrays.stream(variable.traits().levels())
                            .mapToObj(level ->
                                    variable.categorical() ? variable.labels().get((int) level) : Text.exact(level))
                            .toList()));
        }
        return variable.categorical()
                ? new InputException(place(row, column) + ": " + Text.quote(cell(row, column))
                        + " is not a known category; " + Text.suggest(cell(row, column), variable.labels()))
                : missingNumber(row, column);
    }

    private InputException missingNumber(int row, int column) {
        return new InputException(place(row, column) + ": a number is needed, not "
                + (cell(row, column).isEmpty() ? "an empty cell" : Text.quote(cell(row, column))));
    }

    public String cell(int row, int column) {
        return rows.get(row).cells()[column];
    }

    /** A cell's place, for a message. */
    public String place(int row, int column) {
        Row at = rows.get(row);
        return (at.part().isEmpty() ? source : at.part()) + ", row " + at.number() + ", column "
                + Text.quote(names.get(column));
    }
}
