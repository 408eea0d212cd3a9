package dev.plumb.problem.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Named formulas, compiled together, with exact gradients. Each may use the inputs and earlier formulas. A curve is one input or
 * result for each of its points. Thread-safe.
 */
public final class CompiledFormulas {
    private final List<String> inputs;
    private final Tape tape = new Tape();
    private final List<String> columns = new ArrayList<>();
    private final Map<String, Axis> curves = new LinkedHashMap<>();
    private final int[] results;
    private final Program values;
    private final Map<Integer, Program> gradients = new ConcurrentHashMap<>();

    /**
     * Compiles them.
     *
     * @param given each axis by its own name, and the axis of each curve whose points are among the inputs
     */
    public CompiledFormulas(List<String> inputs, Map<String, Axis> given, List<String> outputs, List<String> texts) {
        this(inputs, given, outputs, texts, true);
    }

    CompiledFormulas(
            List<String> inputs,
            Map<String, Axis> given,
            List<String> outputs,
            List<String> texts,
            boolean shapesKnown) {
        this.inputs = List.copyOf(inputs);
        Map<String, Term> names = new LinkedHashMap<>();
        for (int k = 0; k < inputs.size(); k++) {
            names.put(inputs.get(k), Term.of(tape.input(k)));
        }
        given.forEach((name, axis) -> {
            List<String> points = name.equals(axis.name()) ? List.of() : axis.columns(name);
            names.put(
                    name,
                    Term.along(
                            axis,
                            i -> points.isEmpty()
                                    ? tape.constant(axis.at()[i])
                                    : Objects.requireNonNull(names.remove(points.get(i)))
                                            .step(0)));
        });
        IntStream.Builder steps = IntStream.builder();
        for (int r = 0; r < outputs.size(); r++) {
            String name = outputs.get(r);
            Term result = Parser.parse(name, texts.get(r), tape, names, shapesKnown);
            names.put(name, result);
            Arrays.stream(result.steps()).forEach(steps);
            columns.addAll(result.axis().map(axis -> axis.columns(name)).orElse(List.of(name)));
            result.axis().ifPresent(axis -> curves.put(name, axis));
        }
        results = steps.build().toArray();
        values = new Program(tape, results);
    }

    /** The name of each result. */
    public List<String> columns() {
        return Collections.unmodifiableList(columns);
    }

    /** The axis of each formula that is a curve. */
    public Map<String, Axis> curves() {
        return Collections.unmodifiableMap(curves);
    }

    public void evaluate(double[] in, double[] out) {
        values.run(in, out);
    }

    /** Writes one formula's derivative by each input. */
    public void gradient(double[] in, int output, double[] gradient) {
        Program known = gradients.get(output);
        (known != null ? known : compileGradient(output)).run(in, gradient);
    }

    private synchronized Program compileGradient(int output) {
        return gradients.computeIfAbsent(
                output, key -> new Program(tape, Derivatives.of(tape, results[output], inputs.size())));
    }

    /** How many operations one evaluation takes. */
    public int steps() {
        return values.steps();
    }

    /** How each result depends on some variables, given how each input does. */
    public List<Dependence> dependences(Function<String, Dependence> ofInput) {
        List<Dependence> found = ofSteps(Arrays.stream(results).max().orElse(-1), ofInput);
        return Arrays.stream(results).mapToObj(found::get).toList();
    }

    /** The same for one. */
    public Dependence dependence(int output, Function<String, Dependence> ofInput) {
        return ofSteps(results[output], ofInput).get(results[output]);
    }

    private synchronized List<Dependence> ofSteps(int last, Function<String, Dependence> ofInput) {
        List<Dependence> found = new ArrayList<>();
        for (int index = 0; index <= last; index++) {
            Tape.Step step = tape.get(index);
            found.add(
                    step.op() == Op.INPUT
                            ? ofInput.apply(inputs.get((int) step.value()))
                            : Dependence.of(
                                    step.op(),
                                    step.operands().stream().map(found::get).toList()));
        }
        return found;
    }
}
