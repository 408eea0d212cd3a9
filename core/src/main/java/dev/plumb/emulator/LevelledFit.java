package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.IntervalLikelihood;
import dev.plumb.gp.kriging.Kriging;
import dev.plumb.gp.kriging.KrigingLikelihood;
import dev.plumb.gp.regression.Observations;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Fits an output that is clipped, rounded or two-valued, as the smooth function behind its {@link OutputLevels}.
 *
 * @param guesses the best hyperparameters so far for each kernel, from which the next search starts
 */
record LevelledFit(List<double[]> guesses) implements Serializable {
    static final LevelledFit FRESH = new LevelledFit(List.of());

    /** Evaluations in a first search, and in one that goes on; heuristic. */
    private static final int FIRST = 30;

    private static final int RESUME = 10;

    /** Ties are no sign of levels if a plain fit predicts held-out runs within this share of the spread; heuristic. */
    private static final double FOLLOWED = 3e-3;

    /** An end is a clip only if the function passes it by this many standard errors at some run; heuristic. */
    private static final double PASSED = 2;

    /** A process, its levels, and the fit for the next runs. With no levels, the output is best taken as it is. */
    record Fitted(Kriging process, OutputLevels levels, LevelledFit next) {}

    /**
     * Ties also come from runs that share the inputs which matter. Then a plain process follows them, or the smooth function
     * does not pass the end at which they lie.
     *
     * @param tuned the rows on which the hyperparameters are tuned
     */
    Fitted fit(Kriging plain, Matrix points, double[] values, int[] tuned, int major) {
        OutputLevels levels = OutputLevels.suggestedBy(values);
        if (!levels.any() || Vectors.rms(plain.heldOutResiduals()) < FOLLOWED) {
            return new Fitted(plain, OutputLevels.ANY, this);
        }
        Function<OutputLevels, IntFunction<OutputLevels.Stretch>> behind = some -> i -> some.behind(values[i]);
        List<QuasiNewton.Minimum> found = searches(new Rows(points, values, behind.apply(levels), major), tuned);
        Function<OutputLevels, Kriging> model =
                some -> new Rows(points, values, behind.apply(some), major).model(found);
        Kriging process = model.apply(levels);
        OutputLevels kept = levels.twoValued() ? levels : levels.keeping(end -> passes(process, points, levels, end));
        return new Fitted(
                !kept.any() ? plain : kept.equals(levels) ? process : model.apply(kept),
                kept.any() ? kept : OutputLevels.ANY,
                new LevelledFit(found.stream().map(QuasiNewton.Minimum::point).toList()));
    }

    /** Fits an output of which some runs give only a limit. */
    Fitted censored(Matrix points, double[] values, Observations observations, int[] tuned, int major) {
        Rows rows = new Rows(
                points,
                values,
                i -> new OutputLevels.Stretch(
                        observations.side(i) < 0 ? Double.NEGATIVE_INFINITY : values[i],
                        observations.side(i) > 0 ? Double.POSITIVE_INFINITY : values[i]),
                major);
        return new Fitted(rows.model(searches(rows, tuned)), OutputLevels.ANY, this);
    }

    /** Some runs, and where the smooth function lay in each. */
    private record Rows(Matrix points, double[] values, IntFunction<OutputLevels.Stretch> behind, int major) {
        IntervalLikelihood likelihood(int[] rows, int kernel) {
            return new IntervalLikelihood(
                    new KrigingLikelihood(
                            points.pickRows(rows), Vectors.pick(values, rows), major, kernel == 1, 0, false),
                    Vectors.of(rows.length, k -> behind.apply(rows[k]).lower()),
                    Vectors.of(rows.length, k -> behind.apply(rows[k]).upper()));
        }

        /** By the better of the searches. */
        Kriging model(List<QuasiNewton.Minimum> found) {
            int best = Vectors.argMin(Vectors.of(found.size(), k -> found.get(k).value()));
            return likelihood(IntStream.range(0, values.length).toArray(), best)
                    .model(found.get(best).point());
        }
    }

    /** With the smooth kernel, and with the rough one. */
    private List<QuasiNewton.Minimum> searches(Rows rows, int[] tuned) {
        return IntStream.range(0, 2)
                .mapToObj(k -> search(rows.likelihood(tuned, k), k))
                .toList();
    }

    /** A search that goes on may be stuck where few runs left it, so a fresh one is its rival. */
    private QuasiNewton.Minimum search(IntervalLikelihood likelihood, int kernel) {
        QuasiNewton.Minimum fresh = likelihood.minimize(likelihood.start(), guesses.isEmpty() ? FIRST : RESUME);
        QuasiNewton.Minimum resumed = guesses.isEmpty() ? fresh : likelihood.minimize(guesses.get(kernel), RESUME);
        return resumed.value() < fresh.value() ? resumed : fresh;
    }

    private static boolean passes(Kriging process, Matrix points, OutputLevels levels, double end) {
        GaussianProcess.Prediction at = process.at(points);
        return IntStream.range(0, points.rows()).anyMatch(i -> {
            double smooth = process.warp().restore(at.mean()[i]);
            return levels.range().nearest(smooth) == end
                    && Math.abs(smooth - end) - levels.step() / 2
                            > PASSED * process.warp().sd() * Math.sqrt(at.variance()[i]);
        });
    }
}
