package dev.plumb.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.api.TypedTable.Kind;
import dev.plumb.io.table.Table;
import dev.plumb.spark.Frames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Remembers the kinds of the columns that went into a job, so that they come out the same. */
final class ColumnKinds {
    /** Text that reads as numbers is given back as it was spelt, if a column has no more values than this; heuristic. */
    private static final int MAX_SPELLINGS = 100;

    /** Plumb's own columns that count something. */
    private static final List<String> COUNTS = List.of("plumb.suggestion", "run", "failed", "feasible");

    private final Map<String, Kind> kinds = new HashMap<>();
    private final Map<String, Map<Object, String>> spellings = new HashMap<>();

    void add(String name, Kind kind) {
        kinds.putIfAbsent(name, kind);
    }

    Table saw(Table table) {
        for (int k = 0; k < table.names().size(); k++) {
            Map<Object, String> own = new HashMap<>();
            boolean text = kinds.get(table.names().get(k)) == Kind.TEXT;
            for (int i = 0; text && i < table.size() && own.size() <= MAX_SPELLINGS; i++) {
                String cell = table.cell(i, k);
                Kind.NUMBER
                        .read(cell)
                        .filter(number -> !cell.isEmpty())
                        .ifPresent(number -> own.putIfAbsent(number, cell));
            }
            spellings.putIfAbsent(table.names().get(k), own.size() <= MAX_SPELLINGS ? own : Map.of());
        }
        return table;
    }

    /** What a study says of a design variable overrules the table, except that a truth value stays one. */
    void declare(JsonNode design) {
        design.fieldNames().forEachRemaining(name -> {
            add(name, Kind.NUMBER);
            declared(design.get(name))
                    .filter(kind ->
                            kinds.get(name) != Kind.TRUTH && (kind == Kind.LABEL || kinds.get(name) != Kind.TEXT))
                    .ifPresent(kind -> kinds.put(name, kind));
        });
    }

    private static Optional<Kind> declared(JsonNode variable) {
        List<JsonNode> values = new ArrayList<>();
        variable.path("values").forEach(values::add);
        if (values.stream().anyMatch(JsonNode::isTextual)) {
            return Optional.of(Kind.LABEL);
        }
        if (variable.has("step")) {
            values.addAll(List.of(variable.path("min"), variable.path("step")));
        }
        return Optional.of(Kind.WHOLE)
                .filter(whole -> variable.path("integer").asBoolean()
                        || (!values.isEmpty() && values.stream().allMatch(JsonNode::canConvertToExactIntegral)));
    }

    /** With _ for each dot in the names of Plumb's own columns. */
    TypedTable typed(Table table) {
        Map<String, Kind> expected = new HashMap<>(kinds);
        COUNTS.forEach(name -> expected.putIfAbsent(name, Kind.WHOLE));
        for (int k = 0; k < table.names().size(); k++) {
            String name = table.names().get(k);
            if (kinds.get(name) == Kind.TEXT && !respell(table, k, spellings.getOrDefault(name, Map.of()))) {
                expected.remove(name);
            }
        }
        return TypedTable.of(
                table,
                table.names().stream()
                        .map(name -> kinds.containsKey(name) ? name : Frames.columnName(name))
                        .toList(),
                expected);
    }

    /** False, with nothing changed, unless every cell of the column has a spelling. */
    private static boolean respell(Table table, int column, Map<Object, String> known) {
        List<Optional<String>> spelt = IntStream.range(0, table.size())
                .mapToObj(i -> table.cell(i, column))
                .map(cell -> cell.isEmpty()
                        ? Optional.of(cell)
                        : Kind.NUMBER.read(cell).map(known::get))
                .toList();
        boolean all = spelt.stream().allMatch(Optional::isPresent);
        for (int i = 0; all && i < table.size(); i++) {
            table.rows().get(i).cells()[column] = spelt.get(i).orElseThrow();
        }
        return all;
    }
}
