package dev.plumb.gp.regression;

import dev.plumb.gp.regression.Hyperparameters.Role;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The steps of a search for likely hyperparameters: continuous ones by their gradient, and the inputs' roles by trying one change at a time. {@link StructureSearch} puts them together. */
public final class HyperparameterSearch {
    /** Rows on which a search starts, and on which it ends; heuristic. */
    public static final int FEW_ROWS = 250;

    public static final int MANY_ROWS = 1000;

    /** Evaluations of the gradient in one descent on few rows, after a change of creases, and on many; heuristic. */
    private static final int FULL_BUDGET = 30;

    private static final int CREASE_BUDGET = 20;
    private static final int POLISH_BUDGET = 14;

    /** A trend alone is tuned on as many rows as keep their number times the square of its features below this; heuristic. */
    private static final double TREND_WORK = 5e7;

    /** Gains below this, in nats, are not worth another step; heuristic. */
    private static final double TOLERANCE = 0.15;

    /**
     * In nats, about what a prior's width costs a hyperparameter that is tuned rather than averaged over; heuristic.
     */
    private static final double TUNING_COST = 0.8;

    /** The lengths that a search tries first, as logs of rates for one input; heuristic. */
    private static final double[] FIRST_RATES = {-0.4, 0.5, 1.4, 2.3};

    /** How many of the strongest inputs are tried as the ones that interact; heuristic. */
    private static final List<Integer> COUNTS = List.of(2, 4, 8);

    /** Standard errors by which all the rows must show an input's effect, if a subset did not; heuristic. */
    private static final double OVERLOOKED = 3.5;

    /**
     * On a full {@link #FEW_ROWS}, interactions that look this many nats worse than none are not tuned; heuristic. On fewer
     * rows a ripple looks like noise until it is tuned.
     */
    private static final double HOPELESS = 2;

    /** The most creases, and the nats by which one may at first fall short of its cost; heuristic. */
    private static final int MAX_CREASES = 4;

    private static final double CREASE_SLACK = 3;

    /** Hyperparameters and minus their log posterior density, up to a constant. */
    public record Scored(Hyperparameters guess, double cost) implements Serializable {
        Scored orBetter(Scored other) {
            return other.cost < cost ? other : this;
        }
    }

    private final MarginalLikelihood likelihood;
    private final boolean exact;
    private MarginalLikelihood.@Nullable Evaluation last;

    HyperparameterSearch(TrainingData data) {
        this.likelihood = new MarginalLikelihood(data);
        this.exact = data.exact();
    }

    /** Where to start tuning a model in which inputs interact: with long length scales, and with finer ones. */
    List<Hyperparameters> interactingStarts(Scored additive) {
        int inputs = additive.guess().inputs();
        Scored faint = best(faint(additive.guess()));
        // Tuning costs many times what these looks do, and finds nothing where the additive model leaves only noise.
        if (!exact && likelihood.data().size() >= FEW_ROWS && faint.cost() > additive.cost() + HOPELESS) {
            return List.of();
        }
        Hyperparameters all = first().withRoles(Collections.nCopies(inputs, Role.INTERACTING));
        List<Hyperparameters> scan = Arrays.stream(FIRST_RATES)
                .mapToObj(rate -> all.with(Hyperparameters.RATE, rate - 0.5 * Math.log(inputs)))
                .toList();
        return List.of(
                scan.get(0), faint.orBetter(best(scan.subList(1, scan.size()))).guess());
    }

    /** Tunes the values, and then drops what does not pay. */
    Scored settled(Hyperparameters start) {
        return prune(tune(start, FULL_BUDGET));
    }

    Scored best(List<Hyperparameters> guesses) {
        return guesses.stream().map(this::at).reduce(Scored::orBetter).orElseThrow();
    }

    /** Adds creases one by one. One that does not pay alone may still pay with the next, as the two of a corner do. */
    Scored withCreases(Scored start) {
        Scored best = start;
        Scored latest = start;
        for (int count = 0; count < MAX_CREASES && latest.cost() < best.cost() + CREASE_SLACK; count++) {
            Optional<CreaseSearch.Found> found = creases(latest.guess()).map(CreaseSearch::best);
            if (found.isEmpty() || !(found.get().gain() > -CREASE_SLACK)) {
                break;
            }
            latest = tune(
                    resettled(tune(latest.guess().plus(found.get().crease()), CREASE_BUDGET)
                            .guess()),
                    CREASE_BUDGET);
            best = best.orBetter(latest);
        }
        return best.cost() < start.cost() ? prune(best) : start;
    }

    /** Moves each crease in turn to its best place nearby. */
    private Hyperparameters resettled(Hyperparameters start) {
        Hyperparameters guess = start;
        for (Crease crease : start.creases()) {
            Hyperparameters others = guess.without(crease);
            guess = others.plus(
                    creases(others).map(search -> search.near(crease).crease()).orElse(crease));
        }
        return guess;
    }

