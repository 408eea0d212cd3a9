package dev.plumb.surrogate.response;

import dev.plumb.gp.probit.ProbitRegression;
import dev.plumb.gp.regression.CellResiduals;
import dev.plumb.gp.regression.GpFit;
import dev.plumb.gp.regression.GpRegression;
import dev.plumb.gp.regression.HyperparameterSearch;
import dev.plumb.gp.regression.Hyperparameters;
import dev.plumb.gp.regression.StructureSearch;
import dev.plumb.gp.regression.TrainingData;
import dev.plumb.gp.regression.TrainingData.Scatter;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.tasks.TaskGraph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits the model of one response: as it is and on a log scale, each weighted by how well it predicts left-out rows.
 *
 * <p>If the noise level varies, the location is fitted again with less weight on the noisy rows. That keeps a few huge
 * values in a bad region from deciding the answer in a good one. A table too large to sample hyperparameters on keeps
 * only one form, and is searched again if its residuals show an effect that the fit missed.
 *
 * <p>Uneven noise can also write off a lively region of a smooth response. So where it is very uneven, a fit with even
 * noise is its rival, and wins if it predicts left-out rows far better.
 */
public final class ResponseFit implements Serializable {
    private static final long serialVersionUID = 1;
    /** Turns between choosing a warp and tuning the process; heuristic. */
    private static final int WARP_ROUNDS = 3;

    /** In nats, what a first warp must gain to be fitted at all, and a later one to replace it; heuristic. */
    private static final double FIRST_GAIN = 1;

    private static final double LATER_GAIN = 0.5;

    /** A form with less weight is dropped; heuristic. */
    private static final double MIN_WEIGHT = 0.05;

    /** No run shows which form holds beyond a limit, so each keeps this much; heuristic. */
    private static final double UNSEEN_WEIGHT = 0.1;

    /** A table too large for two forms takes the warped one only if that is better with this chance; heuristic. */
    private static final double SOLE_WARP = 0.85;

    /** The share of the effort that goes into a first fit of each form; heuristic. */
    private static final double PILOT = 0.3;

    /** Noise is very uneven if its most is this many times its median; heuristic. */
    private static final double VERY_UNEVEN = 10;

    /** The fit with even noise wins with less than this share of the other's error; heuristic. */
    private static final double FAR_BETTER = 0.7;

    /** Noise that is nowhere above this many standard deviations of the response is none; heuristic. */
    private static final double NO_NOISE = 2e-4;

    /** Its usual size must also be under this share of the range of the middle half, which a few huge values do not swell; heuristic. */
    private static final double NO_USUAL_NOISE = 5e-4;

    /** Some forms, the likeliest first, and the least usual noise that any fit found. */
    private record Chosen(List<Weighted> forms, double usualNoise) {}

    /** The scales of the inputs and the response, and the likeliest hyperparameters for them on a few rows. */
    private record Scales(List<Warp> inputs, Warp response, HyperparameterSearch.Scored best) implements Serializable {}

    /** A form, and its share of the model. */
    private record Weighted(FormFit fit, double weight) {}

    /** A model of some rows, and the model of all the rows that was grown from it. */
    public record Grown(ResponseModel ofPart, ResponseModel ofAll) {}

    private final Readings readings;
    private final double[] values;
    private final double effort;
    private final Readings few;

    private ResponseFit(Readings readings, double effort) {
        this.readings = readings;
        this.values = readings.values();
        this.effort = effort;
        this.few = readings.pick(TrainingData.subset(values.length, HyperparameterSearch.FEW_ROWS));
    }

    /**
     * Fits a response.
     *
     * @param effort 1 for a fit whose errors matter; less for a quicker one
     */
    public static TaskGraph<ResponseModel> fit(Readings readings, double effort) {
        ResponseFit fit = new ResponseFit(readings, effort);
        return fit.rivalled().then(chosen -> fit.model(chosen, effort < 1));
    }

