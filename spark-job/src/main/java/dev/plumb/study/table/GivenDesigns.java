package dev.plumb.study.table;

import dev.plumb.io.table.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.problem.expression.Formula;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Designs at which to run a model. A model needs every input, so a variable that the table leaves blank because it does
 * not apply is run at its start.
 *
 * @param warnings one for each variable that was filled in
 */
public record GivenDesigns(Matrix designs, List<String> warnings) {
    /**
     * Reads the designs. An empty cell is accepted if its column is blank throughout a level of another variable: a
     * value of a discrete one, or a value that several rows share.
     *
     * @param exempt whether every empty cell is already known not to apply, as in a result's optimum
     */
    public static GivenDesigns of(Table table, DesignSpace space, boolean exempt) {
        Matrix given = table.designsWithBlanks(space);
        Matrix designs = given.copy();
        double[] start = space.start();
        List<String> warnings = new ArrayList<>();
        for (int k = 0; k < space.size(); k++) {
            Variable variable = space.get(k);
            double[] values = given.column(k);
            int[] blanks = IntStream.range(0, values.length)
                    .filter(i -> Double.isNaN(values[i]))
                    .toArray();
            if (blanks.length == 0) {
                continue;
            }
            int column = table.column(variable.name());
            BitSet explained = inBlankLevels(given, space, values);
            for (int row : blanks) {
                if (!table.cell(row, column).isEmpty() || !(exempt || explained.get(row))) {
                    throw table.missing(row, variable);
                }
                designs.set(row, k, start[k]);
            }
            warnings.add(table.source() + " gives no " + Text.quote(variable.name()) + " for " + blanks.length + " of "
                    + values.length + " designs, so it is taken not to apply there, and the model is run with "
                    + DesignSpace.of(variable).describe(new double[] {start[k]}));
        }
        return new GivenDesigns(designs, warnings);
    }

    private static BitSet inBlankLevels(Matrix given, DesignSpace space, double[] values) {
        BitSet explained = new BitSet();
        for (int parent = 0; parent < space.size(); parent++) {
            double[] levels = given.column(parent);
            boolean discrete = space.get(parent).discrete();
            IntStream.range(0, levels.length)
                    .filter(i -> !Double.isNaN(levels[i]))
                    .boxed()
                    .collect(Collectors.groupingBy(i -> levels[i]))
                    .values()
                    .stream()
                    .filter(rows ->
                            (discrete || rows.size() > 1) && rows.stream().allMatch(i -> Double.isNaN(values[i])))
                    .forEach(rows -> rows.forEach(explained::set));
        }
        return explained;
    }

    /** Refuses a design that breaks a constraint among the design variables, by more than rounding would. */
    public void requireAdmitted(DesignSpace space) {
        for (Constraint constraint : space.constraints().list()) {
            double[] values =
                    Quantities.values(Formula.of(constraint.statistic().name()), space.names(), designs);
            for (int i = 0; i < values.length; i++) {
                if (!(constraint.violation(values[i]) <= space.tolerance(constraint))) {
                    throw new InputException("design " + (i + 1) + " (" + space.describe(designs.row(i)) + ") breaks "
                            + Text.quote(constraint.text())
                            + ", so the model is not run on it; remove the design or the constraint");
                }
            }
        }
    }
}
