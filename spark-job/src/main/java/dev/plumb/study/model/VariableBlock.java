package dev.plumb.study.model;

import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Variable;
import dev.plumb.study.Keys;
import dev.plumb.study.ScopeBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import java.util.List;
import java.util.stream.Stream;

/** Reads a study's design variables. */
public final class VariableBlock {
    private enum Scale {
        LINEAR,
        LOG
    }

    private VariableBlock() {}

    /** The design space as the study describes it, with no table to supply its bounds. The study gets its variables. */
    public static DesignSpace read(Study study) {
        StudySection design = study.root().child("design");
        DesignSpace space = new DesignSpace(
                Stream.concat(
                                design.keys().stream()
                                        .map(name -> ScopeBlock.hasProperties(design.child(name))
                                                ? ScopeBlock.withProperties(study, name, design.child(name))
                                                : variable(name, design.child(name))),
                                ScopeBlock.conditions(study).stream())
                        .toList(),
                List.of());
        study.useVariables(space.variables());
        study.scope()
                .requireApart(Stream.concat(space.names().stream(), study.unrecorded().child("random").keys().stream())
                        .toList());
        return space;
    }

    private static Variable variable(String name, StudySection section) {
        section.allowing(Keys.VARIABLE);
        Variable variable;
        if (section.has("values")) {
            boolean numbers = section.list("values").stream().allMatch(Number.class::isInstance);
            variable = withinBounds(
                    numbers
                            ? Variable.oneOf(name, section.numbers("values"))
                            : Variable.category(
                                    name,
                                    section.texts("values").stream().distinct().toList()),
                    section);
        } else if (section.has("step")) {
            variable = wholeIfAsked(
                    Variable.stepped(name, section.number("min"), section.number("max"), section.number("step")),
                    section);
        } else {
            variable = section.flag("integer", false)
                    ? Variable.integer(name, section.number("min"), section.number("max"))
                    : Variable.between(name, section.number("min"), section.number("max"));
        }
        return (!variable.categorical() && logarithmic(section) ? variable.onLogScale() : variable)
                .startingAt(section.number("start", Double.NaN));
    }

    /** Whether the study asks for a log scale. The key is recorded only if it is given. */
    public static boolean logarithmic(StudySection section) {
        return section.has("scale") && section.choice("scale", Scale.LINEAR) == Scale.LOG;
    }

    /** Keeps those of a variable's listed values that its min and max allow. */
    public static Variable withinBounds(Variable listed, StudySection section) {
        return listed.within(
                        section.number("min", Double.NEGATIVE_INFINITY),
                        section.number("max", Double.POSITIVE_INFINITY))
                .orElseThrow(() -> new InputException("none of " + section.name("values") + " lies within its bounds"));
    }

    /** Keeps those of a variable's steps that are whole numbers, if it has integer: true. */
    public static Variable wholeIfAsked(Variable stepped, StudySection section) {
        return section.has("integer") && section.flag("integer", false)
                ? stepped.keeping(value -> value == Math.rint(value))
                        .orElseThrow(() -> new InputException(
                                "no whole number lies on " + section.name("step") + "; remove it, or integer"))
                : stepped;
    }
}
