package dev.plumb.study.model;

import com.fasterxml.jackson.databind.util.RawValue;
import dev.plumb.io.storage.Json;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.LawSpec;
import dev.plumb.problem.RandomField;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Scope;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns a run's inputs into the text that a program reads.
 *
 * @param inputs a run's, and then the names of the extras
 * @param extras the properties and the constants
 * @param labels for each input that is a category, its labels
 * @param whole the inputs that take only whole numbers
 * @param sent the inputs that go into the input file, in order
 * @param formats for each input, those that the template gives it
 * @param fields each is sent as a file of two columns, and also as an array in JSON or as those lines in a template
 */
record InputDeck(
        ExchangeFormat exchange,
        String template,
        List<String> inputs,
        Map<String, List<String>> labels,
        Set<String> whole,
        Set<String> discrete,
        List<String> sent,
        List<List<String>> formats,
        List<RandomField> fields,
        List<Scope.Value> extras)
        implements Serializable {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\s*([^{}\\n]+?)\\s*}");

    /**
     * An argument that takes an input: {name} or option={name}. A value never goes inside a longer string, which a
     * shell might interpret.
     */
    private static final Pattern ARGUMENT = Pattern.compile("(-{0,2}[\\w.-]+=)?\\{([^{}]+)}");

    /** A name this short is a near miss only in another letter case, or if the input is used nowhere; heuristic. */
    private static final int SHORT_NAME = 3;

    /** As Dakota writes a real number. */
    private static final String DAKOTA_FORMAT = ".15e";

    /** An input, and its format or nothing. */
    private record Slot(int input, String format) {}

    static InputDeck of(
            ExchangeFormat exchange, String template, List<String> command, List<String> chosen, ModelInputs given) {
        DesignSpace space = given.space();
        RandomInputs random = given.random();
        List<String> inputs = Stream.concat(given.names().stream(), given.scope().names().stream())
                .toList();
        for (RandomField field : given.fields()) {
            if (!CommandBlock.within(field.name())) {
                throw new InputException(
                        "the field " + Text.quote(field.name()) + " needs a name that can be a file's");
            }
        }
        Set<String> whole = new HashSet<>();
        space.variables().stream()
                .filter(one ->
                        one.discrete() && Arrays.stream(one.values()).allMatch(value -> value == Math.rint(value)))
                .forEach(one -> whole.add(one.name()));
        IntStream.range(0, random.size())
                .filter(k -> LawSpec.of(random.laws().get(k)).isWhole())
                .forEach(k -> whole.add(random.names().get(k)));
        Set<String> discrete = Stream.concat(
                        space.variables().stream().filter(Variable::discrete).map(Variable::name),
                        IntStream.range(0, random.size())
                                .filter(k -> !random.laws().get(k).continuous())
                                .mapToObj(random.names()::get))
                .collect(Collectors.toCollection(() -> new HashSet<>(whole)));
        List<String> sent = chosen.isEmpty()
                ? given.named()
                : checked(
                        chosen.stream()
                                .filter(name -> !given.curves().containsKey(name))
                                .toList(),
                        given.named(),
                        exchange);
        InputDeck bare = new InputDeck(
                exchange,
                template,
                inputs,
                space.variables().stream()
                        .filter(Variable::categorical)
                        .collect(Collectors.toMap(Variable::name, Variable::labels)),
                whole,
                discrete,
                sent,
                List.of(),
                given.fields(),
                given.scope().values());
        List<Slot> slots =
                bare.mentions(command).map(bare::slot).flatMap(Optional::stream).toList();
        if (exchange == ExchangeFormat.TEMPLATE
                && given.fields().isEmpty()
                && bare.mentions(List.of()).map(bare::slot).allMatch(Optional::isEmpty)) {
            throw new InputException(
                    "model.template names no input; write {" + inputs.get(0) + "} where its value goes");
        }
        return new InputDeck(
                exchange,
                template,
                inputs,
                bare.labels,
                whole,
                discrete,
                sent,
                IntStream.range(0, inputs.size())
                        .mapToObj(k -> slots.stream()
                                .filter(slot ->
                                        slot.input() == k && !slot.format().isEmpty())
                                .map(Slot::format)
                                .distinct()
                                .toList())
                        .toList(),
                given.fields(),
                bare.extras);
    }

    /** The inputs that a run holds. */
    List<String> ofRun() {
        return inputs.subList(0, inputs.size() - extras.size());
    }

    private double value(int input, double[] values) {
        return input < ofRun().size()
                ? values[input]
                : extras.get(input - ofRun().size()).in(values);
    }

    /** The names that a program gets, in its input file or its arguments. */
    private List<String> used(List<String> command) {
        return Stream.concat(
                        exchange == ExchangeFormat.TEMPLATE ? Stream.empty() : sent.stream(),
                        mentions(command)
                                .map(this::slot)
                                .flatMap(Optional::stream)
                                .map(slot -> inputs.get(slot.input())))
                .toList();
    }

    /** The values of the extras among those, as text. */
    String identity(List<String> command) {
        return extras.stream()
                .filter(extra -> used(command).contains(extra.name()))
                .map(Scope.Value::text)
                .collect(Collectors.joining());
    }

    private static List<String> checked(List<String> chosen, List<String> inputs, ExchangeFormat exchange) {
        if (exchange == ExchangeFormat.TEMPLATE) {
            throw new InputException("model.inputs has no use beside model.template, which names the inputs itself");
        }
        for (String name : chosen) {
            if (!inputs.contains(name)) {
                throw new InputException("model.inputs names " + Text.quote(name) + ", which is no input; "
                        + Text.suggest(name, inputs));
            }
            if (Collections.frequency(chosen, name) > 1) {
                throw new InputException("model.inputs names " + Text.quote(name) + " twice");
            }
        }
        return chosen;
    }

    /** What stands in braces, in the template and in the arguments. */
    private Stream<String> mentions(List<String> command) {
        return Stream.concat(
                PLACEHOLDER.matcher(template).results().map(match -> match.group(1)),
                command.stream().map(ARGUMENT::matcher).filter(Matcher::matches).map(match -> match.group(2)));
    }

    private Optional<Slot> slot(String text) {
        int colon = text.lastIndexOf(':');
        if (inputs.contains(text)
                || colon < 0
                || !inputs.contains(text.substring(0, colon).strip())) {
            return Optional.of(new Slot(inputs.indexOf(text), "")).filter(slot -> slot.input() >= 0);
        }
        String name = text.substring(0, colon).strip();
        String format = text.substring(colon + 1);
        if (!NumberFormat.SPEC.matcher(format).matches() || labels.containsKey(name)) {
            throw new InputException("in {" + text + "}, " + Text.quote(format)
                    + " is not a format for a number, such as .8g, 12.4f, .6e or d");
        }
        return Optional.of(new Slot(inputs.indexOf(name), format));
    }

    /** Names each input that the program is never sent, and each {name} that nearly matches one. */
    List<String> warnings(List<String> command, RandomInputs random) {
        List<String> unused = new ArrayList<>(ofRun());
        fields.forEach(field -> unused.removeAll(field.inputs()));
        boolean templated = exchange == ExchangeFormat.TEMPLATE;
        unused.removeAll(used(command));
        extras.stream()
                .filter(extra -> extra.column() >= 0 && used(command).contains(extra.name()))
                .forEach(extra -> unused.remove(inputs.get(extra.column())));
        List<String> warnings = new ArrayList<>();
        for (String text : mentions(command)
                .filter(one -> templated
                        && slot(one).isEmpty()
                        && fields.stream().noneMatch(field -> field.name().equals(one)))
                .distinct()
                .toList()) {
            String name = text.replaceFirst(":[^:]*$", "");
            inputs.stream()
                    .filter(input -> input.equalsIgnoreCase(name)
                            || ((unused.contains(input) || input.length() > SHORT_NAME)
                                    && Text.nearlySame(input, name)))
                    .findFirst()
                    .ifPresent(input -> warnings.add("the template's {" + text
                            + "} is no input, and is left as it is; did you mean {" + input + "}?"));
        }
        random.laws().forEach(law -> unused.removeAll(LawSpec.of(law).variables()));
        unused.forEach(name -> warnings.add(
                templated
                        ? "the template never uses " + Text.quote(name) + ", so the program cannot see it; write {"
                                + name + "} where its value goes"
                        : "model.inputs leaves out " + Text.quote(name) + ", so the program cannot see it"));
        return warnings;
    }

    /** An input's value as the program will read it, in the coarsest of its forms. */
    double written(int input, double value) {
        if (!Double.isFinite(value)) {
            return value;
        }
        double kept = Double.parseDouble(plain(input, value));
        for (String format : formats.get(input)) {
            kept = Double.parseDouble(NumberFormat.formatted(kept, format).strip());
        }
        return kept;
    }

    private String plain(int input, double value) {
        return exchange.dakota() && !whole.contains(inputs.get(input))
                ? NumberFormat.exponent(value)
                : NumberFormat.plain(value);
    }

    private String text(Slot slot, double[] values) {
        double value = value(slot.input(), values);
        List<String> names = labels.get(inputs.get(slot.input()));
        return names != null
                ? names.get((int) value)
                : slot.format().isEmpty() ? plain(slot.input(), value) : NumberFormat.formatted(value, slot.format());
    }

    String argument(String word, double[] values) {
        Matcher match = ARGUMENT.matcher(word);
        return (match.matches() ? slot(match.group(2)) : Optional.<Slot>empty())
                .map(slot -> Objects.requireNonNullElse(match.group(1), "")
                        + (slot.format().isEmpty() && !labels.containsKey(inputs.get(slot.input()))
                                ? NumberFormat.plain(value(slot.input(), values))
                                : text(slot, values)))
                .orElse(word);
    }

    private double[] curve(RandomField field, double[] values) {
        return field.values(values, inputs.indexOf(field.inputs().get(0)));
    }

    private String lines(RandomField field, double[] values) {
        double[] curve = curve(field, values);
        return IntStream.range(0, curve.length)
                .mapToObj(i -> NumberFormat.plain(field.axis().at()[i]) + " " + NumberFormat.plain(curve[i]))
                .collect(Collectors.joining("\n"));
    }

    /** The text of each field's file, by its name. */
    Map<String, String> fieldFiles(double[] values) {
        return fields.stream()
                .collect(Collectors.toMap(field -> field.name() + ".txt", field -> lines(field, values) + "\n"));
    }

    /** The input file. */
    String write(long run, double[] values, List<String> outputs) {
        if (exchange == ExchangeFormat.TEMPLATE) {
            return PLACEHOLDER
                    .matcher(template)
                    .replaceAll(match -> Matcher.quoteReplacement(slot(match.group(1))
                            .map(slot -> text(slot, values))
                            .or(() -> fields.stream()
                                    .filter(field -> field.name().equals(match.group(1)))
                                    .findFirst()
                                    .map(field -> lines(field, values)))
                            .orElse(match.group())));
        }
        Map<String, String> texts = new LinkedHashMap<>();
        sent.forEach(name -> texts.put(
                name,
                text(
                        new Slot(inputs.indexOf(name), exchange.dakota() && !whole.contains(name) ? DAKOTA_FORMAT : ""),
                        values)));
        if (exchange.dakota()) {
            return DakotaFiles.parameters(
                    exchange == ExchangeFormat.APREPRO, run, texts, labels.keySet(), discrete, outputs);
        }
        Map<String, Object> object = new LinkedHashMap<>();
        texts.forEach((name, text) -> object.put(name, labels.containsKey(name) ? text : new RawValue(text)));
        fields.forEach(field -> {
            object.put(field.axis().name(), field.axis().at());
            object.put(field.name(), curve(field, values));
        });
        return new String(Json.bytes(object), StandardCharsets.UTF_8);
    }
}
