package dev.plumb.study;

import dev.plumb.io.table.Numbers;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.Scope;
import dev.plumb.problem.Text;
import dev.plumb.problem.Traits;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads what a study says of its constants, of labels with properties, and of its load cases, intervals and fidelity. */
public final class ScopeBlock {
    /** The column that holds a run's load case. */
    public static final String CASE = "case";

    private ScopeBlock() {}

    /** Each may be a formula of those before it. */
    static Map<String, Double> constants(Study study) {
        StudySection section = study.root().child("constants");
        Map<String, Double> constants = new LinkedHashMap<>();
        section.keys().forEach(name -> constants.put(name, number(section, name, constants)));
        return constants;
    }

    /** A number, or a formula of constants. */
    private static double number(StudySection section, String key, Map<String, Double> constants) {
        double value = section.isText(key) ? valueOf(section, key, constants) : section.number(key);
        InputException.require(Double.isFinite(value), section.name(key), "finite", value);
        return value;
    }

    private static double valueOf(StudySection section, String key, Map<String, Double> constants) {
        String text = section.text(key);
        return Formula.ifCompound(new Scope(constants, List.of()).bind(text, warning -> {}))
                .filter(formula -> formula.names().isEmpty())
                .orElseThrow(() -> new InputException(
                        section.name(key) + " must be a number or a formula of constants, not " + Text.quote(text)))
                .value();
    }

    /** Whether a design variable's labels bring properties. */
    public static boolean hasProperties(StudySection variable) {
        return variable.has("catalogue") || variable.isMapping("values");
    }

    /** Such a variable. */
    public static Variable withProperties(Study study, String name, StudySection variable) {
        return variable.has("catalogue")
                ? catalogue(study, name, study.table(study.location(variable.allowing("catalogue"), "catalogue")))
                : labelled(study, name, variable.allowing("values"), "values", Traits.Role.CHOSEN);
    }

    private static Variable labelled(Study study, String name, StudySection parent, String key, Traits.Role role) {
        StudySection section = parent.isMapping(key) ? parent.child(key) : parent;
        List<String> labels = parent.isMapping(key)
                ? section.keys()
                : parent.texts(key).stream().distinct().toList();
        if (labels.isEmpty()) {
            throw new InputException(parent.name(key) + " is empty");
        }
        Map<String, Double> constants = constants(study);
        Map<String, double[]> properties = new LinkedHashMap<>();
        for (String label : parent.isMapping(key) ? labels : List.<String>of()) {
            StudySection own = section.child(label);
            section.record(label, new LinkedHashMap<String, Object>());
            own.keys()
                    .forEach(property -> properties
                                    .computeIfAbsent(property, same -> Vectors.filled(labels.size(), Double.NaN))[
                                    labels.indexOf(label)] =
                            number(own, property, constants));
        }
        properties.forEach((property, values) -> IntStream.range(0, values.length)
                .filter(code -> Double.isNaN(values[code]))
                .findFirst()
                .ifPresent(code -> {
                    throw new InputException(section.name(labels.get(code)) + " has no " + Text.quote(property)
                            + ", which another has; give each the same names");
                }));
        return Variable.category(name, labels).with(Traits.of(role, properties));
    }

    /** A table's first column holds the labels, and each other one a property. */
    private static Variable catalogue(Study study, String name, Table table) {
        List<String> names = table.dataNames();
        if (names.size() < 2 || table.size() == 0) {
            throw new InputException(table.source() + " needs a column of labels, and one for each property");
        }
        int first = table.column(names.get(0));
        List<String> labels = IntStream.range(0, table.size())
                .mapToObj(i -> table.cell(i, first))
                .toList();
        IntStream.range(0, labels.size())
                .filter(i -> labels.get(i).isEmpty() || labels.indexOf(labels.get(i)) < i)
                .findFirst()
                .ifPresent(i -> {
                    throw new InputException(
                            table.place(i, first) + ": each row of a catalogue needs a label of its own");
                });
        Map<String, double[]> properties = new LinkedHashMap<>();
        for (String property : names.subList(1, names.size())) {
            int column = table.column(property);
            if (IntStream.range(0, table.size())
                    .allMatch(i ->
                            Double.isNaN(Numbers.parse(table.cell(i, column)).orElse(Double.NaN)))) {
                study.warn(table.source() + ": " + Text.quote(property) + " holds no numbers, so it is no property");
            } else {
                properties.put(property, table.finiteNumbers(column));
            }
        }
        return Variable.category(name, labels).with(Traits.of(Traits.Role.CHOSEN, properties));
    }

    /** The names of the random inputs that are only known to lie in an interval. */
    public static List<String> intervals(Study study) {
        StudySection random = study.unrecorded().child("random");
        return random.keys().stream()
                .filter(name -> random.child(name).choice("distribution", LawSpec.Kind.NORMAL) == LawSpec.Kind.INTERVAL)
                .toList();
    }

    /** What a run is given besides its design and its random inputs: its case, each interval's value, and its level. */
    public static List<Variable> conditions(Study study) {
        StudySection root = study.root();
        List<Variable> variables = new ArrayList<>();
        if (root.has("cases")) {
            variables.add(labelled(study, CASE, root, "cases", Traits.Role.WORST));
        }
        for (String name : intervals(study)) {
            StudySection own = root.child("random").child(name).allowing("distribution", "min", "max");
            own.text("distribution");
            variables.add(
                    Variable.between(name, number(own, "min", constants(study)), number(own, "max", constants(study)))
                            .with(Traits.of(Traits.Role.WORST, Map.of())));
        }
        if (root.has("fidelity")) {
            variables.add(fidelity(root.child("fidelity")));
        }
        variables.stream()
                .filter(variable -> root.child("design").has(variable.name()))
                .findFirst()
                .ifPresent(variable -> {
                    throw new InputException(Text.quote(variable.name())
                            + " is a load case, an interval or a fidelity, so it cannot be a design variable too");
                });
        return variables;
    }

    private static Variable fidelity(StudySection section) {
        if (section.keys().size() != 1
                || !section.isMapping(section.keys().get(0))
                || section.child(section.keys().get(0)).keys().size() < 2) {
            throw new InputException(
                    "fidelity needs one name with the cost of a run at two or more levels, the truth last, as in {mesh: {coarse: 1, fine: 20}}");
        }
        String name = section.keys().get(0);
        StudySection levels = section.child(name);
        List<String> labels = levels.keys();
        double[] costs = labels.stream().mapToDouble(levels::number).toArray();
        for (int l = 0; l < costs.length; l++) {
            InputException.require(
                    costs[l] > 0 && Double.isFinite(costs[l]), levels.name(labels.get(l)), "a positive cost", costs[l]);
            if (l > 0 && costs[l] <= costs[l - 1]) {
                throw new InputException(levels.name(labels.get(l))
                        + " costs no more than the level before it; list the levels from the cheapest to the truth");
            }
        }
        double[] numbers = labels.stream()
                .mapToDouble(label -> Numbers.parse(label).orElse(Double.NaN))
                .toArray();
        boolean numeric =
                Arrays.stream(numbers).allMatch(Double::isFinite) && Vectors.distinct(numbers).length == numbers.length;
        return (numeric ? Variable.oneOf(name, numbers) : Variable.category(name, labels))
                .with(new Traits(
                        Traits.Role.FIDELITY,
                        Map.of(),
                        numeric ? numbers : Vectors.of(labels.size(), l -> l),
                        Vectors.in(costs[costs.length - 1], costs)));
    }
}
