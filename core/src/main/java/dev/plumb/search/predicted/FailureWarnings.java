package dev.plumb.search.predicted;

import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Journal;
import dev.plumb.search.Rank;
import dev.plumb.search.Survey;
import dev.plumb.surrogate.Runs;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Warns when failed runs have shaped the answer, or cast doubt on it. */
public final class FailureWarnings {
    /** Under this chance of running, a design is called likely to fail. */
    private static final double EVEN = 0.5;

    private static final Comparator<Rank> ON_MERIT =
            Comparator.comparingDouble(Rank::violation).thenComparingDouble(Rank::cost);

    private FailureWarnings() {}

    /**
     * Gives every warning that applies.
     *
     * @param limits those that the search tried first
     * @param best the recommended design alone
     */
    public static void of(
            FailureModel failures, FailureModel.Limits limits, Survey grid, Survey best, Runs runs, Journal journal) {
        if (!failures.any()) {
            return;
        }
        double chance = best.chanceOfRunning()[0];
        if (limits.best() < EVEN) {
            journal.warn("every design within the bounds is likely to fail");
        } else if (limits.shortfall(chance) > 0) {
            journal.warn("the constraints are met only where runs fail more often than elsewhere");
        } else if (passedOver(limits, grid, best)) {
            journal.warn("failed runs cluster where "
                    + (best.feasible(0)
                            ? "the objective is predicted to be better"
                            : "the constraints are predicted to be met, or more nearly so")
                    + ", so those designs are passed over");
        }
        if (holds(failures.failed(), best.designs()) && !holds(runs.designs(), best.designs())) {
            journal.warn(
                    "the recommended design has been run, and has failed each time; if it always fails, run those in next.csv");
        }
    }

    /** Whether some design would beat the answer but for its chance of running. */
    private static boolean passedOver(FailureModel.Limits limits, Survey grid, Survey best) {
        return IntStream.range(0, grid.designs().rows())
                .anyMatch(i -> limits.shortfall(grid.chanceOfRunning()[i]) > 0
                        && ON_MERIT.compare(grid.ranks().get(i), best.ranks().get(0)) < 0);
    }

    private static boolean holds(Matrix designs, Matrix design) {
        return IntStream.range(0, designs.rows()).anyMatch(i -> designs.squaredDistance(i, design, 0) == 0);
    }
}
