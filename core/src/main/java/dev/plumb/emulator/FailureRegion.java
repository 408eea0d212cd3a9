package dev.plumb.emulator;

import dev.plumb.gp.probit.GpClassifier;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * Where a simulator gives no result, over its design variables and random inputs together.
 *
 * @param background the chance of running where runs do well
 * @param countsAgainst whether a failed run is the unwanted outcome of each probability
 */
public record FailureRegion(
        InputSpace space, Coordinates coordinates, GpClassifier classifier, double background, boolean countsAgainst)
        implements Serializable {
    /** The background is this quantile of the chance at the runs that gave a result; heuristic. */
    private static final double BACKGROUND_LEVEL = 0.75;

    /** Draws over which a design's chance is averaged; heuristic. */
    private static final int DRAWS = 16;

    /** Empty unless some runs failed. */
    public static Optional<FailureRegion> learn(
            InputSpace space, Matrix ran, Matrix failed, boolean countsAgainst, long seed) {
        if (failed.rows() == 0) {
            return Optional.empty();
        }
        Coordinates coordinates = Coordinates.choices(space, ran).get(0);
        Matrix successes = coordinates.features(ran);
        GpClassifier classifier = GpClassifier.fit(successes, coordinates.features(failed), seed);
        return Optional.of(new FailureRegion(
                space,
                coordinates,
                classifier,
                Vectors.quantile(classifier.probability(successes), BACKGROUND_LEVEL),
                countsAgainst));
    }

    /** Whether failures cluster at all. */
    public boolean varies() {
        return !classifier.constant();
    }

    /** For each row of inputs, from 1 where it runs as well as any, through 0 at the edge of the region, to -1. */
    public double[] clearance(Matrix inputs) {
        return Arrays.stream(chance(inputs))
                .map(chance -> 2 * chance / background - 1)
                .toArray();
    }

    private double[] chance(Matrix inputs) {
        return classifier.probability(coordinates.features(inputs));
    }

    /** The chance that a run at each design gives a result. */
    public double[] atDesigns(Matrix designs) {
        Matrix common = space.common(
                ImportanceDensity.standard(space.random().size()).draw(DRAWS, 0).points());
        return Vectors.of(designs.rows(), i -> Vectors.mean(chance(space.at(designs.row(i), common))));
    }
}
