package dev.plumb.search.predicted;

import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.Survey;
import dev.plumb.surrogate.Runs;
import java.util.function.BiConsumer;

/**
 * Warns when the table has too few runs for what is asked of it, or when the answer lies at or past the edge of the
 * runs.
 */
public final class SearchWarnings {
    private SearchWarnings() {}

    /** Warns of a probability or quantile so extreme that, at this confidence, no run need have fallen in its tail. With zero rows, the tails rest on none. */
    public static void ofLevels(Goal goal, int rows, double confidence, Journal journal) {
        if (rows == 0) {
            return;
        }
        BiConsumer<String, Double> check = (text, level) -> {
            double tail = Math.min(level, 1 - level);
            double needed =
                    Math.ceil(Math.log1p(-Math.max(confidence, SearchSettings.DEFAULT_CONFIDENCE)) / Math.log1p(-tail));
            if (tail == 0) {
                journal.warn(
                        "no number of runs can show " + Text.quote(text) + "; ask for a probability between 0 and 1");
            } else if (needed > rows) {
                journal.warn(
                        rows + " runs are too few to support " + Text.quote(text) + ": that level would take about "
                                + Text.exact(needed) + " runs, so its estimate extrapolates the tail of the noise");
            }
        };
        Statistic.parts(goal.statistics()).stream()
                .filter(statistic -> statistic.level() > 0)
                .forEach(statistic -> check.accept(statistic.text(), statistic.level()));
        goal.constraints().stream()
                .filter(constraint -> constraint.statistic().isProbability())
                .forEach(constraint -> check.accept(constraint.text(), constraint.bound()));
    }

    public static void ofSize(DesignSpace space, int rows, Journal journal) {
        if (rows < 3 * space.free().length) {
            journal.warn(rows + " runs are few for " + space.free().length
                    + " design variables; they cannot tell most of the variables' effects apart");
        }
    }

    public static void ofMargins(Optimum optimum, double confidence, Journal journal) {
        for (Optimum.Verdict verdict : optimum.constraints()) {
            if (!verdict.satisfied()
                    && verdict.constraint().violation(verdict.value().estimate()) == 0) {
                journal.warn(Text.quote(verdict.constraint().text()) + " holds for the estimate, but not with "
                        + Text.percent(confidence) + " confidence; add runs, or lower --confidence");
            }
        }
    }

    public static void ofReach(Survey best, DesignSpace space, Runs runs, Journal journal) {
        if (!best.supported(0)) {
            journal.warn(
                    "no run is near any design within the bounds, so this answer is an extrapolation; run the simulator there before relying on it");
        } else if (best.distance()[0] > 0.98) {
            journal.warn(
                    "the best design is at the edge of the region that the runs cover; better ones may lie beyond it, but there are no runs there to predict from");
        }
        for (int k = 0; k < space.chosen().size(); k++) {
            double value = best.designs().get(0, k);
            double least = Vectors.min(runs.designs().column(k));
            double most = Vectors.max(runs.designs().column(k));
            if (space.applies(k, best.designs().row(0))
                    && space.get(k).traits().properties().isEmpty()
                    && Math.abs(value - Vectors.clamp(value, least, most)) > 0.05 * (most - least)) {
                journal.warn(Text.name(space.get(k).name()) + " = " + Text.number(value)
                        + " lies outside the range of the runs, " + Text.number(least) + " to " + Text.number(most));
            }
        }
    }
}
