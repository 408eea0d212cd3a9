package dev.plumb.sampling;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Manifold;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The move whose samples best cover rows that were held out, and how well they do. */
record MoveChoice(MoveSettings move, Coverage coverage) implements Serializable {
    /** The local bases and lengths that are tried, without curved relations and with them; heuristic. */
    private static final int[] NEIGHBOURS = {3, 6, 12, 25, Block.MAX_NEIGHBOURS, 0};

    private static final int[] CURVED_NEIGHBOURS = {8, 20, Block.MAX_NEIGHBOURS, 0};
    private static final double[] REACHES = {0.3, 0.55, 0.85};
    /**
     * A longer chain in the diffusion-maps basis has this many times the steps and the vectors, and none is tried above
     * this rank; heuristic.
     */
    private static final int LONGER = 3;

    private static final int MAX_RANK = 12;
    /** A fold makes this many samples, but at most this many rows; heuristic. */
    private static final int SAMPLES = 10;

    private static final int MAX_ROWS = 4000;

    /** Every local move for this many rows. */
    static List<MoveSettings> local(int rows) {
        return IntStream.of(0, 2, 3)
                .boxed()
                .flatMap(degree -> Arrays.stream(degree == 0 ? NEIGHBOURS : CURVED_NEIGHBOURS)
                        .filter(count -> count < rows / 2)
                        .boxed()
                        .flatMap(count -> Arrays.stream(REACHES)
                                .skip(degree > 0 && count > 0 ? 1 : 0)
                                .mapToObj(reach -> MoveSettings.local(count, reach, degree))))
                .toList();
    }

    /** The local moves, and those in a block's diffusion-maps basis. */
    static List<MoveSettings> all(Manifold manifold, ChainSettings chains) {
        int rank = manifold.pca().rank();
        int rows = manifold.points().rows();
        return Stream.concat(
                        local(rows).stream(),
                        rank == 0 || rank > MAX_RANK || rows < LONGER * LONGER * (rank + 1)
                                ? Stream.empty()
                                : Stream.of(
                                        MoveSettings.diffusion(chains.steps(), 0),
                                        MoveSettings.diffusion(LONGER * chains.steps(), LONGER * (rank + 1))))
                .toList();
    }

    /** The moves, best first. */
    static List<MoveChoice> ranked(Folds folds, Fanout fanout) {
        return folds
                .scores(
                        MoveChoice::coverage,
                        (move, found) -> Coverage.mean(found).cost(),
                        fanout)
                .entrySet()
                .stream()
                .map(entry -> new MoveChoice(entry.getKey(), Coverage.mean(entry.getValue())))
                .sorted(Comparator.comparingDouble(choice -> choice.coverage().cost()))
                .toList();
    }

    private static Coverage coverage(BlockSampler blockSampler, Matrix heldOut, long seed) {
        Matrix old = blockSampler.block().points();
        return Coverage.of(
                Matrix.stack(IntStream.range(0, (int) Vectors.clamp((double) MAX_ROWS / old.rows(), 2, SAMPLES))
                        .mapToObj(sample -> blockSampler.sample(RandomStreams.derive(seed, "sample", sample)))
                        .toList()),
                old,
                heldOut);
    }
}
