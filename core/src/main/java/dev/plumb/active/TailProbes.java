package dev.plumb.active;

import dev.plumb.emulator.InputSpace;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Random inputs far out in every direction, as far as the rarest level that matters. An emulator is sure of an output
 * that has been simple in every run, although another way to fail may take over where no run has been. Only a run can
 * show that.
 */
final class TailProbes {
    /**
     * The inputs are pushed out in at most this many groups, each both ways, in the first round and in later ones;
     * heuristic.
     */
    private static final int FIRST_GROUPS = 4;

    private static final int LATER_GROUPS = 6;

    /** How far past the level's own index, in standard normals; heuristic. */
    private static final double BEYOND = 0.2;

    /** A later round seeks regions this much further out, which are rarer than the level but still add to it; heuristic. */
    private static final double RARER = 0.7;

    /**
     * Such a region's edge may lie aslant. Among n axes, the nearest nearly always meets it within n to this power
     * times its distance.
     */
    private static final double SLANT = 0.37;

    /** But a probe goes no further than this, unless the level itself does; heuristic. */
    private static final double FURTHEST = 6.5;

    private TailProbes() {}

    /**
     * The probes of one round for a tail with this reliability index, as standard normals, a row for each. Each round
     * groups the inputs afresh. None if the index is NaN.
     */
    static Matrix round(InputSpace space, double index, int round, long seed) {
        int[] visible = Arrays.stream(space.visible())
                .map(column -> column - space.design().size())
                .toArray();
        if (Double.isNaN(index) || visible.length == 0) {
            return Matrix.zeros(0, space.random().size());
        }
        UniformRandomProvider random = RandomStreams.of(seed, "probes", round);
        // The first round moves inputs in pairs, and a later one singly, as far as the groups allow.
        int groups =
                round == 0 ? Math.min(FIRST_GROUPS, (visible.length + 1) / 2) : Math.min(LATER_GROUPS, visible.length);
        double reach = round == 0
                ? index + BEYOND
                : Math.max(index + BEYOND, Math.min(FURTHEST, (index + RARER) * Math.pow(groups, SLANT)));
        List<double[]> probes = new ArrayList<>();
        for (int[] group : RandomStreams.split(visible.length, groups, random)) {
            double[] normals = new double[space.random().size()];
            Arrays.stream(group)
                    .forEach(k -> normals[visible[k]] = (random.nextBoolean() ? 1 : -1)
                            * reach
                            / Math.sqrt(round == 0 ? Math.max(1, group.length / 2.0) : group.length));
            probes.add(normals);
            probes.add(Vectors.plus(normals, -2, normals));
        }
        return Matrix.ofRows(probes, space.random().size());
    }
}
