package dev.plumb.problem;

import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The load cases and intervals of a space. A scenario is one case with a value for each interval. It is held as a whole design of that space,
 * whose design variables proper play no part.
 */
public record Scenarios(DesignSpace space) implements Serializable {
    private int[] columns() {
        return IntStream.range(0, space.size())
                .filter(k -> space.get(k).traits().role() == Traits.Role.WORST)
                .toArray();
    }

    public boolean any() {
        return columns().length > 0;
    }

    public List<String> names() {
        return Arrays.stream(columns()).mapToObj(k -> space.get(k).name()).toList();
    }

    /** The columns of the intervals that hold more than one value. */
    public int[] intervals() {
        return Arrays.stream(columns())
                .filter(k -> !space.get(k).categorical() && !space.get(k).fixed())
                .toArray();
    }

    /** Whether a statistic can differ between scenarios, as all but a formula of the design can. */
    public boolean affect(Statistic statistic) {
        return any()
                && !statistic.names().stream()
                        .allMatch(name -> Quantities.formulaOf(
                                        name, space.chosen().names())
                                .isPresent());
    }

    /** A scenario for each case, with each interval at its middle. */
    public List<double[]> cases() {
        double[] middle = space.searched().start();
        return Arrays.stream(columns())
                .filter(k -> space.get(k).categorical())
                .boxed()
                .findFirst()
                .map(k -> Arrays.stream(space.get(k).values())
                        .mapToObj(value -> moved(middle, k, value))
                        .toList())
                .orElse(List.of(middle));
    }

    /** The same scenario with one column changed. */
    public static double[] moved(double[] scenario, int column, double value) {
        return Vectors.of(scenario.length, k -> k == column ? value : scenario[k]);
    }

    /** About this many scenarios of one case, spread over the intervals and, unless those are many, at all their ends. */
    public List<double[]> across(double[] scenario, int count) {
        int[] intervals = intervals();
        if (intervals.length == 0) {
            return List.of(scenario);
        }
        DesignSpace box =
                new DesignSpace(Arrays.stream(intervals).mapToObj(space::get).toList());
        Matrix grid = box.grid(
                intervals.length > DesignSpace.MOST_GRID_VARIABLES
                        ? count
                        : Math.max(2, (int) Math.round(Math.pow(count, 1.0 / intervals.length))));
        return IntStream.range(0, grid.rows())
                .mapToObj(i -> {
                    double[] own = scenario.clone();
                    IntStream.range(0, intervals.length).forEach(k -> own[intervals[k]] = grid.get(i, k));
                    return own;
                })
                .toList();
    }

    /** The same for every case. */
    public List<double[]> nodes(int count) {
        return cases().stream().flatMap(one -> across(one, count).stream()).toList();
    }

    /** How far apart two scenarios' interval values are in the unit cube. */
    public double distance(double[] one, double[] other) {
        return Vectors.distance(
                Vectors.pick(space.toUnit(one), intervals()), Vectors.pick(space.toUnit(other), intervals()));
    }

    /** A design in a scenario. */
    public double[] at(double[] design, double[] scenario) {
        return Vectors.of(space.size(), k -> (space.get(k).isChosen() ? design : scenario)[k]);
    }

    /** Each design in each of some scenarios, which change fastest. */
    public Matrix at(Matrix designs, List<double[]> scenarios) {
        return Matrix.of(
                designs.rows() * scenarios.size(),
                space.size(),
                (i, k) -> space.get(k).isChosen()
                        ? designs.get(i / scenarios.size(), k)
                        : scenarios.get(i % scenarios.size())[k]);
    }

    /** The case and each interval's value, by name. */
    public Map<String, Object> shown(double[] scenario) {
        Map<String, Object> named = new LinkedHashMap<>();
        Arrays.stream(columns())
                .forEach(k -> named.put(space.get(k).name(), space.get(k).shown(scenario[k])));
        return named;
    }

    /** The same in a message, such as "case = swing, wear = 1.2". */
    public String describe(double[] scenario) {
        return new DesignSpace(Arrays.stream(columns()).mapToObj(space::get).toList(), List.of())
                .describe(Vectors.pick(scenario, columns()));
    }
}
