package dev.plumb.gp.regression;

import dev.plumb.gp.regression.Hyperparameters.Role;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.combinatorics.LogBinomialCoefficient;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * What is believed of a process before any data, for standardised inputs and targets. Each continuous hyperparameter
 * has a Student law, whose heavy tails let the data overrule it. All centres and scales here are heuristic.
 *
 * <p>The inputs' roles have a Dirichlet-multinomial law. The more inputs look inert, the more evidence another needs to
 * count, so many inert inputs do not add up to a false effect: J. G. Scott and J. O. Berger, "Bayes and empirical-Bayes
 * multiplicity adjustment in the variable-selection problem", Annals of Statistics 38 (2010), 2587-2619.
 */
final class Priors {
    /** The standard deviation of the mean level. */
    static final double LEVEL = 2;

    /** The log of the least noise: that of runs taken as exact. Less would let rounding into the covariance matrix. */
    static final double MIN_NOISE = Math.log(1e-5);

    /** The density of the log noise goes as the noise to this power: a table must show that it has little noise. */
    private static final double NOISE_POWER = 0.5;

    /** How steeply length scales below the spacing of the rows cost, since they let noise pass for signal. */
    private static final double BELOW_SPACING = 4;

    /** The Dirichlet weight of each role. */
    private static final double[] ROLE_WEIGHTS = {1.5, 0.8, 1.5};

    /** In nats: a kink, a jump, and each further input in the direction of either. */
    private static final double KINK_COST = 3;

    private static final double JUMP_COST = 5;
    private static final double ANGLE_COST = 1.5;

    /** In nats, each input of a cone. */
    private static final double TIP_COST = 2.5;

    /**
     * In nats, each tuned number of a crease if there is only one row for each input. A plane that is fitted to few rows gains
     * that much by chance, and then runs on steeply beyond them.
     */
    private static final double FEW_ROWS_COST = 3;

    private static final int DEGREES = 4;

    /** A Student law, cut off at two bounds. */
    private record Law(double centre, double scale, double lower, double upper) {}

    /** In the order of their indices: noise, slope, square, wave, decay, smooth, rough, rate, noise jump, batch and specimen. */
    private static final Law[] SHARED = {
        new Law(-1.5, Double.POSITIVE_INFINITY, MIN_NOISE, 1),
        new Law(-1.2, 1.2, -14, 4),
        new Law(-1.8, 1.2, -14, 4),
        new Law(-2.4, 1.3, -16, 3),
        new Law(3, 1.3, 1, 12),
        new Law(-0.7, 1.3, -16, 4),
        new Law(-1.6, 1.3, -16, 4),
        new Law(-0.5, 0.9, -5, 4),
        new Law(0, 0.4, -6, 6),
        new Law(-1.2, 1.2, MIN_NOISE, 2),
        new Law(-1.2, 1.2, MIN_NOISE, 2)
    };

    /** Size, rate, tilt, noise tilt and wave. */
    private static final Law[] PER_INPUT = {
        new Law(0, 0.6, -10, 6),
        new Law(0, 0.4, -6, 5),
        new Law(0, 0.15, -1, 1),
        new Law(0, 0.12, -1.5, 1.5),
        new Law(0, 1, -12, 8)
    };

    private Priors() {}

    private static Law law(int index) {
        return index < SHARED.length ? SHARED[index] : PER_INPUT[(index - SHARED.length) % PER_INPUT.length];
    }

    /** The likeliest hyperparameters, with every input in one role and no shared effect. */
    static Hyperparameters centre(int inputs, Role role) {
        BitSet idle = new BitSet();
        idle.set(Hyperparameters.BATCH, Hyperparameters.SHARED);
        return new Hyperparameters(
                Vectors.of(Hyperparameters.size(inputs), k -> law(k).centre()),
                Collections.nCopies(inputs, role),
                2,
                List.of(),
                idle);
    }

    static double lower(int index) {
        return law(index).lower();
    }

    static double upper(int index) {
        return law(index).upper();
    }

    /** The prior's width in one hyperparameter, which sets the size of a step. */
    static double scale(int index) {
        return Math.min(1, law(index).scale());
    }

    /** A draw of any hyperparameter but the noise. */
    static double draw(int index, Gaussians random) {
        Law law = law(index);
        while (true) {
            double value = law.centre() + law.scale() * random.next() / Vectors.rms(random.vector(DEGREES));
            if (value >= law.lower() && value <= law.upper()) {
                return value;
            }
        }
    }

    /**
     * Minus the log density of the hyperparameters in use, relative to their centres. Its derivatives are added to the
     * gradient.
     */
    static double ofValues(Hyperparameters guess, double[] gradient) {
        double[] values = guess.values();
        double cost = -NOISE_POWER * values[Hyperparameters.NOISE];
        gradient[Hyperparameters.NOISE] -= NOISE_POWER;
        for (int k = 0; k < values.length; k++) {
            Law law = law(k);
            if (values[k] < law.lower() || values[k] > law.upper()) {
                return Double.POSITIVE_INFINITY;
            }
            if (guess.uses(k)) {
                double t = (values[k] - law.centre()) / law.scale();
                cost += (DEGREES + 1) / 2.0 * Math.log1p(t * t / DEGREES);
                gradient[k] += (DEGREES + 1) * t / (DEGREES + t * t) / law.scale();
            }
        }
        return cost;
    }

    /** The cost of a crease: about the log of the number of planes that could have been taken in its place. */
    static double ofCrease(Crease crease) {
        int inputs = crease.inputs().length;
        if (crease.cone()) {
            return KINK_COST + inputs * TIP_COST;
        }
        return (crease.width() > 0 ? JUMP_COST : KINK_COST)
                + (inputs - 1) * ANGLE_COST
                + LogBinomialCoefficient.value(crease.direction().length, inputs) / 2;
    }

    /**
     * The same for the roles and creases, and for length scales that cut the space into more cells than the table has
     * rows.
     */
    static double ofStructure(Hyperparameters guess, int rows, double[] gradient) {
        double ofNumber = FEW_ROWS_COST * (1 + guess.inputs() - guess.count(Role.INERT)) / rows;
        double cost = guess.creases().stream()
                .mapToDouble(crease -> ofCrease(crease) + ofNumber * (1 + crease.inputs().length))
                .sum();
        for (Role role : Role.values()) {
            cost -= LogGamma.value(ROLE_WEIGHTS[role.ordinal()] + guess.count(role));
        }
        // A standardised uniform input spans √12, and a cell is two length scales wide.
        double[] logCells = Vectors.of(
                guess.inputs(),
                k -> guess.uses(Hyperparameters.rate(k))
                        ? Math.max(
                                0,
                                0.5 * Math.log(3)
                                        + guess.values()[Hyperparameters.RATE]
                                        + guess.values()[Hyperparameters.rate(k)])
                        : 0);
        double excess = Math.max(0, Arrays.stream(logCells).sum() - Math.log(rows));
        for (int k = 0; k < logCells.length; k++) {
            double slope = logCells[k] > 0 ? 2 * BELOW_SPACING * excess : 0;
            gradient[Hyperparameters.RATE] += slope;
            gradient[Hyperparameters.rate(k)] += slope;
        }
        return cost + BELOW_SPACING * excess * excess;
    }
}
