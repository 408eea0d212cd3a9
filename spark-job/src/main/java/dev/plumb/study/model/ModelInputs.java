package dev.plumb.study.model;

import dev.plumb.problem.Curves;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Model;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Scope;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import dev.plumb.study.CurveBlock;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * All that a study gives its model.
 *
 * @param axes each by its name
 * @param fields whose own inputs are among the random ones
 */
record ModelInputs(
        DesignSpace space, RandomInputs random, Map<String, Axis> axes, List<RandomField> fields, Scope scope) {
    static ModelInputs of(Study study) {
        DesignSpace space = VariableBlock.read(study);
        List<RandomField> fields = new ArrayList<>();
        ModelInputs inputs = new ModelInputs(
                space, RandomBlock.read(study, space, fields), CurveBlock.axes(study), fields, study.scope());
        inputs.scope().requireApart(inputs.curves().keySet());
        CurveBlock.requireApart(inputs.curves().keySet(), inputs.names()::contains);
        return inputs;
    }

    /** The design variables and the random inputs, as a run holds them. */
    List<String> names() {
        return Stream.concat(space.names().stream(), random.names().stream()).toList();
    }

    /** Those that are no part of a field. */
    List<String> numbers() {
        return names().stream()
                .filter(name ->
                        fields.stream().noneMatch(field -> field.inputs().contains(name)))
                .toList();
    }

    /** Those, and then the properties and the constants. */
    List<String> named() {
        return Stream.concat(numbers().stream(), scope.names().stream()).toList();
    }

    /** The axes, and the axis of each field. */
    Map<String, Axis> curves() {
        Map<String, Axis> curves = new LinkedHashMap<>(axes);
        fields.forEach(field -> curves.put(field.name(), field.axis()));
        return curves;
    }

    /** The numbers, and then each field's points. */
    List<String> points() {
        return Stream.concat(
                        numbers().stream(),
                        fields.stream().flatMap(field -> field.axis().columns(field.name()).stream()))
                .toList();
    }

    /** Gives the study these curves and those of its model, with the readings that it needs. */
    Curves use(Study study, Model model, Map<String, Axis> outputs) {
        Map<String, Axis> all = curves();
        outputs.forEach((name, axis) -> {
            if (all.put(name, axis) != null) {
                throw new InputException(Text.quote(name) + " names two things among the axes, fields and curves");
            }
            axis.columns(name).stream()
                    .filter(Predicate.not(Set.copyOf(model.outputs())::contains))
                    .findFirst()
                    .ifPresent(point -> {
                        throw new InputException("the model has no output " + Text.quote(point)
                                + ", which is a point of the curve " + Text.quote(name));
                    });
        });
        return CurveBlock.use(
                study, all, name -> names().contains(name) || model.outputs().contains(name));
    }
}
