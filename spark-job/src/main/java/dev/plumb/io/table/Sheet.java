package dev.plumb.io.table;

import dev.plumb.io.storage.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The cells of one worksheet, gathered from its XML. A formula gives its stored value, and a merged cell counts in each of its rows. */
final class Sheet {
    /** Stands for a formula with no stored value. It has the form of an error, so it counts where a number would. */
    static final String UNCALCULATED = "#UNCALCULATED!";

    private static final Pattern REFERENCE = Pattern.compile("\\$?([A-Z]{1,3})\\$?(\\d{1,7})");
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
    private static final int LETTERS = 26;

    private record Place(int row, int column) {}

    private final List<String> strings;
    private final String source;
    private final NavigableMap<Integer, List<String>> rows = new TreeMap<>();
    private final List<Place> zeroFormulas = new ArrayList<>();
    private int formulas;
    private int merged;

    /** The last cell read. A row or a cell with no reference follows the one before. */
    private Place last = new Place(0, -1);

    Sheet(List<String> strings, String source) {
        this.strings = strings;
        this.source = source;
    }

    void start(String name, XMLStreamReader xml) throws XMLStreamException {
        String reference = Workbook.attribute(xml, "r");
        if (name.equals("row")) {
            last = new Place(reference.isEmpty() ? last.row() + 1 : Integer.parseInt(reference), -1);
        } else if (name.equals("c")) {
            last = reference.isEmpty() ? new Place(last.row(), last.column() + 1) : place(reference);
            cell(Workbook.attribute(xml, "t"), Workbook.content(xml));
        } else if (name.equals("mergeCell")) {
            String[] corners = Workbook.attribute(xml, "ref").split(":", -1);
            merge(place(corners[0]), place(corners[corners.length - 1]));
        }
    }

    /** Only a formula of text can have an empty result. */
    private void cell(String type, Workbook.Content content) {
        String value = value(type, content.text());
        boolean uncalculated = content.formula() && value.isEmpty() && !(content.stored() && type.matches("s|str"));
        put(last, uncalculated ? UNCALCULATED : value);
        formulas += content.formula() ? 1 : 0;
        if (content.formula() && value.equals("0")) {
            zeroFormulas.add(last);
        }
    }

    /** For a workbook that asks to be calculated on opening: XlsxWriter stores 0 for every formula. */
    void distrustZeros() {
        if (zeroFormulas.size() == formulas) {
            zeroFormulas.forEach(place -> put(place, UNCALCULATED));
        }
    }

    /** A cell's name, such as AB7, from a row that counts from 1 and a column that counts from 0. */
    static String reference(long row, int column) {
        StringBuilder name = new StringBuilder().append(row);
        for (int rest = column; rest >= 0; rest = rest / LETTERS - 1) {
            name.insert(0, (char) ('A' + rest % LETTERS));
        }
        return name.toString();
    }

    private static Place place(String reference) {
        MatchResult parts = REFERENCE.matcher(reference).results().findFirst().orElseThrow();
        return new Place(
                Integer.parseInt(parts.group(2)),
                parts.group(1).chars().reduce(0, (number, letter) -> LETTERS * number + letter - 'A' + 1) - 1);
    }

    private String value(String type, String raw) {
        if (raw.isBlank()) {
            return "";
        }
        if (type.matches("n?")) {
            // Write 1.234 as 1.2340, so that DecimalMarks cannot take the point for a thousands separator.
            return raw.strip().matches("-?\\d+\\.\\d{3}") ? raw.strip() + "0" : raw.strip();
        }
        return Delimited.clean(ESCAPE.matcher(type.equals("s") ? strings.get(Integer.parseInt(raw.strip())) : raw)
                .replaceAll(
                        escape -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16)))));
    }

    private void put(Place place, String value) {
        if (!value.isEmpty()) {
            List<String> cells = rows.computeIfAbsent(place.row(), row -> new ArrayList<>());
            if (place.column() >= cells.size()) {
                Limits.requireTable(rows.size(), place.column() + 1, source);
                cells.addAll(Collections.nCopies(place.column() + 1 - cells.size(), ""));
            }
            cells.set(place.column(), value);
        }
    }

    /** Text that is merged across columns is a title or a heading, and stays in the first of them. */
    private void merge(Place first, Place end) {
        List<String> cells = rows.getOrDefault(first.row(), List.of());
        String value = first.column() < cells.size() ? cells.get(first.column()) : "";
        int right = Numbers.parse(value).isPresent() ? end.column() : first.column();
        for (int row :
                List.copyOf(rows.subMap(first.row(), true, end.row(), true).keySet())) {
            IntStream.rangeClosed(first.column(), right).forEach(column -> put(new Place(row, column), value));
        }
        merged += !value.isEmpty() && (end.row() > first.row() || right > first.column()) ? 1 : 0;
    }

    /** How many merged cells were spread over others. */
    int merged() {
        return merged;
    }

    List<Table.Row> rows() {
        return rows.entrySet().stream()
                .map(row -> new Table.Row("", row.getKey(), row.getValue().toArray(String[]::new)))
                .toList();
    }
}
