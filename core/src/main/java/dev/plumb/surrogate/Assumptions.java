package dev.plumb.surrogate;

import dev.plumb.gp.regression.TrainingData;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.ValueRange;
import dev.plumb.surrogate.response.ResponseModel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is taken as known of the responses, besides the runs.
 *
 * @param exact whether the same design always gives the same responses
 * @param noisy whether it is known not to, however small the noise; if neither is known, a fit may infer {@code exact}
 * @param ranges by response. Before a fit these are the user's; a fit infers the others
 */
public record Assumptions(boolean exact, boolean noisy, Map<String, ValueRange> ranges) implements Serializable {
    public static final Assumptions NONE = new Assumptions(false, Map.of());

    /** An interval with more {@link Figures#lean} comes from a log scale; heuristic. */
    private static final double LEANING = 0.1;

    public Assumptions {
        ranges = new TreeMap<>(ranges);
    }

    public Assumptions(boolean exact, Map<String, ValueRange> ranges) {
        this(exact, false, ranges);
    }

    /** What noise a fit may find. */
    public TrainingData.Scatter scatter() {
        return exact ? TrainingData.Scatter.NONE : TrainingData.Scatter.ANY;
    }

    /** These for exact runs, if some models find no noise in any response. */
    Assumptions recognising(Runs runs, List<ResponseModel> models, Journal journal) {
        List<String> found = IntStream.range(0, models.size())
                .filter(r -> models.get(r).exact())
                .mapToObj(r -> Text.quote(runs.responses().get(r)))
                .toList();
        if (exact || noisy || found.isEmpty()) {
            return this;
        }
        journal.note("the fit finds no noise in " + Text.list(found)
                + ", so each run's value is taken as exact; --set noise=some overrules this");
        return new Assumptions(models.stream().allMatch(model -> model.exact() || model.levels().length == 1), ranges);
    }

