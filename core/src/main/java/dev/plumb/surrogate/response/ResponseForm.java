package dev.plumb.surrogate.response;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.regression.BatchShifts;
import dev.plumb.gp.regression.GpMixture;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One way to describe a response: warp⁻¹(location + noise x residual), where the location and the noise vary with the
 * design.
 *
 * @param noise the log of the noise's standard deviation over {@code noiseLevel}
 * @param leastLogNoise that log is kept between this and {@code mostLogNoise}, so that it does not run on beyond the
 *     rows
 * @param weighting the power of the noise's variance by which the location's rows were weighted
 *
 * @param residuals the standardised leave-one-out residual of each specimen that was measured
 * @param nodes equally likely values that stand for the residuals in a mean
 */
public record ResponseForm(
        List<Warp> inputs,
        Warp warp,
        GpMixture location,
        GpMixture noise,
        double noiseLevel,
        double leastLogNoise,
        double mostLogNoise,
        double weighting,
        LackOfFit lackOfFit,
        double[] residuals,
        double[] nodes,
        BatchShifts batches)
        implements Serializable {
    /** Values that stand for the residuals in a mean; heuristic. */
    private static final int NODES = 48;

    /** The error of the log noise counts as no more than this; heuristic. */
    private static final double MAX_NOISE_ERROR = 1.5;

    /** The means of equal slices of the sorted residuals, brought to mean 0 and variance 1. */
    static double[] nodes(double[] residuals) {
        double[] sorted = Vectors.pick(residuals, Vectors.order(residuals));
        int count = Math.min(NODES, sorted.length);
        double[] means = Matrix.of(
                        count,
                        1,
                        (k, j) -> Vectors.mean(
                                Arrays.copyOfRange(sorted, k * sorted.length / count, (k + 1) * sorted.length / count)))
                .centred()
                .data();
        double size = Math.max(1e-12, Vectors.rms(means));
        return Vectors.of(count, k -> means[k] / size);
    }

    static double mean(Warp warp, double[] nodes, double location, double spread) {
        if (warp.side() == 0) {
            return warp.invert(location);
        }
        double sum = 0;
        for (double node : nodes) {
            sum += warp.invert(location + spread * node);
        }
        return sum / nodes.length;
    }

    /** The response's law at each row of features, in a batch that is yet to be run. */
    List<LocationScaleLaw> at(Matrix features) {
        Matrix points = Warp.apply(inputs, features);
        GaussianProcess.Prediction centre = location.at(points);
        GaussianProcess.Prediction logSd = noise.at(points.beside(Matrix.ofColumn(centre.mean())));
        double[] relative =
                Vectors.of(points.rows(), i -> Math.exp(Vectors.clamp(logSd.mean()[i], leastLogNoise, mostLogNoise)));
        // Partial weights understate the location's error where the noise is large, but by no more than that noise.
        double[] error = Vectors.of(points.rows(), i -> {
            double own = Math.sqrt(centre.variance()[i]);
            return Math.min(
                    own * Math.pow(Math.max(1, relative[i]), 0.5 * (1 - weighting)),
                    Math.hypot(own, noiseLevel * relative[i]));
        });
        List<LackOfFit.Allowed> allowed = lackOfFit.at(points, centre.mean(), error);
        return IntStream.range(0, points.rows())
                .mapToObj(i -> {
                    double own = noiseLevel * relative[i];
                    double whole = Math.hypot(own, batches.sd());
                    double share = own * own / (whole * whole);
                    return new LocationScaleLaw(
                            warp,
                            nodes,
                            allowed.get(i).location(),
                            error[i],
                            Math.min(error[i], lackOfFit.usualError()),
                            allowed.get(i).doubt(),
                            allowed.get(i).outward(),
                            lackOfFit.noiseShare() * own,
                            whole,
                            Math.min(
                                    MAX_NOISE_ERROR,
                                    Math.hypot(
                                            share * Math.sqrt(logSd.variance()[i]), (1 - share) * batches.logError())));
                })
                .toList();
    }
}
