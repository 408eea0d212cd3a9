package dev.plumb.emulator;

import dev.plumb.gp.GaussianProcess;
import dev.plumb.gp.kriging.IntervalLikelihood;
import dev.plumb.gp.kriging.Kriging;
import dev.plumb.gp.kriging.KrigingLikelihood;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.QuasiNewton;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

    /** A process, its levels, and the fit for the next runs. */
    record Fitted(Kriging process, OutputLevels levels, LevelledFit next) {}

    /**
     * Empty if the output is best taken as it is. Ties also come from runs that share the inputs which matter, and then a
     * plain process follows them.
     */
    Optional<Fitted> fit(Kriging plain, Matrix points, double[] values, int major) {
        OutputLevels levels = OutputLevels.suggestedBy(values);
        if (!levels.any() || Vectors.rms(plain.heldOutResiduals()) < FOLLOWED) {
            return Optional.empty();
        }
        double[] lower = Vectors.of(values.length, i -> levels.behind(values[i]).lower());
        double[] upper = Vectors.of(values.length, i -> levels.behind(values[i]).upper());
        List<IntervalLikelihood> kernels = Stream.of(false, true)
                .map(rough ->
                        new IntervalLikelihood(new KrigingLikelihood(points, values, major, rough, 0), lower, upper))
                .toList();
        List<QuasiNewton.Minimum> found = IntStream.range(0, kernels.size())
                .mapToObj(k -> search(kernels.get(k), k))
                .toList();
        int best = Vectors.argMin(Vectors.of(found.size(), k -> found.get(k).value()));
        Kriging process = kernels.get(best).model(found.get(best).point());
        return Optional.of(new Fitted(
                        process,
                        levels,
                        new LevelledFit(
                                found.stream().map(QuasiNewton.Minimum::point).toList())))
                .filter(fitted -> levels.step() > 0 || passes(process, points, levels));
    }

    /** A search that goes on may be stuck where few runs left it, so a fresh one is its rival. */
    private QuasiNewton.Minimum search(IntervalLikelihood likelihood, int kernel) {
        QuasiNewton.Minimum fresh = likelihood.minimize(likelihood.start(), guesses.isEmpty() ? FIRST : RESUME);
        QuasiNewton.Minimum resumed = guesses.isEmpty() ? fresh : likelihood.minimize(guesses.get(kernel), RESUME);
        return resumed.value() < fresh.value() ? resumed : fresh;
    }

    private static boolean passes(Kriging process, Matrix points, OutputLevels levels) {
        GaussianProcess.Prediction at = process.at(points);
        return IntStream.range(0, points.rows()).anyMatch(i -> {
            double smooth = process.warp().restore(at.mean()[i]);
            return Math.abs(smooth - levels.of(smooth))
                    > PASSED * process.warp().sd() * Math.sqrt(at.variance()[i]);
        });
    }
}
