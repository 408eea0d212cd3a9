package dev.plumb.gp.regression;

import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One guess at a process: its covariance function and its noise, in the coordinates that are searched and sampled.
 * Sizes are logarithms of standard deviations.
 *
 * @param values the shared entries, at the indices named here; then for each input its size in the trend and its rate,
 *     both relative to the shared ones, its tilt, the slope of the log noise along it, and its cosines' size relative
 *     to the rest of its trend
 * @param roles what each input takes part in
 * @param order of the Matérn part
 * @param idle the entries of {@code values} that the data have no use for
 */
public record Hyperparameters(double[] values, List<Role> roles, int order, List<Crease> creases, BitSet idle)
        implements Serializable {
    static final int NOISE = 0;
    static final int SLOPE = 1;
    static final int SQUARE = 2;
    static final int WAVE = 3;
    static final int DECAY = 4;
    static final int SMOOTH = 5;
    static final int ROUGH = 6;
    static final int RATE = 7;

    /** Half the log of the ratio between the noise on the two sides of the largest jump. */
    static final int NOISE_JUMP = 8;

    /** The spread of the shifts that batches share, and of those that the readings of a specimen share. */
    static final int BATCH = 9;

    static final int SPECIMEN = 10;

    static final int SHARED = 11;
    static final int PER_INPUT = 5;

    /** How an input acts on the response. */
    public enum Role {
        /** Not at all. */
        INERT,
        /** Through the trend alone. */
        ADDITIVE,
        /** Through the trend, and together with other inputs in the smooth and rough parts. */
        INTERACTING
    }

    static int size(int input) {
        return SHARED + PER_INPUT * input;
    }

    static int rate(int input) {
        return size(input) + 1;
    }

    static int tilt(int input) {
        return size(input) + 2;
    }

    static int noiseTilt(int input) {
        return size(input) + 3;
    }

    static int wave(int input) {
        return size(input) + 4;
    }

    int inputs() {
        return roles.size();
    }

    int count(Role role) {
        return Collections.frequency(roles, role);
    }

    boolean curved() {
        return roles.contains(Role.INTERACTING);
    }

    /** Whether an entry of {@link #values} has any effect under the present roles. */
    boolean uses(int index) {
        if (idle.get(index) || index == BATCH || index == SPECIMEN) {
            return !idle.get(index);
        }
        if (index == NOISE_JUMP) {
            return largestJump().isPresent();
        }
        if (index < SHARED) {
            return index == NOISE || (index < SMOOTH ? count(Role.INERT) < inputs() : curved());
        }
        int input = (index - SHARED) / PER_INPUT;
        return roles.get(input) == Role.INTERACTING
                || (roles.get(input) == Role.ADDITIVE && index != rate(input) && index != tilt(input));
    }

    /** With the shared effects and the kinds of noise that some data may have. */
    Hyperparameters suiting(TrainingData data) {
        BitSet others = new BitSet();
        others.set(BATCH, !data.observations().batched());
        others.set(SPECIMEN, !data.observations().repeated());
        if (data.scatter() == TrainingData.Scatter.EVEN) {
            others.set(NOISE_JUMP);
            IntStream.range(0, inputs()).map(Hyperparameters::noiseTilt).forEach(others::set);
        }
        return new Hyperparameters(values, roles, order, creases, others);
    }

    /** The variance of {@link #BATCH} or {@link #SPECIMEN}; zero if the data have none. */
    double variance(int effect) {
        return uses(effect) ? Math.exp(2 * values[effect]) : 0;
    }

    Hyperparameters with(double[] others) {
        return new Hyperparameters(others, roles, order, creases, idle);
    }

    Hyperparameters with(int index, double value) {
        return with(Vectors.of(values.length, k -> k == index ? value : values[k]));
    }

    Hyperparameters with(int input, Role role) {
        List<Role> others = new ArrayList<>(roles);
        others.set(input, role);
        return withRoles(others);
    }

    Hyperparameters withOrder(int other) {
        return new Hyperparameters(values, roles, other, creases, idle);
    }

    Optional<Crease> largestJump() {
        return creases.stream().filter(crease -> crease.width() > 0).max(Comparator.comparingDouble(Crease::size));
    }

    /** Each row's own noise variance, without any known error. */
    double[] noise(TrainingData data, Points points) {
        if (data.exact()) {
            return Vectors.filled(data.size(), Math.exp(2 * Priors.MIN_NOISE));
        }
        double[] tilt =
                points.clipped().times(Vectors.of(inputs(), k -> uses(noiseTilt(k)) ? values[noiseTilt(k)] : 0));
        double[] logs = largestJump()
                .filter(jump -> uses(NOISE_JUMP))
                .map(jump -> Vectors.plus(tilt, values[NOISE_JUMP], jump.shape(points.values())))
                .orElse(tilt);
        return Vectors.of(logs.length, i -> data.noise()[i] * Math.exp(2 * (values[NOISE] + logs[i])));
    }

    CovarianceFunction covariance() {
        IntFunction<double[]> sizes = part -> Vectors.of(
                inputs(),
                k -> uses(size(k))
                        ? Math.exp(values[part] + values[size(k)] + (part == WAVE ? values[wave(k)] : 0))
                        : 0);
        return new CovarianceFunction(
                new Trend(
                        Priors.LEVEL,
                        sizes.apply(SLOPE),
                        sizes.apply(SQUARE),
                        sizes.apply(WAVE),
                        values[DECAY],
                        creases),
                curved() ? Math.exp(values[SMOOTH]) : 0,
                curved() ? Math.exp(values[ROUGH]) : 0,
                order,
                Vectors.of(inputs(), k -> uses(rate(k)) ? Math.exp(values[RATE] + values[rate(k)]) : 0),
                Vectors.of(inputs(), k -> uses(tilt(k)) ? values[tilt(k)] : 0));
    }

    Hyperparameters withRoles(List<Role> others) {
        return new Hyperparameters(values, others, order, creases, idle);
    }

    Hyperparameters plus(Crease crease) {
        return new Hyperparameters(
                values,
                roles,
                order,
                Stream.concat(creases.stream(), Stream.of(crease)).toList(),
                idle);
    }

    Hyperparameters without(Crease crease) {
        return new Hyperparameters(
                values,
                roles,
                order,
                creases.stream().filter(other -> !other.equals(crease)).toList(),
                idle);
    }

    /** The inputs that are not inert, those with the largest trend and the shortest length scale first. */
    int[] strongestFirst() {
        return Arrays.stream(Vectors.order(
                        Vectors.of(inputs(), k -> -values[size(k)] - (uses(rate(k)) ? values[rate(k)] : 0))))
                .filter(k -> roles.get(k) != Role.INERT)
                .toArray();
    }

    /** The same, but with sizes and noise that are equal everywhere. */
    Hyperparameters untilted() {
        double[] even = values.clone();
        even[NOISE_JUMP] = 0;
        for (int k = 0; k < inputs(); k++) {
            even[tilt(k)] = 0;
            even[noiseTilt(k)] = 0;
        }
        return with(even);
    }
}
