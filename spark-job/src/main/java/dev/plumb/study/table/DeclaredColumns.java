package dev.plumb.study.table;

import dev.plumb.io.table.Table;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.problem.Variable;
import dev.plumb.study.ScopeBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The columns of a table whose values the study lists itself: labels with properties, load cases, intervals and a fidelity.
 *
 * @param variables by name, the design variables first
 */
public record DeclaredColumns(Map<String, Variable> variables) {
    /** A table may fall short of an interval by this share of it without a warning; heuristic. */
    private static final double SHORT = 0.1;

    public static DeclaredColumns of(Study study) {
        StudySection design = study.root().child("design");
        Map<String, Variable> variables = new LinkedHashMap<>();
        design.keys().stream()
                .filter(name -> ScopeBlock.hasProperties(design.child(name)))
                .forEach(name -> variables.put(name, ScopeBlock.withProperties(study, name, design.child(name))));
        ScopeBlock.conditions(study).forEach(variable -> variables.put(variable.name(), variable));
        return new DeclaredColumns(variables);
    }

    /** The design variables, and then the other columns that a run was given. */
    public List<String> inputs(Study study) {
        return Stream.concat(study.root().child("design").keys().stream(), variables.keySet().stream())
                .distinct()
                .toList();
    }

    Optional<Variable> get(String name) {
        return Optional.ofNullable(variables.get(name));
    }

    /** Lets the study's goals use the labels that a table holds, and these variables' properties. */
    public void lend(Study study, Table table) {
        StudySection design = study.unrecorded().child("design");
        study.useVariables(inputs(study).stream()
                .flatMap(name -> get(name)
                        .or(() -> Optional.of(name)
                                .filter(table::hasColumn)
                                .map(column -> ScreenedTable.labels(
                                        table,
                                        table.column(column),
                                        design.child(name).hasText("values")))
                                .filter(labels -> !labels.isEmpty())
                                .map(labels -> Variable.category(name, labels)))
                        .stream())
                .toList());
        study.scope().requireApart(inputs(study));
    }

    /** Refuses runs that leave out a case or the last level, and warns of an interval that they do not span. */
    void requireCovered(Runs runs, String source, Journal journal) {
        Fidelity fidelity = Fidelity.of(runs.space());
        for (int k = runs.space().chosen().size(); k < runs.space().size(); k++) {
            Variable variable = runs.space().get(k);
            double[] values = runs.designs().column(k);
            double room = SHORT * (variable.upper() - variable.lower());
            for (double needed :
                    k == fidelity.column() ? new double[] {fidelity.levels()[fidelity.last()]} : variable.values()) {
                if (Arrays.stream(values).noneMatch(value -> value == needed)) {
                    throw new InputException(source + " has no run with "
                            + DesignSpace.of(variable).describe(new double[] {needed})
                            + (k == fidelity.column()
                                    ? ", the last level, which every figure is about"
                                    : ", and that case may be the worst")
                            + "; suggest chooses some");
                }
            }
            if (!variable.discrete()
                    && (Vectors.min(values) > variable.lower() + room
                            || Vectors.max(values) < variable.upper() - room)) {
                journal.warn("the runs span " + Text.quote(variable.name()) + " only from "
                        + Text.number(Vectors.min(values)) + " to " + Text.number(Vectors.max(values))
                        + ", so its worst case is extrapolated");
            }
        }
    }
}
