package dev.plumb.study;

import dev.plumb.pareto.Front;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Tradeoff;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads a study's objectives and constraints. */
public final class GoalBlock {
    private static final int MAX_OBJECTIVES = 3;

    private GoalBlock() {}

    /** Whether the study has an objective. */
    public static boolean isIn(Study study) {
        return study.root().has("minimize") || study.root().has("maximize");
    }

    /**
     * A goal for each objective: those to minimise first. A known name needs no quotes, even if it looks like a
     * formula.
     */
    public static Tradeoff tradeoff(Study study, Predicate<String> known) {
        StudySection root = study.root();
        List<Goal> goals = new ArrayList<>();
        for (String key : List.of("minimize", "maximize")) {
            for (String text : root.isList(key) || !root.has(key) ? root.texts(key) : List.of(root.text(key))) {
                goals.add(new Goal(
                        study.curves()
                                .everywhere(Statistic.parse(
                                        study.inScope(text), study.curves().besidesReadings(known))),
                        key.equals("maximize"),
                        constraints(study, root, known)));
            }
        }
        if (goals.isEmpty()) {
            throw new InputException("give an objective, with minimize or maximize");
        }
        InputException.require(
                goals.size() <= MAX_OBJECTIVES,
                "the number of objectives",
                "at most 3 (make the others constraints)",
                goals.size());
        if (goals.stream().map(Goal::objective).distinct().count() < goals.size()) {
            throw new InputException("one objective is given twice under minimize and maximize");
        }
        return new Tradeoff(goals);
    }

    /** The most points of a front. */
    public static int frontPoints(Study study) {
        int points = study.root().child("front").integer("points", Front.DEFAULT_POINTS);
        InputException.require(
                points >= MAX_OBJECTIVES && points <= Front.MAX_POINTS,
                "front.points",
                "from 3 to " + Front.MAX_POINTS,
                points);
        return points;
    }

    public static List<Constraint> constraints(Study study, StudySection root, Predicate<String> known) {
        return root.texts("subject-to").stream()
                .map(text -> study.curves()
                        .everywhere(Constraint.parse(
                                study.inScope(text), study.curves().besidesReadings(known))))
                .toList();
    }
}
