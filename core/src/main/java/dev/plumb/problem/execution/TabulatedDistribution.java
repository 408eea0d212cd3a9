package dev.plumb.problem.execution;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignDependent;
import dev.plumb.problem.Distribution;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Simulation;
import java.util.List;

/**
 * A continuous distribution read from a table of its quantiles, for millions of draws: some laws take a root search
 * for each. It is good to about seven digits.
 */
public record TabulatedDistribution(Distribution law, double[] values) implements Distribution {
    /** The table spans this many standard normals to either side, in this many steps for each; heuristic. */
    private static final int REACH = 9;

    private static final int STEPS = 64;

    /** The same simulation, with a table for each law that has no quick form. */
    public static Simulation within(Simulation simulation) {
        RandomInputs random = simulation.random();
        List<Distribution> laws = random.laws().stream()
                .map(law -> !law.continuous() || law.affine() || law instanceof DesignDependent
                        ? law
                        : new TabulatedDistribution(
                                law,
                                Vectors.of(2 * REACH * STEPS + 1, i -> law.fromNormal((double) i / STEPS - REACH))))
                .toList();
        return new Simulation(
                simulation.space(),
                random.with(laws),
                simulation.model(),
                simulation.ignoresFailures(),
                simulation.derived());
    }

    /** Lagrange's cubic through the four nearest nodes, kept between the middle two. */
    @Override
    public double fromNormal(double z) {
        double place = (z + REACH) * STEPS;
        if (!(place >= 1 && place < values.length - 2)) {
            return law.fromNormal(z);
        }
        int i = (int) place;
        double t = place - i;
        double value = values[i]
                + t
                        * ((t + 1) * (2 - t) / 2 * (values[i + 1] - values[i])
                                + (t - 1)
                                        / 6
                                        * ((2 - t) * (values[i - 1] - values[i])
                                                + (t + 1) * (values[i + 2] - values[i])));
        return Vectors.clamp(value, Math.min(values[i], values[i + 1]), Math.max(values[i], values[i + 1]));
    }
}
