package dev.plumb.surrogate;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.ValueRange;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is taken as known of the responses, besides the runs.
 *
 * @param exact whether the same design always gives the same responses
 * @param ranges by response. Before a fit these are the user's; a fit infers the others
 */
public record Assumptions(boolean exact, Map<String, ValueRange> ranges) implements Serializable {
    public static final Assumptions NONE = new Assumptions(false, Map.of());

    public Assumptions {
        ranges = new TreeMap<>(ranges);
    }

    /** These with a range for each response, after a check against the runs. */
    Assumptions completed(Runs runs, Journal journal) {
        if (exact) {
            requireAgreement(runs);
        }
        requireRanges(runs);
        Map<String, ValueRange> all = new TreeMap<>(ranges);
        List<String> inferred = new ArrayList<>();
        for (String name : runs.responses()) {
            double[] values = runs.values().column(runs.column(name));
            ValueRange range = all.computeIfAbsent(name, key -> ValueRange.inferred(key, values));

            if (range.limited() && !ranges.containsKey(name)) {
                inferred.add(Text.quote(name)
                        + (range.most() < ValueRange.UNLIMITED
                                ? " from 0 to " + Text.exact(range.most())
                                : " at or above 0"));
            }
        }
        if (!inferred.isEmpty()) {
            journal.note("as in every run, figures keep " + Text.list(inferred) + "; --set ranges.NAME=any lifts this");
        }
        return new Assumptions(exact, all);
    }

    /** Refuses a range for no response, and a run outside a range. */
    public void requireRanges(Runs runs) {
        ranges.forEach((name, range) -> {
            for (double value : runs.values().column(runs.column(name))) {
                if (range.nearest(value) != value) {
                    throw new InputException("a run has " + Text.exact(value) + " for " + Text.quote(name)
                            + ", which is outside ranges." + name);
                }
            }
        });
    }

    /** The first row of each distinct design. */
    private static Map<List<Double>, Integer> rows(Runs runs) {
        Map<List<Double>, Integer> rows = new HashMap<>();
        IntStream.range(0, runs.size())
                .forEach(i -> rows.putIfAbsent(Vectors.key(runs.designs().row(i)), i));
        return rows;
    }

    private static void requireAgreement(Runs runs) {
        Map<List<Double>, Integer> rows = rows(runs);
        for (int i = 0; i < runs.size(); i++) {
            int first = rows.getOrDefault(Vectors.key(runs.designs().row(i)), i);
            for (int r = 0; r < runs.responses().size(); r++) {
                double one = runs.values().get(first, r);
                double other = runs.values().get(i, r);
                if (Math.abs(one - other) > 1e-9 * Math.abs(one)) {
                    throw new InputException("noise is none, but two runs at "
                            + runs.space().describe(runs.designs().row(i)) + " give " + Text.exact(one) + " and "
                            + Text.exact(other) + " for "
                            + Text.quote(runs.responses().get(r))
                            + "; name every input that differs between them, or use noise: auto");
                }
            }
        }
    }

    private ValueRange range(Statistic statistic) {
        return ranges.getOrDefault(statistic.name(), ValueRange.ANY);
    }

    /** An estimator's figures, brought into line with these assumptions. */
    List<Figures> applied(
            Runs runs, Matrix designs, List<Statistic> statistics, Function<List<Statistic>, List<Figures>> estimator) {
        return applied(runs, designs, statistics, estimator, response -> false);
    }

    /** The same, where the estimator's own model already keeps the means of some responses in their range. */
    List<Figures> applied(
            Runs runs,
            Matrix designs,
            List<Statistic> statistics,
            Function<List<Statistic>, List<Figures>> estimator,
            Predicate<String> bounded) {
        List<Statistic> asked = Stream.concat(
                        statistics.stream(),
                        statistics.stream().filter(s -> range(s).limited()).map(s -> Statistic.mean(s.name())))
                .distinct()
                .toList();
        List<Figures> raw = estimator.apply(asked);
        Map<List<Double>, Integer> rows = exact ? rows(runs) : Map.of();
        int[] runAt = IntStream.range(0, designs.rows())
                .map(i ->
                        exact ? rows.getOrDefault(Vectors.key(runs.space().withPlaceholders(designs.row(i))), -1) : -1)
                .toArray();
        return statistics.stream()
                .map(statistic -> {
                    Figures own = raw.get(asked.indexOf(statistic));
                    Figures figures = range(statistic).limited()
                            ? within(
                                    statistic,
                                    own,
                                    raw.get(asked.indexOf(Statistic.mean(statistic.name()))),
                                    bounded.test(statistic.name()))
                            : own;
                    for (int i = 0; exact && i < runAt.length; i++) {
                        if (runAt[i] >= 0 || statistic.kind() == Statistic.Kind.SD) {
                            figures.value()[i] =
                                    statistic.kind() == Statistic.Kind.SD ? 0 : observed(runs, runAt[i], statistic);
                            figures.error()[i] = 0;
                        }
                    }
                    return figures;
                })
                .toList();
    }

    private Figures within(Statistic statistic, Figures figures, Figures mean, boolean bounded) {
        if (statistic.kind() == Statistic.Kind.SD) {
            return new Figures(figures.value(), figures.error(), false, 0, Double.POSITIVE_INFINITY);
        }
        ValueRange range = range(statistic);
        return new Figures(
                Vectors.of(figures.value().length, i -> {
                    double value = figures.value()[i];
                    if (bounded || !range.stands(mean.value()[i], mean.error()[i])) {
                        return value;
                    }
                    // A quantile may lie on an end, as when half the runs give 0.
                    return range.inside(value, statistic.kind() == Statistic.Kind.MEAN ? figures.error()[i] : 0);
                }),
                figures.error().clone(),
                false,
                range.least(),
                range.most());
    }

    private static double observed(Runs runs, int row, Statistic statistic) {
        double[] values = runs.values().row(row);
        if (!statistic.isProbability()) {
            return values[runs.column(statistic.name())];
        }
        return statistic.event().happens(values, 0, statistic.event().columns(runs.responses())) ? 1 : 0;
    }
}
