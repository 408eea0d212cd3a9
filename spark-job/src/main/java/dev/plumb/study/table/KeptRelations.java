package dev.plumb.study.table;

import dev.plumb.numeric.Eigen;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Netlib;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Standardizer;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.expression.Formula;
import dev.plumb.study.Study;
import dev.plumb.surrogate.Runs;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Finds relations among design columns that every row of a table keeps, apart from rounding: linear ones, such as
 * shares that sum to 1; products of powers; one column never above another; and shares that never sum past 1 or 100.
 * The runs say nothing of designs that break them, so the search keeps them too.
 */
final class KeptRelations {
    /** Rows needed beyond the number of columns, so that an equality is no coincidence; heuristic. */
    private static final int SPARE_ROWS = 5;

    /** A direction with more than this share of a column's variance is not thin; heuristic. */
    private static final double THIN = 1e-2;

    /** An equality may be missed by this share of its terms' spreads, or by what rounding explains; heuristic. */
    private static final double LOOSE = 5e-3;

    /** A term with less than this share of the largest one's spread is left out if the rows allow; heuristic. */
    private static final double NEGLIGIBLE = 0.02;

    /** An inequality counts if this many rows would break it were the columns independent; heuristic. */
    private static final int EXPECTED_BREAKS = 12;

    /** And if some row comes within this share of the median distance from its bound; heuristic. */
    private static final double TOUCHING = 0.1;

    /** The most rows that are paired up for that count; heuristic. */
    private static final int MAX_PAIRED = 400;

    private enum Relations {
        AUTO,
        NONE
    }

    private final List<String> names;
    private final Matrix rows;

    private KeptRelations(List<String> names, Matrix rows) {
        this.names = names;
        this.rows = rows;
    }

    /** The space with those relations that the study's own bounds and constraints leave room for. */
    static DesignSpace applied(Study study, Runs runs, DesignSpace space, Goal goal, Journal journal) {
        DesignSpace stated = goal.narrow(space);
        if (study.root().has("relations") && study.root().choice("relations", Relations.AUTO) == Relations.NONE) {
            return space;
        }
        int[] columns = IntStream.range(0, space.size())
                .filter(k -> space.get(k).isChosen()
                        && !space.get(k).categorical()
                        && !runs.space().get(k).fixed()
                        && space.exemptions().stream().noneMatch(one -> one.variable() == k))
                .toArray();
        List<Constraint> kept = new ArrayList<>();
        for (String text : new KeptRelations(
                        Arrays.stream(columns)
                                .mapToObj(k -> Formula.quoted(space.get(k).name()))
                                .toList(),
                        runs.designs().pickColumns(columns))
                .find()) {
            List<Constraint> relation = List.of(Constraint.parse(text, space.names()::contains));
            try {
                stated = stated.subjectTo(relation);
                kept.addAll(relation);
                journal.note("every row keeps " + text
                        + ", so the answer and the suggestions do too; --set relations=none lifts this");
            } catch (InputException leavesNothing) {
                journal.warn("every row keeps " + text
                        + ", but no design that the study allows does; the table cannot show what breaking it does");
            }
        }
        return space.subjectTo(kept);
    }

    private List<String> find() {
        if (names.size() < 2 || rows.rows() < names.size() + SPARE_ROWS) {
            return List.of();
        }
        List<String> found =
                new ArrayList<>(equalities(IntStream.range(0, names.size()).toArray(), false));
        if (found.isEmpty()) {
            found.addAll(equalities(
                    IntStream.range(0, names.size())
                            .filter(k -> Vectors.min(rows.column(k)) > 0)
                            .toArray(),
                    true));
        }
        if (found.isEmpty()) {
            found.addAll(inequalities());
        }
        return found;
    }

    private List<String> equalities(int[] picked, boolean logs) {
        if (picked.length < 2) {
            return List.of();
        }
        Matrix own = rows.pickColumns(picked);
        Matrix data = logs ? Matrix.of(own.rows(), picked.length, (i, k) -> Math.log(own.get(i, k))) : own;
        double[] halves =
                Vectors.of(picked.length, k -> quantum(own.column(k)) / 2 / (logs ? Vectors.min(own.column(k)) : 1));
        Standardizer scaling = Standardizer.of(data);
        Eigen eigen = Netlib.eigen(scaling.apply(data).covariance());
        List<String> found = new ArrayList<>();
        for (double[] direction : reduced(IntStream.range(0, picked.length)
                .filter(k -> eigen.values()[k] < THIN)
                .mapToObj(eigen.vectors()::column)
                .toList())) {
            // The fewest digits that every row keeps are the likeliest to be what was meant.
            for (int digits : new int[] {1, 2, 3, 4, 6, 12}) {
                double[] weights = weights(direction, scaling.sd(), digits);
                OptionalDouble total = total(data, weights, halves, scaling.sd(), logs);
                if (total.isPresent()) {
                    found.add(text(picked, weights, logs) + " == " + Text.exact(total.getAsDouble()));
                    break;
                }
            }
        }
        return found;
    }

    /** Directions that span the same space, each free of the others' largest columns (Gauss-Jordan elimination). */
    private static List<double[]> reduced(List<double[]> directions) {
        List<double[]> basis = new ArrayList<>(directions);
        for (int r = 0; r < basis.size(); r++) {
            double[] row = basis.get(r);
            int pivot = Vectors.argMin(Vectors.of(row.length, k -> -Math.abs(row[k])));
            for (int other = 0; other < basis.size(); other++) {
                basis.set(
                        other,
                        other == r ? row : Vectors.plus(basis.get(other), -basis.get(other)[pivot] / row[pivot], row));
            }
        }
        return basis;
    }

