package dev.plumb.analysis;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Curves;
import dev.plumb.problem.expression.Axis;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One curve's distribution at a design, point by point.
 *
 * @param error of the mean
 * @param quantiles a row for each of {@link #LEVELS}
 * @param limits that the goals set on it
 * @param shares by input, the share of the variance that it explains alone; empty if the inputs were not recorded
 */
public record CurveBands(
        String name,
        Axis axis,
        double[] mean,
        double[] error,
        Matrix quantiles,
        List<Breach> limits,
        Map<String, double[]> shares) {
    public static final List<Double> LEVELS = List.of(0.05, 0.5, 0.95);

    /** If fewer draws than this share break a limit, those that come nearest stand for them; heuristic. */
    private static final double WORST = 0.025;

    /**
     * A limit, and where along the axis it is broken.
     *
     * @param worstAt for each point, the share of the worst draws that are at their worst there
     */
    public record Breach(Curves.Limit limit, double[] worstAt) {
        /** The middle of the twentieth of the axis that holds most of them. */
        public double likeliest(Axis axis) {
            int reach = worstAt.length / 40;
            double[] near = Vectors.of(
                    worstAt.length,
                    t -> -worstAt[t] / 100
                            - Arrays.stream(worstAt, Math.max(0, t - reach), Math.min(worstAt.length, t + reach + 1))
                                    .sum());
            return axis.at()[Vectors.argMin(near)];
        }
    }

    /** From draws of the curve, one a row, and the error of the model that made them. Empty if none is finite. */
    public static Optional<CurveBands> of(
            String name,
            Axis axis,
            Matrix all,
            double[] ofModel,
            List<Curves.Limit> limits,
            Map<String, double[]> shares) {
        Matrix draws = all.pickRows(IntStream.range(0, all.rows())
                .filter(i -> Double.isFinite(Arrays.stream(all.row(i)).sum()))
                .toArray());
        if (draws.rows() == 0) {
            return Optional.empty();
        }
        List<double[]> points =
                IntStream.range(0, axis.size()).mapToObj(draws::column).toList();
        return Optional.of(new CurveBands(
                name,
                axis,
                draws.columnMeans(),
                Vectors.of(
                        axis.size(),
                        t -> Math.hypot(
                                ofModel[t],
                                draws.rows() < 2 ? 0 : Vectors.sd(points.get(t)) / Math.sqrt(draws.rows()))),
                Matrix.of(LEVELS.size(), axis.size(), (level, t) -> Vectors.quantile(points.get(t), LEVELS.get(level))),
                limits.stream().map(limit -> breach(limit, draws)).toList(),
                shares));
    }

    private static Breach breach(Curves.Limit limit, Matrix draws) {
        Matrix room = Matrix.of(
                draws.rows(),
                draws.columns(),
                (i, t) -> limit.relation().sign() * (limit.threshold() - draws.get(i, t)));
        double[] least = Vectors.of(room.rows(), i -> Vectors.min(room.row(i)));
        double cut = Math.max(0, Vectors.quantile(least, WORST));
        int[] worst =
                IntStream.range(0, least.length).filter(i -> least[i] <= cut).toArray();
        double[] shares = new double[room.columns()];
        Arrays.stream(worst).forEach(i -> shares[Vectors.argMin(room.row(i))] += 1.0 / worst.length);
        return new Breach(limit, shares);
    }
}