    private Optional<CreaseSearch> creases(Hyperparameters guess) {
        int[] inputs = guess.strongestFirst();
        MarginalLikelihood.Evaluation evaluation = likelihood.at(guess, last);
        return evaluation
                .factor()
                .filter(factor -> inputs.length > 0)
                .map(factor -> new CreaseSearch(likelihood.data().withTargets(evaluation.targets()), factor, inputs));
    }

    /** The best model in which the inputs do not interact. */
    public static Scored additive(TrainingData data) {
        HyperparameterSearch search = new HyperparameterSearch(data);
        return search.settled(search.first());
    }

    private Hyperparameters first() {
        Hyperparameters centre = Priors.centre(likelihood.data().inputs().columns(), Role.ADDITIVE)
                .suiting(likelihood.data());
        return exact ? centre.with(Hyperparameters.NOISE, Priors.MIN_NOISE) : centre;
    }

    /** Tunes hyperparameters again after a change in the data. */
    public static Scored polish(Hyperparameters start, TrainingData all) {
        boolean dense = start.curved() || all.observations().coupled();
        int affordable = dense
                ? 0
                : (int) (TREND_WORK / Math.pow(start.covariance().trend().features(), 2));
        TrainingData data = all.atMost(start.curved() ? MANY_ROWS : Math.max(2 * FEW_ROWS, affordable));
        return new HyperparameterSearch(data)
                .tune(
                        start,
                        data.size() <= FEW_ROWS
                                ? FULL_BUDGET
                                : data.size() <= affordable ? POLISH_BUDGET : POLISH_BUDGET / 2);
    }

    /** Hyperparameters found on a few rows, with the inputs and creases that all the rows show. */
    static Scored carriedOver(Hyperparameters start, TrainingData all) {
        Hyperparameters guess = withOverlooked(start.suiting(all), all);
        // On few rows a jump can pass for a slope, so the trend gets the chance to take its place.
        for (int input : start.creases().stream()
                .flatMapToInt(crease -> Arrays.stream(crease.inputs()))
                .toArray()) {
            guess = guess.roles().get(input) == Role.INERT
                    ? guess.with(input, Role.ADDITIVE).with(Hyperparameters.size(input), 0)
                    : guess;
        }
        HyperparameterSearch search = new HyperparameterSearch(all.atMost(MANY_ROWS));
        Scored best = search.at(search.resettled(guess));
        for (Crease crease : best.guess().creases()) {
            best = best.orBetter(search.at(best.guess().without(crease)));
        }
        return best;
    }

    /** As {@link #polish}, but for longer, since the start was found on far fewer rows. */
    static Hyperparameters retuned(Hyperparameters start, TrainingData all) {
        return (start.curved()
                        ? new HyperparameterSearch(all.atMost(MANY_ROWS)).tune(start, POLISH_BUDGET)
                        : polish(start, all))
                .guess();
    }

    /** Gives a trend to each inert input whose slope or square shows in the residuals of all the rows. */
    private static Hyperparameters withOverlooked(Hyperparameters start, TrainingData all) {
        if (start.count(Role.INERT) == 0) {
            return start;
        }
        double[] residuals = GpRegression.of(start, all).residuals();
        Hyperparameters guess = start;
        for (int k = 0; k < start.inputs(); k++) {
            Matrix features = Trend.basis(all.inputs().column(k))
                    .rowRange(0, 2)
                    .transpose()
                    .centred();
            for (int f = 0; f < 2 && guess.roles().get(k) == Role.INERT; f++) {
                double[] feature = features.column(f);
                double[] terms = Vectors.of(feature.length, i -> feature[i] * residuals[i]);
                if (Math.abs(Arrays.stream(terms).sum()) > OVERLOOKED * Vectors.norm(terms)) {
                    double effect = Math.abs(Vectors.dot(feature, residuals)) / Vectors.dot(feature, feature);
                    int size = Hyperparameters.size(k);
                    guess = guess.with(k, Role.ADDITIVE)
                            .with(
                                    size,
                                    Vectors.clamp(
                                            Math.log(effect) - guess.values()[Hyperparameters.SLOPE + f],
                                            Priors.lower(size),
                                            Priors.upper(size)));
                }
            }
        }
        return guess;
    }

