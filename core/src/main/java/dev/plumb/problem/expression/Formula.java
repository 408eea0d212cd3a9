package dev.plumb.problem.expression;

import dev.plumb.problem.Estimate;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.Collectors;

/** One formula of numbers, whose inputs are whatever names it mentions. It reads a {@link CurveFormula} too, but gives it no value. Thread-safe. */
public final class Formula implements Serializable {
    private static final long serialVersionUID = 1;

    /** The most formulas that are kept compiled; heuristic. */
    private static final int MAX_CACHED = 1000;

    /** Steps across an input's interval, which find a turn of the formula inside it; heuristic. */
    private static final int NODES = 16;

    private static final Map<String, Formula> CACHE = new ConcurrentHashMap<>();

    private final String text;
    private final transient List<String> names;
    private final transient CompiledFormulas compiled;
    private transient volatile boolean ofNumbers;

    private Formula(String text) {
        Set<String> found = new LinkedHashSet<>();
        replaceNames(text, name -> {
            found.add(name);
            return name;
        });
        this.text = text;
        this.names = List.copyOf(found);
        this.compiled = new CompiledFormulas(names, Map.of(), List.of(text), List.of(text), false);
    }

    /** Refuses text that is not a formula. */
    public static Formula of(String text) {
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(text, Formula::new);
    }

    /** Empty unless the text is a formula, and more than a single name. */
    public static Optional<Formula> ifCompound(String text) {
        try {
            return Optional.of(of(text)).filter(formula -> !formula.names.equals(List.of(text)));
        } catch (InputException notAFormula) {
            return Optional.empty();
        }
    }

    /** A name as a formula must write it. */
    public static String quoted(String name) {
        return name.matches("[\\p{L}_][\\p{L}\\p{N}_]*") && !name.equals("pi")
                ? name
                : "`" + name.replace("`", "``") + "`";
    }

    /**
     * A name with its value beside it, so that a formula needs nothing else to be computed or saved.
     *
     * @param category the variable whose label picks one of the values; empty for a constant
     */
    public static String bound(String name, String category, double... values) {
        return quoted(name) + "⟦" + (category.isEmpty() ? "" : quoted(category) + ":")
                + Arrays.stream(values).mapToObj(Text::exact).collect(Collectors.joining(" ")) + "⟧";
    }

    private static String replaceNames(String text, UnaryOperator<String> rename) {
        return Parser.TOKEN.matcher(text).replaceAll(match -> {
            String token = match.group();
            int colon = token.lastIndexOf(':');
            if (token.startsWith("⟦") && colon > 0) {
                return Matcher.quoteReplacement("⟦" + quoted(rename.apply(Parser.unquoted(token.substring(1, colon))))
                        + token.substring(colon));
            }
            boolean name = Parser.isName(token)
                    && !token.equals("pi")
                    && !text.startsWith("⟦", match.end())
                    && !text.substring(match.end()).stripLeading().startsWith("(");
            return Matcher.quoteReplacement(name ? quoted(rename.apply(Parser.unquoted(token))) : token);
        });
    }

    /** Compiled code does not travel: the text is compiled again on arrival. */
    private Object readResolve() {
        return of(text);
    }

    public String text() {
        return text;
    }

    /** Its inputs, in the order of their first mention. */
    public List<String> names() {
        return names;
    }

    /** The text with each name replaced. */
    public String renamed(UnaryOperator<String> rename) {
        return replaceNames(text, rename);
    }

    /** Where each of its names stands among some columns. Refuses a name that is not there, and a function that needs a curve. */
    public int[] sources(List<String> columns, String what) {
        for (String name : names) {
            if (!columns.contains(name)) {
                throw new InputException("in " + Text.quote(text) + ", " + Text.quote(name) + " is not " + what + "; "
                        + Text.suggest(name, columns));
            }
        }
        if (!ofNumbers) {
            ofNumbers = new CompiledFormulas(names, Map.of(), List.of(text), List.of(text))
                    .curves()
                    .isEmpty();
        }
        return names.stream().mapToInt(columns::indexOf).toArray();
    }

    public double value(double... inputs) {
        double[] result = new double[1];
        compiled.evaluate(inputs, result);
        return result[0];
    }

    /** As {@link #value}, into the first entry of an array. */
    public void evaluate(double[] inputs, double[] result) {
        compiled.evaluate(inputs, result);
    }

    public double[] gradient(double[] inputs) {
        double[] gradient = new double[inputs.length];
        compiled.gradient(inputs, 0, gradient);
        return gradient;
    }

    /** How it depends on some variables, given how each of its names does. */
    public Dependence dependence(Function<String, Dependence> ofName) {
        return compiled.dependence(0, ofName);
    }

    /** How it depends on those of its names that pass a test. */
    public Dependence dependenceOn(Predicate<String> varies) {
        return dependence(name -> varies.test(name) ? Dependence.AFFINE : Dependence.CONSTANT);
    }

    /**
     * The value at some estimates, with its interval. Each end is moved by the sum of what each input's interval can
     * do alone, as if all their errors pointed the same way. That is exact for one input and a monotone formula.
     */
    public Estimate carry(List<Estimate> inputs) {
        double[] centre = inputs.stream().mapToDouble(Estimate::estimate).toArray();
        double value = value(centre);
        double lower = value;
        double upper = value;
        for (int k = 0; k < centre.length && Double.isFinite(value); k++) {
            double[] moved = centre.clone();
            double least = value;
            double most = value;
            for (int node = 0; node <= NODES; node++) {
                Estimate input = inputs.get(k);
                moved[k] = node == 0
                        ? input.lower()
                        : node == NODES
                                ? input.upper()
                                : input.lower() + (input.upper() - input.lower()) * node / NODES;
                double there = value(moved);
                least = Double.isNaN(there) ? Double.NEGATIVE_INFINITY : Math.min(least, there);
                most = Double.isNaN(there) ? Double.POSITIVE_INFINITY : Math.max(most, there);
            }
            lower += least - value;
            upper += most - value;
        }
        return new Estimate(value, lower, upper);
    }
}
