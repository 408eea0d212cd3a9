package dev.plumb.emulator;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.StatisticsAccumulator;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Formula;
import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The part of a {@link FailureModel} that counts failed runs with no pattern against each probability. Only runs whose
 * random inputs were drawn at random give a rate. One whose inputs were chosen says nothing of a rate, but all that lies
 * beyond it may fail too, and several may show failures that strike anywhere. So those only widen an interval.
 *
 * @param drawnFailures the designs of the failed runs that were drawn
 * @param drawn how many runs were
 * @param beyond the chance of a draw as extreme as some chosen run that failed
 * @param several as in {@link FailurePolicy}
 */
public record ScatteredFailures(Matrix drawnFailures, int drawn, int failed, int runs, double beyond, int several)
        implements Serializable {
    static final ScatteredFailures NONE = new ScatteredFailures(Matrix.zeros(0, 0), 0, 0, 0, 0, 1);

    /** A rate is ignored below this share of the failure probability; heuristic. */
    private static final double NEGLIGIBLE = 0.01;

    /** Designs that differ by this share are the same, since a program may be given few digits; heuristic. */
    private static final double SAME = 1e-3;

    static ScatteredFailures of(InputSpace space, List<Run> runs, Predicate<Run> drawn, int several) {
        List<Run> failed = runs.stream().filter(Run::failed).toList();
        return new ScatteredFailures(
                space.inputs(failed.stream().filter(drawn).toList())
                        .columnRange(0, space.design().size()),
                (int) runs.stream().filter(drawn).count(),
                failed.size(),
                runs.size(),
                failed.stream()
                        .filter(drawn.negate())
                        .mapToDouble(run -> Normal.cdf(-space.radius(run.row())))
                        .max()
                        .orElse(0),
                several);
    }

    /** Whether enough runs have failed that their rate is worth runs of its own. */
    public boolean needsRate() {
        return failed >= several;
    }

    /** A few failures at other designs may belong to those. */
    private boolean showsRate(double[] design) {
        return drawnFailures.rows() >= several
                || IntStream.range(0, drawnFailures.rows())
                        .anyMatch(i -> IntStream.range(0, design.length)
                                .allMatch(k ->
                                        Math.abs(drawnFailures.get(i, k) - design[k]) <= SAME * Math.abs(design[k])));
    }

    /** The chance that a run at a design fails. */
    Estimate rate(double[] design) {
        if (failed == 0) {
            return Estimate.exact(0);
        }
        Estimate ofDrawn = drawn == 0
                ? new Estimate(0, 0, 1)
                : StatisticsAccumulator.binomial(drawnFailures.rows(), drawn).value();
        double anywhere = failed - drawnFailures.rows() >= several ? ofDrawn.upper() : 0;
        return showsRate(design)
                ? ofDrawn
                : new Estimate(
                        0,
                        0,
                        Math.min(
                                Math.max(beyond, anywhere),
                                StatisticsAccumulator.binomial(failed, runs)
                                        .value()
                                        .upper()));
    }

    /** The chance of an unwanted outcome at a design, from its chance among the runs that do not fail. */
    public Estimate counted(double[] design, Estimate unwanted) {
        Estimate rate = rate(design);
        Estimate either = Formula.of("p + rate - p * rate").carry(List.of(unwanted, rate));
        return rate.upper() > NEGLIGIBLE * unwanted.upper()
                ? new Estimate(either.estimate(), Math.max(0, either.lower()), Math.min(1, either.upper()))
                : unwanted;
    }

    /** The same for any statistic with this worse side. Only a probability changes. */
    public Estimate counted(double[] design, Statistic statistic, int side, Estimate figure) {
        Estimate unwanted = EmulatedFigures.ofEvent(statistic, side, figure);
        Estimate counted = statistic.isProbability() ? counted(design, unwanted) : unwanted;
        return counted.equals(unwanted) ? figure : EmulatedFigures.ofEvent(statistic, side, counted);
    }

    /** Says how they were counted at a design, if there were any. */
    public void report(double[] design, Journal journal) {
        double upper = rate(design).upper();
        if (showsRate(design)) {
            journal.warn(
                    "failed runs show no pattern, so they count against each probability; model.on-failure: ignore leaves them out");
        } else if (failed > 0) {
            journal.warn("too few runs failed to show where they fail, so the probabilities are for runs that do not"
                    + (upper > 0
                            ? "; their intervals allow for up to " + Text.number(upper, 2) + " of runs failing"
                            : ""));
        }
    }
}
