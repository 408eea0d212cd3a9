package dev.plumb.surrogate;

import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A formula's value in each run, as a response of its own. It is measured where all that it rests on is, and takes over
 * their limits and known errors through its slopes. Limits that pull it both ways say nothing of it.
 */
record DerivedResponse(double[] values, Observations observations) {
    /** A slope is taken over this share of a response's spread. */
    private static final double NUDGE = 1e-6;

    static DerivedResponse of(Runs runs, String formula) {
        double[] values = runs.quantity(formula);
        int[] sources = Quantities.sources(List.of(formula), runs.columns()::contains).stream()
                .filter(runs.responses()::contains)
                .mapToInt(runs::column)
                .toArray();
        for (int i = 0; i < values.length; i++) {
            int row = i;
            if (Arrays.stream(sources).anyMatch(r -> Double.isNaN(runs.values().get(row, r)))) {
                values[i] = Double.NaN;
            } else if (!Double.isFinite(values[i])) {
                throw new InputException(Text.quote(formula) + " is " + values[i] + " in the run at "
                        + runs.space().describe(runs.designs().row(i))
                        + "; write it so that every run gives it a value");
            }
        }
        Observations whole =
                sources.length == 0 ? Observations.PLAIN.independent(values.length) : runs.observations(sources[0]);
        if (Arrays.stream(sources)
                .mapToObj(runs::observations)
                .noneMatch(own -> own.censored() || own.errors().length > 0)) {
            return new DerivedResponse(values, whole);
        }
        BitSet above = new BitSet();
        BitSet below = new BitSet();
        double[] errors = new double[values.length];
        for (int r : sources) {
            double[] slopes = slopes(runs, formula, r, values);
            for (int i = 0; i < values.length; i++) {
                double pull = slopes[i] * runs.observations(r).side(i);
                above.set(i, above.get(i) || pull > 0);
                below.set(i, below.get(i) || pull < 0);
                errors[i] =
                        Math.hypot(errors[i], slopes[i] * runs.observations(r).error(i));
            }
        }
        return new DerivedResponse(
                Vectors.of(values.length, i -> above.get(i) && below.get(i) ? Double.NaN : values[i]),
                whole.withSides(IntStream.range(0, values.length)
                                .map(i -> Boolean.compare(above.get(i), below.get(i)))
                                .toArray())
                        .withErrors(Vectors.max(errors) > 0 ? errors : new double[0]));
    }

    /** By one response, towards the side on which it is censored; zero where there is none. */
    private static double[] slopes(Runs runs, String formula, int response, double[] values) {
        double nudge = NUDGE * Math.max(Vectors.sd(runs.measuredValues(response)), Double.MIN_NORMAL);
        double[] steps =
                Vectors.of(values.length, i -> runs.observations(response).side(i) < 0 ? -nudge : nudge);
        Matrix moved = runs.values().copy();
        IntStream.range(0, steps.length).forEach(i -> moved.add(i, response, steps[i]));
        double[] others =
                new Runs(runs.space(), runs.designs(), runs.responses(), moved, runs.observations()).quantity(formula);
        return Vectors.of(
                values.length, i -> Double.isFinite(others[i] - values[i]) ? (others[i] - values[i]) / steps[i] : 0);
    }
}
