package dev.plumb.gp.regression;

import dev.plumb.gp.Correlations;
import dev.plumb.gp.regression.Hyperparameters.Role;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Draws hyperparameters from their posterior, so that a fit is not surer of its length scales, its roughness or which
 * inputs matter than the data allow. It is a Metropolis chain that changes one thing at a time. When an input takes on
 * a role, its new hyperparameters are drawn from their prior, which then cancels from the ratio.
 *
 * <p>T. Savitsky, M. Vannucci and N. Sha, "Variable selection for nonparametric Gaussian process priors: models and
 * computational strategies", Statistical Science 26 (2011), 130-149.
 */
public final class HyperparameterSampler {
    /** The share of the steps that pass before the first draw is kept; heuristic. */
    private static final double BURN_IN = 0.3;

    /** Each step takes one of these sizes, in widths of the prior, so that none needs tuning; heuristic. */
    private static final double[] STEPS = {0.12, 0.4, 1.2};

    /**
     * Of the steps, the share that change what all the inputs share, and of the others the share that change a role;
     * heuristic.
     */
    private static final double SHARED_STEPS = 0.45;

    private static final double ROLE_STEPS = 0.4;

    /** The share of the steps that move, drop or take up a crease, and the range of such a move; heuristic. */
    private static final double CREASE_STEPS = 0.2;

    private static final double MIN_CREASE_MOVE = 0.002;
    private static final double MAX_CREASE_MOVE = 0.3;

    private final MarginalLikelihood likelihood;
    private final UniformRandomProvider uniform = RandomStreams.of(0, "hyperparameters", 0);
    private final Gaussians normal = new Gaussians(uniform);

    /** Those that the search found. The chain may drop each and take it up again, but finds no others. */
    private final List<Crease> creases;

    /** The inputs in an order set by their values, so that the order of a table's columns does not steer the chain. */
    private final int[] order;

    private MarginalLikelihood.Evaluation current;

    private HyperparameterSampler(Hyperparameters start, TrainingData data) {
        this.likelihood = new MarginalLikelihood(data);
        this.current = likelihood.at(start, null);
        this.creases = new ArrayList<>(start.creases());
        this.order = IntStream.range(0, start.inputs())
                .boxed()
                .sorted(Comparator.comparing(data.inputs()::column, Arrays::compare))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** Evenly spaced draws from a chain of this many steps. The last draw is the chain's end. */
    public static List<Hyperparameters> sample(Hyperparameters start, TrainingData data, int steps, int draws) {
        HyperparameterSampler chain = new HyperparameterSampler(start, data);
        List<Hyperparameters> kept = new ArrayList<>();
        for (int step = 1; kept.size() < draws; step++) {
            chain.step();
            if (step >= steps * (BURN_IN + (1 - BURN_IN) * (kept.size() + 1) / draws)) {
                kept.add(chain.current.guess());
            }
        }
        return kept;
    }

    private void step() {
        Hyperparameters guess = current.guess();
        if (!creases.isEmpty() && uniform.nextDouble() < CREASE_STEPS) {
            changeCrease(guess, uniform.nextInt(creases.size()));
            return;
        }
        if (uniform.nextDouble() < SHARED_STEPS) {
            changeShared(guess);
            return;
        }
        int input = order[uniform.nextInt(order.length)];
        if (uniform.nextDouble() < ROLE_STEPS) {
            changeRole(guess, input);
        } else {
            walk(guess, Hyperparameters.size(input) + uniform.nextInt(Hyperparameters.PER_INPUT));
        }
    }

    private double stride() {
        return STEPS[uniform.nextInt(STEPS.length)] * normal.next();
    }

    private void walk(Hyperparameters guess, int index) {
        if (guess.uses(index)
                && !(index == Hyperparameters.NOISE && likelihood.data().exact())) {
            consider(guess.with(index, guess.values()[index] + Priors.scale(index) * stride()), true);
        }
    }

    /** Beside single steps, three moves follow the ridges along which the likelihood is nearly level. */
    private void changeShared(Hyperparameters guess) {
        int[] singles = IntStream.range(0, Hyperparameters.SHARED)
                .filter(k -> k < Hyperparameters.BATCH || guess.uses(k))
                .toArray();
        int choice = uniform.nextInt(singles.length + 3);
        double[] values = guess.values();
        if (choice < singles.length) {
            walk(guess, singles[choice]);
        } else if (guess.curved()) {
            double stride = stride();
            double smooth = values[Hyperparameters.SMOOTH];
            double rough = values[Hyperparameters.ROUGH];
            consider(
                    switch (choice - singles.length) {
                        case 0 ->
                            guess.with(Hyperparameters.RATE, values[Hyperparameters.RATE] - stride / 2)
                                    .with(Hyperparameters.SMOOTH, smooth + stride)
                                    .with(Hyperparameters.ROUGH, rough + stride * guess.order() / 2);
                        case 1 -> guess.with(Hyperparameters.SMOOTH, rough).with(Hyperparameters.ROUGH, smooth);
                        default -> {
                            int next = (guess.order() + 1 + uniform.nextInt(Correlations.ORDERS - 1))
                                    % Correlations.ORDERS;
                            // A smoother part must be larger to vary as much between neighbouring rows.
                            yield guess.withOrder(next)
                                    .with(
                                            Hyperparameters.ROUGH,
                                            rough + (next - guess.order()) * 1.5 * uniform.nextDouble());
                        }
                    },
                    true);
        }
    }

    private void changeCrease(Hyperparameters guess, int index) {
        Crease crease = creases.get(index);
        boolean held = guess.creases().contains(crease);
        if (uniform.nextInt(3) == 0) {
            consider(held ? guess.without(crease) : guess.plus(crease), false);
        } else if (held) {
            Crease moved = crease.moved(
                    MIN_CREASE_MOVE * Math.pow(MAX_CREASE_MOVE / MIN_CREASE_MOVE, uniform.nextDouble()), normal);
            consider(guess.without(crease).plus(moved), false);
            creases.set(index, current.guess().creases().contains(moved) ? moved : crease);
        }
    }

    private void changeRole(Hyperparameters guess, int input) {
        Role[] roles = Role.values();
        Hyperparameters next = guess.with(
                input,
                roles[(guess.roles().get(input).ordinal() + 1 + uniform.nextInt(roles.length - 1)) % roles.length]);
        consider(
                next.with(Vectors.of(
                        next.values().length,
                        k -> next.uses(k) && !guess.uses(k) ? Priors.draw(k, normal) : next.values()[k])),
                false);
    }

    private void consider(Hyperparameters proposal, boolean sameRoles) {
        double rise = prior(proposal, sameRoles) - prior(current.guess(), sameRoles);
        if (rise < Double.POSITIVE_INFINITY) {
            MarginalLikelihood.Evaluation next = likelihood.at(proposal, current);
            if (Math.log(uniform.nextDouble()) < current.cost() - next.cost() - rise) {
                current = next;
            }
        }
    }

    private double prior(Hyperparameters guess, boolean withValues) {
        double[] unused = new double[guess.values().length];
        return Priors.ofStructure(guess, likelihood.specimens(), unused)
                + (withValues ? Priors.ofValues(guess, unused) : 0);
    }
}
