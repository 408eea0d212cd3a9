package dev.plumb.surrogate.response;

import dev.plumb.gp.regression.CellResiduals;
import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Cholesky;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The error that a Gaussian process leaves out because its own assumptions may be wrong, which is called model
 * discrepancy (M. C. Kennedy and A. O'Hagan, "Bayesian calibration of computer models", Journal of the Royal
 * Statistical Society B 63 (2001), 425-464). Among dense runs it is small. It grows in four ways:
 *
 * <ul>
 *   <li>The process's own error counts for more, the further a point is from every run.
 *   <li>Part of a value beyond all the fitted ones is in doubt, the more so the worse the runs are predicted.
 *   <li>Some of what was taken for noise may be detail finer than the runs' spacing.
 *   <li>Some of what was taken for detail may be noise, above all where one run alone shows it.
 * </ul>
 *
 * In a gap between the runs, a location that is in much doubt is also drawn back towards the table's mean, since slopes
 * and squares would otherwise run on without limit. The weights are heuristic, and {@code scripts/benchmark
 * calibration} checks them.
 *
 * @param relevance for each input, the share of the processes in which it matters
 * @param runs some of the runs' inputs, times their relevance
 * @param spacing the median distance from one of those to the next
 * @param wideSpacing the upper quartile of those distances
 * @param usualError of the location at a run that is left out
 * @param reach a distance to them times this is how much the process's error grows
 * @param lowest the least fitted value at a run that is not censored; {@code highest} likewise
 * @param beyondShare of a value's distance beyond those
 * @param noiseShare of the noise
 * @param hiddenNoise a noise too small to tell from the response's own roughness
 * @param lonely for each of the runs, the part of its value that may be such noise
 * @param openBelow whether censored runs show that the values go on below the lowest; {@code openAbove} likewise
 */
