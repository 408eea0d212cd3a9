package dev.plumb.surrogate;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Exemption;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns designs into standardised features: one for a number, and for a category one for each property or an indicator for each label.
 * Where a variable does not apply, its features are zero, which is their mean over the runs in which it does.
 *
 * @param variable for each feature, the design variable it comes from
 * @param label for each feature, the label it indicates, or {@link #NUMBER} or {@link #LOGARITHM}; or from {@link #PROPERTY} down, one of the properties
 */
public record FeatureEncoder(
        int[] variable, int[] label, Standardizer scaling, List<Exemption> exemptions, List<double[]> properties)
        implements Serializable {
    private static final int NUMBER = -1;
    private static final int LOGARITHM = -2;
    private static final int PROPERTY = -3;

    public static FeatureEncoder of(Runs runs) {
        IntStream.Builder variables = IntStream.builder();
        IntStream.Builder labels = IntStream.builder();
        List<double[]> properties = new ArrayList<>();
        for (int k = 0; k < runs.space().size(); k++) {
            int count = runs.space().get(k).labels().size();
            List<double[]> own = runs.space().get(k).isChosen()
                    ? runs.space().get(k).traits().features(count, false)
                    : List.of();
            for (double[] property : own) {
                variables.add(k);
                labels.add(PROPERTY - properties.size());
                properties.add(property);
            }
            // Two labels need only one indicator.
            for (int level = count == 0 ? NUMBER : count == 2 ? 1 : 0; level < count && own.isEmpty(); level++) {
                variables.add(k);
                labels.add(runs.space().get(k).log() ? LOGARITHM : level);
            }
        }
        int[] variable = variables.build().toArray();
        int[] label = labels.build().toArray();
        List<Exemption> exemptions = runs.space().exemptions();
        Matrix raw = expand(runs.designs(), variable, label, properties);
        Standardizer scaling = Standardizer.of(raw);
        for (int f = 0; f < variable.length; f++) {
            int k = variable[f];
            if (exemptions.stream().anyMatch(exemption -> exemption.variable() == k)) {
                double[] applying = Vectors.pick(
                        raw.column(f),
                        IntStream.range(0, runs.size())
                                .filter(i ->
                                        runs.space().applies(k, runs.designs().row(i)))
                                .toArray());
                scaling.mean()[f] = applying.length == 0 ? 0 : Vectors.mean(applying);
                scaling.sd()[f] = applying.length < 2 ? 0 : Vectors.sd(applying);
            }
        }
        return new FeatureEncoder(variable, label, scaling, exemptions, properties);
    }

    private static Matrix expand(Matrix designs, int[] variable, int[] label, List<double[]> properties) {
        return Matrix.of(designs.rows(), variable.length, (i, f) -> {
            double value = designs.get(i, variable[f]);
            return switch (label[f]) {
                case NUMBER -> value;
                case LOGARITHM -> Math.log(Math.max(Double.MIN_NORMAL, value));
                default -> label[f] < 0 ? properties.get(PROPERTY - label[f])[(int) value] : value == label[f] ? 1 : 0;
            };
        });
    }

    public int size() {
        return variable.length;
    }

    /** The inverse of {@link #features}; a category takes the label whose indicator is largest, or whose first property is nearest. */
    public Matrix designs(Matrix features, DesignSpace space) {
        Matrix raw = scaling.restore(features);
        Matrix designs = Matrix.zeros(features.rows(), space.size());
        for (int i = 0; i < raw.rows(); i++) {
            double largest = 0;
            for (int f = 0; f < size(); f++) {
                if (f == 0 || variable[f] != variable[f - 1]) {
                    largest = label[f] == 1 ? 0.5 : Double.NEGATIVE_INFINITY;
                    if (label[f] <= PROPERTY) {
                        double wanted = raw.get(i, f);
                        designs.set(
                                i,
                                variable[f],
                                Vectors.argMin(Arrays.stream(properties.get(PROPERTY - label[f]))
                                        .map(value -> Math.abs(value - wanted))
                                        .toArray()));
                    }
                }
                if (raw.get(i, f) > largest && label[f] > PROPERTY) {
                    largest = raw.get(i, f);
                    designs.set(
                            i,
                            variable[f],
                            label[f] == LOGARITHM ? Math.exp(largest) : label[f] == NUMBER ? largest : label[f]);
                }
            }
        }
        return designs;
    }

    public Matrix features(Matrix designs) {
        Matrix features = scaling.apply(expand(designs, variable, label, properties));
        for (int i = 0; i < designs.rows() && !exemptions.isEmpty(); i++) {
            boolean[] applies = Exemption.applying(exemptions, designs.row(i));
            for (int f = 0; f < size(); f++) {
                if (!applies[variable[f]]) {
                    features.set(i, f, 0);
                }
            }
        }
        return features;
    }
}
