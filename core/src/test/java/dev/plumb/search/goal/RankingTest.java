package dev.plumb.search.goal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.plumb.Tables;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Normal;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.Rank;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RankingTest {
    private static final Goal GOAL = Goal.minimize("cost", "stress <= 0", "volume == 0");

    /** Every statistic has the spread 2, so the equality's tolerance is 0.002. A design must run 9 times in 10. */
    private static final Ranking RANKING = Ranking.of(
            Tradeoff.of(GOAL),
            Tables.unitBox(1),
            s -> new double[] {-1.349, -1.349, 0, 1.349, 1.349},
            new FailureModel.Limits(1, 0.9, 0.5),
            0.95,
            0);

    /** The cost and the stress have the standard error 1. */
    private static Evaluation design(double cost, double stress, double volume, double chance) {
        return new Evaluation(
                new double[1],
                List.of(Estimate.normal(cost, 1), Estimate.normal(stress, 1), Estimate.exact(volume)),
                Normal.Z95,
                0,
                chance);
    }

    @Test
    void aConstraintNeedsItsMarginAndACostPaysOneStandardError() {
        Rank rank = RANKING.rank(design(5, -1, 0.202, 1));
        assertEquals((0.6449 + 0.2) / 2, rank.violation(), 1e-4);
        assertEquals(6, rank.cost(), 1e-12);
        assertEquals(0, RANKING.shortfall(design(5, -1.65, -0.0019, 1)));
    }

    @Test
    void optimismGivesTheBenefitOfTheDoubtAndRisksFailedRuns() {
        Evaluation risky = design(5, 1.9, 0, 0.6);
        assertEquals(new Rank(0, 0, 3), RANKING.optimistic(2).rank(risky));
        assertEquals(1 / 3.0, RANKING.rank(risky).remoteness(), 1e-12);
    }

    @Test
    void designsThatMayNotRunComeLastAndUndefinedOnesJustBefore() {
        assertArrayEquals(
                new int[] {3, 2, 1, 0},
                Rank.order(Stream.of(
                                design(0, -9, 0, 0.5),
                                design(0, Double.NaN, 0, 1),
                                design(0, 9, 0, 1),
                                design(9, -9, 0, 1))
                        .map(RANKING::rank)
                        .toList()));
    }

    @Test
    void theChanceOfBeingFeasibleIsThatOfANormalError() {
        assertEquals(0.8413, RANKING.chanceFeasible(design(0, -1, 0, 1)), 1e-4);
    }
}