    /** Fits plain readings on some of their rows, which must be too many to sample on, and then on all of them. The search for the form is made once, and never sees the other rows, so they can still validate it. */
    public static TaskGraph<Grown> grow(Readings readings, int[] rows) {
        ResponseFit part = new ResponseFit(readings.pick(rows), 1);
        ResponseFit whole = new ResponseFit(readings, 1);
        return part.rivalled()
                .then(chosen -> whole.grownFrom(chosen.forms().get(0).fit(), rows)
                        .then(grown ->
                                whole.model(new Chosen(List.of(new Weighted(grown, 1)), chosen.usualNoise()), false))
                        .and(part.model(chosen, true), (ofAll, ofPart) -> new Grown(ofPart, ofAll)));
    }

    private TaskGraph<Chosen> rivalled() {
        return forms().then(forms -> {
            FormFit first = forms.get(0).fit();
            double[] noise = Vectors.plus(first.location().noise(), -1, first.known());
            return Vectors.max(noise) > VERY_UNEVEN * VERY_UNEVEN * Vectors.quantile(noise, 0.5)
                            && readings.scatter() == Scatter.ANY
                    ? new ResponseFit(readings.with(Scatter.EVEN), effort)
                            .forms()
                            .map(even -> new Chosen(
                                    even.get(0).fit().error() < FAR_BETTER * first.error() ? even : forms,
                                    first.usualNoise()))
                    : TaskGraph.done(new Chosen(forms, first.usualNoise()));
        });
    }

    /** A least-squares fit to two values invents sharp edges, so it supplies only their residuals. */
    private TaskGraph<ResponseModel> model(Chosen chosen, boolean quick) {
        List<Weighted> forms = chosen.forms();
        double[] distinct = Vectors.distinct(values);
        List<Warp> inputs = forms.get(0).fit().form().inputs();
        return TaskGraph.<ProbitRegression>tasks(
                        distinct.length == 2 ? 1 : 0, k -> () -> probit(inputs, distinct[1], quick))
                .map(probit -> new ResponseModel(
                        forms.stream().map(form -> form.fit().form()).toList(),
                        forms.stream().mapToDouble(Weighted::weight).toArray(),
                        distinct.length <= 2 ? distinct : new double[0],
                        probit,
                        distinct.length > 2
                                && chosen.usualNoise()
                                        < NO_USUAL_NOISE
                                                * (Vectors.quantile(distinct, 0.75) - Vectors.quantile(distinct, 0.25))
                                && readings.mayBeExact()
                                && forms.stream()
                                        .allMatch(form -> Vectors.max(
                                                        form.fit().location().noise())
                                                < NO_NOISE * NO_NOISE)));
    }

    private ProbitRegression probit(List<Warp> inputs, double high, boolean quick) {
        boolean[] succeeded = new boolean[values.length];
        for (int i = 0; i < values.length; i++) {
            succeeded[i] = values[i] == high;
        }
        return ProbitRegression.fit(Warp.apply(inputs, readings.features()), succeeded, quick);
    }

    /** The likeliest first. */
    private TaskGraph<List<Weighted>> forms() {
        return chooseInputs()
                .then(plain -> chooseWarp(plain)
                        .then(warped -> warped.response().side() == 0
                                ? only(complete(plain, () -> pilot(plain)))
                                : pilot(plain)
                                        .and(pilot(warped), List::of)
                                        .then(pilots -> weighed(plain, pilots.get(0), warped, pilots.get(1)))));
    }

    private static TaskGraph<List<Weighted>> only(TaskGraph<FormFit> form) {
        return form.map(fit -> List.of(new Weighted(fit, 1)));
    }

    private TaskGraph<List<Weighted>> weighed(Scales plain, FormFit plainPilot, Scales warped, FormFit warpedPilot) {
        Supplier<TaskGraph<FormFit>> ofPlain = () -> complete(plain, () -> TaskGraph.done(plainPilot));
        Supplier<TaskGraph<FormFit>> ofWarped = () -> complete(warped, () -> TaskGraph.done(warpedPilot));
        boolean censored = readings.observations().censored();
        double first = warpedPilot.chanceOfBeating(plainPilot, censored);
        if (!censored && (Math.min(first, 1 - first) < MIN_WEIGHT || values.length > GpFit.MAX_SAMPLED_ROWS)) {
            return only(first > SOLE_WARP ? ofWarped.get() : ofPlain.get());
        }
        return ofPlain.get().and(ofWarped.get(), (plainFit, warpedFit) -> {
            double least = censored ? UNSEEN_WEIGHT : 0;
            double chance = Vectors.clamp(warpedFit.chanceOfBeating(plainFit, censored), least, 1 - least);
            return Stream.of(new Weighted(plainFit, 1 - chance), new Weighted(warpedFit, chance))
                    .sorted(Comparator.comparingDouble(form -> -form.weight()))
                    .toList();
        });
    }

