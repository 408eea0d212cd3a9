package dev.plumb.emulator;

import dev.plumb.gp.kriging.Kriging;
import dev.plumb.gp.kriging.KrigingLikelihood;
import dev.plumb.gp.kriging.OutputWarp;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits one output, again and again as runs arrive. It tries each choice of coordinates, warp and kernel, and takes the
 * likeliest. Each search starts where the last ended, and choices that are far behind wait until the runs have grown.
 *
 * <p>Errors are widened for the hyperparameters that were tuned, and by as much as new runs have lately surprised the
 * fits that came before them.
 *
 * @param searchedAt how many runs there were when every choice was last tried
 */
record OutputFitter(EmulatorPolicy policy, List<Form> forms, Surprises surprises, int searchedAt, LevelledFit levelled)
        implements Serializable {

    /** Evaluations in a first look at a choice, in a search that goes on, and in the last one; heuristic. */
    private static final int LOOK = 20;

    private static final int RESUME = 12;
    private static final int FINISH = 40;

    /** Noise below this share of the output's spread is rounding; heuristic. */
    static final double ROUNDING = 1e-4;

    /** The same for an output with levels, whose nugget is never as small; heuristic. */
    private static final double LEVELLED_ROUNDING = 1e-2;

    /** A ridge is tried once there are this many runs for each input; heuristic. */
    private static final int RUNS_PER_RIDGE_WEIGHT = 6;

    /** One choice, with its best hyperparameters so far. */
    record Form(int coordinates, boolean rough, OutputWarp warp, double[] guess, double cost) implements Serializable {}

    /** A fit, and the fitter for the next. */
    record Fitted(OutputFitter next, EmulatedOutput output) implements Serializable {}

    OutputFitter(EmulatorPolicy policy) {
        this(policy, List.of(), Surprises.NONE, 0, LevelledFit.FRESH);
    }

    OutputFitter surprisedBy(Surprises latest) {
        return new OutputFitter(policy, forms, surprises.then(latest, policy), searchedAt, levelled);
    }

    /**
     * If the runs are exact, what the process cannot follow counts as its own error and not as noise.
     *
     * @param held whether only the choices that lead are kept up
     */
    Fitted fit(
            String name,
            List<Coordinates> choices,
            Matrix inputs,
            double[] values,
            Observations observations,
            boolean exact,
            boolean held) {
        int n = values.length;
        int[] rows = RandomStreams.subset(n, policy.maxTunedRuns(), RandomStreams.of(0, "emulator", 0));
        double[] some = Vectors.pick(values, rows);
        List<Matrix> points = choices.stream()
                .map(choice -> choice.features(inputs.pickRows(rows)))
                .toList();
        Searches searches = new Searches(
                points,
                some,
                choices.get(0).major(),
                n >= policy.runsPerSingle() * points.get(0).columns()
                        && (policy.singlesWithDraws()
                                || choices.get(0).major() == points.get(0).columns()),
                exact);
        boolean constant = Vectors.min(some) == Vectors.max(some);
        boolean again = !constant
                && ((n >= policy.growth() * searchedAt && !held)
                        || forms.stream().anyMatch(form -> form.coordinates() >= choices.size()));
        List<Form> kept = forms.stream()
                .filter(form -> !constant && form.coordinates() < choices.size())
                .map(searches::resumed)
                .toList();
        List<Form> ranked = constant
                ? List.of()
                : searches.leaders(
                        again
                                ? Stream.concat(kept.stream(), searches.all().stream())
                                        .toList()
                                : kept,
                        policy.leaders(),
                        again);
        Form best = constant ? searches.untuned() : ranked.get(0);
        Coordinates own = choices.get(best.coordinates());
        Kriging smoothed = searches.likelihood(best).withNugget().model(best.guess(), own.features(inputs), values);
        Kriging plain = exact && smoothed.noise() > ROUNDING
                ? searches.likelihood(best).model(best.guess(), own.features(inputs), values)
                : smoothed;
        // With no random input a search needs the plain process's slopes, which levels would flatten.
        Coordinates declared = choices.get(0);
        LevelledFit.Fitted fitted = observations.censored()
                ? levelled.censored(declared.features(inputs), values, observations, rows, declared.major())
                : constant || declared.ofDesign() == declared.column().length
                        ? new LevelledFit.Fitted(plain, OutputLevels.ANY, levelled)
                        : levelled.fit(plain, declared.features(inputs), values, rows, declared.major());
        Kriging process = fitted.process();
        boolean rough = fitted.levels().any() || observations.censored();
        // What surprised the fits before any levels were suspected says nothing of one that knows them.
        Surprises recent = rough && levelled.guesses().isEmpty() ? Surprises.NONE : surprises;
        double tuned = EmulatedOutput.tuning(n, process);
        double noise = process.noise() * tuned > (rough ? LEVELLED_ROUNDING : ROUNDING) ? process.noise() : 0;
        return new Fitted(
                new OutputFitter(policy, ranked, recent, constant ? 0 : again ? n : searchedAt, fitted.next()),
                new EmulatedOutput(
                        name,
                        rough ? declared : own,
                        process,
                        exact ? 0 : noise,
                        Math.max(tuned, recent.caution(process, values, policy)),
                        0,
                        exact
                                ? noise
                                : declared.ofDesign() < declared.column().length ? policy.systematic() * noise : 0,
                        Vectors.min(values) == Vectors.max(values) ? OutputLevels.suggestedBy(values) : fitted.levels(),
                        List.of(),
                        List.of()));
    }

    /** The searches on one set of runs. */
    private record Searches(List<Matrix> points, double[] values, int major, boolean singles, boolean exact) {
        KrigingLikelihood likelihood(Form form) {
            return new KrigingLikelihood(
                    points.get(form.coordinates()),
                    values,
                    major,
                    form.rough(),
                    form.warp().side(),
                    exact);
        }

        Form untuned() {
            KrigingLikelihood plain = new KrigingLikelihood(points.get(0), values, major, false, 0, false);
            return new Form(0, false, plain.warp(plain.start(false)), plain.start(false), 0);
        }

        private Form search(int coordinates, KrigingLikelihood likelihood, double[] start, int evaluations) {
            QuasiNewton.Minimum found = likelihood.minimize(start, evaluations);
            return new Form(
                    coordinates, likelihood.rough(), likelihood.warp(found.point()), found.point(), found.value());
        }

        Form resumed(Form form) {
            return search(
                    form.coordinates(), likelihood(form), likelihood(form).resumed(form.guess(), form.warp()), RESUME);
        }

        /**
         * Each choice of coordinates and warp on the smooth kernel; then the best of those, and the plain one, with
         * the rough kernel and with noise.
         */
        List<Form> all() {
            List<Form> found = new ArrayList<>();
            for (int c = 0; c < points.size(); c++) {
                for (int side : new int[] {0, 1, -1}) {
                    KrigingLikelihood likelihood =
                            new KrigingLikelihood(points.get(c), values, major, false, side, exact);
                    found.add(search(c, likelihood, likelihood.start(false), LOOK));
                }
            }
            for (Form form : Stream.of(Collections.min(found, Comparator.comparingDouble(Form::cost)), found.get(0))
                    .distinct()
                    .toList()) {
                KrigingLikelihood rough = new KrigingLikelihood(
                        points.get(form.coordinates()),
                        values,
                        major,
                        true,
                        form.warp().side(),
                        exact);
                found.add(search(form.coordinates(), rough, form.guess(), LOOK));
                found.add(search(
                        form.coordinates(), likelihood(form), likelihood(form).start(true), LOOK));
            }
            Form plain = found.get(0);
            if (points.get(0).columns() > 2) {
                found.add(search(0, likelihood(plain), likelihood(plain).sparse(), FINISH));
            }
            Form leader = Collections.min(found, Comparator.comparingDouble(Form::cost));
            int size = points.get(0).columns();
            if (size > 1 && values.length >= RUNS_PER_RIDGE_WEIGHT * size) {
                for (Form form : Stream.of(leader, found.get(0)).distinct().toList()) {
                    found.add(search(
                            form.coordinates(),
                            likelihood(form),
                            likelihood(form).withRidge(form.guess()),
                            FINISH));
                }
                found.add(search(
                        leader.coordinates(),
                        likelihood(leader),
                        likelihood(leader).ridgeAlone(leader.guess()),
                        FINISH));
            }
            for (int side : singles
                    ? IntStream.of(
                                    0,
                                    Collections.min(found, Comparator.comparingDouble(Form::cost))
                                            .warp()
                                            .side())
                            .distinct()
                            .toArray()
                    : new int[0]) {
                Form form = found.stream()
                        .filter(one ->
                                one.warp().side() == side && !likelihood(one).hasSingles(one.guess()))
                        .min(Comparator.comparingDouble(Form::cost))
                        .orElseThrow();
                for (boolean rough : new boolean[] {false, true}) {
                    KrigingLikelihood likelihood =
                            new KrigingLikelihood(points.get(form.coordinates()), values, major, rough, side, exact);
                    found.add(search(form.coordinates(), likelihood, likelihood.withSingles(form.guess()), FINISH));
                }
            }
            return found;
        }

        /** The best few of different kinds, best first. */
        List<Form> leaders(List<Form> forms, int count, boolean finish) {
            Set<List<Object>> seen = new HashSet<>();
            return forms.stream()
                    .sorted(Comparator.comparingDouble(Form::cost))
                    .filter(form -> seen.add(List.of(
                            form.coordinates(), form.rough(), form.warp().side(), form.guess().length)))
                    .limit(count)
                    .map(form -> finish ? search(form.coordinates(), likelihood(form), form.guess(), FINISH) : form)
                    .sorted(Comparator.comparingDouble(Form::cost))
                    .toList();
        }
    }
}