    /** A direction in the columns' own units, with its first weight 1 and the others rounded. */
    private static double[] weights(double[] direction, double[] sd, int digits) {
        double least = (digits > 4 ? NEGLIGIBLE * LOOSE : NEGLIGIBLE)
                * Arrays.stream(direction).map(Math::abs).max().orElseThrow();
        int first = IntStream.range(0, sd.length)
                .filter(k -> Math.abs(direction[k]) >= least)
                .findFirst()
                .orElseThrow();
        return Vectors.of(
                sd.length,
                k -> Math.abs(direction[k]) < least
                        ? 0
                        : rounded(direction[k] / sd[k] / (direction[first] / sd[first]), digits));
    }

    /** The roundest number that the weighted sum equals in every row; its exponential if the sum is of logs. */
    private static OptionalDouble total(Matrix data, double[] weights, double[] halves, double[] sd, boolean logs) {
        double[] sizes = Vectors.of(weights.length, k -> Math.abs(weights[k]));
        double allowed = Math.max(Vectors.dot(sizes, halves), LOOSE * Vectors.dot(sizes, sd));
        double[] sums = data.times(weights);
        double mean = Vectors.mean(sums);
        double least = Vectors.min(sums);
        double most = Vectors.max(sums);
        if (most - mean > allowed
                || mean - least > allowed
                || Vectors.sd(sums) > Math.sqrt(THIN) * Vectors.norm(Vectors.of(sd.length, k -> sizes[k] * sd[k]))) {
            return OptionalDouble.empty();
        }
        double blur = 1e-12 * Vectors.dot(sizes, sd);
        return IntStream.rangeClosed(0, 17)
                .mapToDouble(digits -> digits == 0 ? 0 : rounded(logs ? Math.exp(mean) : mean, digits))
                .filter(total -> (logs ? Math.log(total) : total) >= least - blur
                        && (logs ? Math.log(total) : total) <= most + blur)
                .findFirst();
    }

    private static double rounded(double value, int digits) {
        return Double.isFinite(value)
                ? new BigDecimal(value).round(new MathContext(digits)).doubleValue()
                : value;
    }

    /** The spacing of the numbers that a column's largest value could have been printed as. */
    private static double quantum(double[] column) {
        List<BigDecimal> cells = Arrays.stream(column)
                .limit(MAX_PAIRED)
                .filter(value -> value != 0)
                .mapToObj(value -> BigDecimal.valueOf(value).stripTrailingZeros())
                .toList();
        int decimals = cells.stream().mapToInt(BigDecimal::scale).max().orElse(0);
        int digits = cells.stream().mapToInt(BigDecimal::precision).max().orElse(1);
        int before = cells.stream()
                .mapToInt(cell -> cell.precision() - cell.scale())
                .max()
                .orElse(0);
        return Math.pow(10, Math.max(-Math.max(0, decimals), Math.min(0, before - digits)));
    }

    private String text(int[] picked, double[] weights, boolean logs) {
        StringBuilder text = new StringBuilder();
        for (int k = 0; k < picked.length; k++) {
            if (weights[k] != 0) {
                String size = Text.exact(Math.abs(weights[k]));
                String name = names.get(picked[k]);
                text.append(
                                text.isEmpty()
                                        ? ""
                                        : logs ? (weights[k] > 0 ? " * " : " / ") : weights[k] > 0 ? " + " : " - ")
                        .append(size.equals("1") ? name : logs ? name + "^" + size : size + " * " + name);
            }
        }
        return text.toString();
    }

    private List<String> inequalities() {
        List<String> found = new ArrayList<>();
        for (int a = 0; a < names.size(); a++) {
            for (int b = 0; b < names.size(); b++) {
                if (a != b && keptAtMost(new int[] {a, b}, new double[] {1, -1}, 0)) {
                    found.add(names.get(a) + " <= " + names.get(b));
                }
            }
        }
        for (int whole : new int[] {1, 100}) {
            if (Vectors.min(rows.data()) >= 0
                    && keptAtMost(IntStream.range(0, names.size()).toArray(), Vectors.filled(names.size(), 1), whole)) {
                found.add(String.join(" + ", names) + " <= " + whole);
            }
        }
        return found;
    }

    private boolean keptAtMost(int[] picked, double[] weights, double bound) {
        double[] room = new double[rows.rows()];
        for (int i = 0; i < room.length; i++) {
            int row = i;
            room[i] = bound - Vectors.dot(weights, Vectors.of(picked.length, k -> rows.get(row, picked[k])));
            if (room[i] < -1e-12 * bound) {
                return false;
            }
        }
        int count = Math.min(MAX_PAIRED, rows.rows());
        UniformRandomProvider random = RandomStreams.of(0, "relations", 0);
        long breaks = IntStream.range(0, MAX_PAIRED * EXPECTED_BREAKS)
                .filter(trial -> Vectors.dot(
                                weights,
                                Vectors.of(picked.length, k -> rows.get(random.nextInt(rows.rows()), picked[k])))
                        > bound)
                .count();
        return breaks * count >= (long) MAX_PAIRED * EXPECTED_BREAKS * EXPECTED_BREAKS
                && Vectors.min(room) <= TOUCHING * Vectors.quantile(room, 0.5);
    }
}
