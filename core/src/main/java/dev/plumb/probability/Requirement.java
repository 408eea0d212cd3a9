package dev.plumb.probability;

import dev.plumb.problem.Constraint;
import dev.plumb.problem.Curves;
import dev.plumb.problem.Event;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Something that each run should do.
 *
 * @param side -1 if the event should hold, and 1 if it should not
 */
public record Requirement(Event event, int side, String text) implements Serializable {
    /** Reads an event that should hold, such as {@code margin >= 0}. It may stand inside {@code P(...)}. */
    public static Requirement parse(String text, Predicate<String> known) {
        if (!text.matches("(?s).*[<>=].*")) {
            throw new InputException(
                    Text.quote(text) + " is not an event; compare it with something, as in margin >= 0");
        }
        Statistic statistic =
                Statistic.parse(text.matches("(?is)\\s*(p|reliability)\\s*\\(.*") ? text : "P(" + text + ")", known);
        if (!statistic.isProbability()) {
            throw new InputException(Text.quote(text) + " is not one event, such as margin >= 0");
        }
        return new Requirement(statistic.event(), -1, Text.bare(text.strip()));
    }

    /** The same, where a comparison of curves must hold everywhere. */
    public static Requirement parse(String text, Predicate<String> known, Curves curves) {
        Requirement read = parse(text, curves.besidesReadings(known));
        return new Requirement(curves.everywhere(read.event), read.side, read.text);
    }

    /** Those in a goal: the event of each probability, and each bound on a quantity that scatters. */
    public static List<Requirement> in(Goal goal, Predicate<String> scatters) {
        int[] sides = goal.worseSides();
        List<Requirement> found = new ArrayList<>();
        for (int s = 0; s < sides.length; s++) {
            Statistic statistic = goal.statistics().get(s);
            for (Statistic part : statistic.parts()) {
                if (part.isProbability()) {
                    found.add(of(part.event(), part.isIndex() && !statistic.isProbability() ? -1 : sides[s]));
                }
            }
            if (s > 0
                    && !goal.constraints().get(s - 1).isEquality()
                    && Set.of(Statistic.Kind.MEAN, Statistic.Kind.QUANTILE, Statistic.Kind.CVAR)
                            .contains(statistic.kind())
                    && scatters.test(statistic.name())) {
                Constraint bound = goal.constraints().get(s - 1);
                found.add(of(
                        new Event(
                                List.of(new Event.Comparison(statistic.name(), bound.relation(), bound.bound())),
                                false),
                        -1));
            }
        }
        return found;
    }

    private static Requirement of(Event event, int side) {
        String text = event.text(Text::bare);
        return new Requirement(event, side, side < 0 ? text : "not (" + text + ")");
    }

    public Statistic statistic() {
        return Statistic.probability(event);
    }
}
