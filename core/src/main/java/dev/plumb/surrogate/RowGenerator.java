package dev.plumb.surrogate;

import dev.plumb.manifold.Chain;
import dev.plumb.manifold.ChainSampler;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Variable;
import java.util.ArrayList;
import java.util.List;

/**
 * A given number of new rows like those of a table, whose columns are all taken as design variables. A column with
 * levels keeps them, and one that is never negative stays so.
 *
 * @param total how many rows in all
 */
public record RowGenerator(DesignSpace space, FeatureEncoder encoding, ChainSampler sampler, long total)
        implements RowSource {
    public static RowGenerator learn(Runs table, FitSettings settings, long total, Fanout fanout) {
        FeatureEncoder encoding = FeatureEncoder.of(table);
        return new RowGenerator(
                table.space(),
                encoding,
                ChainSampler.learn(
                        encoding.features(table.designs()),
                        settings.manifold(),
                        settings.chains(),
                        settings.seed(),
                        fanout),
                total);
    }

    @Override
    public int chains() {
        int blocks = sampler.blocks().size();
        int count = Math.toIntExact(total / rowsBefore(blocks) * blocks);
        while (rowsBefore(count) < total) {
            count++;
        }
        return count;
    }

    private long rowsBefore(int chain) {
        int blocks = sampler.blocks().size();
        long rows = 0;
        for (int b = 0; b < blocks; b++) {
            rows += (long) sampler.block(b).points().rows() * ((chain + blocks - 1 - b) / blocks);
        }
        return rows * sampler.settings().samples();
    }

    @Override
    public Matrix rows(int fromChain, int toChain) {
        List<Matrix> parts = new ArrayList<>();
        long left = total - rowsBefore(fromChain);
        for (int task = fromChain; task < toChain; task++) {
            Chain chain = sampler.chain(task);
            for (int sample = 0; sample < sampler.settings().samples() && left > 0; sample++) {
                Matrix features = sampler.block(task).rows(chain.next());
                // Rows follow the table's order, so a sample cut short must be cut at random.
                parts.add(
                        left < features.rows()
                                ? features.pickRows(RandomStreams.subset(
                                        features.rows(), (int) left, RandomStreams.of(sampler.seed(), "last rows", 0)))
                                : features);
                left -= features.rows();
            }
        }
        Matrix rows = encoding.designs(Matrix.stack(parts), space);
        return Matrix.of(rows.rows(), rows.columns(), (i, k) -> plausible(space.get(k), rows.get(i, k)));
    }

    private static double plausible(Variable column, double value) {
        if (column.discrete() || column.fixed()) {
            return column.snap(value);
        }
        return column.lower() > 0 ? Math.abs(value) : column.lower() == 0 ? Math.max(0, value) : value;
    }

    /** New rows like those of a table, all at once, in the order of their first column. */
    public static Matrix sorted(Runs table, FitSettings settings, int count, Fanout fanout) {
        RowGenerator generator = learn(table, settings, count, fanout);
        Matrix rows = Matrix.stack(
                fanout.map("chains", generator, generator.chains(), (shared, chain) -> shared.rows(chain, chain + 1)));
        return rows.pickRows(Vectors.order(rows.column(0)));
    }
}