    /** These with a range for each response, after a check against the runs. */
    Assumptions completed(Runs runs, Journal journal) {
        if (exact) {
            if (runs.observations().stream().anyMatch(own -> own.batched() || own.errors().length > 0)) {
                throw new InputException(
                        "noise is none, but batches and errors both say that the runs have some; use noise: auto");
            }
            disagreement(runs).ifPresent(text -> {
                throw new InputException("noise is none, but " + text
                        + "; name every input that differs between them, or use noise: auto");
            });
        }
        requireRanges(runs);
        Map<String, ValueRange> all = new TreeMap<>(ranges);
        List<String> inferred = new ArrayList<>();
        for (String name : runs.responses()) {
            ValueRange range = all.computeIfAbsent(name, key -> inferred(runs, runs.column(key)));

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
        return new Assumptions(exact, noisy, all);
    }

    /** No end is inferred on a side where values are censored, but for the 0 below a detection limit. */
    private static ValueRange inferred(Runs runs, int response) {
        double[] values = runs.measuredValues(response);
        ValueRange range = ValueRange.inferred(runs.responses().get(response), values);
        if (runs.observations(response).censored(-1) && Vectors.min(values) <= 0) {
            return ValueRange.ANY;
        }
        return runs.observations(response).censored(1)
                ? new ValueRange(range.least(), ValueRange.UNLIMITED, range.leastFirmness(), ValueRange.UNLIMITED)
                : range;
    }

    /** Refuses a range for no response, and a run outside a range. */
    public void requireRanges(Runs runs) {
        ranges.forEach((name, range) -> {
            for (double value : runs.measuredValues(runs.column(name))) {
                if (range.nearest(value) != value) {
                    throw new InputException("a run has " + Text.exact(value) + " for " + Text.quote(name)
                            + ", which is outside ranges." + name);
                }
            }
        });
    }

    /** Two runs at one design that gave different values, in words. */
    private static Optional<String> disagreement(Runs runs) {
        Map<List<Double>, double[]> seen = seen(runs);
        for (int i = 0; i < runs.size(); i++) {
            double[] first =
                    Objects.requireNonNull(seen.get(Vectors.key(runs.designs().row(i))));
            for (int r = 0; r < first.length; r++) {
                double other = runs.values().get(i, r);
                if (runs.observations(r).side(i) == 0 && Math.abs(first[r] - other) > 1e-9 * Math.abs(first[r])) {
                    return Optional.of("two runs at "
                            + runs.space().describe(runs.designs().row(i)) + " give " + Text.exact(first[r]) + " and "
                            + Text.exact(other) + " for "
                            + Text.quote(runs.responses().get(r)));
                }
            }
        }
        return Optional.empty();
    }

    /** At each distinct design, the first value that was seen of each response, or else NaN. */
    private static Map<List<Double>, double[]> seen(Runs runs) {
        Map<List<Double>, double[]> seen = new HashMap<>();
        for (int i = 0; i < runs.size(); i++) {
            int row = i;
            double[] values = seen.computeIfAbsent(
                    Vectors.key(runs.designs().row(i)),
                    key -> Vectors.filled(runs.responses().size(), Double.NaN));
            Arrays.setAll(
                    values,
                    r -> Double.isNaN(values[r]) && runs.observations(r).side(row) == 0
                            ? runs.values().get(row, r)
                            : values[r]);
        }
        return seen;
    }

    private ValueRange range(Statistic statistic) {
        return ranges.getOrDefault(statistic.name(), ValueRange.ANY);
    }

    /** An estimator's figures, brought into line with these assumptions. */
    List<Figures> applied(
            Runs runs, Matrix designs, List<Statistic> statistics, Function<List<Statistic>, List<Figures>> estimator) {
        return applied(runs, designs, statistics, estimator, response -> false, response -> false);
    }

    /** The same, where the estimator's own model already keeps the means of some responses in their range, and finds no noise in some. */
    List<Figures> applied(
            Runs runs,
            Matrix designs,
            List<Statistic> statistics,
            Function<List<Statistic>, List<Figures>> estimator,
            Predicate<String> bounded,
            Predicate<String> noiseless) {
        List<Statistic> asked = Stream.concat(
                        statistics.stream(),
                        statistics.stream().filter(s -> range(s).limited()).map(s -> Statistic.mean(s.name())))
                .distinct()
                .toList();
        List<Figures> raw = estimator.apply(asked);
        Predicate<Statistic> pinned =
                statistic -> exact || (!noisy && statistic.names().stream().allMatch(noiseless));
        boolean any = statistics.stream().anyMatch(pinned);
        Map<List<Double>, double[]> seen = any ? seen(runs) : Map.of();
        double[] unseen = Vectors.filled(runs.responses().size(), Double.NaN);
        List<double[]> atDesigns = IntStream.range(0, any ? designs.rows() : 0)
                .mapToObj(i -> seen.getOrDefault(Vectors.key(runs.space().withPlaceholders(designs.row(i))), unseen))
                .toList();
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
                    for (int i = 0, count = pinned.test(statistic) ? designs.rows() : 0; i < count; i++) {
                        double value =
                                statistic.kind() == Statistic.Kind.SD ? 0 : observed(runs, atDesigns.get(i), statistic);
                        if (!Double.isNaN(value)) {
                            figures.value()[i] = value;
                            figures.error()[i] = 0;
                        }
                    }
                    return figures;
                })
                .toList();
    }

    private Figures within(Statistic statistic, Figures figures, Figures mean, boolean bounded) {
        if (statistic.kind() == Statistic.Kind.SD) {
            return new Figures(figures.value(), figures.error(), false, 0, Double.POSITIVE_INFINITY, figures.lean());
        }
        ValueRange range = range(statistic);
        return new Figures(
                Vectors.of(figures.value().length, i -> {
                    double value = figures.value()[i];
                    if (bounded || !range.stands(mean.value()[i], mean.error()[i])) {
                        return value;
                    }
                    // A quantile may lie on an end, as when half the runs give 0.
                    // An interval that leans away from the end has allowed for it already.
                    boolean cut = statistic.kind() == Statistic.Kind.MEAN && !leansAway(figures, i, range);
                    return range.inside(value, cut ? figures.error()[i] : 0);
                }),
                figures.error().clone(),
                false,
                range.least(),
                range.most(),
                figures.lean().clone());
    }

    private static boolean leansAway(Figures figures, int i, ValueRange range) {
        double value = figures.value()[i];
        return (value - range.least() < range.most() - value ? 1 : -1) * figures.lean()[i] > LEANING
                && range.nearest(value) == value;
    }

    /** NaN unless all that the statistic needs was seen. */
    private static double observed(Runs runs, double[] values, Statistic statistic) {
        if (!statistic.isProbability()) {
            return values[runs.column(statistic.name())];
        }
        int[] columns = statistic.event().columns(runs.responses());
        return Arrays.stream(columns).anyMatch(r -> Double.isNaN(values[r]))
                ? Double.NaN
                : statistic.event().happens(values, 0, columns) ? 1 : 0;
    }
}
