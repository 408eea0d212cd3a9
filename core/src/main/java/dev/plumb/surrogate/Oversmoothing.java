package dev.plumb.surrogate;

import dev.plumb.gp.regression.GpFit;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.surrogate.response.ResponseLaw;
import dev.plumb.surrogate.response.ResponseModel;
import dev.plumb.surrogate.validation.EstimatorComparison;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Checks a kernel smoother that was asked for by name against the table's own runs. It cannot tell noise from detail, so a
 * quick fit of the other kind says how large the noise is.
 */
final class Oversmoothing {
    /** A smoother blurs a response if it misses this share of the runs by this many times their noise; heuristic. */
    private static final double SHARE = 0.25;

    private static final double TIMES_NOISE = 6;

    /** The effort of the quick fit; heuristic. */
    private static final double EFFORT = 0.1;

    private Oversmoothing() {}

    /** The smoother, which passes through the runs if they prove exact. A table too large for a quick fit is dense enough to be left alone. */
    static KernelSurrogate checked(KernelSurrogate smoother, Fanout fanout, Journal journal) {
        Runs runs = smoother.runs();
        if (runs.size() > GpFit.MAX_SAMPLED_ROWS) {
            return smoother;
        }
        Matrix features = smoother.encoding().features(runs.designs());
        List<ResponseModel> models = EstimatorComparison.quickModels(runs, EFFORT, fanout);
        List<Figures> means = smoother.estimate(
                runs.designs(), runs.responses().stream().map(Statistic::mean).toList(), fanout);
        for (int r = 0; r < models.size(); r++) {
            double[] misses =
                    Vectors.plus(means.get(r).value(), -1, runs.values().column(r));
            List<? extends ResponseLaw> laws = models.get(r).at(features);
            long blurred = IntStream.range(0, misses.length)
                    .filter(i -> Math.abs(misses[i])
                            > TIMES_NOISE * (laws.get(i).at(1) - laws.get(i).at(-1)) / 2)
                    .count();
            if (blurred > SHARE * runs.size() && models.get(r).levels().length == 0) {
                journal.warn(
                        "the estimator manifold misses " + blurred + " of the table's own " + runs.size() + " runs of "
                                + Text.quote(runs.responses().get(r))
                                + " by far more than their noise, so its answer may contradict them; --estimator auto follows them");
            }
        }
        return new KernelSurrogate(
                smoother.estimator(),
                runs,
                smoother.encoding(),
                smoother.scaling(),
                smoother.ensemble(),
                smoother.stretch(),
                smoother.bandwidth(),
                smoother.misfit(),
                smoother.assumptions().recognising(runs, models, journal));
    }
}
