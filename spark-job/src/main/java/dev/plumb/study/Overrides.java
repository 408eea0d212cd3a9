package dev.plumb.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Lays a program's settings over a study, as flags would. */
public final class Overrides {
    private Overrides() {}

    /** The settings are YAML. A block's keys are set one by one, and may have _ for each hyphen. */
    public static void apply(Study study, String verb, String settings) {
        StudySection.mapping(StudyFile.parse(settings, "the settings"), "the settings")
                .forEach((written, value) -> {
                    String key = Keys.within(
                            verb,
                            Keys.isBlock(written.replaceFirst("\\..*", "")) || !written.contains(".")
                                    ? written.replace('_', '-')
                                    : written);
                    if (Keys.isBlock(key) && value instanceof Map<?, ?>) {
                        StudySection.mapping(value, key)
                                .forEach((inner, one) -> study.set(key + "." + inner.replace('_', '-'), one));
                    } else if (key.equals("design") && value instanceof List<?> names) {
                        study.design(names.stream().map(String::valueOf).toList());
                    } else {
                        study.set(key, value);
                    }
                });
    }

    /** Says that a design variable takes these labels, unless the study already says what it takes. */
    public static void labels(Study study, String name, List<String> labels) {
        StudySection design = study.unrecorded().child("design");
        if (design.isMapping(name) && design.child(name).keys().isEmpty()) {
            study.put(List.of("design", name, "values"), labels);
        }
    }

    /** Makes a function the study's model, in place of any other. */
    public static void model(Study study, PythonSource function) {
        Map<String, Object> model =
                new LinkedHashMap<>(study.unrecorded().child("model").values());
        model.keySet()
                .retainAll(List.of(
                        "outputs", "vectorised", "timeout", "retries", "concurrency", "max-failures", "on-failure"));
        model.put("python", function.name());
        study.set("model", model).supplied().add(function);
    }
}