public record LackOfFit(
        double[] relevance,
        Matrix runs,
        double spacing,
        double wideSpacing,
        double usualError,
        double reach,
        double lowest,
        double highest,
        double beyondShare,
        double noiseShare,
        double hiddenNoise,
        double[] lonely,
        boolean openBelow,
        boolean openAbove)
        implements Serializable {
    private static final double DISTANCE_WEIGHT = 1;
    private static final double BEYOND_WEIGHT = 0.5;

    /** In place of that where a cone was fitted: the runs show its sides, and not whether its tip is sharp. */
    private static final double TIP_WEIGHT = 1.8;

    private static final double SPACING_WEIGHT = 0.5;
    private static final double CURVATURE_WEIGHT = 1.5;
    private static final double LONELY_WEIGHT = 0.5;
    private static final double RETURN_WEIGHT = 0.5;

    /** A misfit that a large table's residuals show is an average, and is larger at the edges. */
    private static final double MISFIT_WEIGHT = 2;

    /** Distances count up to this many standard deviations of an input. */
    private static final double MAX_DISTANCE = 3;

    private static final int MAX_RUNS = 500;

    /** Only a share of the noise. */
    public static LackOfFit ofNoise(double share) {
        return new LackOfFit(
                new double[0],
                Matrix.zeros(0, 0),
                1,
                Double.MAX_VALUE,
                Double.MAX_VALUE,
                0,
                0,
                0,
                0,
                share,
                0,
                new double[0],
                false,
                false);
    }

    static LackOfFit of(TrainingData data, GpFit fit) {
        int n = data.size();
        double[] relevance = fit.relevance();
        // A censored run shows little of the shape, so distances are from the others.
        int[] shown = IntStream.range(0, n)
                .filter(i -> data.observations().side(i) == 0)
                .toArray();
        int[] rows = Arrays.stream(TrainingData.subset(shown.length, MAX_RUNS))
                .map(k -> shown[k])
                .toArray();
        Matrix runs = weighted(data.inputs().pickRows(rows), relevance);
        double[] gaps = Vectors.of(
                rows.length,
                i -> Math.sqrt(Vectors.min(Vectors.of(
                        rows.length, j -> i == j ? Double.POSITIVE_INFINITY : runs.squaredDistance(i, runs, j)))));
        double spacing = Vectors.quantile(gaps, 0.5);
        double usualError = Math.sqrt(Vectors.quantile(fit.errors(), 0.5));
        // All the runs lie this much closer together than the kept ones.
        double denser =
                Math.pow((double) rows.length / shown.length, 1 / Math.max(1, Vectors.dot(relevance, relevance)));

        double[] total = Vectors.plus(fit.errors(), 1, fit.noise());
        // A row's fitted value lies between its own and its leave-one-out prediction.
        double[] fitted = Vectors.of(n, i -> data.targets()[i] - fit.residuals()[i] * fit.noise()[i] / total[i]);
        // n rows cannot reveal a variance below about that of their errors over √n.
        double unseen = Math.pow(n, -0.25);
        double doubt = data.exact() ? 0 : 1;
        double[] seen = Vectors.pick(fitted, shown);
        // Where known errors differ widely, the fit rests on the precise rows.
        double known =
                Math.min(Vectors.quantile(data.known(), 0.5), 1 / Vectors.mean(Vectors.of(n, i -> 1 / fit.noise()[i])));
        double noiseShare = Vectors.norm(new double[] {
            unseen
                    * Math.min(
                            1,
                            CURVATURE_WEIGHT
                                    * curvature(data.inputs(), fitted)
                                    / Math.sqrt(Vectors.quantile(total, 0.5))),
            SPACING_WEIGHT * Math.min(1, denser * spacing),
            n > GpFit.MAX_SAMPLED_ROWS
                    ? MISFIT_WEIGHT * CellResiduals.of(data.inputs(), fit).misfit()
                    : 0
        });
        return new LackOfFit(
                relevance,
                runs,
                Math.max(1e-9, spacing),
                Math.max(1e-9, Vectors.quantile(gaps, 0.75)),
                usualError,
                DISTANCE_WEIGHT * denser,
                Vectors.min(seen),
                Vectors.max(seen),
                Math.min(
                        1, (fit.hasCone() ? TIP_WEIGHT : BEYOND_WEIGHT) * Math.pow(Vectors.quantile(total, 0.5), 0.25)),
                noiseShare,
                Math.hypot(doubt * unseen * usualError, noiseShare * Math.sqrt(known)),
                Vectors.of(
                        rows.length,
                        k -> doubt
                                * LONELY_WEIGHT
                                * Math.abs(fit.residuals()[rows[k]])
                                * fit.errors()[rows[k]]
                                / total[rows[k]]),
                data.observations().censored(-1),
                data.observations().censored(1));
    }

    /**
     * How far some values are from a plane, as a root mean square. A response that looks flat is taken to hide little.
     */
    private static double curvature(Matrix inputs, double[] values) {
        Matrix centred = inputs.centred();
        double[] offsets = Matrix.ofColumn(values).centred().data();
        Matrix gram = centred.transposeTimes(centred);
        IntStream.range(0, gram.rows()).forEach(k -> gram.add(k, k, 1e-9 * values.length));
        return Vectors.rms(Cholesky.of(gram)
                .map(factor -> Vectors.plus(offsets, -1, centred.times(factor.solve(centred.transposeTimes(offsets)))))
                .orElse(offsets));
    }

    private static Matrix weighted(Matrix points, double[] relevance) {
        return Matrix.of(points.rows(), relevance.length, (i, k) -> points.get(i, k) * relevance[k]);
    }

    /**
     * A location after these allowances, and its standard error without {@link #noiseShare}.
     *
     * @param outward a further error on one side only, by its sign: among censored runs, a value may lie far out, but
     *     hardly further back than their limit
     */
    record Allowed(double location, double doubt, double outward) {}

    /** At each point, given the process's locations and their errors. */
    List<Allowed> at(Matrix points, double[] location, double[] error) {
        Matrix own = weighted(points, relevance);
        double closeness = 1 / (spacing * spacing);
        return IntStream.range(0, points.rows())
                .mapToObj(i -> {
                    double nearest = lonely.length == 0 ? 0 : Double.POSITIVE_INFINITY;
                    double alone = 0;
                    for (int j = 0; j < lonely.length; j++) {
                        double squared = own.squaredDistance(i, runs, j);
                        double fade = 1 + squared * closeness;
                        // Both are seldom true, and a branch is then quicker than Math.min and a division.
                        if (squared < nearest) {
                            nearest = squared;
                        }
                        if (lonely[j] > alone * fade * fade) {
                            alone = lonely[j] / (fade * fade);
                        }
                    }
                    double distance = Math.sqrt(nearest);
                    double beyond = beyondShare * (location[i] - Vectors.clamp(location[i], lowest, highest));
                    double distant = reach * Math.min(MAX_DISTANCE, distance) * error[i];
                    if (beyond > 0 ? openAbove : beyond < 0 && openBelow) {
                        double near = Vectors.norm(new double[] {error[i], distant, hiddenNoise});
                        double toLimit = Math.abs(beyond) / beyondShare / Normal.Z95;
                        return new Allowed(location[i], Vectors.clamp(toLimit, near, Math.hypot(near, beyond)), beyond);
                    }
                    double doubt = Vectors.norm(new double[] {error[i], distant, beyond, hiddenNoise, alone});
                    double gap = Vectors.clamp(distance / wideSpacing - 1, 0, 1);
                    double drawn = location[i] / (1 + RETURN_WEIGHT * gap * doubt * doubt);
                    return new Allowed(drawn, Math.max(doubt, Math.abs(location[i] - drawn) / 2), 0);
                })
                .toList();
    }
}
