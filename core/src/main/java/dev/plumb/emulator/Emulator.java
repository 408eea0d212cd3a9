package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.RandomInputs;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One Gaussian process for each output of a simulator, over its design variables and random inputs together. Since it
 * knows each run's random inputs, it can speak of a tail in which no run fell.
 *
 * <p>See V. Dubourg, B. Sudret and J.-M. Bourinet, "Reliability-based design optimization using kriging surrogates and
 * subset simulation", Structural and Multidisciplinary Optimization 44 (2011), 673-690.
 *
 * @param runs how many it was fitted to
 */
public record Emulator(InputSpace space, List<EmulatedOutput> outputs, int runs) implements Serializable {
    /** Draws that show an output's spread at a design; heuristic. */
    private static final int SPREAD_DRAWS = 64;

    /** Noise below this share of an output's spread over all runs is too small to matter; heuristic. */
    private static final double SLIGHT_NOISE = 3e-3;

    public List<String> names() {
        return outputs.stream().map(EmulatedOutput::name).toList();
    }

    /** The inputs, then the outputs. */
    public List<String> columns() {
        return Stream.concat(space.names().stream(), names().stream()).toList();
    }

    /** The levels of an output; none for any other quantity. */
    public OutputLevels levels(String quantity) {
        return names().contains(quantity)
                ? outputs.get(names().indexOf(quantity)).levels()
                : OutputLevels.ANY;
    }

    /** How many standard normals make a run: one for each random input, and one for each output that has noise. */
    public int dimension() {
        return normalOf(outputs.size());
    }

    /** Which of those drives an output's noise, if it has any. */
    int normalOf(int output) {
        return space.random().size()
                + (int) outputs.stream()
                        .limit(output)
                        .filter(one -> one.noise() > 0)
                        .count();
    }

    /** The same under another distribution of its random inputs. */
    public Emulator under(RandomInputs other) {
        return new Emulator(new InputSpace(space.design(), other, space.measured()), outputs, runs);
    }

    /** As if these inputs had been run, and had given what was predicted. */
    public Emulator withPending(Matrix inputs) {
        return inputs.rows() == 0
                ? this
                : new Emulator(
                        space,
                        outputs.stream()
                                .map(one -> one.withPending(inputs, Fidelity.of(space.design())))
                                .toList(),
                        runs);
    }

    /**
     * The emulator as some fresh runs see it: each output moved by its mean error there, with the error of that mean.
     */
    public Emulator corrected(Matrix inputs, Matrix values) {
        return new Emulator(
                space,
                IntStream.range(0, outputs.size())
                        .mapToObj(r -> outputs.get(r).corrected(inputs, values.column(r)))
                        .toList(),
                runs);
    }

    /**
     * The largest share, over the outputs, that noise has in the variance of runs at a design. Noise too small to
     * matter counts as none.
     */
    public double noiseShare(double[] design) {
        Matrix inputs = space.at(
                design,
                space.common(ImportanceDensity.standard(space.random().size())
                        .draw(SPREAD_DRAWS, 0)
                        .points()));
        return outputs.stream()
                .filter(one -> one.noise() > SLIGHT_NOISE)
                .mapToDouble(one -> 1 / (1 + Math.pow(Vectors.sd(one.mean(inputs)) / one.noise(), 2)))
                .max()
                .orElse(0);
    }
}
