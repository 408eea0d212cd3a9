package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.Kriging;
import dev.plumb.gp.kriging.KrigingLikelihood;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/**
 * The emulator of a whole curve: a Gaussian process for each score of its {@link CurveBasis}.
 *
 * <p>D. Higdon, J. Gattiker, B. Williams and M. Rightley, "Computer model calibration using high-dimensional output",
 * Journal of the American Statistical Association 103 (2008), 570-583.
 */
public record EmulatedCurve(CurveBasis basis, Coordinates coordinates, List<Kriging> scores) implements Serializable {
    /** The most components, and the share of the variance that they may leave; heuristic. */
    private static final int MAX_COMPONENTS = 12;

    private static final double LEFT = 1e-6;

    /** Evaluations in a first search, and in one that goes on, and the most runs that either sees; heuristic. */
    private static final int FIRST = 30;

    private static final int RESUME = 8;
    private static final int MAX_TUNED = 150;

    /** The best hyperparameters so far for one score. */
    record Start(boolean rough, double[] guess) implements Serializable {}

    /** A fit, and where the next may start. */
    record Fitted(EmulatedCurve curve, List<Start> starts) {}

    /** From some runs, on whichever scale predicts those that are left out better. */
    public static EmulatedCurve of(InputSpace space, Matrix inputs, Matrix curves) {
        Coordinates coordinates = Coordinates.choices(space, inputs).get(0);
        return scales(curves).stream()
                .map(log -> fit(coordinates, inputs, curves, log, List.of()).curve())
                .min(Comparator.comparingDouble(
                        own -> Vectors.rms(Vectors.plus(own.heldOut(curves).data(), -1, curves.data()))))
                .orElseThrow();
    }

    /** Whether to take logarithms: no, and also yes if the curves are positive. */
    static List<Boolean> scales(Matrix curves) {
        return Vectors.min(curves.data()) > 0 ? List.of(false, true) : List.of(false);
    }

    static Fitted fit(Coordinates coordinates, Matrix inputs, Matrix curves, boolean log, List<Start> starts) {
        CurveBasis basis = CurveBasis.of(curves, log, MAX_COMPONENTS, LEFT);
        Matrix points = coordinates.features(inputs);
        Matrix scores = basis.scores(curves);
        int[] tuned = RandomStreams.subset(points.rows(), MAX_TUNED, RandomStreams.of(0, "emulator", 0));
        List<Kriging> processes = new ArrayList<>();
        List<Start> next = new ArrayList<>();
        for (int k = 0; k < basis.size(); k++) {
            double[] values = scores.column(k);
            Function<Boolean, KrigingLikelihood> likelihood = rough -> new KrigingLikelihood(
                    points.pickRows(tuned), Vectors.pick(values, tuned), coordinates.major(), rough, 0, false);
            Start best;
            if (k < starts.size()) {
                best = new Start(
                        starts.get(k).rough(),
                        likelihood
                                .apply(starts.get(k).rough())
                                .minimize(starts.get(k).guess(), RESUME)
                                .point());
            } else {
                QuasiNewton.Minimum smooth =
                        likelihood.apply(false).minimize(likelihood.apply(false).start(false), FIRST);
                QuasiNewton.Minimum rough = likelihood.apply(true).minimize(smooth.point(), FIRST);
                best = new Start(
                        rough.value() < smooth.value(), (rough.value() < smooth.value() ? rough : smooth).point());
            }
            next.add(best);
            processes.add(likelihood.apply(best.rough()).model(best.guess(), points, values));
        }
        return new Fitted(new EmulatedCurve(basis, coordinates, processes), next);
    }

    private Matrix each(int rows, Function<Kriging, double[]> column) {
        return Matrix.ofColumns(scores.stream().map(column).toList(), rows);
    }

    /** The predicted scores at each row of inputs. */
    Matrix means(Matrix inputs) {
        Matrix points = coordinates.features(inputs);
        return each(
                inputs.rows(),
                score -> Arrays.stream(score.mean(points))
                        .map(score.warp()::restore)
                        .toArray());
    }

    /** Some scores, and the variances of their errors. */
    record Scores(Matrix means, Matrix variances) {}

    Scores at(Matrix inputs) {
        Matrix points = coordinates.features(inputs);
        List<GaussianProcess.Prediction> all =
                scores.stream().map(score -> score.at(points)).toList();
        return new Scores(
                Matrix.of(
                        inputs.rows(),
                        all.size(),
                        (i, k) -> scores.get(k).warp().restore(all.get(k).mean()[i])),
                Matrix.of(
                        inputs.rows(),
                        all.size(),
                        (i, k) -> all.get(k).variance()[i]
                                        * Math.pow(scores.get(k).warp().sd(), 2)
                                + Math.pow(noise(k), 2)));
    }

    /** What a score's process takes for noise. */
    double noise(int score) {
        return scores.get(score).noise() * scores.get(score).warp().sd();
    }

    /** Each run's scores as the others predict them. */
    Scores heldOutScores(Matrix curves) {
        Matrix means = basis.scores(curves);
        means.addScaled(
                -1,
                each(
                        curves.rows(),
                        score -> Arrays.stream(score.heldOutResiduals())
                                .map(miss -> miss * score.warp().sd())
                                .toArray()));
        return new Scores(
                means,
                each(
                        curves.rows(),
                        score -> Arrays.stream(score.removed().squaredLengths())
                                .map(precision ->
                                        score.scale() * Math.pow(score.warp().sd(), 2) / precision)
                                .toArray()));
    }

    private Matrix heldOut(Matrix curves) {
        return basis.curves(heldOutScores(curves).means(), new double[curves.rows()]);
    }

    EmulatedCurve withPending(Matrix inputs) {
        Matrix points = coordinates.features(inputs);
        return new EmulatedCurve(
                basis,
                coordinates,
                scores.stream().map(score -> score.withPending(points)).toList());
    }

    /** The predicted curve at each row of inputs. */
    public Matrix curves(Matrix inputs) {
        return basis.curves(means(inputs), new double[inputs.rows()]);
    }

    /** The same with draws of what it takes for noise and of what it cuts off, so that the curves scatter as runs do. */
    public Matrix draws(Matrix inputs, Gaussians random) {
        Matrix means = means(inputs);
        return basis.curves(
                Matrix.of(means.rows(), means.columns(), (i, k) -> means.get(i, k) + noise(k) * random.next()),
                random.vector(inputs.rows()));
    }

    /** The standard error at each point of the mean curve over some inputs, as if it erred alike at them all. */
    public double[] errors(Matrix inputs) {
        double[] variances = at(inputs).variances().columnMeans();
        return basis.errors(
                curves(inputs).columnMeans(),
                Vectors.of(
                        variances.length,
                        k -> Math.sqrt(variances[k])
                                * EmulatedOutput.tuning(scores.get(k).weights().length, scores.get(k))));
    }
}
