package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.OutputWarp;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.expression.CompiledFormulas;
import dev.plumb.problem.expression.CurveFormula;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An output that is read off an emulated curve, as a peak is. Its error is that of the points which govern it. Predictions
 * are on the scale of its warp, and NaN where the predicted curve gives no reading.
 *
 * @param formula of that one curve, and of some inputs
 * @param numbers where those stand in a row of inputs
 * @param factor on its standard errors, which makes them match those of the runs when they are left out
 * @param heldOut each run's reading as the others predict it
 */
public record CurveReading(
        EmulatedCurve curve, CurveFormula formula, int[] numbers, OutputWarp warp, double factor, double[] heldOut)
        implements Serializable {
    /** A rival peak counts as far as it may pass the highest at this many standard errors; heuristic. */
    private static final double REACH = 2;

    /** Rows that are decoded at once, so that their curves stay in the cache. */
    private static final int BLOCK = 128;

    /** 1 if it is the curve's greatest value, -1 if its least, and otherwise 0. */
    private int extreme() {
        String name = Formula.quoted(formula.sources().get(0));
        return formula.text().equals("max(" + name + ")") ? 1 : formula.text().equals("min(" + name + ")") ? -1 : 0;
    }

    /** One run's reading, with its derivative by each score and the variance that the cut and any rival peak add. */
    private record Read(double value, double[] slopes, double variance) {}

    private List<Read> read(Matrix inputs, Matrix scores, Optional<Matrix> variances) {
        List<Read> all = new ArrayList<>();
        int extreme = extreme();
        for (int from = 0; from < inputs.rows(); from += BLOCK) {
            int first = from;
            int to = Math.min(inputs.rows(), from + BLOCK);
            Matrix curves = curve.basis().combined(scores.rowRange(from, to));
            Optional<Matrix> pointwise = variances
                    .filter(own -> extreme != 0)
                    .map(own -> curve.basis().variances(own.rowRange(first, to)));
            for (int i = 0; i < curves.rows(); i++) {
                int row = i;
                all.add(
                        extreme != 0
                                ? peak(curves.row(i), extreme, pointwise.map(own -> own.row(row)))
                                : byFormula(inputs.row(from + i), curves.row(i), variances.isPresent()));
            }
        }
        return all;
    }

    private Read peak(double[] points, int side, Optional<double[]> pointwise) {
        int top = 0;
        for (int t = 1; t < points.length; t++) {
            top = side * (points[t] - points[top]) > 0 ? t : top;
        }
        CurveBasis basis = curve.basis();
        double value = basis.restore(points[top]);
        if (pointwise.isEmpty()) {
            return new Read(warp.apply(value), new double[0], 0);
        }
        double[] variances = pointwise.get();
        double reach = 0;
        for (int t = 0; t < points.length; t++) {
            reach = Math.max(reach, side * (points[t] - points[top]) / REACH + Math.sqrt(variances[t]));
        }
        double slope = (basis.log() ? value : 1) / warp.unitAt(value);
        double[] loadings = basis.vectors().column(top);
        return new Read(
                warp.apply(value),
                Vectors.of(loadings.length, k -> slope * loadings[k]),
                slope * slope * (reach * reach - variances[top] + basis.cut()[top] * basis.cut()[top]));
    }

    private Read byFormula(double[] inputs, double[] points, boolean withError) {
        CurveBasis basis = curve.basis();
        double[] arguments = Vectors.of(
                numbers.length + points.length,
                k -> k < numbers.length ? inputs[numbers[k]] : basis.restore(points[k - numbers.length]));
        double[] value = new double[1];
        CompiledFormulas compiled = formula.compiled();
        compiled.evaluate(arguments, value);
        if (!withError) {
            return new Read(warp.apply(value[0]), new double[0], 0);
        }
        double[] gradient = new double[arguments.length];
        compiled.gradient(arguments, 0, gradient);
        double unit = warp.unitAt(value[0]);
        double[] byPoint = Vectors.of(
                points.length,
                t -> gradient[numbers.length + t] * (basis.log() ? arguments[numbers.length + t] : 1) / unit);
        return new Read(
                warp.apply(value[0]),
                basis.vectors().times(byPoint),
                Math.pow(Vectors.dot(Vectors.of(byPoint.length, t -> Math.abs(byPoint[t])), basis.cut()), 2));
    }

    double[] mean(Matrix inputs) {
        return read(inputs, curve.means(inputs), Optional.empty()).stream()
                .mapToDouble(Read::value)
                .toArray();
    }

    GaussianProcess.Prediction at(Matrix inputs) {
        return at(inputs, curve.at(inputs));
    }

    GaussianProcess.Prediction at(Matrix inputs, EmulatedCurve.Scores scores) {
        return prediction(read(inputs, scores.means(), Optional.of(scores.variances())), scores);
    }

    private GaussianProcess.Prediction prediction(List<Read> all, EmulatedCurve.Scores scores) {
        return new GaussianProcess.Prediction(
                all.stream().mapToDouble(Read::value).toArray(), Vectors.of(all.size(), i -> {
                    double[] slopes = all.get(i).slopes();
                    return factor
                            * factor
                            * (all.get(i).variance()
                                    + Vectors.dot(
                                            Vectors.of(slopes.length, k -> slopes[k] * slopes[k]),
                                            scores.variances().row(i)));
                }));
    }

    /** What the scores' processes do not share among the rows is each row's own. */
    Matrix covariance(Matrix inputs) {
        EmulatedCurve.Scores scores = curve.at(inputs);
        List<Read> all = read(inputs, scores.means(), Optional.of(scores.variances()));
        Matrix points = curve.coordinates().features(inputs);
        Matrix sum = Matrix.zeros(inputs.rows(), inputs.rows());
        for (int k = 0; k < curve.scores().size(); k++) {
            int score = k;
            double[] slopes = Vectors.of(
                    all.size(),
                    i -> factor
                            * all.get(i).slopes()[score]
                            * curve.scores().get(score).warp().sd());
            Matrix own = curve.scores().get(k).covariance(points);
            sum.addScaled(1, Matrix.of(own.rows(), own.rows(), (i, j) -> own.get(i, j) * slopes[i] * slopes[j]));
        }
        double[] whole = prediction(all, scores).variance();
        IntStream.range(0, whole.length).forEach(i -> sum.set(i, i, whole[i]));
        return Matrix.of(sum.rows(), sum.rows(), (i, j) -> Double.isFinite(sum.get(i, j)) ? sum.get(i, j) : 0);
    }

    CurveReading withPending(Matrix inputs) {
        return new CurveReading(curve.withPending(inputs), formula, numbers, warp, factor, heldOut);
    }
}
