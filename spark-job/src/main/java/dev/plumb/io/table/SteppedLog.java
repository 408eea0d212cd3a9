package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * LTspice's log of a stepped sweep, as a table with a row for each step. A {@code .step} line gives that step's
 * parameters. Each measurement then has a block, whose rows hold a step's number, the value, and perhaps where it was
 * taken. Everything else in the log is the solver's own talk.
 */
final class SteppedLog {
    private static final Pattern STEP = Pattern.compile("(?i)\\s*+\\.step\\s++([^\\s=]++=.*)");
    private static final Pattern SETTING = Pattern.compile("([^\\s=]++)=([^\\s°]++)");
    private static final Pattern BLOCK = Pattern.compile("\\s*+Measurement: (\\S++)\\s*+");
    private static final Pattern HEADING =
            Pattern.compile("\\s*+step\\s++(.*?)((?i:\\s++(?:at|from|to)\\b){0,3})\\s*+");
    private static final Pattern RESULT = Pattern.compile("\\s*+(\\d{1,9})\\s++(\\S.*)");
    private static final Pattern NEVER_MET = Pattern.compile("\\s*+Measurement \"(.*)\" FAIL'ed.*");
    private static final Pattern COMPLEX = Pattern.compile("\\(([^,]+?)(dB)?,([^,]+?)(°)?\\)");
    private static final String FAILED = "failed";

    /**
     * One block.
     *
     * @param places the headings after the value's, such as at
     * @param results by step, the value and then its places
     */
    private record Measurement(
            String name, String expression, List<String> places, NavigableMap<Integer, String[]> results) {
        List<String> column(int field, int steps) {
            return IntStream.rangeClosed(1, steps)
                    .mapToObj(step -> results.getOrDefault(step, new String[0]))
                    .map(fields -> field < fields.length ? fields[field] : "")
                    .toList();
        }
    }

    private final String source;
    private final NavigableMap<Integer, Map<String, String>> stepsByLine = new TreeMap<>();
    private final List<Measurement> measurements = new ArrayList<>();
    private final List<String> neverMet = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final List<List<String>> columns = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();

    private SteppedLog(String source) {
        this.source = source;
    }

    /** Empty if the text is not such a log. */
    static Optional<Table> read(String text, String source) {
        boolean finished = text.contains("Total elapsed time");
        if (!finished && !text.contains("Measurement")) {
            return Optional.empty();
        }
        SteppedLog log = new SteppedLog(source);
        log.scan(text.lines().toList());
        return log.stepsByLine.isEmpty() || (log.measurements.isEmpty() && log.neverMet.isEmpty() && !finished)
                ? Optional.empty()
                : Optional.of(log.table());
    }

