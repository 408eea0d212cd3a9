package dev.plumb.search;

import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.Text;
import java.util.Optional;

/**
 * The best objective that any feasible design could have, given the benefit of the doubt in every prediction.
 *
 * @param value NaN if it is not known, or no design could be feasible
 * @param notable whether it lies so far beyond the answer's own interval that more runs might find a better design
 */
public record BestPossible(double value, boolean notable) {
    public static final BestPossible UNKNOWN = new BestPossible(Double.NaN, false);

    /**
     * The standard errors of that benefit. One design would need 1.645 for 95% confidence, and the rest allows for its
     * being the luckiest of many; heuristic.
     */
    public static final double STANDARD_ERRORS = 2.5;

    /** A gain is notable above this share of the objective's size; heuristic. */
    private static final double NOTABLE = 0.01;

    /** From the objective that optimism promises, which is taken to be no worse than the answer's own interval allows. */
    public static BestPossible of(Goal goal, Optimum answer, double promised) {
        Estimate own = answer.objective();
        double better = goal.maximize() ? own.upper() : own.lower();
        double gain = goal.sign() * (better - promised);
        double size = goal.objective().isProbability()
                ? Math.min(own.estimate(), 1 - own.estimate())
                : Math.abs(own.estimate());
        return !answer.feasible()
                ? new BestPossible(promised, false)
                : new BestPossible(
                        gain > 0 ? promised : better, gain > Math.max(NOTABLE * size, (own.upper() - own.lower()) / 2));
    }

    /** A sentence on what more runs might gain, if that is notable. */
    public Optional<String> advice(Goal goal, Optimum answer) {
        return notable
                ? Optional.of(advice(
                        goal.objective().text(),
                        goal.objective().shown(answer.objective().estimate()),
                        goal.objective().shown(value)))
                : Optional.empty();
    }

    /** That sentence, from the figures as they are shown. */
    public static String advice(String objective, double found, double possible) {
        double share = Math.abs(possible / found - 1);
        return "The search is unfinished: more runs might bring " + objective + " as "
                + (possible < found ? "low" : "high") + " as " + Text.number(possible)
                + (share >= NOTABLE && share < 1 ? ", a gain of " + Math.round(100 * share) + "%." : ".");
    }
}
