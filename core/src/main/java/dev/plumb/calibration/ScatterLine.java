package dev.plumb.calibration;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The scatter from one input, on an even grid of its standard normal. That normal is a sum of narrow ones about the grid's points, and each of
 * those goes through the parabola that the readings follow there. So the density keeps its folds, ends and tails, however small the noise.
 */
record ScatterLine(Matrix normals, double[] weights) implements Scatter {
    /** The grid spans this many standard normals to either side; heuristic. */
    private static final double REACH = 4.5;

    /** The sd of a narrow normal, in steps of the grid. Their sum ripples by 0.2%. */
    private static final double WIDTH = 0.6;

    /** The parabola misses by about this share of a third difference. */
    private static final double MISS = 0.15;

    /** A kernel that is this many e-folds less likely than the best adds nothing. */
    private static final double NEGLIGIBLE = 25;

    /** Near a fold, where its bend is above this share of its slope and noise, a kernel is split into ones of half its width, down to this; heuristic. */
    private static final double FOLD = 0.2;

    private static final double NARROWEST = 0.1;

    /** Where those lie, in its sds, and the logs of their weights. */
    private static final double[] PLACES = {-2.4, -1.6, -0.8, 0, 0.8, 1.6, 2.4};

    private static final double[] LOG_SHARES = Vectors.of(
            PLACES.length, i -> Math.log(0.8 * Normal.density(PLACES[i] / Math.sqrt(0.75)) / Math.sqrt(0.75)));

    /** About one point, the residuals are r - s u - q u² for a standard normal u. These are the products of r, s and q, over the noise. */
    private record Parabola(double rr, double rs, double rq, double ss, double sq, double qq) {
        /** With u normal about a place. The slope and the bend are two loadings, which Woodbury's identity takes out of the residuals. */
        Kernel kernel(double place, double width) {
            double square = place * place + width * width;
            double alongSlope = rs - place * ss - square * sq;
            double alongBend = rq - place * sq - square * qq;
            double bending = Math.sqrt(2) * width * width;
            double slope = 1 + width * width * (ss + 4 * place * (sq + place * qq));
            double both = width * bending * (sq + 2 * place * qq);
            double bend = bending * bending * qq;

            double first = width * (alongSlope + 2 * place * alongBend);
            double second = bending * alongBend - first * both / slope;
            double rest = Math.max(1, 1 + bend - both * both / slope);
            double squares = Math.max(
                    0,
                    rr
                            - place * (rs + alongSlope)
                            - square * (rq + alongBend)
                            - first * first / slope
                            - second * second / rest);
            return new Kernel(squares, slope * rest, bend > FOLD * FOLD * slope);
        }

        double logDensity(double place, double width) {
            Kernel own = kernel(place, width);
            return own.folded() && width > NARROWEST && own.squares() < 2 * NEGLIGIBLE
                    ? Vectors.logSum(Vectors.of(
                            PLACES.length, i -> LOG_SHARES[i] + logDensity(place + width * PLACES[i], width / 2)))
                    : -(own.squares() + Math.log(own.determinant())) / 2;
        }
    }

    private record Kernel(double squares, double determinant, boolean folded) {}

    static ScatterLine of(int points) {
        double step = 2 * REACH / (points - 1);
        double[] grid = Vectors.of(points, m -> m * step - REACH);
        double[] density = Vectors.of(points, m -> Math.exp(-grid[m] * grid[m] / (2 * shrinking(points))));
        return new ScatterLine(
                Matrix.ofColumn(grid), Vectors.in(Arrays.stream(density).sum(), density));
    }

    /** The share of the variance that lies between the points. */
    private static double shrinking(int points) {
        return 1 - Math.pow(WIDTH * 2 * REACH / (points - 1), 2);
    }

    @Override
    public Score score(double[] residuals, Matrix spread, double[] variances) {
        double[] precisions = new double[variances.length];
        double logs = 0;
        for (int j = 0; j < precisions.length; j++) {
            precisions[j] = 1 / (variances[j] + Math.pow(MISS * thirdDifference(spread, j), 2));
            logs += Math.log(precisions[j]) / 2;
        }
        List<Parabola> parabolas = IntStream.range(0, weights.length)
                .mapToObj(m -> parabola(residuals, spread, precisions, m))
                .toList();
        double shrinking = shrinking(weights.length);

        double[] squares = new double[weights.length];
        double least = Double.POSITIVE_INFINITY;
        double answered = 0;
        for (int m = 0; m < squares.length; m++) {
            squares[m] = parabolas.get(m).kernel(0, 1).squares() + normals.get(m, 0) * normals.get(m, 0) / shrinking;
            least = squares[m] < least ? squares[m] : least;
            answered += Double.isFinite(squares[m]) ? weights[m] : 0;
        }
        double most = least + 2 * NEGLIGIBLE;
        double[] terms = IntStream.range(0, squares.length)
                .filter(m -> squares[m] <= most)
                .mapToDouble(m -> Math.log(weights[m]) + parabolas.get(m).logDensity(0, 1))
                .toArray();
        return new Score(terms.length == 0 ? Double.NaN : logs + Vectors.logSum(terms) - Math.log(answered), least);
    }

    /** Beside an end, or a point with no result, it is straight. */
    private static Parabola parabola(double[] residuals, Matrix spread, double[] precisions, int point) {
        double rr = 0;
        double rs = 0;
        double rq = 0;
        double ss = 0;
        double sq = 0;
        double qq = 0;
        for (int j = 0; j < precisions.length; j++) {
            double value = spread.get(j, point);
            double below = point > 0 ? value - spread.get(j, point - 1) : Double.NaN;
            double above = point + 1 < spread.columns() ? spread.get(j, point + 1) - value : Double.NaN;
            below = Double.isFinite(below) ? below : Double.isFinite(above) ? above : 0;
            above = Double.isFinite(above) ? above : below;
            double r = residuals[j] - value;
            double s = WIDTH * (below + above) / 2;
            double q = WIDTH * WIDTH * (above - below) / 2;
            rr += precisions[j] * r * r;
            rs += precisions[j] * r * s;
            rq += precisions[j] * r * q;
            ss += precisions[j] * s * s;
            sq += precisions[j] * s * q;
            qq += precisions[j] * q * q;
        }
        return new Parabola(rr, rs, rq, ss, sq, qq);
    }

    /** The median of three, so that one kink or jump does not count. */
    private static double thirdDifference(Matrix spread, int reading) {
        double[] sizes = Vectors.of(3, k -> {
            int m = spread.columns() / 2 + 3 * k - 5;
            double own = spread.get(reading, m + 3)
                    - 3 * (spread.get(reading, m + 2) - spread.get(reading, m + 1))
                    - spread.get(reading, m);
            return Double.isFinite(own) ? Math.abs(own) : 0;
        });
        Arrays.sort(sizes);
        return sizes[1];
    }
}
