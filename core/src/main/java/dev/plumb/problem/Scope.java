package dev.plumb.problem;

import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The names in a study that are no columns of a run: its constants, its labels, and the properties that those bring. A formula is bound to
 * them before it is read, and needs them no more.
 *
 * @param variables in the order of a design
 */
public record Scope(Map<String, Double> constants, List<Variable> variables) implements Serializable {
    public static final Scope NONE = new Scope(Map.of(), List.of());

    /** A number, a name, a text in quotes, a relation, or any other sign. */
    private static final Pattern TOKEN = Pattern.compile(
            "(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|[\\p{L}_][\\p{L}\\p{N}_]*|`(``|[^`])*+`|\"(\"\"|[^\"])*+\"|'(''|[^'])*+'|[<>=!]=|\\S");

    private static final Pattern WORD = Pattern.compile("(?i)(?!(and|or)$)[\\p{L}_].*");

    /**
     * A constant or a property.
     *
     * @param column of the label that picks its value; -1 for a constant
     */
    public record Value(String name, int column, double[] values) implements Serializable {
        public double in(double[] inputs) {
            return values[column < 0 ? 0 : (int) inputs[column]];
        }

        public String text() {
            return name + Arrays.toString(values);
        }
    }

    /** Each property, and then each constant. */
    public List<Value> values() {
        return Stream.concat(
                        IntStream.range(0, variables.size())
                                .boxed()
                                .flatMap(k -> variables.get(k).traits().properties().entrySet().stream()
                                        .map(property -> new Value(property.getKey(), k, property.getValue()))),
                        constants.entrySet().stream()
                                .map(constant -> new Value(constant.getKey(), -1, new double[] {constant.getValue()})))
                .toList();
    }

    public List<String> names() {
        return values().stream().map(Value::name).toList();
    }

    /** Refuses a constant or a property whose name is taken, by another or by one of these. */
    public void requireApart(Collection<String> others) {
        Set<String> seen = new HashSet<>(others);
        for (String name : names()) {
            if (!seen.add(name) || name.equals("pi")) {
                throw new InputException(
                        Text.quote(name) + " names a constant or a property, and something else too; rename one");
            }
        }
    }

    /** The values of some of its names, as text that changes whenever they do. */
    public String identity(Collection<String> names) {
        return values().stream()
                .filter(value -> names.contains(value.name()))
                .map(Value::text)
                .collect(Collectors.joining());
    }

    /**
     * A formula, a goal or an event with a value beside each constant, property and label in it.
     *
     * @param warnings told of a label that is used as a number
     */
    public String bind(String text, Consumer<String> warnings) {
        List<MatchResult> tokens = TOKEN.matcher(text).results().toList();
        IntFunction<String> token =
                t -> t < 0 || t >= tokens.size() ? "" : tokens.get(t).group();
        StringBuilder bound = new StringBuilder();
        int copied = 0;
        for (int t = 0; t < tokens.size(); t++) {
            // A column's name may be several words.
            boolean phrase = WORD.matcher(token.apply(t - 1)).matches()
                    || WORD.matcher(token.apply(t + 1)).matches();
            Optional<String> own =
                    phrase || token.apply(t + 1).equals("(") ? Optional.empty() : bound(token, t, text, warnings);
            if (own.isPresent()) {
                bound.append(text, copied, tokens.get(t).start()).append(own.get());
                copied = tokens.get(t).end();
            }
        }
        return bound.append(text.substring(copied)).toString();
    }

    private Optional<String> bound(IntFunction<String> token, int t, String text, Consumer<String> warnings) {
        String name = unquoted(token.apply(t));
        boolean compared = false;
        boolean toNumber = false;
        for (int side = -1; side <= 1; side += 2) {
            if (token.apply(t + side).matches("[=!]=")) {
                compared = true;
                toNumber |= token.apply(t + 2 * side).matches("\\.?\\d.*");
                Optional<Variable> other = category(unquoted(token.apply(t + 2 * side)))
                        .filter(one -> numbers(one).isEmpty());
                if (other.isPresent()
                        && token.apply(t).matches("(?s)[\\p{L}_`'\"].*")
                        && isMeantAsLabel(name, other.get())) {
                    return Optional.of(Formula.bound(name, "", code(other.get(), name, text)));
                }
            }
        }
        Optional<Variable> category = category(name);
        if (category.flatMap(Scope::numbers).isPresent()) {
            return category.flatMap(Scope::numbers).map(values -> Formula.bound(name, name, values));
        }
        if (category.isPresent() && (!compared || toNumber)) {
            misused(category.get(), text, warnings);
        }
        return values().stream()
                .filter(value -> value.name().equals(name))
                .findFirst()
                .map(value -> Formula.bound(
                        name,
                        value.column() < 0 ? "" : variables.get(value.column()).name(),
                        value.values()));
    }

    private boolean isMeantAsLabel(String name, Variable category) {
        return category.labels().contains(name)
                || (!names().contains(name)
                        && variables.stream()
                                .noneMatch(variable -> variable.name().equals(name))
                        && category.labels().stream().anyMatch(label -> Text.nearlySame(label, name)));
    }

    private static int code(Variable category, String label, String text) {
        if (!category.labels().contains(label)) {
            throw new InputException("in " + Text.quote(text) + ", " + Text.quote(label) + " is not a label of "
                    + Text.quote(category.name()) + "; " + Text.suggest(label, category.labels()));
        }
        return category.labels().indexOf(label);
    }

    /** A plain list of labels may still be used by its places, as released studies do. */
    private static void misused(Variable category, String text, Consumer<String> warnings) {
        String advice = "compare it, as in " + Formula.quoted(category.name()) + " == "
                + Formula.quoted(category.labels().get(0)) + ", or give each label a property";
        String opening = "in " + Text.quote(text) + ", " + Text.quote(category.name()) + " holds labels, not numbers";
        if (!category.isChosen() || !category.traits().properties().isEmpty()) {
            throw new InputException(opening + "; " + advice);
        }
        warnings.accept(opening + ", so it counts as 0, 1, ... by their order; " + advice);
    }

    private Optional<Variable> category(String name) {
        return variables.stream()
                .filter(variable -> variable.categorical() && variable.name().equals(name))
                .findFirst();
    }

    /** Labels that bring properties, and are all numbers, count as those numbers. */
    private static Optional<double[]> numbers(Variable category) {
        return Optional.of(category.labels())
                .filter(labels ->
                        (!category.isChosen() || !category.traits().properties().isEmpty())
                                && labels.stream().allMatch(label -> label.matches("-?\\d+\\.?\\d*([eE][+-]?\\d+)?")))
                .map(labels -> labels.stream().mapToDouble(Double::parseDouble).toArray());
    }

    private static String unquoted(String token) {
        String quote = token.length() > 1 && "`'\"".indexOf(token.charAt(0)) >= 0 ? token.substring(0, 1) : "";
        return quote.isEmpty() ? token : token.substring(1, token.length() - 1).replace(quote + quote, quote);
    }
}