    private TaskGraph<Scales> fromScratch(List<Warp> inputs, Warp response) {
        return StructureSearch.fromScratch(few.on(inputs, response)).map(best -> new Scales(inputs, response, best));
    }

    /** Inputs as they are, or with the skewed ones on a log scale. */
    private TaskGraph<Scales> chooseInputs() {
        Warp response = Warp.linear(values);
        List<double[]> columns = IntStream.range(0, readings.features().columns())
                .mapToObj(readings.features()::column)
                .toList();
        TaskGraph<Scales> plain = fromScratch(columns.stream().map(Warp::linear).toList(), response);
        List<Warp> evened = columns.stream().map(Warp::evening).toList();
        if (evened.stream().allMatch(warp -> warp.side() == 0)) {
            return plain;
        }
        return plain.and(
                fromScratch(evened, response),
                (one, other) -> other.best().cost() < one.best().cost() ? other : one);
    }

    /** The most likely warp of the response, found by turns with the hyperparameters. */
    private TaskGraph<Scales> chooseWarp(Scales plain) {
        // A limit cuts off the very skew by which a logarithm is found, and lives and concentrations mostly need the
        // plain one.
        if (readings.observations().censored() && Vectors.min(values) > 0) {
            return fromScratch(plain.inputs(), readings.unbounded(Warp.logarithm(values)));
        }
        return TaskGraph.task(() -> betterWarp(plain, FIRST_GAIN))
                .then(first -> first.equals(plain.response())
                        ? TaskGraph.done(plain)
                        : fromScratch(plain.inputs(), first).then(warped -> TaskGraph.task(() -> refined(warped))));
    }

    private Scales refined(Scales warped) {
        Scales best = warped;
        for (int round = 1; round < WARP_ROUNDS; round++) {
            Warp next = betterWarp(best, LATER_GAIN);
            if (next.equals(best.response())) {
                break;
            }
            best = new Scales(
                    best.inputs(), next, HyperparameterSearch.polish(best.best().guess(), few.on(best.inputs(), next)));
        }
        return best;
    }

    /** The likeliest warp at these hyperparameters if it gains this much; otherwise the present one. */
    private Warp betterWarp(Scales scales, double gain) {
        Readings seen = few.seen();
        double[] some = seen.values();
        ToDoubleFunction<double[]> ofTargets =
                HyperparameterSearch.costOfTargets(scales.best().guess(), seen.on(scales.inputs(), scales.response()));
        ToDoubleFunction<Warp> cost = warp -> ofTargets.applyAsDouble(warp.apply(some)) - warp.logJacobian(some);
        List<Warp> warps = readings.logarithms();
        double[] costs = warps.stream().mapToDouble(cost).toArray();
        int best = Vectors.argMin(costs);
        return !warps.isEmpty() && costs[best] < cost.applyAsDouble(scales.response()) - gain
                ? warps.get(best)
                : scales.response();
    }

    /** A quick fit with even noise, on a few rows if the table is too large to sample on. */
    private TaskGraph<FormFit> pilot(Scales scales) {
        Readings rows = values.length > GpFit.MAX_SAMPLED_ROWS ? few : readings;
        TrainingData data = rows.on(scales.inputs(), scales.response());
        return (rows.size() > few.size()
                        ? StructureSearch.extend(scales.best().guess(), data)
                        : TaskGraph.done(scales.best().guess()))
                .then(start -> TaskGraph.task(() -> form(
                        scales.inputs(), scales.response(), rows, data, GpFit.of(start, data, PILOT * effort), 0)));
    }