    private void scan(List<String> lines) {
        boolean inBlock = false;
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            Matcher step = STEP.matcher(line);
            Matcher block = BLOCK.matcher(line);
            Matcher heading = HEADING.matcher(i + 1 < lines.size() ? lines.get(i + 1) : "");
            Matcher result = RESULT.matcher(line);
            Matcher failure = NEVER_MET.matcher(line);
            if (step.matches()) {
                Map<String, String> settings = new LinkedHashMap<>();
                SETTING.matcher(step.group(1)).results().forEach(one -> settings.put(one.group(1), one.group(2)));
                stepsByLine.put(i + 1, settings);
            } else if (block.matches() && heading.matches()) {
                measurements.add(new Measurement(
                        block.group(1), heading.group(1), List.of(words(heading.group(2))), new TreeMap<>()));
                inBlock = true;
            } else if (inBlock && result.matches()) {
                Measurement last = measurements.get(measurements.size() - 1);
                if (last.results().put(Integer.valueOf(result.group(1)), words(result.group(2))) != null) {
                    throw new InputException(source + ", row " + (i + 1) + ": step " + result.group(1) + " of "
                            + Text.quote(last.name()) + " is given twice");
                }
            } else if (failure.matches()) {
                neverMet.add(failure.group(1));
            } else if (!line.isBlank() && !HEADING.matcher(line).matches()) {
                inBlock = false;
            }
        }
    }

    private static String[] words(String text) {
        return text.isBlank() ? new String[0] : text.strip().split("\\s+", -1);
    }

    private Table table() {
        int steps = stepsByLine.size();
        requireResults(steps);
        stepsByLine.values().stream()
                .flatMap(settings -> settings.keySet().stream())
                .distinct()
                .forEach(name -> add(
                        name,
                        stepsByLine.values().stream()
                                .map(settings -> settings.getOrDefault(name, ""))
                                .toList()));
        measurements.forEach(measurement -> add(measurement, steps));
        Map<Integer, String> doubts = new HashMap<>();
        for (String name : neverMet) {
            if (measurements.stream().noneMatch(one -> one.name().equalsIgnoreCase(name))) {
                doubts.put(names.size(), source + ": the measurement " + Text.quote(name) + " failed in every step");
                add(name, Collections.nCopies(steps, ""));
            }
        }
        notes.add(0, "it is read as LTspice's log of " + steps + " steps, with the columns " + Text.list(names));
        List<Table.Row> rows = new ArrayList<>();
        for (int line : stepsByLine.keySet()) {
            int row = rows.size();
            rows.add(new Table.Row(
                    "", line, columns.stream().map(cells -> cells.get(row)).toArray(String[]::new)));
        }
        return new Table(source, names, rows, doubts, notes);
    }

    /** Results are matched to steps by counting, so the counts must agree. */
    private void requireResults(int steps) {
        if (measurements.isEmpty()) {
            throw new InputException(source + " is a log of LTspice with no results; "
                    + (neverMet.isEmpty()
                            ? "add a .meas line for each response"
                            : "these measurements failed in every step: " + Text.list(neverMet)));
        }
        int last = measurements.stream()
                .flatMap(measurement -> measurement.results().keySet().stream())
                .reduce(0, Math::max);
        if (last != steps) {
            throw new InputException(source + " has " + steps + " .step lines, but measurements up to step " + last
                    + "; the sweep may have been stopped, or the log cut short");
        }
    }

    private void add(String name, List<String> cells) {
        Limits.requireTable(cells.size(), names.size() + 1, source);
        names.add(name);
        columns.add(cells);
    }

    private void add(Measurement measurement, int steps) {
        String name = measurement.name();
        List<String> values = measurement.column(0, steps);
        if (values.contains("")) {
            notes.add(Text.quote(name) + " has no value for " + Collections.frequency(values, "") + " of the steps");
        }
        Optional<Matcher> complex =
                values.stream().map(COMPLEX::matcher).filter(Matcher::matches).findFirst();
        // Older versions write a bare 0 where a WHEN condition is never met, or where they have no complex value.
        boolean crossing =
                measurement.places().isEmpty() && measurement.expression().matches("[^<>=!]+=[^=]+");
        if ((crossing || complex.isPresent()) && values.contains("0")) {
            notes.add(Text.quote(name) + " is 0 in " + Collections.frequency(values, "0")
                    + " of the steps, which is taken as LTspice's mark of a failed measurement");
            values = values.stream()
                    .map(value -> value.equals("0") ? FAILED : value)
                    .toList();
        }
        if (complex.isPresent()) {
            boolean polar = complex.get().group(2) != null || complex.get().group(4) != null;
            add(name + (complex.get().group(2) != null ? " (dB)" : polar ? "" : "_re"), parts(values, "$1"));
            add(name + (polar ? "_phase (deg)" : "_im"), parts(values, "$3"));
        } else {
            add(name, values);
        }
        // A place that is the same in every step is only the .meas line's own setting.
        for (int k = 0; k < measurement.places().size(); k++) {
            List<String> places = measurement.column(k + 1, steps);
            if (places.stream().filter(cell -> !cell.isEmpty()).distinct().count() > 1) {
                add(name + "_" + measurement.places().get(k).toLowerCase(Locale.ROOT), places);
            }
        }
    }

    private static List<String> parts(List<String> values, String group) {
        return values.stream()
                .map(value -> COMPLEX.matcher(value).replaceFirst(group))
                .toList();
    }
}