    /**
     * A few guesses in which the strongest inputs, all of them, or a suspect pair interact in a smooth part
     * about the size of the noise.
     */
    List<Hyperparameters> faint(Hyperparameters base) {
        double size = Math.max(
                        base.values()[Hyperparameters.NOISE],
                        exact ? base.values()[Hyperparameters.WAVE] : Priors.MIN_NOISE)
                - 0.5;
        Hyperparameters guess = base.withOrder(2)
                .with(Hyperparameters.SMOOTH, size)
                .with(Hyperparameters.ROUGH, size - 1)
                .with(Hyperparameters.NOISE, Math.max(Priors.MIN_NOISE, base.values()[Hyperparameters.NOISE] - 0.15));
        int[] strongest = IntStream.concat(Arrays.stream(base.strongestFirst()), IntStream.range(0, base.inputs()))
                .distinct()
                .toArray();
        List<Hyperparameters> guesses = interacting(
                guess,
                strongest,
                count -> count == strongest.length || count == base.strongestFirst().length || COUNTS.contains(count));
        Optional<double[]> pulls = Optional.of(base)
                .filter(some -> some.inputs() > 2)
                .map(some -> likelihood.at(some, last))
                .flatMap(evaluation -> evaluation.factor().map(factor -> factor.solve(evaluation.targets())));
        pulls.ifPresent(known -> guesses.addAll(interacting(
                guess, InteractionScreen.strongestPair(likelihood.data().inputs(), known), count -> count == 2)));
        return guesses;
    }

    /**
     * Lets these inputs interact, one more at a time, and tries several length scales at the counts that pass a test.
     */
    private static List<Hyperparameters> interacting(Hyperparameters base, int[] inputs, IntPredicate tried) {
        Hyperparameters guess = base;
        List<Hyperparameters> guesses = new ArrayList<>();
        for (int count = 1; count <= inputs.length; count++) {
            int input = inputs[count - 1];
            guess = guess.with(input, Role.INTERACTING)
                    .with(Hyperparameters.rate(input), 0)
                    .with(Hyperparameters.tilt(input), 0);
            guess = base.roles().get(input) == Role.INERT ? guess.with(Hyperparameters.size(input), -2) : guess;
            for (double rate : tried.test(count) ? FIRST_RATES : new double[0]) {
                guesses.add(guess.with(Hyperparameters.RATE, rate - 0.5 * Math.log(count)));
            }
        }
        return guesses;
    }

    /** Makes the weakest inputs inert together, then lowers each other's role if that pays, and tunes what is left. */
    private Scored prune(Scored start) {
        int[] order = start.guess().strongestFirst();
        Scored best = start;
        Hyperparameters fewer = start.guess();
        for (int k = order.length - 1; k >= 0; k--) {
            fewer = fewer.with(order[k], Role.INERT);
            best = best.orBetter(at(fewer));
        }
        for (int k = order.length - 1; k >= 0; k--) {
            Hyperparameters guess = best.guess();
            for (int role = 0; role < guess.roles().get(order[k]).ordinal(); role++) {
                best = best.orBetter(at(guess.with(order[k], Role.values()[role])));
            }
        }
        return best.cost() < start.cost() ? tune(best.guess(), FULL_BUDGET) : start;
    }

    private Scored at(Hyperparameters guess) {
        return new Scored(guess, cost(guess, new double[guess.values().length]));
    }

    private double cost(Hyperparameters guess, double[] gradient) {
        MarginalLikelihood.Evaluation evaluation = likelihood.at(guess, last);
        last = evaluation;
        return evaluation.cost()
                + Priors.ofValues(guess, gradient)
                + Priors.ofStructure(guess, likelihood.specimens(), gradient)
                + TUNING_COST
                        * IntStream.range(0, gradient.length)
                                .filter(guess::uses)
                                .mapToDouble(Priors::scale)
                                .sum();
    }

    private Scored tune(Hyperparameters start, int evaluations) {
        int size = start.values().length;
        QuasiNewton.Minimum best = QuasiNewton.minimize(
                (values, gradient) -> {
                    Arrays.fill(gradient, 0);
                    double cost = cost(start.with(values.clone()), gradient);
                    if (last != null && Double.isFinite(cost)) {
                        likelihood.addGradient(last, gradient);
                    }
                    return cost;
                },
                start.values(),
                Vectors.of(size, Priors::lower),
                Vectors.of(size, k -> exact && k == Hyperparameters.NOISE ? Priors.MIN_NOISE : Priors.upper(k)),
                TOLERANCE,
                evaluations);
        return new Scored(start.with(best.point()), best.value());
    }

    /**
     * For any other targets at the same inputs: minus their log likelihood at these hyperparameters, scaled to suit
     * them. Tilts are left out, since they would imitate the very change of scale that the caller is looking for.
     */
    public static ToDoubleFunction<double[]> costOfTargets(Hyperparameters guess, TrainingData data) {
        Optional<RowCovariance> factor =
                new MarginalLikelihood(data).at(guess.untilted(), null).factor();
        return targets -> factor.map(f -> 0.5
                        * (targets.length * Math.log(Math.max(1e-30, f.quadraticForm(targets))) + f.logDeterminant()))
                .orElse(Double.POSITIVE_INFINITY);
    }
}
