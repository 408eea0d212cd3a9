package dev.plumb.gp.regression;

import dev.plumb.numeric.Matrix;
import java.util.List;

/**
 * The random effects of batches and specimens. Each is a part of the covariance that is the same for any two rows of one
 * group, and zero between groups.
 *
 * @param specimens the rows of each
 */
record SharedEffects(List<int[]> batches, List<int[]> specimens) {
    static SharedEffects of(TrainingData data) {
        return new SharedEffects(
                Observations.groups(data.size(), data.observations()::batch),
                Observations.groups(data.size(), data.observations()::specimen));
    }

    /** Adds them to a matrix of covariances. */
    void addTo(Hyperparameters guess, Matrix matrix) {
        forEachPair(guess, (effect, variance, i, j) -> matrix.add(i, j, variance));
    }

    /** Adds the cost's derivatives by the logs of their sizes, given the influence of each pair of rows. */
    void addGradient(Hyperparameters guess, Matrix influence, double[] gradient) {
        forEachPair(guess, (effect, variance, i, j) -> gradient[effect] += variance * influence.get(i, j));
    }

    @FunctionalInterface
    private interface Pair {
        void accept(int effect, double variance, int row, int other);
    }

    private void forEachPair(Hyperparameters guess, Pair pair) {
        for (int effect : new int[] {Hyperparameters.BATCH, Hyperparameters.SPECIMEN}) {
            double variance = guess.variance(effect);
            for (int[] group :
                    variance == 0 ? List.<int[]>of() : effect == Hyperparameters.BATCH ? batches : specimens) {
                for (int i : group) {
                    for (int j : group) {
                        pair.accept(effect, variance, i, j);
                    }
                }
            }
        }
    }
}
