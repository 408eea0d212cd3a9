package dev.plumb.gp.probit;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.regression.Trend;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * The prior of the latent function of a probit model: a nearly straight trend, and a Matérn 5/2 part that
 * bends it. Inputs must be standardised.
 *
 * @param slope the standard deviation of a slope. The larger it is, the sharper the edge between the two outcomes
 * @param bend the standard deviation of the Matérn part, over {@code slope}
 * @param length the length scale of that part
 * @param roles one for each input
 */
public record ProbitKernel(double slope, double bend, double length, List<Role> roles) implements Serializable {
    /** How an input acts. */
    public enum Role {
        /** Not at all. */
        ABSENT,
        FAINT,
        STRAIGHT,
        CURVED
    }

    /** A faint input's slope, over that of the others; heuristic. */
    private static final double FAINT_SLOPE = 0.07;

    /**
     * The size of all the inputs' squares together, over that of a slope. Without them a bend too slight to be
     * chosen would add no doubt at the ends of a range, where a search goes; heuristic.
     */
    private static final double FAINT_SQUARE = 0.3;

    /** The standard deviation of the constant is this many times one plus the slope; heuristic. */
    private static final double OFFSET = 1.5;

    /** The values that are tried; heuristic. */
    private static final List<Double> SLOPES = List.of(0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0);

    private static final List<Double> BENDS = List.of(0.3, 1.0, 3.0);
    private static final List<Double> LENGTHS = List.of(0.5, 1.0, 2.0, 4.0);

    /** Where searches start: every input straight, and every input curved. */
    static List<ProbitKernel> starts(int inputs) {
        return List.of(
                new ProbitKernel(1, 1, 2, Collections.nCopies(inputs, Role.STRAIGHT)),
                new ProbitKernel(1, 1, 2, Collections.nCopies(inputs, Role.CURVED)));
    }

    /** With no input. */
    static ProbitKernel empty(int inputs) {
        return new ProbitKernel(1, 1, 2, Collections.nCopies(inputs, Role.ABSENT));
    }

    /** The kernels with one more input. */
    List<ProbitKernel> grown() {
        return IntStream.range(0, roles.size())
                .filter(k -> roles.get(k) == Role.ABSENT)
                .boxed()
                .flatMap(k -> neighbours(k, Role.ABSENT).stream())
                .filter(other -> !other.equals(this))
                .toList();
    }

    /** The kinds of change: each input's role, and then the scales. */
    int moves() {
        return roles.size() + 1;
    }

    /**
     * The kernels that differ from this one by one kind of change.
     *
     * @param idle the role of an input that does not seem to matter
     */
    List<ProbitKernel> neighbours(int move, Role idle) {
        List<ProbitKernel> near = new ArrayList<>();
        if (move < roles.size()) {
            for (Role role : List.of(idle, Role.STRAIGHT, Role.CURVED)) {
                List<Role> changed = new ArrayList<>(roles);
                changed.set(move, role);
                near.add(new ProbitKernel(slope, bend, length, changed));
            }
            return near;
        }
        for (int step : new int[] {-1, 1}) {
            near.add(new ProbitKernel(next(SLOPES, slope, step), bend, length, roles));
            if (curved().length > 0) {
                near.add(new ProbitKernel(slope, next(BENDS, bend, step), length, roles));
                near.add(new ProbitKernel(slope, bend, next(LENGTHS, length, step), roles));
                near.add(new ProbitKernel(next(SLOPES, slope, step), next(BENDS, bend, -step), length, roles));
            }
        }
        return near;
    }

    private static double next(List<Double> values, double value, int step) {
        return values.get(Math.max(0, Math.min(values.size() - 1, values.indexOf(value) + step)));
    }

    /** The log prior probability, up to a constant. The more inputs share a role, the likelier it is for another. */
    double logPrior() {
        double sum = 0;
        for (Role role : Role.values()) {
            sum += IntStream.rangeClosed(1, Collections.frequency(roles, role))
                    .mapToDouble(Math::log)
                    .sum();
        }
        return sum;
    }

    /** The factor that makes probabilities of {@link #logPrior}, with all scales equally likely. */
    double normaliser() {
        return 2
                / Math.exp(LogGamma.value(roles.size() + 3.0))
                / SLOPES.size()
                / (curved().length > 0 ? BENDS.size() * LENGTHS.size() : 1);
    }

    int[] curved() {
        return IntStream.range(0, roles.size())
                .filter(k -> roles.get(k) == Role.CURVED)
                .toArray();
    }

    /** The trend's terms at each row, scaled so that their weights are standard normal: slopes, squares, a constant. */
    Matrix trend(Matrix points) {
        int inputs = roles.size();
        double[] scales = Vectors.of(
                inputs, k -> slope * (roles.get(k) == Role.ABSENT ? 0 : roles.get(k) == Role.FAINT ? FAINT_SLOPE : 1));
        double square = slope * FAINT_SQUARE / Math.sqrt(inputs);
        Matrix terms = Matrix.zeros(points.rows(), 2 * inputs + 1);
        for (int i = 0; i < points.rows(); i++) {
            for (int k = 0; k < inputs; k++) {
                double held = Vectors.clamp(points.get(i, k), -Trend.REACH, Trend.REACH);
                terms.set(i, k, scales[k] * points.get(i, k));
                terms.set(i, inputs + k, (scales[k] == 0 ? 0 : square) * (held * held - 1));
            }
            terms.set(i, 2 * inputs, OFFSET * (1 + slope));
        }
        return terms;
    }

    /** The variance of the Matérn part. */
    double variance() {
        return curved().length == 0 ? 0 : slope * slope * bend * bend;
    }

    /** The Matérn part's correlations at some squared distances in the curved inputs. */
    double[] correlations(double[] squared) {
        return Correlations.rough(2, Vectors.in(length * length, squared));
    }
}
