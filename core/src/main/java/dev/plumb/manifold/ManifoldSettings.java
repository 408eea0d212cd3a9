package dev.plumb.manifold;

import dev.plumb.problem.InputException;
import java.io.Serializable;

/**
 * How to learn the basis.
 *
 * @param epsilon the diffusion kernel's ε; zero for automatic
 * @param basisSize the paper's m, counting the constant vector; zero for automatic
 * @param blockRows a larger table is split at random into blocks, each with a basis of its own
 */
public record ManifoldSettings(double epsilon, int basisSize, int blockRows) implements Serializable {
    public static final ManifoldSettings DEFAULT = new ManifoldSettings(0, 0, 2000);
    public static final ManifoldSettings PAPER = new ManifoldSettings(0, 0, 10_000);

    public ManifoldSettings {
        InputException.require(
                epsilon >= 0 && Double.isFinite(epsilon), "manifold.epsilon", "positive, or 0 for automatic", epsilon);
        InputException.require(
                basisSize == 0 || basisSize >= 2, "manifold.basis-size", "at least 2, or 0 for automatic", basisSize);
        InputException.require(blockRows >= 100, "manifold.block-rows", "at least 100", blockRows);
    }
}