    /** The fit to all the rows, which are weighted by the noise of a first fit if that is uneven. */
    private TaskGraph<FormFit> complete(Scales scales, Supplier<TaskGraph<FormFit>> pilot) {
        TrainingData data = readings.on(scales.inputs(), scales.response());
        boolean large = values.length > GpFit.MAX_SAMPLED_ROWS;
        return (large
                        ? StructureSearch.extend(scales.best().guess(), data)
                                .then(start -> fit(scales.inputs(), scales.response(), data, start, 0))
                                .then(fit -> data.observations().plain() ? mended(fit, data) : TaskGraph.done(fit))
                        : pilot.get())
                .then(first -> {
                    double trust = trust(first);
                    return large && trust == 0
                            ? TaskGraph.done(first)
                            : again(
                                    first,
                                    trust == 0
                                            ? data
                                            : data.withNoise(first.noise()
                                                    .weights(first.noise().heldOut(), trust)),
                                    trust,
                                    trust > 0);
                });
    }

    /** A fit to a large table, or a better one if its residuals show an effect that it missed. */
    private TaskGraph<FormFit> mended(FormFit fit, TrainingData data) {
        CellResiduals cells = CellResiduals.of(data.inputs(), fit.location());
        return cells.misfit() == 0
                ? TaskGraph.done(fit)
                : cells.search(fit.location())
                        .then(start -> fit(fit.form().inputs(), fit.form().warp(), data, start, 0))
                        .map(other -> other.missAgainst(fit.noise()) < fit.missAgainst(fit.noise()) ? other : fit);
    }

    private double trust(FormFit first) {
        return first.noise().uneven()
                        && readings.scatter() == Scatter.ANY
                        && readings.observations().plain()
                ? NoiseFit.trust(first.location())
                : 0;
    }

    /** The fit to all the rows, in the form and with the noise that these of them showed. */
    private TaskGraph<FormFit> grownFrom(FormFit part, int[] rows) {
        TrainingData data = readings.on(part.form().inputs(), part.form().warp());
        double[] logSd = new double[values.length];
        double trust = part.form().weighting();
        if (trust > 0) {
            int[] others = IntStream.range(0, values.length)
                    .filter(i -> Arrays.binarySearch(rows, i) < 0)
                    .toArray();
            Matrix inputs = data.inputs().pickRows(others);
            double[] predicted = part.noise().at(inputs, part.form().location().mean(inputs));
            IntStream.range(0, others.length).forEach(k -> logSd[others[k]] = predicted[k]);
            IntStream.range(0, rows.length)
                    .forEach(k -> logSd[rows[k]] = part.noise().heldOut()[k]);
        }
        return again(
                part,
                data.withNoise(part.noise().weights(logSd, trust)),
                trust,
                rows.length < HyperparameterSearch.MANY_ROWS);
    }

    /** An earlier form, fitted to other data. */
    private TaskGraph<FormFit> again(FormFit earlier, TrainingData data, double trust, boolean tuning) {
        Hyperparameters last = earlier.location().last();
        return (tuning
                        ? TaskGraph.task(
                                () -> HyperparameterSearch.polish(last, data).guess())
                        : TaskGraph.done(last))
                .then(start -> fit(earlier.form().inputs(), earlier.form().warp(), data, start, trust));
    }

    private TaskGraph<FormFit> fit(
            List<Warp> inputs, Warp warp, TrainingData data, Hyperparameters start, double trust) {
        return data.size() <= GpRegression.MAX_EXACT_ROWS
                ? TaskGraph.task(() -> form(inputs, warp, readings, data, GpFit.of(start, data, effort), trust))
                : GpFit.graph(start, data)
                        .then(location -> TaskGraph.task(() -> form(inputs, warp, readings, data, location, trust)));
    }

    /** The noise and the residuals are read off the first reading of each specimen, as the others would only repeat it. */
    private FormFit form(List<Warp> inputs, Warp warp, Readings rows, TrainingData data, GpFit location, double trust) {
        int[] first = data.observations().firstReadings(data.size(), 1);
        TrainingData completed = data.withTargets(Vectors.plus(data.targets(), 1, location.beyond()))
                .pick(first);
        GpFit own = location.pick(first);
        return FormFit.of(
                inputs,
                warp,
                Vectors.pick(rows.values(), first),
                completed,
                own,
                NoiseFit.of(completed, own, effort),
                trust);
    }
}
