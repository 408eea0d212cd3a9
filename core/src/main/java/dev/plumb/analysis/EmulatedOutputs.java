package dev.plumb.analysis;

import dev.plumb.emulator.EmulatedOutput;
import dev.plumb.emulator.Emulator;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.util.List;

/** The outputs of an emulator. */
public record EmulatedOutputs(Emulator emulator, InputLaw law) implements RandomOutputs {
    /** About how long one prediction takes for each run in the emulator; heuristic. */
    private static final double SECONDS_PER_PAIR = 2e-8;

    @Override
    public List<String> outputs() {
        return emulator.names();
    }

    @Override
    public boolean noisy() {
        return emulator.outputs().stream().anyMatch(output -> output.noise() > 0);
    }

    private double noise(EmulatedOutput output, Matrix normals, int row) {
        return output.noise() > 0 ? output.noise() * normals.get(row, law.dimension()) : 0;
    }

    @Override
    public Matrix at(Matrix normals) {
        Matrix inputs = law.inputs(normals);
        return Matrix.ofColumns(
                emulator.outputs().stream()
                        .map(output -> {
                            double[] mean = output.mean(inputs);
                            return Vectors.of(mean.length, i -> output.restore(mean[i] + noise(output, normals, i)));
                        })
                        .toList(),
                normals.rows());
    }

    @Override
    public List<Matrix> alternatives(Matrix normals, int count, Gaussians random) {
        Matrix inputs = law.inputs(normals);
        return emulator.outputs().stream()
                .map(output -> {
                    double[] mean = output.mean(inputs);
                    Matrix errors = ErrorPaths.draw(output::covariance, inputs, count, random);
                    double[] factors = ErrorPaths.noiseFactors(emulator.runs(), count, random);
                    return Matrix.of(
                            mean.length,
                            count,
                            (i, p) -> output.restore(
                                    mean[i] + errors.get(i, p) + factors[p] * noise(output, normals, i)));
                })
                .toList();
    }

    @Override
    public double spread(int output) {
        return emulator.outputs().get(output).size();
    }

    @Override
    public double seconds() {
        return SECONDS_PER_PAIR * emulator.runs() * emulator.outputs().size();
    }
}
