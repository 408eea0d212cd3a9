package dev.plumb.formula;

import dev.plumb.numeric.Internal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Model;
import dev.plumb.problem.expression.Axis;
import dev.plumb.problem.expression.CompiledFormulas;
import dev.plumb.problem.expression.Dependence;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Arithmetic formulas as a model, with exact gradients. Each formula is an output, and may use the inputs and earlier
 * formulas. One that is a curve is an output for each of its points.
 */
public final class Formulas implements Model {
    private static final long serialVersionUID = 1;

    /** The most formulas in one model; heuristic. */
    private static final int MAX_FORMULAS = 2000;

    /** About how long a call takes before its first step; heuristic. */
    private static final double SECONDS_PER_CALL = 2e-8;

    /** About how long one step takes; heuristic. */
    private static final double SECONDS_PER_STEP = 2e-9;

    private final List<String> inputs;
    private final List<String> outputs;
    private final List<String> texts;
    private final Map<String, Axis> given;
    private final transient CompiledFormulas compiled;

    /** The formulas are by name, in the map's order. */
    public Formulas(List<String> inputs, Map<String, String> formulas) {
        this(inputs, Map.of(), formulas);
    }

    /** The same, with these axes, and with these curves among the inputs. */
    @Internal
    public Formulas(List<String> inputs, Map<String, Axis> given, Map<String, String> formulas) {
        this(inputs, new LinkedHashMap<>(given), List.copyOf(formulas.keySet()), List.copyOf(formulas.values()));
    }

    /** From names and formulas in turn. */
    public static Formulas of(List<String> inputs, String... namesAndFormulas) {
        Map<String, String> formulas = new LinkedHashMap<>();
        for (int k = 0; k < namesAndFormulas.length; k += 2) {
            formulas.put(namesAndFormulas[k], namesAndFormulas[k + 1]);
        }
        return new Formulas(inputs, formulas);
    }

    private Formulas(List<String> inputs, Map<String, Axis> given, List<String> outputs, List<String> texts) {
        InputException.require(
                outputs.size() <= MAX_FORMULAS, "the number of formulas", "at most " + MAX_FORMULAS, outputs.size());
        this.inputs = List.copyOf(inputs);
        this.outputs = outputs;
        this.texts = texts;
        this.given = given;
        this.compiled = new CompiledFormulas(inputs, given, outputs, texts);
    }

    /** Compiled code does not travel: the text is compiled again on arrival. */
    private Object readResolve() {
        return new Formulas(inputs, given, outputs, texts);
    }

    @Override
    public List<String> inputs() {
        return inputs;
    }

    @Override
    public List<String> outputs() {
        return compiled.columns();
    }

    /** The axis of each formula that is a curve. */
    @Internal
    public Map<String, Axis> curveOutputs() {
        return compiled.curves();
    }

    @Override
    public void evaluate(double[] in, double[] out) {
        compiled.evaluate(in, out);
    }

    @Override
    public boolean gradient(double[] in, int output, double[] gradient) {
        compiled.gradient(in, output, gradient);
        return true;
    }

    @Override
    public double seconds() {
        return SECONDS_PER_CALL + SECONDS_PER_STEP * compiled.steps();
    }

    @Override
    public boolean hasGradient() {
        return true;
    }

    @Override
    public boolean dependsOn(int output, List<String> names) {
        Set<String> varying = Set.copyOf(names);
        return compiled.dependence(output, name -> varying.contains(name) ? Dependence.ANY : Dependence.CONSTANT)
                != Dependence.CONSTANT;
    }

    /** How each output depends on some variables, given how each input does. */
    @Internal
    public List<Dependence> dependences(Function<String, Dependence> ofInput) {
        return compiled.dependences(ofInput);
    }

    /** Each formula as it was written. */
    @Internal
    public List<String> texts() {
        return texts;
    }
}
