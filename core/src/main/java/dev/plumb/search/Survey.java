package dev.plumb.search;

import dev.plumb.numeric.Matrix;
import dev.plumb.surrogate.Figures;
import java.util.List;

/**
 * What a surrogate says of some designs.
 *
 * @param figures the objective, then each constraint
 * @param distance to the nearest run; above 1 the runs cannot speak for a design
 */
public record Survey(Matrix designs, List<Figures> figures, double[] distance, List<Rank> ranks) {
    public boolean feasible(int design) {
        return ranks.get(design).violation() == 0;
    }

    public boolean supported(int design) {
        return distance[design] <= 1;
    }
}
