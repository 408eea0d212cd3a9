package dev.plumb.study.table;

import dev.plumb.io.table.Table;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Exemption;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.expression.Formula;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Keys;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.Runs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A study applied to a table: the runs, the space to search and the goal.
 *
 * @param observed the table after screening
 * @param whole all the runs, if that table is only a sample of them
 */
public record TableStudy(
        ScreenedTable observed,
        RecordedInputs recorded,
        DesignSpace space,
        Tradeoff tradeoff,
        Optional<PartedRuns> whole) {
    public static TableStudy of(Study study, Table table, Journal journal) {
        if (study.root().child("design").keys().isEmpty()) {
            throw new InputException("name the design columns with --design, or under 'design' in the study");
        }
        DeclaredColumns.of(study).lend(study, table);
        return of(study, table, GoalBlock.tradeoff(study, table::hasColumn), journal);
    }

    /** For these goals, in place of the study's own. */
    public static TableStudy of(Study study, Table table, Tradeoff stated, Journal journal) {
        StudySection design = study.root().child("design");
        DeclaredColumns declared = DeclaredColumns.of(study);
        List<String> inputs = declared.inputs(study);
        // A study may spell one column in several ways; the first spelling is used throughout.
        Map<Integer, String> names = new HashMap<>();
        UnaryOperator<String> spelling = name -> names.computeIfAbsent(table.column(name), column -> name);
        UnaryOperator<String> settle = name -> table.hasColumn(name)
                ? spelling.apply(name)
                : Formula.ifCompound(name)
                        .map(formula -> formula.renamed(spelling))
                        .orElseGet(() -> spelling.apply(name));
        inputs.forEach(name -> names.putIfAbsent(table.column(name), name));
        List<String> random = RecordedInputs.names(study, table);
        random.forEach(name -> names.putIfAbsent(table.column(name), name));
        Tradeoff tradeoff = stated.renamed(settle);
        Goal goal = tradeoff.first();
        List<String> responses = Stream.concat(
                        Quantities.sources(tradeoff.names(), table::hasColumn).stream(),
                        study.root().texts("responses").stream()
                                .filter(name -> !study.curves().names().contains(name))
                                .map(spelling))
                .distinct()
                .filter(name -> !inputs.contains(name) && !random.contains(name))
                .toList();
        if (responses.isEmpty()) {
            throw new InputException(
                    "the objective and constraints name only design variables, so there is nothing to learn from the table");
        }
        tradeoff.goals().forEach(one -> one.requireRandomWhereNeeded(inputs));
        ScreenedTable screened = ScreenedTable.of(study, table, inputs, responses, random, journal);
        Runs runs = screened.runs();
        declared.requireCovered(runs, table.source(), journal);
        IntStream.range(0, responses.size()).forEach(r -> warnOfPiles(runs, r, journal));
        boolean infers = study.unrecorded().choice("estimator", Estimator.AUTO) != Estimator.PAPER;
        DesignSpace space = new DesignSpace(
                IntStream.range(0, runs.space().size())
                        .mapToObj(k -> declared.get(inputs.get(k))
                                .orElseGet(() -> new TableVariable(
                                                runs,
                                                k,
                                                design.child(runs.space().get(k).name())
                                                        .allowing(Keys.VARIABLE),
                                                infers,
                                                journal)
                                        .searched()))
                        .toList(),
                runs.space().exemptions());
        for (Exemption exemption : space.exemptions()) {
            String name = space.get(exemption.variable()).name();
            if (tradeoff.goals().stream()
                    .anyMatch(one -> Quantities.sources(one.objective().names(), table::hasColumn)
                            .contains(name))) {
                throw new InputException(
                        Text.quote(name) + " cannot be the objective, since it is blank for some values of "
                                + Text.quote(space.get(exemption.parent()).name()));
            }
        }
        DesignSpace scaled = runs.space()
                .with(IntStream.range(0, space.size())
                        .mapToObj(k -> space.get(k).log()
                                ? runs.space().get(k).onLogScale()
                                : runs.space().get(k))
                        .toList());
        Runs learnt = new Runs(
                scaled,
                runs.designs(),
                responses,
                runs.values().columnRange(0, responses.size()),
                runs.observations().subList(0, responses.size()));
        return new TableStudy(
                screened.with(learnt),
                new RecordedInputs(
                        study,
                        random,
                        runs.values()
                                .columnRange(responses.size(), runs.responses().size())),
                KeptRelations.applied(study, runs, space, goal, journal),
                tradeoff,
                table.whole()
                        .map(all -> PartedRuns.of(
                                table,
                                learnt,
                                study.failedValues(),
                                ScreenedTable.keepsOutliers(study),
                                !screened.counts().containsKey(RowVerdicts.UNMEASURED),
                                journal)));
    }

    private static void warnOfPiles(Runs runs, int response, Journal journal) {
        double[] values = runs.measuredValues(response);
        if (values.length > 1
                && Vectors.sd(values) == 0
                && !runs.observations(response).censored()) {
            journal.warn(Text.quote(runs.responses().get(response)) + " is " + Text.number(values[0])
                    + " in every run, so the table cannot tell designs apart by it");
        }
        SuspectedCensoring.report(runs, response, journal);
    }

    public Goal goal() {
        return tradeoff.first();
    }

    public Runs runs() {
        return observed.runs();
    }

    /** How many runs are used. */
    public long size() {
        return whole.map(PartedRuns::size).orElse((long) runs().size());
    }

    /** How many rows there were, and how many were left out for each reason. */
    public Map<String, ? extends Number> counts() {
        return whole.isPresent() ? whole.get().counts() : observed.counts();
    }
}
