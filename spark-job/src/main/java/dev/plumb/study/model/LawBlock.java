package dev.plumb.study.model;

import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.LawSpec.Kind;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * Reads one random input's distribution. Each parameter is a number or a formula of design variables, constants and properties, or a list of
 * those.
 */
final class LawBlock {
    private LawBlock() {}

    static Distribution read(Study study, Kind kind, StudySection section, DesignSpace space) {
        List<String> keys = LawSpec.keys(kind, section.has("mean") || section.has("sd") || section.has("cv"));
        section.allowing(Stream.concat(Stream.of("distribution"), keys.stream()).toList());
        if (section.has("sd") && section.has("cv")) {
            throw new InputException("give sd or cv, not both");
        }
        Map<String, List<String>> formulas = new HashMap<>();
        Map<String, double[]> numbers = new HashMap<>();
        for (String key : keys) {
            boolean list = kind == Kind.DISCRETE;
            if (section.has(key) && (section.isText(key) || section.hasText(key))) {
                formulas.put(
                        key,
                        (list ? section.texts(key) : List.of(section.text(key)))
                                .stream()
                                        .map(text -> formula(study, text, space).text())
                                        .toList());
            } else if (list && section.has(key)) {
                numbers.put(key, section.numbers(key));
            } else if (!key.equals(section.has("cv") ? "sd" : "cv") && !key.equals("weights")) {
                OptionalDouble usual = usual(kind, key);
                numbers.put(key, new double[] {
                    usual.isPresent() ? section.number(key, usual.getAsDouble()) : section.number(key)
                });
            }
        }
        List<Variable> variables = space.variables().stream()
                .filter(variable -> formulas.values().stream()
                        .flatMap(List::stream)
                        .anyMatch(text -> Formula.of(text).names().contains(variable.name())))
                .toList();
        return new LawSpec(
                        kind,
                        formulas,
                        numbers,
                        variables.stream().map(Variable::name).toList())
                .law();
    }

    private static Formula formula(Study study, String text, DesignSpace space) {
        Formula formula = Formula.of(study.inScope(space.names().contains(text) ? Formula.quoted(text) : text));
        formula.sources(space.names(), "a design variable");
        return formula;
    }

    /** The default of a parameter that may be left out. */
    private static OptionalDouble usual(Kind kind, String key) {
        if (!key.matches("min|max") || (kind != Kind.BETA && kind != Kind.TRUNCATED_NORMAL)) {
            return OptionalDouble.empty();
        }
        boolean min = key.equals("min");
        return OptionalDouble.of(
                kind == Kind.BETA ? (min ? 0 : 1) : min ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
    }
}
