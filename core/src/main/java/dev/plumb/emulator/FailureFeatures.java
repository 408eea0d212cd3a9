package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.DesignDependent;
import java.io.Serializable;
import java.util.Arrays;

/**
 * What a {@link FailureModel} knows of a run: its coordinates, and how far out its random inputs lie all together.
 * Simulators often fail far from the usual in any direction, which a few runs could not show input by input.
 *
 * @param random the columns of the random inputs whose law is the same at every design; none unless there are several
 * @param usual their means and standard deviations
 */
record FailureFeatures(Coordinates coordinates, int[] random, Standardizer usual) implements Serializable {

    /** Draws that give those; heuristic. */
    private static final int DRAWS = 128;

    static FailureFeatures over(InputSpace space, Matrix runs) {
        int size = space.design().size();
        int[] fixed = Arrays.stream(space.visible())
                .filter(column -> !(space.random().laws().get(column - size) instanceof DesignDependent))
                .toArray();
        int[] random = fixed.length > 1 ? fixed : new int[0];
        Matrix common = space.common(
                ImportanceDensity.standard(space.random().size()).draw(DRAWS, 0).points());
        return new FailureFeatures(
                Coordinates.declared(space, runs),
                random,
                Standardizer.of(common.pickColumns(
                        Arrays.stream(random).map(column -> column - size).toArray())));
    }

    /** A row of features for each row of inputs. */
    Matrix of(Matrix inputs) {
        Matrix own = coordinates.features(inputs);
        if (random.length == 0) {
            return own;
        }
        Matrix standard = usual.apply(inputs.pickColumns(random));
        return own.beside(Matrix.ofColumn(Vectors.of(inputs.rows(), i -> Math.sqrt(standard.rowProduct(i, standard)))));
    }
}
