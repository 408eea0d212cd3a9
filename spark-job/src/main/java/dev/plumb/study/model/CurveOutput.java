package dev.plumb.study.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.table.Numbers;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A curve that a program gives: as a file of columns with the axis first, or else as an array among its JSON outputs.
 *
 * @param file empty for an array
 * @param column of the file, counted from 1
 */
record CurveOutput(String name, Axis axis, String file, int column) implements Serializable {
    private static final Pattern SEPARATOR = Pattern.compile("[,;\\s]+");

    /** The most bytes in a curve's file; heuristic. */
    private static final int MAX_BYTES = 200 << 20;

    static List<CurveOutput> of(Study study, Map<String, Axis> axes) {
        return CurveBlock.declared(study, axes, "along", "file", "column").entrySet().stream()
                .map(curve -> {
                    StudySection section = study.root().child("curves").child(curve.getKey());
                    int column = section.has("file") ? section.integer("column", 2) : 0;
                    InputException.require(
                            column >= 2 || !section.has("file"),
                            section.name("column"),
                            "at least 2, since the axis comes first",
                            column);
                    return new CurveOutput(
                            curve.getKey(),
                            curve.getValue(),
                            section.has("file") ? CommandBlock.fileName(section, "file", "") : "",
                            column);
                })
                .toList();
    }

    /**
     * Its values at the axis's points, from a run's folder and the text of its outputs.
     *
     * @throws IllegalArgumentException with the reason, if the run gave no whole curve
     */
    double[] read(Path folder, String outputs) throws IOException {
        Matrix points = file.isEmpty() ? fromJson(outputs) : fromFile(folder.resolve(file));
        try {
            double[] curve = axis.resampled(points.column(0), points.column(1));
            for (int i = 0; i < curve.length; i++) {
                if (!Double.isFinite(curve[i])) {
                    throw new IllegalArgumentException("the value at " + Text.exact(axis.at()[i]) + " is not finite");
                }
            }
            return curve;
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("gave a curve " + Text.quote(name) + " in which " + e.getMessage(), e);
        }
    }

    private Matrix fromJson(String outputs) {
        JsonNode object = ExchangeFormat.object(outputs);
        if (!object.path(name).isArray()) {
            throw new IllegalArgumentException("gave no JSON array " + Text.quote(name) + " in "
                    + Text.quote(outputs.strip()) + "; for a file, set curves." + name + ".file");
        }
        double[] values = numbers(object.get(name));
        double[] steps = object.path(axis.name()).isArray() ? numbers(object.get(axis.name())) : axis.at();
        if (steps.length != values.length) {
            throw new IllegalArgumentException("gave " + values.length + " values of " + Text.quote(name) + " for "
                    + steps.length + " points of " + Text.quote(axis.name()));
        }
        return Matrix.ofColumns(List.of(steps, values), steps.length);
    }

    private static double[] numbers(JsonNode array) {
        return Vectors.of(
                array.size(), k -> Numbers.parse(array.get(k).asText()).orElse(Double.NaN));
    }

    /** A line that does not start with a number is a title or a comment. */
    private Matrix fromFile(Path path) throws IOException {
        if (!Files.isRegularFile(path) || Files.size(path) > MAX_BYTES) {
            throw new IllegalArgumentException(
                    Files.isRegularFile(path) ? "wrote over 200 MB to " + file : "wrote no " + file);
        }
        return Matrix.ofRows(
                new String(Files.readAllBytes(path), StandardCharsets.UTF_8)
                        .replace("\uFEFF", "")
                        .lines()
                        .map(line -> SEPARATOR.split(line.strip(), -1))
                        .filter(words -> Double.isFinite(Numbers.parse(words[0]).orElse(Double.NaN)))
                        .map(words -> {
                            if (words.length < column) {
                                throw new IllegalArgumentException("wrote " + Text.quote(String.join(" ", words))
                                        + " to " + file + ", which has no column " + column);
                            }
                            return new double[] {
                                Numbers.parse(words[0]).orElseThrow(),
                                Numbers.parse(words[column - 1]).orElse(Double.NaN)
                            };
                        })
                        .toList(),
                2);
    }
}
