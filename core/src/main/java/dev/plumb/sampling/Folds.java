package dev.plumb.sampling;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Fanout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tries moves on rows from which others are held out, a fold in each task.
 *
 * @param epsilon of the diffusion map
 */
record Folds(Block block, List<MoveSettings> moves, double epsilon, ChainSettings chains, long seed)
        implements Serializable {
    /** The rows are cut into this many parts, which are held out in turn until this many rows have been; heuristic. */
    private static final int PARTS = 8;

    private static final int HELD_OUT = 400;
    /** Every move takes this many folds, and the best few take the rest; heuristic. */
    private static final int FIRST_FOLDS = 2;

    private static final int FINALISTS = 9;
    /** The most rows that one fold holds out; heuristic. */
    private static final int MAX_FOLD = 200;
    /** About how long a move takes for each cell of a fold; heuristic. */
    private static final double SECONDS_PER_CELL = 1e-5;

    /** Scores one block sampler against the held-out points. */
    @FunctionalInterface
    interface Score<T> extends Serializable {
        T of(BlockSampler blockSampler, Matrix heldOut, long seed);
    }

    /** The scores of the moves that cost least in the first folds, and that every fold could take. */
    <T> Map<MoveSettings, List<T>> scores(
            Score<T> score, ToDoubleBiFunction<MoveSettings, List<T>> cost, Fanout fanout) {
        int size = Math.min(MAX_FOLD, Math.max(1, block.points().rows() / PARTS));
        int folds = Math.min(PARTS, (HELD_OUT + size - 1) / size);
        int first = Math.min(folds, FIRST_FOLDS);
        Map<MoveSettings, List<T>> early = scores(score, size, 0, first, fanout);
        List<MoveSettings> best = early.keySet().stream()
                .sorted(Comparator.comparingDouble(
                        move -> cost.applyAsDouble(move, Objects.requireNonNull(early.get(move)))))
                .toList();
        // A move with relations may be impossible in a later fold, so one without them always goes on.
        Map<MoveSettings, List<T>> scores = new Folds(
                        block,
                        Stream.concat(
                                        best.stream().limit(FINALISTS),
                                        best.stream()
                                                .filter(move -> move.degree() == 0)
                                                .limit(1))
                                .distinct()
                                .toList(),
                        epsilon,
                        chains,
                        seed)
                .scores(score, size, first, folds, fanout);
        scores.replaceAll((move, late) -> Stream.concat(Objects.requireNonNull(early.get(move)).stream(), late.stream())
                .toList());
        return scores;
    }

    private <T> Map<MoveSettings, List<T>> scores(Score<T> score, int size, int from, int to, Fanout fanout) {
        List<Map<MoveSettings, T>> found = fanout.forWork(SECONDS_PER_CELL
                        * (to - from)
                        * moves.size()
                        * block.points().data().length)
                .map(
                        "held-out rows",
                        this,
                        to - from,
                        (shared, fold) -> shared.fold((from + fold) * size, size, score));
        Map<MoveSettings, List<T>> scores = new LinkedHashMap<>();
        moves.stream()
                .filter(move -> found.stream().allMatch(fold -> fold.containsKey(move)))
                .forEach(move -> scores.put(
                        move,
                        found.stream()
                                .map(fold -> Objects.requireNonNull(fold.get(move)))
                                .toList()));
        return scores;
    }

    private <T> Map<MoveSettings, T> fold(int first, int size, Score<T> score) {
        int[] order = RandomStreams.shuffled(block.points().rows(), RandomStreams.of(seed, "folds", 0));
        Matrix kept = block.points()
                .pickRows(IntStream.range(0, order.length)
                        .filter(i -> i < first || i >= first + size)
                        .map(i -> order[i])
                        .toArray());
        Matrix heldOut = block.points().pickRows(Arrays.copyOfRange(order, first, first + size));
        BlockSamplers blockSamplers =
                new BlockSamplers(new Block(block.columns().with(kept), kept), epsilon, chains);
        Map<MoveSettings, T> scores = new HashMap<>();
        moves.forEach(move -> blockSamplers
                .of(move)
                .ifPresent(blockSampler ->
                        scores.put(move, score.of(blockSampler, heldOut, RandomStreams.derive(seed, "fold", first)))));
        return scores;
    }
}
