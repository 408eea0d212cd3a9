package dev.plumb.study;

import dev.plumb.probability.Requirement;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Curves;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Axis;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a study's axes, and finds what its goals read off its curves. */
public final class CurveBlock {
    private enum Scale {
        LINEAR,
        LOG
    }

    private CurveBlock() {}

    /** Each axis by its name. */
    public static Map<String, Axis> axes(Study study) {
        Map<String, Axis> axes = new LinkedHashMap<>();
        StudySection all = study.root().child("axes");
        for (String name : all.keys()) {
            StudySection own = all.child(name);
            axes.put(
                    name,
                    own.has("values")
                            ? new Axis(name, own.allowing("values").numbers("values"))
                            : Axis.even(
                                    name,
                                    own.allowing("min", "max", "points", "scale")
                                            .number("min"),
                                    own.number("max"),
                                    own.integer("points", 101),
                                    own.choice("scale", Scale.LINEAR) == Scale.LOG));
        }
        return axes;
    }

    /** The axis that a curve or a field lies along. */
    public static Axis along(StudySection curve, Map<String, Axis> axes) {
        String name = curve.text("along");
        return Optional.ofNullable(axes.get(name))
                .orElseThrow(() -> new InputException(
                        curve.name("along") + " names " + Text.quote(name) + ", which is not under axes; "
                                + (axes.isEmpty()
                                        ? "add axes: {" + name + ": {min: 0, max: 1, points: 101}}"
                                        : Text.suggest(name, axes.keySet()))));
    }

    /** The curves that the study declares, each with its axis. */
    public static Map<String, Axis> declared(Study study, Map<String, Axis> axes, String... keys) {
        Map<String, Axis> curves = new LinkedHashMap<>();
        StudySection all = study.root().child("curves");
        all.keys().forEach(name -> curves.put(name, along(all.child(name).allowing(keys), axes)));
        return curves;
    }

    /** Refuses the name of an axis or a curve that is also a number's. */
    public static void requireApart(Set<String> curves, Predicate<String> numbers) {
        curves.stream().filter(numbers).findFirst().ifPresent(name -> {
            throw new InputException(Text.quote(name) + " names both a number and an axis or a curve");
        });
    }

    /** Every quantity in the study's goals, events and responses, with these curves. */
    public static List<String> quantities(Study study, Curves curves, Predicate<String> known) {
        StudySection root = study.unrecorded();
        return Stream.concat(
                        Stream.of(
                                        Stream.of("minimize", "maximize")
                                                .flatMap(key -> root.texts(key).stream())
                                                .map(text ->
                                                        curves.everywhere(Statistic.parse(study.inScope(text), known))),
                                        root.texts("subject-to").stream()
                                                .map(text -> curves.everywhere(
                                                                Constraint.parse(study.inScope(text), known))
                                                        .statistic()),
                                        root.child("analyze").texts("events").stream()
                                                .map(text -> Requirement.parse(study.inScope(text), known, curves)
                                                        .statistic()))
                                .flatMap(statistics -> statistics)
                                .flatMap(statistic -> statistic.names().stream()),
                        root.texts("responses").stream())
                .toList();
    }

    /**
     * Gives the study these axes and curves, with the readings that it needs.
     *
     * @param numbers tells the names of the inputs and outputs that are numbers
     */
    public static Curves use(Study study, Map<String, Axis> axes, Predicate<String> numbers) {
        requireApart(axes.keySet(), numbers);
        Curves bare = new Curves(axes, List.of());
        List<String> quantities = axes.isEmpty() ? List.of() : quantities(study, bare, numbers);
        for (String name : Quantities.sources(quantities, numbers)) {
            if (!numbers.test(name)
                    && !axes.containsKey(name)
                    && quantities.stream()
                            .anyMatch(text -> text.matches(
                                    "(?s).*\\b(max|min|integral)\\(\\s*" + Pattern.quote(name) + "\\s*\\).*"))) {
                throw new InputException(Text.quote(name) + " is not a curve; " + Text.suggest(name, bare.names()));
            }
        }
        study.useCurves(bare.reading(quantities));
        return study.curves();
    }
}
