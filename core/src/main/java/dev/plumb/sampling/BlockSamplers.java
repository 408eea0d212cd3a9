package dev.plumb.sampling;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Manifold;
import dev.plumb.manifold.ManifoldSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Makes the block samplers of one block, and learns each basis and each set of relations only once. */
final class BlockSamplers {
    private final Block block;
    private final double epsilon;
    private final ChainSettings chains;
    private final Map<Integer, Optional<CurvedRelations>> relations = new HashMap<>();
    private final Map<Integer, Manifold> manifolds = new HashMap<>();

    BlockSamplers(Block block, double epsilon, ChainSettings chains) {
        this.block = block;
        this.epsilon = epsilon;
        this.chains = chains;
    }

    /** Empty if the block has no relation of the move's degree. */
    Optional<BlockSampler> of(MoveSettings move) {
        if (move.steps() > 0) {
            return Optional.of(BlockSampler.diffusion(
                    block,
                    move,
                    manifolds.computeIfAbsent(
                            move.basisSize(),
                            size -> Manifold.learn(
                                    block.points(),
                                    new ManifoldSettings(epsilon, size, ManifoldSettings.DEFAULT.blockRows()))),
                    chains));
        }
        return BlockSampler.local(
                block,
                move,
                move.degree() == 0
                        ? Optional.empty()
                        : relations.computeIfAbsent(
                                move.degree(), degree -> CurvedRelations.learn(block.points(), degree)));
    }
}
