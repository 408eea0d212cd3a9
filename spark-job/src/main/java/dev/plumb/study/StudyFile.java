package dev.plumb.study;

import dev.plumb.problem.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Reads YAML 1.2 into maps with text keys, lists and scalars. A key with no value holds an empty mapping. */
final class StudyFile {
    private StudyFile() {}

    static Object parse(String text, String source) {
        try {
            return plain(
                    new Load(LoadSettings.builder().setSchema(new CoreSchema()).build()).loadFromString(text));
        } catch (MarkedYamlEngineException e) {
            String place = e.getProblemMark()
                    .map(mark -> ", line " + (mark.getLine() + 1) + ", column " + (mark.getColumn() + 1))
                    .orElse("");
            throw new InputException(source + place + ": " + e.getProblem(), e);
        } catch (YamlEngineException e) {
            throw new InputException(source + ": " + e.getMessage(), e);
        }
    }

    private static Object plain(@Nullable Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(StudyFile::plain).toList();
        }
        Map<String, Object> copy = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> map) {
            map.forEach((key, item) -> copy.put(String.valueOf(key), plain(item)));
        }
        return value == null || value instanceof Map<?, ?> ? copy : value;
    }
}
