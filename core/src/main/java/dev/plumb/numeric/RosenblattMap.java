package dev.plumb.numeric;

import java.io.Serializable;
import java.util.List;

/**
 * Gives a point of a mixture as a continuous function of independent standard normals. Each coordinate is a quantile of its distribution given
 * those before it: M. Rosenblatt, "Remarks on a multivariate transformation", Annals of Mathematical Statistics 23 (1952), 470-472.
 *
 * @param first the first coordinate, at even steps of its normal; none for a single component
 * @param logWidths a row for each coordinate, with the log of each component's sd given those before it
 */
public record RosenblattMap(GaussianMixture mixture, double[] first, Matrix logWidths) implements Serializable {
    /** A quantile is sought to this relative error in its tail, in at most this many steps. */
    private static final double PRECISION = 1e-9;

    private static final int MAX_STEPS = 60;

    /** A component that is this many e-folds less likely than another plays no part in a quantile. */
    private static final double NEGLIGIBLE = 30;

    /** The tables span this many standard normals to either side, in this many steps for each. */
    private static final int REACH = 9;

    private static final int STEPS = 64;

    /** The first coordinate is read off its table where the steps change by less than this share; elsewhere it may leap between modes. */
    private static final double EVEN = 0.02;

    private static final double[] CDF = Vectors.of(2 * REACH * STEPS + 1, i -> Normal.cdf((double) i / STEPS - REACH));

    private static final double[] DENSITY = Vectors.of(CDF.length, i -> Normal.density((double) i / STEPS - REACH));

    public static RosenblattMap of(GaussianMixture mixture) {
        List<MixtureComponent> all = mixture.components();
        Matrix logWidths = Matrix.of(
                all.isEmpty() ? 0 : all.get(0).mean().length,
                all.size(),
                (k, c) -> Math.log(all.get(c).lower().get(k, k)));
        RosenblattMap untabled = new RosenblattMap(mixture, new double[0], logWidths);
        return new RosenblattMap(
                mixture,
                Vectors.of(
                        all.size() > 1 ? CDF.length : 0,
                        i -> untabled.at(new double[] {(double) i / STEPS - REACH})[0]),
                logWidths);
    }

    /** As many coordinates as there are normals. */
    public double[] at(double[] normals) {
        List<MixtureComponent> all = mixture.components();
        if (all.size() == 1) {
            return mixture.draw(0, normals);
        }
        int size = normals.length;
        double[] point = new double[size];
        double[] behind = new double[all.size() * size];
        double[] logs = Vectors.of(all.size(), c -> all.get(c).logWeight());
        double[] centres = new double[all.size()];
        for (int k = 0; k < size; k++) {
            for (int c = 0; c < centres.length; c++) {
                centres[c] = all.get(c).centre(k, behind, c * size);
            }
            point[k] = k == 0 ? tabled(normals[0]) : Double.NaN;
            if (Double.isNaN(point[k])) {
                point[k] = coordinate(k, logs, centres, normals[k]);
            }
            for (int c = 0; c < centres.length && k + 1 < size; c++) {
                double own = (point[k] - centres[c]) / all.get(c).lower().get(k, k);
                behind[c * size + k] = own;
                logs[c] -= own * own / 2 + logWidths.get(k, c);
            }
        }
        return point;
    }

    /** NaN where the table will not do. */
    private double tabled(double z) {
        double place = (z + REACH) * STEPS;
        if (!(place >= 1 && place < first.length - 2)) {
            return Double.NaN;
        }
        int i = (int) place;
        double step = first[i + 1] - first[i];
        return Math.max(Math.abs(first[i] - first[i - 1] - step), Math.abs(first[i + 2] - first[i + 1] - step))
                        < EVEN * step
                ? first[i] + (place - i) * step
                : Double.NaN;
    }

    private double coordinate(int k, double[] logs, double[] centres, double z) {
        // The upper tail is found as the lower one of the mirror image.
        int side = z > 0 ? -1 : 1;
        double top = logs[0];
        for (double log : logs) {
            top = log > top ? log : top;
        }
        int count = 0;
        for (double log : logs) {
            count += log < top - NEGLIGIBLE ? 0 : 1;
        }
        double[] weights = new double[count];
        double[] mirrored = new double[count];
        double[] widths = new double[count];
        for (int c = 0, kept = 0; c < logs.length; c++) {
            if (!(logs[c] < top - NEGLIGIBLE)) {
                weights[kept] = Math.exp(logs[c] - top);
                mirrored[kept] = side * centres[c];
                widths[kept++] = mixture.components().get(c).lower().get(k, k);
            }
        }
        return side * quantile(weights, mirrored, widths, side * z);
    }

    /** Newton's method on the log of the lower tail, kept between the components' own quantiles. */
    private static double quantile(double[] weights, double[] centres, double[] widths, double z) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double total = 0;
        double value = 0;
        for (int c = 0; c < weights.length; c++) {
            double own = centres[c] + widths[c] * z;
            low = own < low ? own : low;
            high = own > high ? own : high;
            total += weights[c];
            value += weights[c] * own;
        }
        value /= total;
        double[] sums = new double[2];
        add(z, total, 1, sums);
        double wanted = sums[0];
        for (int step = 0; step < MAX_STEPS && low < high && wanted > 0; step++) {
            sums[0] = 0;
            sums[1] = 0;
            for (int c = 0; c < weights.length; c++) {
                double own = (value - centres[c]) / widths[c];
                if (own > z - 6) {
                    add(own, weights[c], widths[c], sums);
                }
            }
            double miss = Math.log(sums[0] / wanted);
            double next = value - miss * sums[0] / sums[1];
            low = miss < 0 ? value : low;
            high = miss < 0 ? high : value;
            boolean within = next >= low && next <= high;
            value = within ? next : (low + high) / 2;
            // A step of Newton's squares the error.
            if (within && miss * miss < PRECISION) {
                break;
            }
        }
        return value;
    }

    /** Adds one component's tail and density to their sums. Hermite's cubic through the tables is good to six digits, and many times as quick. */
    private static void add(double z, double weight, double width, double[] sums) {
        if (z >= REACH - 1) {
            sums[0] += weight;
        } else if (z > -REACH) {
            int i = (int) ((z + REACH) * STEPS);
            double t = (z + REACH) * STEPS - i;
            double rise = CDF[i + 1] - CDF[i];
            double left = DENSITY[i] / STEPS - rise;
            double right = DENSITY[i + 1] / STEPS - rise;
            sums[0] += weight * (CDF[i] + t * (rise + (1 - t) * ((1 - t) * left - t * right)));
            sums[1] += weight * STEPS * (rise + (1 - t) * (1 - 3 * t) * left + t * (3 * t - 2) * right) / width;
        } else {
            sums[0] += weight * Normal.cdf(z);
            sums[1] += weight * Normal.density(z) / width;
        }
    }
}
