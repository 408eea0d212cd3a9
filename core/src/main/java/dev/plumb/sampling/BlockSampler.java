package dev.plumb.sampling;

import dev.plumb.manifold.ChainSampler;
import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Manifold;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes new rows from one block's. In a local basis a chain's equation is linear, so its end point is drawn directly:
 * part of the way to the neighbours' mean, plus a share of their scatter. Together those are the manifold Parzen
 * windows of P. Vincent and Y. Bengio, NeurIPS 2002.
 *
 * @param pull the share of the way to that mean
 * @param slack as in {@link CurvedRelations#restore}
 * @param chains null for a local basis
 */
record BlockSampler(
        Block block,
        MoveSettings move,
        double pull,
        @Nullable CurvedRelations relations,
        double slack,
        @Nullable ChainSampler chains)
        implements Serializable {
    /** Rows on which the pull and the slack are set; heuristic. */
    private static final int PROBES = 400;
    /** The slack, as a share of a usual move; heuristic. */
    private static final double SLACK = 0.5;
    /** Draws before a row is left as it was; heuristic. */
    private static final int ATTEMPTS = 12;

    private static final int[] NONE = {};

    /**
     * In a local basis, with the pull that keeps the table's variance. Empty if there is no relation to keep, but the
     * move asks for some.
     */
    static Optional<BlockSampler> local(Block block, MoveSettings move, Optional<CurvedRelations> relations) {
        int[] rows = RandomStreams.subset(block.points().rows(), PROBES, RandomStreams.of(0, "probes", 0));
        double slack = SLACK
                * move.reach()
                * Math.sqrt(Arrays.stream(rows)
                                .mapToDouble(i -> Math.pow(
                                        Vectors.norm(block.patch(i, move.neighbours())
                                                .spans()
                                                .data()),
                                        2))
                                .average()
                                .orElse(0)
                        / 2);
        Optional<CurvedRelations> kept = relations.filter(found -> move.degree() > 0 && found.closerThan(slack) > 0);
        if (move.degree() > 0 && kept.isEmpty()) {
            return Optional.empty();
        }
        double usual = 1 - Math.sqrt(1 - move.reach() * move.reach());
        BlockSampler plain = new BlockSampler(block, move, usual, kept.orElse(null), slack, null);
        double lost = move.neighbours() == 0 && kept.isEmpty() ? 0 : -plain.gain(rows);
        return Optional.of(
                lost <= 0
                        ? plain
                        : new BlockSampler(
                                block,
                                move,
                                usual
                                        * (1
                                                - lost
                                                        / Math.max(
                                                                lost,
                                                                lost
                                                                        + new BlockSampler(
                                                                                        block,
                                                                                        move,
                                                                                        0,
                                                                                        kept.orElse(null),
                                                                                        slack,
                                                                                        null)
                                                                                .gain(rows))),
                                kept.orElse(null),
                                slack,
                                null));
    }

    /**
     * How much more variance some rows have after a move. Each moves both ways, which cancels most of the chance in
     * that.
     */
    private double gain(int[] rows) {
        Gaussians random = new Gaussians(0, "pull", 0);
        double gain = 0;
        for (int i : rows) {
            Patch patch = block.patch(i, move.neighbours());
            double[] draw = patch.draw(random);
            double[] own = block.points().row(i);
            for (int sign = -1; sign <= 1; sign += 2) {
                double[] point = finished(
                                Vectors.plus(centre(i, patch), sign * move.reach(), draw), own, patch, NONE, own)
                        .orElse(own);
                gain += Vectors.dot(point, point) - Vectors.dot(own, own);
            }
        }
        return gain;
    }

    static BlockSampler diffusion(Block block, MoveSettings move, Manifold manifold, ChainSettings settings) {
        return new BlockSampler(
                block,
                move,
                0,
                null,
                0,
                new ChainSampler(
                        List.of(manifold),
                        new ChainSettings(1, move.steps(), 1, settings.damping(), settings.stepSize(), true),
                        0));
    }

    /** The same move on other rows, in a local basis. */
    BlockSampler on(Block other) {
        return new BlockSampler(other, move, pull, relations, slack, null);
    }

    double[] centre(int row, Patch patch) {
        double[] own = block.points().row(row);
        return Vectors.plus(own, pull, Vectors.plus(patch.mean(), -1, own));
    }

    /** One chain's sample: a new point for each row, in the same order. */
    Matrix sample(long seed) {
        Gaussians random = new Gaussians(seed, "walk", 0);
        Matrix points = block.points();
        if (chains == null) {
            return Matrix.ofRows(
                    IntStream.range(0, points.rows())
                            .mapToObj(i -> draw(i, NONE, points.row(i), random))
                            .toList(),
                    points.columns());
        }
        Matrix moved = chains.block(0)
                .rows(new ChainSampler(chains.blocks(), chains.settings(), seed)
                        .chain(0)
                        .next());
        return Matrix.ofRows(
                IntStream.range(0, points.rows())
                        .mapToObj(i -> finished(
                                        moved.row(i),
                                        points.row(i),
                                        block.patch(i, move.neighbours()),
                                        NONE,
                                        points.row(i))
                                .orElse(points.row(i)))
                        .toList(),
                points.columns());
    }

    /** A new point from one row, at which some features have given values. */
    double[] draw(int row, int[] given, double[] values, Gaussians random) {
        Patch patch = block.patch(row, move.neighbours());
        double[] own = block.points().row(row);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Optional<double[]> point = finished(
                    Vectors.plus(centre(row, patch), move.reach(), patch.draw(random)), own, patch, given, values);
            if (point.isPresent()) {
                return point.get();
            }
        }
        patch.pin(own, given, values);
        return own;
    }

    /**
     * A moved point with its levels, the given values, its relations, bounds and whole numbers. Empty if those
     * contradict one another.
     */
    private Optional<double[]> finished(double[] point, double[] own, Patch patch, int[] given, double[] values) {
        Columns columns = block.columns();
        double[] wanted = own.clone();
        BitSet pinned = new BitSet();
        Arrays.stream(columns.kept(own)).forEach(pinned::set);
        for (int f : given) {
            pinned.set(f);
            wanted[f] = values[f];
        }
        BooleanSupplier pin =
                () -> pinned.isEmpty() || patch.pin(point, pinned.stream().toArray(), wanted);
        boolean reached = pin.getAsBoolean();
        for (int round = 0; relations != null && round < (pinned.isEmpty() ? 1 : 2); round++) {
            relations.restore(point, own, slack);
            reached = pin.getAsBoolean();
        }
        for (int round = 0; reached && (reflected(point, pinned, wanted) || rounded(point, pinned, wanted)); round++) {
            reached = round < point.length && pin.getAsBoolean();
        }

        return reached && columns.ordered(point) && Arrays.stream(point).allMatch(Double::isFinite)
                ? Optional.of(point)
                : Optional.empty();
    }

    /**
     * Pins one more whole number that is part of a linear relation, so that the rest can make up for its rounding.
     * False if none is left.
     */
    private boolean rounded(double[] point, BitSet pinned, double[] wanted) {
        for (int f = pinned.nextClearBit(0); f < point.length; f = pinned.nextClearBit(f + 1)) {
            if (block.columns().features().get(f).whole()
                    && block.columns().features().get(f).tied()) {
                wanted[f] = block.columns().rounded(f, point[f]);
                pinned.set(f);
                return true;
            }
        }
        return false;
    }

    /** Pins each feature that is out of bounds at its mirror image. False if none is. */
    private boolean reflected(double[] point, BitSet pinned, double[] wanted) {
        boolean any = false;
        for (int f = pinned.nextClearBit(0); f < point.length; f = pinned.nextClearBit(f + 1)) {
            Columns.Feature feature = block.columns().features().get(f);
            double inside = Vectors.clamp(point[f], feature.lower(), feature.upper());
            if (inside != point[f]) {
                double image = Vectors.clamp(2 * inside - point[f], feature.lower(), feature.upper());
                wanted[f] = feature.whole() && feature.tied() ? block.columns().rounded(f, image) : image;
                pinned.set(f);
                any = true;
            }
        }
        return any;
    }
}
