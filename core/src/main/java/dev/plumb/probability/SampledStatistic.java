package dev.plumb.probability;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Estimate;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A plain statistic as a function of the design, on fixed draws. Its bounds are for the error of its source alone. */
public interface SampledStatistic {

    /**
     * Designs whose figures are wanted together.
     *
     * @param margin its size is the standard errors at which the bounds stand, and it is above zero if the worse bound
     *     matters most
     * @param nearby whether the others only serve for slopes at the first, so that their figures need hold only to first order
     */
    record Query(Matrix designs, double margin, boolean nearby) {

        public static Query of(double[] design, double standardErrors) {
            return new Query(Matrix.ofRow(design), standardErrors, false);
        }

        public double standardErrors() {
            return Math.abs(margin);
        }

        /** A figure at each design, one at a time. */
        public List<Estimate> each(Function<double[], Estimate> figure) {
            return IntStream.range(0, designs.rows())
                    .mapToObj(designs::row)
                    .map(figure)
                    .toList();
        }
    }

    /** The value of any statistic but a probability. */
    List<Estimate> at(Query query);

    /** For a probability, a quantile of the margin, which is below zero for the unwanted outcome. */
    List<Estimate> quantile(Query query, double level);

    /** For a probability, the normal quantile of the chance of the unwanted outcome, as a {@link SmoothIndex}. */
    Estimate smoothIndex(double[] design, double standardErrors);
}
