package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Fidelity;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the inputs of runs into a Gaussian process's standardised features: one for a number or its logarithm, and an
 * indicator for each label of a category or one for each of its properties. A seed and a fidelity get none.
 *
 * @param column for each feature, the input that it comes from
 * @param label for each feature, the label that it indicates; or {@link #NUMBER} or {@link #LOGARITHM}; or from {@link #PROPERTY} down, one of the properties
 * @param ofDesign how many features, from the first, are of design variables
 */
public record Coordinates(int[] column, int[] label, Standardizer scaling, int ofDesign, List<double[]> properties)
        implements Serializable {
    private static final int NUMBER = -1;
    private static final int LOGARITHM = -2;
    private static final int PROPERTY = -3;

    /** Up to this many labels get indicators, and so do any that have about as many properties; heuristic. */
    private static final int FEW_LABELS = 4;

    /** Points over the whole space from which the features are standardised; heuristic. */
    private static final int REFERENCE_POINTS = 128;

    /** A random input counts as positive if it is so this many standard normals below its median; heuristic. */
    private static final double FAR_TAIL = 5.5;

    /** A logarithm stops falling this many standard deviations below its mean; heuristic. */
    private static final double LOG_FLOOR = 40;

    /** The coordinates worth trying: as the variables' scales ask, and with every positive input in logs. */
    static List<Coordinates> choices(InputSpace space, Matrix inputs) {
        Matrix designs =
                space.design().sobol(REFERENCE_POINTS, new double[space.design().size()]);
        Matrix common = space.common(
                ImportanceDensity.standard(Math.max(1, space.random().size()))
                        .draw(REFERENCE_POINTS, 0)
                        .points());
        Matrix usual = Matrix.stack(IntStream.range(0, REFERENCE_POINTS)
                .mapToObj(i -> space.at(designs.row(i), common.rowRange(i, i + 1)))
                .toList());
        Matrix reference = spanning(space, usual, inputs);
        Matrix lowest = Matrix.ofRow(Vectors.of(
                space.random().size(),
                k -> space.random().laws().get(k) instanceof DesignDependent
                        ? -FAR_TAIL
                        : space.random().laws().get(k).fromNormal(-FAR_TAIL)));
        Matrix low = Matrix.stack(Stream.concat(
                        Stream.of(inputs),
                        IntStream.range(0, REFERENCE_POINTS).mapToObj(i -> space.at(designs.row(i), lowest)))
                .toList());
        int size = space.design().size();
        Coordinates declared = declared(space, reference);
        Coordinates logs = of(
                space,
                reference,
                true,
                k -> Vectors.min(low.column(k)) > 0
                        && (k >= size || space.design().get(k).lower() > 0));
        return Arrays.equals(declared.label, logs.label) && Arrays.equals(declared.scaling.mean(), logs.scaling.mean())
                ? List.of(declared)
                : List.of(declared, logs);
    }

    /** Where the runs spread a random input far wider than its distribution does, as a calibration's runs do its posterior, they set its scale. */
    private static Matrix spanning(InputSpace space, Matrix usual, Matrix inputs) {
        Matrix reference = usual.copy();
        for (int k : space.visible()) {
            if (inputs.rows() > 1 && Vectors.sd(inputs.column(k)) > FAR_TAIL * Vectors.sd(usual.column(k))) {
                IntStream.range(0, usual.rows()).forEach(i -> reference.set(i, k, inputs.get(i % inputs.rows(), k)));
            }
        }
        return reference;
    }

    /** As the variables' scales ask, standardised over some inputs. */
    static Coordinates declared(InputSpace space, Matrix reference) {
        return of(
                space,
                reference,
                false,
                k -> k < space.design().size() && space.design().get(k).log());
    }

    private static Coordinates of(InputSpace space, Matrix reference, boolean logs, IntPredicate logarithmic) {
        List<double[]> properties = new ArrayList<>();
        IntStream.Builder columns = IntStream.builder();
        IntStream.Builder labels = IntStream.builder();
        int size = space.design().size();
        for (int k : IntStream.concat(
                        space.visible().length > 0
                                ? Arrays.stream(space.design().free())
                                : IntStream.range(0, size),
                        Arrays.stream(space.visible()))
                .filter(k -> k != Fidelity.of(space.design()).column())
                .toArray()) {
            int count = k < size ? space.design().get(k).labels().size() : 0;
            List<double[]> own =
                    count > FEW_LABELS ? space.design().get(k).traits().features(count, logs) : List.of();
            if (!own.isEmpty() && own.size() + 1 < count) {
                for (double[] property : own) {
                    columns.add(k);
                    labels.add(PROPERTY - properties.size());
                    properties.add(property);
                }
                continue;
            }
            for (int level = count == 0 ? NUMBER : 0; level < count; level++) {
                columns.add(k);
                labels.add(level == NUMBER && logarithmic.test(k) ? LOGARITHM : level);
            }
        }
        int[] column = columns.build().toArray();
        Coordinates raw = new Coordinates(
                column,
                labels.build().toArray(),
                new Standardizer(new double[0], new double[0]),
                (int) Arrays.stream(column).filter(k -> k < size).count(),
                properties);
        return new Coordinates(
                column,
                raw.label,
                Standardizer.of(Matrix.of(
                        reference.rows(), column.length, (i, f) -> raw.value(reference.get(i, column[f]), f))),
                raw.ofDesign,
                properties);
    }

    private double value(double input, int feature) {
        return switch (label[feature]) {
            case NUMBER -> input;
            case LOGARITHM -> Math.log(Math.max(Double.MIN_NORMAL, input));
            default ->
                label[feature] < 0
                        ? properties.get(PROPERTY - label[feature])[(int) input]
                        : input == label[feature] ? 1 : 0;
        };
    }

    /** How many features, from the first, are expected to matter most: those of the design, if there are any. */
    int major() {
        return ofDesign > 0 ? ofDesign : column.length;
    }

    /** A row of features for each row of inputs. */
    public Matrix features(Matrix inputs) {
        Matrix features = Matrix.zeros(inputs.rows(), column.length);
        for (int f = 0; f < column.length; f++) {
            double last = Double.NaN;
            double feature = 0;
            for (int i = 0; i < inputs.rows() && scaling.sd()[f] > 0; i++) {
                double input = inputs.get(i, column[f]);
                if (input != last) {
                    last = input;
                    feature = Math.max(-LOG_FLOOR, (value(input, f) - scaling.mean()[f]) / scaling.sd()[f]);
                }
                features.set(i, f, feature);
            }
        }
        return features;
    }
}
