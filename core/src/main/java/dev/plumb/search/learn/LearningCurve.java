package dev.plumb.search.learn;

import dev.plumb.problem.Campaign;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.search.History;
import java.util.Arrays;
import java.util.List;

/** How the answer of the method learn, and the doubt about it, moved with the runs. */
final class LearningCurve {
    private final Campaign campaign;
    private final Goal goal;
    private final History history;

    LearningCurve(Campaign campaign, Goal goal) {
        this.campaign = campaign;
        this.goal = goal;
        this.history = History.of(
                List.of("evaluations", "objective.value", "objective.lower", "objective.upper"),
                campaign.simulation().space().chosen(),
                "value");
    }

    /** Notes the best design after a fit to this many runs, and the range in which the best objective may lie. */
    void saw(int runs, double[] design, Estimate objective) {
        campaign.best(design);
        Estimate shown = goal.objective().shown(objective);
        history.add(
                new double[] {runs, shown.estimate(), shown.lower(), shown.upper()},
                Arrays.copyOf(design, campaign.simulation().space().chosen().size()));
    }

    History history() {
        return history;
    }
}
