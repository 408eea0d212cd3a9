package dev.plumb.benchmarks;

import dev.plumb.examples.BoundedRegression;
import dev.plumb.examples.ChanceProblem;
import dev.plumb.examples.EllipticControl;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.SphericalRadial;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Solves Wang and Stadler's two applications, and prints the error of each estimator against K on the first. */
public final class SphericalRadialTable {
    private static final int RAYS = 500;
    private static final int REPEATS = 100;

    private SphericalRadialTable() {}

    public static void main(String[] arguments) {
        solve(new BoundedRegression());
        EllipticControl control = new EllipticControl();
        double[] design = solve(control);
        double truth = control.simulate(design, 1_000_000).estimate();
        System.out.println(
                "\n| K | SRD bias | SRD RMS error | hiSRD bias | hiSRD RMS error | V_SRD | V_rem |\n|---|---|---|---|---|---|---|");
        for (int modes : new int[] {0, 1, 2, 4, 8, control.dimension()}) {
            StringJoiner row =
                    new StringJoiner(" | ", "| ", " |").add(modes == 0 ? "0 (Monte Carlo)" : Integer.toString(modes));
            for (boolean truncated : new boolean[] {true, false}) {
                double[] errors = IntStream.range(0, REPEATS)
                        .parallel()
                        .mapToDouble(seed -> new SphericalRadial(control, modes, truncated, seed)
                                        .estimate(design, false, RAYS, Fanout.LOCAL)
                                        .value()
                                - truth)
                        .toArray();
                row.add(String.format(Locale.ROOT, "%.4f | %.4f", Vectors.mean(errors), Vectors.rms(errors)));
            }
            SphericalRadial.VarianceSplit split =
                    new SphericalRadial(control, modes, false, 1).split(design, 20_000, Fanout.LOCAL);
            System.out.println(
                    row.add(String.format(Locale.ROOT, "%.4f | %.4f", split.directions(), split.remainder())));
        }
    }

    private static double[] solve(ChanceProblem problem) {
        double[] design = problem.solve(8, 10_000, Fanout.LOCAL);
        Estimate checked = problem.simulate(design, 400_000).value();
        System.out.printf(
                Locale.ROOT,
                "%s: %s; objective %.5g; asked for %s, Monte Carlo gives %.4f (%.4f to %.4f)%n",
                problem.getClass().getSimpleName(),
                problem.space().describe(design),
                problem.objective(design, new double[design.length]),
                problem.level(),
                checked.estimate(),
                checked.lower(),
                checked.upper());
        return design;
    }
}
