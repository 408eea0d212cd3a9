package dev.plumb.problem.expression;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Text;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula that mentions axes or curves. Its value is a curve, or a number that is read off them. Thread-safe.
 *
 * @param curves each axis that it mentions by its own name, and the axis of each curve that it does
 */
public record CurveFormula(String text, Map<String, Axis> curves) implements Serializable {
    /** The most that are kept compiled; heuristic. */
    private static final int MAX_CACHED = 100;

    private static final Map<CurveFormula, CompiledFormulas> CACHE = new ConcurrentHashMap<>();

    /** Empty if a quantity, which is a name or a formula, mentions none of these axes and curves. */
    public static Optional<CurveFormula> of(String quantity, Map<String, Axis> known) {
        String text = known.containsKey(quantity) ? Formula.quoted(quantity) : quantity;
        Map<String, Axis> used = new TreeMap<>(known);
        used.keySet()
                .retainAll(
                        known.containsKey(quantity)
                                ? List.of(quantity)
                                : Formula.ifCompound(text).map(Formula::names).orElse(List.of()));
        return used.isEmpty() ? Optional.empty() : Optional.of(new CurveFormula(text, used));
    }

    /** The names in it that are numbers. */
    public List<String> numbers() {
        return Formula.of(text).names().stream()
                .filter(name -> !curves.containsKey(name))
                .toList();
    }

    /** The names in it that are curves, and not axes. */
    public List<String> sources() {
        return curves.keySet().stream()
                .filter(name -> !name.equals(axisOf(name).name()))
                .sorted()
                .toList();
    }

    public Axis axisOf(String curve) {
        return Objects.requireNonNull(curves.get(curve));
    }

    /** Its inputs: the numbers, and then each curve's points. */
    public List<String> inputs() {
        return Stream.concat(
                        numbers().stream(), sources().stream().flatMap(name -> axisOf(name).columns(name).stream()))
                .toList();
    }

    public CompiledFormulas compiled() {
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(this, key -> new CompiledFormulas(inputs(), curves, List.of(text), List.of(text)));
    }

    /** Empty if its value is a number. */
    public Optional<Axis> axis() {
        return curves.keySet().stream()
                .filter(name -> Formula.quoted(name).equals(text))
                .findAny()
                .map(this::axisOf)
                .or(() -> compiled().curves().values().stream().findAny());
    }

    /** Where each of its inputs stands among some columns. Refuses one that is not there. */
    public int[] places(List<String> columns) {
        Map<String, Integer> places = new HashMap<>();
        IntStream.range(0, columns.size()).forEach(k -> places.putIfAbsent(columns.get(k), k));
        return inputs().stream()
                .mapToInt(name -> Optional.ofNullable(places.get(name))
                        .orElseThrow(() -> new InputException("in " + Text.quote(text) + ", " + Text.quote(name)
                                + " is not an input, an output or a curve; " + Text.suggest(name, columns))))
                .toArray();
    }

    /** Its value, or its curve, in each of some rows that have these columns. */
    public Matrix values(List<String> columns, Matrix rows) {
        int[] places = places(columns);
        if (sources().stream().map(Formula::quoted).anyMatch(text::equals)) {
            return rows.pickColumns(places);
        }
        CompiledFormulas compiled = compiled();
        return Matrix.ofRows(
                IntStream.range(0, rows.rows())
                        .mapToObj(i -> {
                            double[] result = new double[compiled.columns().size()];
                            compiled.evaluate(Vectors.of(places.length, k -> rows.get(i, places[k])), result);
                            return result;
                        })
                        .toList(),
                compiled.columns().size());
    }
}
