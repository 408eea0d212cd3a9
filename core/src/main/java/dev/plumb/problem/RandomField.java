package dev.plumb.problem;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.expression.Axis;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A random curve: its mean, plus each mode times a random input of its own. For a costly model the lesser modes are drawn
 * from one seed, so that they act as noise. None is left out, so there is no bias.
 *
 * @param modes a column for each, the largest first
 * @param leading how many of them are inputs
 */
public record RandomField(String name, Axis axis, double[] mean, Matrix modes, int leading) implements Serializable {
    /** The names of its random inputs: the leading modes, and a seed if there are others. */
    public List<String> inputs() {
        return IntStream.range(0, Math.min(modes.columns(), leading + 1))
                .mapToObj(k -> name + (k < leading ? "_mode" + (k + 1) : "_rest"))
                .toList();
    }

    /** The curve for some values of those, which start at an offset. */
    public double[] values(double[] inputs, int offset) {
        int count = modes.columns();
        double[] weights = Arrays.copyOf(Arrays.copyOfRange(inputs, offset, offset + leading), count);
        if (leading < count) {
            System.arraycopy(
                    new Gaussians((long) inputs[offset + leading], "field", 0).vector(count - leading),
                    0,
                    weights,
                    leading,
                    count - leading);
        }
        double[] values = mean.clone();
        double[] data = modes.data();
        for (int i = 0; i < values.length; i++) {
            double sum = 0;
            for (int k = 0; k < count; k++) {
                sum += data[i * count + k] * weights[k];
            }
            values[i] += sum;
        }
        return values;
    }
}
