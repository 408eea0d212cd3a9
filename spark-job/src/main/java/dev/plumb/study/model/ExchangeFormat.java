package dev.plumb.study.model;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Numbers;
import dev.plumb.problem.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The format of the files that pass inputs to a program and bring its outputs back. DAKOTA and APREPRO are the two
 * forms of parameters file of Sandia's Dakota toolkit.
 */
enum ExchangeFormat {
    JSON("input.json", "output.json"),
    TEMPLATE("input.txt", "output.txt"),
    DAKOTA("params.in", "results.out"),
    APREPRO("params.in", "results.out");

    final String inputFile;
    final String outputFile;

    ExchangeFormat(String inputFile, String outputFile) {
        this.inputFile = inputFile;
        this.outputFile = outputFile;
    }

    boolean dakota() {
        return this == DAKOTA || this == APREPRO;
    }

    /**
     * Reads each output: from Dakota's results file, in order; otherwise from a JSON object or from "name = value"
     * lines.
     *
     * @throws IllegalArgumentException with the reason, if one is missing or is not a finite number
     */
    double[] read(String content, List<String> outputs) {
        if (outputs.isEmpty()) {
            return new double[0];
        }
        String text = content.replace("\uFEFF", "").strip();
        Map<String, String> found = dakota()
                ? DakotaFiles.results(text, outputs)
                : text.endsWith("}") ? fields(object(text), outputs) : assignments(text);
        return outputs.stream()
                .mapToDouble(name -> {
                    String value = found.get(name);
                    if (value == null) {
                        throw new IllegalArgumentException("gave no " + Text.quote(name) + " in " + Text.quote(text));
                    }
                    double number = Numbers.parse(value).orElse(Double.NaN);
                    if (Double.isNaN(number)) {
                        throw new IllegalArgumentException("gave " + Text.quote(value) + " for " + Text.quote(name));
                    }
                    return number;
                })
                .toArray();
    }

    /** Reads a JSON object from the last line that opens with a brace, so that log lines before it are ignored. */
    static JsonNode object(String text) {
        try {
            return Json.MAPPER
                    .reader()
                    .with(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .readTree(text.substring(text.lastIndexOf("\n{") + 1).replace("\uFEFF", ""));
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("wrote " + Text.quote(text) + ", which is not valid JSON", e);
        }
    }

    private static Map<String, String> fields(JsonNode object, List<String> outputs) {
        Map<String, String> found = new HashMap<>();
        for (String name : outputs.stream().filter(object::has).toList()) {
            JsonNode value = object.get(name);
            if (value.isArray()) {
                throw new IllegalArgumentException(
                        "gave an array for " + Text.quote(name) + "; name it under curves, with its axis");
            }
            found.put(name, value.isBoolean() ? String.valueOf(value.asInt()) : value.asText());
        }
        return found;
    }

    private static Map<String, String> assignments(String text) {
        Map<String, String> found = new HashMap<>();
        text.lines()
                .map(line -> line.split("[=:]", 2))
                .filter(sides -> sides.length == 2)
                .forEach(sides -> found.put(sides[0].strip(), value(sides[1].strip())));
        return found;
    }

    /** The first word, since units or a remark may follow. But all of it if the next word may be more of the number. */
    private static String value(String text) {
        String[] words = text.split("\\s+", 3);
        return words.length > 1 && words[1].matches("[eEdD]([+-]?\\d*)|[+-]?[\\d.,]*\\d([eEdD][+-]?\\d+)?|[x×*](10.*)?")
                ? text
                : words[0];
    }
}
