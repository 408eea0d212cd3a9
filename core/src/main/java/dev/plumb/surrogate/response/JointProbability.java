package dev.plumb.surrogate.response;

import dev.plumb.numeric.Normal;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Event;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;

/**
 * The probability of an event from those of its parts, with their dependence taken from the residuals' joint
 * distribution.
 */
public final class JointProbability {
    private JointProbability() {}

    /**
     * The normal quantile of the event's probability.
     *
     * @param parts the same for each comparison alone
     * @param above whether each comparison holds for the larger residuals
     */
    public static ResponseLaw.ValueWithError of(
            Event event,
            List<ResponseLaw.ValueWithError> parts,
            int[] columns,
            boolean[] above,
            WeightedSample.AtDesign law) {
        return event.whole()
                .fold(
                        p -> new Member(
                                parts.get(p),
                                holds -> law.tail(
                                        columns[p],
                                        above[p] == holds,
                                        Normal.cdf(
                                                (holds ? 1 : -1) * parts.get(p).value()))),
                        (group, members) -> joined(group.any(), members, law))
                .figure();
    }

    /** A comparison or a bracket: its figure, and the generated rows in which it holds, or in which it does not. */
    private record Member(ResponseLaw.ValueWithError figure, Function<Boolean, BitSet> rows) {}

    /** "All hold" is the complement of "any fails", so both cases are a union. */
    private static Member joined(boolean any, List<Member> members, WeightedSample.AtDesign law) {
        List<BitSet> tails =
                members.stream().map(member -> member.rows().apply(any)).toList();
        BitSet union = new BitSet();
        tails.forEach(union::or);
        double[] shares = tails.stream().mapToDouble(law::weight).toArray();
        double others = Arrays.stream(shares).sum() - Vectors.max(shares);
        return new Member(
                union(
                        any,
                        members.stream().map(Member::figure).toList(),
                        others > 1e-12 ? Vectors.clamp((law.weight(union) - Vectors.max(shares)) / others, 0, 1) : 1),
                holds -> {
                    BitSet rows = new BitSet();
                    rows.set(0, law.size(), holds != any);
                    rows.xor(union);
                    return rows;
                });
    }

    /** The separateness is 0 if the other tails lie within the largest, and 1 if none overlap or too few rows lie in them to tell. */
    private static ResponseLaw.ValueWithError union(
            boolean any, List<ResponseLaw.ValueWithError> parts, double separateness) {
        int sign = any ? 1 : -1;
        double[] chances =
                Vectors.of(parts.size(), p -> Normal.cdf(sign * parts.get(p).value()));
        double largest = Vectors.max(chances);
        double union = largest + separateness * (Arrays.stream(chances).sum() - largest);
        double z = sign * Normal.probit(union);
        // Where the union is all but certain its complement rounds away; the likeliest part still orders such designs.
        double extreme = sign
                * parts.stream().mapToDouble(part -> sign * part.value()).max().orElseThrow();
        double nearest =
                Vectors.min(Vectors.of(parts.size(), p -> Math.pow(parts.get(p).value(), 2)));
        double[] weights = Vectors.of(
                parts.size(),
                p -> Math.exp(0.5 * (nearest - Math.pow(parts.get(p).value(), 2))));
        double error =
                Vectors.dot(weights, Vectors.of(parts.size(), p -> parts.get(p).error()))
                        / Arrays.stream(weights).sum();
        return new ResponseLaw.ValueWithError(
                union > 1 - 1e-4 ? sign * Math.max(sign * extreme, Normal.quantile(1 - 1e-4)) : z, error);
    }
}
