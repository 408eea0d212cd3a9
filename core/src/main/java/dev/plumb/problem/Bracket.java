package dev.plumb.problem;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** The parts of an {@link Event} from one index up to another, joined by their own word, and the brackets within them. */
public record Bracket(int from, int to, boolean any, List<Bracket> brackets) implements Serializable {
    /** Each part outside the inner brackets as a bracket of one, and those brackets, in order. */
    public List<Bracket> members() {
        List<Bracket> members = new ArrayList<>();
        for (int p = from, g = 0; p < to; p = members.get(members.size() - 1).to) {
            members.add(
                    g < brackets.size() && brackets.get(g).from == p
                            ? brackets.get(g++)
                            : new Bracket(p, p + 1, any, List.of()));
        }
        return members;
    }

    /** Joins a value for each part, bracket by bracket. */
    public <T> T fold(IntFunction<T> ofPart, BiFunction<Bracket, List<T>, T> join) {
        return to - from == 1
                ? ofPart.apply(from)
                : join.apply(
                        this,
                        members().stream()
                                .map(member -> member.fold(ofPart, join))
                                .toList());
    }

    int deciding(IntToDoubleFunction margin) {
        int deciding = -1;
        double joined = 0;
        for (int p = from, g = 0; p < to; ) {
            boolean inner = g < brackets.size() && brackets.get(g).from == p;
            int own = inner ? brackets.get(g).deciding(margin) : p;
            double value = margin.applyAsDouble(own);
            if (deciding < 0 || (value > joined) == any) {
                deciding = own;
                joined = value;
            }
            p = inner ? brackets.get(g++).to : p + 1;
        }
        return deciding;
    }

    Bracket shifted(int offset) {
        return new Bracket(
                from + offset,
                to + offset,
                any,
                brackets.stream().map(bracket -> bracket.shifted(offset)).toList());
    }
}
