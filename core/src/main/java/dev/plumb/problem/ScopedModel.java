package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model that reads constants or properties as if they were inputs.
 *
 * @param inputs the design variables and random inputs, as a run holds them
 * @param values those that follow the inputs in the row from which the model reads
 * @param sources where each of the model's own inputs stands in that row
 */
public record ScopedModel(Model model, List<String> inputs, List<Scope.Value> values, int[] sources)
        implements ForwardingModel {
    /** The model itself if it reads none. The space's variables must come first among the inputs. */
    public static Model of(Model model, List<String> inputs, Scope scope) {
        List<Scope.Value> read = scope.values().stream()
                .filter(value -> model.inputs().contains(value.name()))
                .toList();
        List<String> all = Stream.concat(inputs.stream(), read.stream().map(Scope.Value::name))
                .toList();
        for (String name : model.inputs()) {
            if (!read.isEmpty() && !all.contains(name)) {
                throw new InputException("the model reads " + Text.quote(name)
                        + ", which is no input, constant or property; " + Text.suggest(name, all));
            }
        }
        return read.isEmpty()
                ? model
                : new ScopedModel(
                        model,
                        inputs,
                        read,
                        model.inputs().stream().mapToInt(all::indexOf).toArray());
    }

    private double[] own(double[] given) {
        return Vectors.of(
                sources.length,
                k -> sources[k] < given.length
                        ? given[sources[k]]
                        : values.get(sources[k] - given.length).in(given));
    }

    @Override
    public void evaluate(long run, double[] given, double[] outputs) {
        model.evaluate(run, own(given), outputs);
    }

    @Override
    public boolean isVectorised() {
        return model.isVectorised();
    }

    @Override
    public Matrix evaluateAll(Matrix given) {
        return model.evaluateAll(Matrix.ofRows(
                IntStream.range(0, given.rows())
                        .mapToObj(i -> own(given.row(i)))
                        .toList(),
                sources.length));
    }

    @Override
    public boolean gradient(double[] given, int output, double[] gradient) {
        double[] slopes = new double[sources.length];
        if (!model.gradient(own(given), output, slopes)) {
            return false;
        }
        Arrays.fill(gradient, 0);
        IntStream.range(0, sources.length)
                .filter(k -> sources[k] < given.length)
                .forEach(k -> gradient[sources[k]] = slopes[k]);
        return true;
    }
}
