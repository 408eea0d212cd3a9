package dev.plumb.search.learn;

import dev.plumb.active.LearningPolicy;
import dev.plumb.search.emulated.AcquisitionPolicy;
import dev.plumb.search.goal.EvaluationPolicy;

/** Every policy of the method learn, so that a benchmark can vary any of their numbers. */
public record Policies(LearningPolicy learning, EvaluationPolicy evaluation, AcquisitionPolicy acquisition) {
    public static final Policies DEFAULT =
            new Policies(LearningPolicy.OPTIMUM, EvaluationPolicy.OPTIMUM, AcquisitionPolicy.DEFAULT);
}
