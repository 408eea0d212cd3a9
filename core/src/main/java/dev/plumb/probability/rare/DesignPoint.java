package dev.plumb.probability.rare;

import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Margin;
import dev.plumb.probability.ModelMargin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds a design point: a failing point that is nearer to the origin than any round it, and so more likely. It turns a
 * ray down the margin's slope, for as long as the ray fails sooner: R. Rackwitz and B. Fiessler, "Structural
 * reliability under combined random load sequences", Computers and Structures 9 (1978), 489-494.
 */
public record DesignPoint(Margin.Counted margin) {
    /** The most turns of the ray, and the most times that one is halved; heuristic. */
    private static final int TURNS = 12;

    private static final int HALVINGS = 3;
    /** The step of a difference, and how closely a rough search finds a radius; heuristic. */
    private static final double STEP = 1e-3;

    static final double ROUGH = 5e-3;
    /** The most normals that are shortened one by one, and how closely; heuristic. */
    private static final int MAX_SHORTENED = 30;

    private static final double SHORTENING = 0.02;
    /** The rounds of {@link #polished}, the trials in each, and its first step; heuristic. */
    private static final int ROUNDS = 120;

    private static final int TRIALS = 8;
    private static final double FIRST_STEP = 0.3;
    /** How closely it finds a radius; heuristic. */
    private static final double FINE = 1e-6;

    /** About the most runs that {@link #near} takes. */
    static long cost(int dimension) {
        return TURNS / 2L * (dimension + 20) + (dimension <= MAX_SHORTENED ? TURNS * dimension : 0);
    }

    /** From a failing point, roughly. */
    double[] near(double[] failing) {
        double[] point = turned(failing, ROUGH);
        double[] shorter = point.length <= MAX_SHORTENED ? shortened(point) : point;
        return Vectors.norm(shorter) < Vectors.norm(point) - ROUGH ? shortened(turned(shorter, ROUGH)) : point;
    }

    /**
     * Each normal in turn, moved as far towards zero as still fails. That reaches the corners and steps at which turning
     * stalls.
     */
    private double[] shortened(double[] failing) {
        double[] point = failing.clone();
        for (int k = 0; k < point.length; k++) {
            double fails = point[k];
            point[k] = 0;
            for (double holds = 0;
                    point[k] != fails;
                    point[k] = Math.abs(fails - holds) > SHORTENING ? (holds + fails) / 2 : fails) {
                if (margin.at(point) < 0) {
                    fails = point[k];
                } else {
                    holds = point[k];
                }
            }
        }
        return point;
    }

    private double[] turned(double[] failing, double precision) {
        double[] point = drawnIn(failing, precision);
        for (int turn = 0; turn < TURNS; turn++) {
            double[] from = point;
            double radius = Vectors.norm(from);
            double[] values =
                    margin.apply(Matrix.of(from.length + 1, from.length, (i, k) -> from[k] + (i == k ? STEP : 0)));
            double[] down = Vectors.of(from.length, k -> values[from.length] - values[k]);
            double slope = Vectors.norm(down);
            if (!(slope > 0 && slope < ModelMargin.UNDEFINED / 4)) {
                break;
            }
            for (int halving = 0; halving <= HALVINGS && Arrays.equals(point, from); halving++) {
                double share = Math.scalb(1.0, -halving);
                double[] trial = withLength(
                        Vectors.plus(withLength(from, (1 - share) * radius), share * radius / slope, down),
                        radius - precision);
                point = margin.at(trial) < 0 ? drawnIn(trial, precision) : from;
            }
            if (Arrays.equals(point, from)) {
                break;
            }
        }
        return point;
    }

    /** From a failing point, closely. Random turns pass the corners and steps at which a slope is no guide. */
    public double[] polished(double[] failing, Gaussians random) {
        if (margin.at(new double[failing.length]) < 0) {
            return new double[failing.length];
        }
        double[] point = turned(failing, FINE);
        double step = FIRST_STEP;
        for (int round = 0; round < ROUNDS; round++) {
            double radius = Vectors.norm(point) - FINE;
            List<double[]> trials = new ArrayList<>();
            for (int trial = 0; trial < TRIALS; trial++) {
                trials.add(withLength(
                        Vectors.plus(point, step / Math.sqrt(point.length), random.vector(point.length)), radius));
            }
            double[] values = margin.apply(Matrix.ofRows(trials, point.length));
            int best = Vectors.argMin(values);
            point = values[best] < 0 ? drawnIn(trials.get(best), FINE) : point;
            step = Math.min(1, step * (values[best] < 0 ? 1.5 : 0.8));
        }
        return point;
    }

    /** A failing point, moved towards the origin until it only just fails. */
    double[] drawnIn(double[] failing, double precision) {
        double high = Vectors.norm(failing);
        double low = 0;
        while (high - low > precision) {
            double middle = (low + high) / 2;
            if (margin.at(withLength(failing, middle)) < 0) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return withLength(failing, high);
    }

    private static double[] withLength(double[] vector, double length) {
        double factor = length / Math.max(Double.MIN_NORMAL, Vectors.norm(vector));
        return Vectors.of(vector.length, k -> factor * vector[k]);
    }
}
