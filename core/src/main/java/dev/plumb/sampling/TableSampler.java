package dev.plumb.sampling;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.DesignSpace;
import dev.plumb.surrogate.FeatureEncoder;
import dev.plumb.surrogate.RowSource;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A given number of new rows like those of a table. Chain t moves block t % blocks of each group.
 *
 * @param targetLaw what some columns are to be; null if they come as they will
 */
public record TableSampler(
        DesignSpace space, List<Part> parts, @Nullable TargetDistribution targetLaw, long total, long seed)
        implements RowSource {

    /**
     * One independent group.
     *
     * @param places where its columns stand in the table
     * @param blockSamplers one for each block
     * @param conditional null unless some of its columns have a target
     */
    record Part(
            int[] places,
            List<BlockSampler> blockSamplers,
            @Nullable Conditional conditional) implements Serializable {}

    private List<BlockSampler> blocks() {
        return parts.get(0).blockSamplers();
    }

    @Override
    public int chains() {
        int count = Math.toIntExact(total / rowsBefore(blocks().size()) * blocks().size());
        while (rowsBefore(count) < total) {
            count++;
        }
        return count;
    }

    private long rowsBefore(int chain) {
        int count = blocks().size();
        return IntStream.range(0, count)
                .mapToLong(b -> (long) blocks().get(b).block().points().rows() * ((chain + count - 1 - b) / count))
                .sum();
    }

    @Override
    public Matrix rows(int fromChain, int toChain) {
        List<Matrix> samples = new ArrayList<>();
        long left = total - rowsBefore(fromChain);
        for (int chain = fromChain; chain < toChain; chain++) {
            Matrix sample = sample(chain);
            samples.add(left < sample.rows() ? sample.rowRange(0, (int) left) : sample);
            left -= sample.rows();
        }
        return Matrix.stack(samples);
    }

    /** One chain's rows, in a random order. Each group has its own order, so that the groups combine anew. */
    Matrix sample(int chain) {
        int count = blocks().get(chain % blocks().size()).block().points().rows();
        long stream = RandomStreams.derive(seed, "chains", chain);
        Matrix rows = Matrix.of(count, space.size(), (i, k) -> space.get(k).lower());
        Optional<Matrix> targeted =
                Optional.ofNullable(targetLaw).map(one -> one.draw(count, new Gaussians(stream, "wish", 0)));
        targeted.ifPresent(
                values -> put(values, Objects.requireNonNull(targetLaw).columns(), rows));
        for (int g = 0; g < parts.size(); g++) {
            Part part = parts.get(g);
            BlockSampler blockSampler = part.blockSamplers().get(chain % blocks().size());
            Columns columns = blockSampler.block().columns();
            int[] order = RandomStreams.shuffled(count, RandomStreams.of(stream, "order", g));
            put(
                    columns.rows(
                            part.conditional() == null
                                    ? blockSampler
                                            .sample(RandomStreams.derive(stream, "group", g))
                                            .pickRows(order)
                                    : given(
                                            part.conditional(),
                                            points(part, rows),
                                            order,
                                            new Gaussians(stream, "group", g))),
                    part.places(),
                    rows);
        }
        targeted.ifPresent(
                values -> put(values, Objects.requireNonNull(targetLaw).columns(), rows));
        return rows;
    }

    /** Some rows as a part's points. Whether a target column applies is not yet known, so it is taken to. */
    static Matrix points(Part part, Matrix rows) {
        FeatureEncoder encoder = part.blockSamplers().get(0).block().columns().encoder();
        return new FeatureEncoder(
                        encoder.variable(), encoder.label(), encoder.scaling(), List.of(), encoder.properties())
                .features(rows.pickColumns(part.places()));
    }

    /** A new point for each of some points. If those are all the same, they share one weighing of the table's rows. */
    private static Matrix given(Conditional conditional, Matrix points, int[] order, Gaussians random) {
        return IntStream.range(0, points.rows()).allMatch(i -> points.squaredDistance(i, points, 0) == 0)
                ? conditional.draw(points.row(0), points.rows(), random).pickRows(order)
                : Matrix.stack(IntStream.range(0, points.rows())
                        .mapToObj(i -> conditional.draw(points.row(i), 1, random))
                        .toList());
    }

    private static void put(Matrix values, int[] places, Matrix rows) {
        for (int i = 0; i < rows.rows(); i++) {
            for (int k = 0; k < places.length; k++) {
                rows.set(i, places[k], values.get(i, k));
            }
        }
    }
}
