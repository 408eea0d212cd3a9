package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.expression.Axis;
import dev.plumb.problem.expression.CurveFormula;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A study's axes and curves, and the numbers that its goals read off them. Each such reading is a column of a run, named by
 * its formula, so the solvers and estimators take it like any other output.
 *
 * @param axes each axis by its own name, and the axis of each curve and field
 */
public record Curves(Map<String, Axis> axes, List<String> readings) implements Serializable {
    public static final Curves NONE = new Curves(Map.of(), List.of());

    private static final Pattern EXTREME = Pattern.compile("(?s)(max|min)\\((.*)\\)");

    /** A bound that a curve must keep everywhere. */
    public record Limit(CurveFormula curve, Relation relation, double threshold) {}

    /** The curves and fields, without the axes. */
    public List<String> names() {
        return axes.keySet().stream()
                .filter(name -> !name.equals(axis(name).name()))
                .toList();
    }

    public Axis axis(String curve) {
        return Objects.requireNonNull(axes.get(curve));
    }

    /** The columns of all their points. */
    public List<String> points() {
        return names().stream()
                .flatMap(name -> axis(name).columns(name).stream())
                .toList();
    }

    /** Empty for a quantity that mentions no axis or curve. */
    public Optional<CurveFormula> formula(String quantity) {
        return axes.isEmpty() ? Optional.empty() : CurveFormula.of(quantity, axes);
    }

    /** A reading's name is to be read as the formula that it is, so that it is the same whatever else has been read. */
    public Predicate<String> besidesReadings(Predicate<String> known) {
        return name -> !readings.contains(name) && known.test(name);
    }

    /** What a run must record to give these outputs: for a reading, all that it is read off. */
    public List<String> recorded(List<String> outputs) {
        return outputs.stream()
                .flatMap(name ->
                        readings.contains(name) ? formula(name).orElseThrow().inputs().stream() : Stream.of(name))
                .distinct()
                .toList();
    }

    private boolean isCurve(String quantity) {
        return formula(quantity).flatMap(CurveFormula::axis).isPresent();
    }

    /** With a reading for each of these quantities that makes a number of curves. */
    public Curves reading(List<String> quantities) {
        return new Curves(
                axes,
                quantities.stream()
                        .distinct()
                        .filter(name -> formula(name).isPresent() && !isCurve(name))
                        .toList());
    }

    /** A comparison of a curve as one of its worst point. */
    private String worst(String quantity, Relation relation) {
        if (!isCurve(quantity)) {
            return quantity;
        }
        if (relation == Relation.EQUAL) {
            throw new InputException(
                    Text.quote(quantity) + " is a curve, so it cannot equal a number; bound it with <= or >=");
        }
        return (relation.sign() > 0 ? "max(" : "min(")
                + formula(quantity).orElseThrow().text() + ")";
    }

    /** The same for a statistic of a saved surrogate, which knows a curve only by the names of its readings. */
    public static Statistic everywhere(Statistic statistic, Predicate<String> known) {
        Event event = statistic.event().map(part -> {
            String worst = (part.relation().sign() > 0 ? "max(" : "min(") + part.name() + ")";
            return !known.test(part.name()) && part.relation() != Relation.EQUAL && known.test(worst)
                    ? new Event.Comparison(worst, part.relation(), part.threshold())
                    : part;
        });
        return event.equals(statistic.event())
                ? statistic
                : new Statistic(statistic.kind(), statistic.name(), 0, event, List.of(), statistic.text());
    }

    /** An event whose comparisons of curves hold everywhere. */
    public Event everywhere(Event event) {
        return event.map(
                part -> new Event.Comparison(worst(part.name(), part.relation()), part.relation(), part.threshold()));
    }

    /** The same for each event in a statistic. Refuses any other statistic of a whole curve. */
    public Statistic everywhere(Statistic statistic) {
        if (statistic.names().stream().allMatch(name -> formula(name).isEmpty())) {
            return statistic;
        }
        Statistic read = new Statistic(
                statistic.kind(),
                statistic.name(),
                statistic.level(),
                everywhere(statistic.event()),
                statistic.terms().stream().map(this::everywhere).toList(),
                statistic.text());
        read.names().stream().filter(this::isCurve).findFirst().ifPresent(name -> {
            throw new InputException(Text.quote(name) + " is a curve, where a number is needed; write max(" + name
                    + "), integral(" + name + ") or at(" + name + ", ...)"
                    + (statistic.kind() == Statistic.Kind.FORMULA ? ", inside mean(...)" : ""));
        });
        return read;
    }

    /** The same for a constraint, which may also bound a curve itself. */
    public Constraint everywhere(Constraint constraint) {
        Statistic own = constraint.statistic();
        return new Constraint(
                constraint.text(),
                own.kind() == Statistic.Kind.MEAN && isCurve(own.name())
                        ? Statistic.mean(worst(own.name(), constraint.relation()))
                                .writtenAs(worst(own.name(), constraint.relation()))
                        : everywhere(own),
                constraint.relation(),
                constraint.bound());
    }

    /** The limit that a comparison sets, if it is of a curve's worst point. */
    public Optional<Limit> limit(Event.Comparison comparison) {
        Matcher call = EXTREME.matcher(comparison.name());
        return readings.contains(comparison.name())
                        && call.matches()
                        && call.group(1).equals(comparison.relation().sign() > 0 ? "max" : "min")
                ? formula(call.group(2))
                        .filter(curve -> curve.axis().isPresent())
                        .map(curve -> new Limit(curve, comparison.relation(), comparison.threshold()))
                : Optional.empty();
    }

    /** Some rows with these columns, with each reading that is among them worked out afresh. */
    public Matrix withReadings(List<String> columns, Matrix rows) {
        Matrix all = rows.copy();
        for (String reading : readings) {
            double[] values =
                    formula(reading).orElseThrow().values(columns, rows).data();
            int column = columns.indexOf(reading);
            IntStream.range(0, values.length).forEach(i -> all.set(i, column, values[i]));
        }
        return all;
    }
}
