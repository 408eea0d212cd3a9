package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The levels at which a simulator can be run, such as its meshes. They are known by their rank: 0 is the coarsest, and the last is the truth.
 * A study that has none has one level.
 *
 * @param column of the level in a run; -1 if there is none
 * @param levels what that column holds at each
 * @param costs of a run at each, as a share of one at the last
 */
public record Fidelity(int column, double[] levels, double[] costs) implements Serializable {
    public static final Fidelity NONE = new Fidelity(-1, new double[1], new double[] {1});

    public static Fidelity of(DesignSpace space) {
        return IntStream.range(0, space.size())
                .filter(k -> space.get(k).traits().role() == Traits.Role.FIDELITY)
                .mapToObj(k -> new Fidelity(
                        k, space.get(k).traits().levels(), space.get(k).traits().costs()))
                .findFirst()
                .orElse(NONE);
    }

    public boolean several() {
        return levels.length > 1;
    }

    /** The rank of the truth. */
    public int last() {
        return levels.length - 1;
    }

    /** The rank of a run's level; -1 if it is not one of these. */
    public int rank(double[] run) {
        return column < 0
                ? 0
                : IntStream.range(0, levels.length)
                        .filter(l -> levels[l] == run[column])
                        .findFirst()
                        .orElse(-1);
    }

    public boolean isLast(double[] run) {
        return rank(run) == last();
    }

    public double cost(double[] run) {
        return costs[rank(run)];
    }

    /** The same inputs at another level. */
    public double[] at(double[] inputs, int rank) {
        return Vectors.of(inputs.length, k -> k == column ? levels[rank] : inputs[k]);
    }

    /** The indices of the rows at one level. */
    public int[] rows(Matrix inputs, int rank) {
        return IntStream.range(0, inputs.rows())
                .filter(i -> rank(inputs.row(i)) == rank)
                .toArray();
    }

    /** Those of some runs that are at the last level. */
    public List<Run> truth(List<Run> runs) {
        return runs.stream().filter(run -> isLast(run.row())).toList();
    }

    /** What some runs cost, in runs of the last level. */
    public double spent(List<Run> runs) {
        return runs.stream().mapToDouble(run -> cost(run.row())).sum();
    }

    /** A budget, with the cost of some runs that were given and do not count towards it. */
    public double allowing(long budget, List<Run> given) {
        return Math.min(Integer.MAX_VALUE, (double) budget + spent(given));
    }

    /** A space that holds no other level. */
    public DesignSpace atLastLevel(DesignSpace space) {
        return space.with(IntStream.range(0, space.size())
                .mapToObj(k -> k == column ? space.get(k).heldAt(levels[last()]) : space.get(k))
                .toList());
    }
}
