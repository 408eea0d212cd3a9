package dev.plumb.problem;

import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What a {@link Variable} is for, and what its values bring with them.
 *
 * @param properties by name, a number for each label
 * @param levels of a fidelity, from the coarsest to the truth; otherwise none
 * @param costs of a run at each level, as a share of one at the last
 */
public record Traits(Role role, Map<String, double[]> properties, double[] levels, double[] costs)
        implements Serializable {
    public static final Traits PLAIN = of(Role.CHOSEN, Map.of());

    /** In a design space the variables come in this order. */
    public enum Role {
        /** A design variable proper. */
        CHOSEN,
        /** A load case or an interval, at whose worst value each statistic is taken. */
        WORST,
        /** The level at which a run is made. */
        FIDELITY
    }

    public static Traits of(Role role, Map<String, double[]> properties) {
        return new Traits(role, properties, new double[0], new double[0]);
    }

    /** Up to this many labels are learnt one by one if two have the same properties; heuristic. */
    private static final int FEW_LABELS = 12;

    /** A positive property that spans this factor is learnt on a log scale; heuristic. */
    private static final double WIDE = 10;

    /**
     * The properties as what a fit knows of each label, so that it can predict one that was never run. None if the labels are better learnt one by one.
     *
     * @param logs whether every positive one is taken in logs
     */
    public List<double[]> features(int labels, boolean logs) {
        long distinct = IntStream.range(0, labels)
                .mapToObj(code ->
                        properties.values().stream().map(own -> own[code]).toList())
                .distinct()
                .count();
        return distinct < labels && labels <= FEW_LABELS
                ? List.of()
                : properties.values().stream()
                        .filter(own -> Vectors.min(own) < Vectors.max(own))
                        .map(own -> Vectors.min(own) > 0 && (logs || Vectors.max(own) > WIDE * Vectors.min(own))
                                ? Arrays.stream(own).map(Math::log).toArray()
                                : own)
                        .toList();
    }
}
