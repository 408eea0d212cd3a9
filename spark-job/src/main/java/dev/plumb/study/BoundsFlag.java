package dev.plumb.study;

import dev.plumb.io.storage.Json;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.util.List;
import java.util.stream.Stream;

/** Applies a value of --bounds to a study. */
record BoundsFlag(Study study) {
    void apply(String bounds) {
        int equals = bounds.lastIndexOf('=');
        String[] ends = bounds.substring(equals + 1).split(":", -1);
        if (equals < 1 || ends.length > 2) {
            throw new InputException("--bounds needs name=low:high, not " + Text.quote(bounds));
        }
        String given = bounds.substring(0, equals).strip();
        List<String> names = study.unrecorded().child("design").keys();
        String name = names.contains(given)
                ? given
                : names.stream()
                        .filter(given::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> new InputException(
                                "--bounds names " + Text.quote(given) + ", which is not a design variable; "
                                        + (names.isEmpty() ? "give --design" : Text.suggest(given, names))));
        if (ends.length == 1) {
            fix(name, StudyFile.parse(ends[0], "--bounds"));
        }
        for (int end = 0; ends.length == 2 && end < 2; end++) {
            if (!ends[end].isBlank()) {
                study.put(List.of("design", name, end == 0 ? "min" : "max"), StudyFile.parse(ends[end], "--bounds"));
            }
        }
    }

    /** A label keeps its place in its list, since that is the number that formulas or a class get for it. */
    private void fix(String name, Object value) {
        StudySection variable = study.unrecorded().child("design").child(name);
        int place = variable.hasText("values")
                ? variable.texts("values").stream().distinct().toList().indexOf(value.toString())
                : -1;
        if (variable.hasText("values")
                ? place < 0 && study.unrecorded().has("model")
                : !(StudySection.unquoted(value) instanceof Number)
                        && Stream.of("min", "max", "values").anyMatch(variable::has)) {
            throw new InputException("--bounds gives " + Text.quote(value.toString()) + " for " + Text.quote(name)
                    + ", which takes "
                    + (variable.hasText("values") ? Text.list(variable.texts("values")) : "a number, or low:high"));
        }
        if (place >= 0
                && Stream.of("formulas", "class").anyMatch(study.unrecorded().child("model")::has)
                && !study.unrecorded().has("data")) {
            study.put(
                    List.of("design", name),
                    Json.object("values", variable.texts("values"), "min", place, "max", place));
        } else {
            study.put(List.of("design", name), Json.object("values", List.of(value)));
        }
    }
}
