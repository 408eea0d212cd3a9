package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.OutputWarp;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.expression.Axis;
import dev.plumb.problem.expression.CurveFormula;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Fits an output as a {@link CurveReading}, again and again as runs arrive. That replaces the output's own process only
 * if it predicts left-out runs better, which a narrow peak that moves far does not.
 *
 * @param starts for the curve as it is, and for its logarithm
 * @param searchedAt how many runs there were when both were last fitted afresh
 */
record ReadingFitter(Map<Boolean, List<EmulatedCurve.Start>> starts, int searchedAt) implements Serializable {
    static final ReadingFitter FRESH = new ReadingFitter(Map.of(), 0);

    /** The most points of a curve that are emulated; what that misses shows in the left-out errors. Heuristic. */
    private static final int MAX_POINTS = 200;

    /** Fits are made afresh once the runs have grown by this factor; heuristic. */
    private static final double GROWTH = 1.3;

    /** Errors are narrowed to match the left-out runs by no more than this; heuristic. */
    private static final double LEAST_FACTOR = 0.5;

    /** A reading that is this many times worse than the output's own process waits for the next fresh fit; heuristic. */
    private static final double HOPELESS = 2;

    /** An output, and the fitter for the next runs. */
    record Fitted(ReadingFitter next, EmulatedOutput output) implements Serializable {}

    /**
     * Fits some runs.
     *
     * @param curves the one that the formula reads, in each run
     */
    Fitted fit(
            EmulatedOutput plain, CurveFormula whole, InputSpace space, Matrix inputs, Matrix curves, double[] values) {
        String name = whole.sources().get(0);
        int[] points = whole.axisOf(name).thinned(MAX_POINTS);
        Axis axis = whole.axisOf(name).pick(points);
        Map<String, Axis> axes = new TreeMap<>(whole.curves());
        axes.replaceAll((key, own) -> own.name().equals(axis.name()) ? axis : own);
        CurveFormula formula = new CurveFormula(whole.text(), axes);
        int[] numbers =
                formula.numbers().stream().mapToInt(space.names()::indexOf).toArray();
        Matrix some = curves.pickColumns(points);
        boolean afresh = values.length >= GROWTH * searchedAt;
        Map<Boolean, List<EmulatedCurve.Start>> next = new TreeMap<>();
        EmulatedOutput best = plain;
        double ofPlain = miss(plain, plain, values);
        for (boolean log : EmulatedCurve.scales(some).stream()
                .filter(scale -> afresh || starts.containsKey(scale))
                .toList()) {
            EmulatedCurve.Fitted fitted = EmulatedCurve.fit(
                    plain.coordinates(), inputs, some, log, afresh ? List.of() : starts.getOrDefault(log, List.of()));
            EmulatedOutput read = plain.readOff(calibrated(
                    new CurveReading(fitted.curve(), formula, numbers, OutputWarp.plain(values, log), 1, new double[0]),
                    inputs,
                    some,
                    values));
            if (miss(read, plain, values) < HOPELESS * ofPlain) {
                next.put(log, fitted.starts());
            }
            best = miss(read, plain, values) < miss(best, plain, values) ? read : best;
        }
        return new Fitted(new ReadingFitter(next, afresh ? values.length : searchedAt), best);
    }

    private static CurveReading calibrated(CurveReading raw, Matrix inputs, Matrix curves, double[] values) {
        GaussianProcess.Prediction heldOut = raw.at(inputs, raw.curve().heldOutScores(curves));
        double factor = Vectors.rms(Vectors.of(
                values.length,
                i -> (raw.warp().apply(values[i]) - heldOut.mean()[i])
                        / Math.sqrt(heldOut.variance()[i] + Double.MIN_NORMAL)));
        return new CurveReading(
                raw.curve(),
                raw.formula(),
                raw.numbers(),
                raw.warp(),
                Math.max(LEAST_FACTOR, factor),
                Arrays.stream(heldOut.mean()).map(raw.warp()::restore).toArray());
    }

    /** The mean left-out error, in the plain process's units at each run. Steered runs crowd where it matters. */
    private static double miss(EmulatedOutput output, EmulatedOutput plain, double[] values) {
        double[] heldOut = output.heldOut(values);
        return Vectors.mean(Vectors.of(
                values.length,
                i -> Math.abs(heldOut[i] - values[i]) / plain.warp().unitAt(values[i])));
    }
}
