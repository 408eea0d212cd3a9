package dev.plumb.study;

import dev.plumb.io.Table;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Variable;
import dev.plumb.surrogate.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A study laid against a table: the runs, the design space and the goal, under the table's own column names.
 */
public record TableStudy(Runs runs, DesignSpace space, Goal goal) {
    public static TableStudy of(Study study, Table table, Journal journal) {
        Node design = study.root().child("design");
        if (design.keys().isEmpty()) {
            throw new InputException("name the design columns with --design, or under 'design' in the study");
        }
        Goal goal = study.goal();
        List<String> responses = Stream.concat(goal.names().stream(), study.root().texts("responses").stream())
                .distinct()
                .filter(name -> !design.has(name))
                .toList();
        Matrix designs = Matrix.ofColumns(
                design.keys().stream()
                        .map(name -> table.numbers(table.column(name)))
                        .toList(),
                table.size());
        Matrix values = Matrix.ofColumns(
                responses.stream()
                        .map(name -> table.numbers(table.column(name)))
                        .toList(),
                table.size());
        if (table.size() < Runs.FEWEST) {
            throw new InputException(
                    table.source() + " has " + table.size() + " rows; at least " + Runs.FEWEST + " are needed");
        }
        List<Variable> variables = new ArrayList<>();
        for (String name : design.keys()) {
            Node node = design.child(name).allowing(Keys.VARIABLE);
            double[] column = designs.column(variables.size());
            variables.add(Variable.between(
                    name, node.number("min", Vectors.min(column)), node.number("max", Vectors.max(column))));
        }
        int[] good = IntStream.range(0, table.size())
                .filter(i -> Arrays.stream(values.row(i)).allMatch(Double::isFinite))
                .toArray();
        if (good.length < table.size()) {
            journal.warn(table.size() - good.length + " failed runs are left out");
        }
        DesignSpace space = new DesignSpace(variables);
        return new TableStudy(new Runs(space, designs.pickRows(good), responses, values.pickRows(good)), space, goal);
    }
}
