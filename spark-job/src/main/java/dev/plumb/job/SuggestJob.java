package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Csv;
import dev.plumb.io.table.LazyRows;
import dev.plumb.io.table.Table;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.pareto.LearntFront;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Fidelity;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Model;
import dev.plumb.problem.Quantities;
import dev.plumb.problem.RandomInputs;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tradeoff;
import dev.plumb.problem.execution.RunBatch;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.learn.Suggestions;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.method.SurrogateBlocks;
import dev.plumb.study.model.ModelRunByHand;
import dev.plumb.study.model.RandomBlock;
import dev.plumb.study.model.VariableBlock;
import dev.plumb.study.table.CurveTable;
import dev.plumb.study.table.GivenRuns;
import dev.plumb.study.table.NextSheet;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The verb suggest: the runs to make next, from any number so far, with no model and without Spark. */
public final class SuggestJob implements Job {
    private final Study study;
    private final Tradeoff tradeoff;
    private final Simulation simulation;
    private final List<Run> finished;
    private final FitSettings fitting;
    private final SearchSettings searching;

    /** The search that suggests the runs, if the table needs the fit of optimize. */
    private final Optional<OptimizeJob> tableFit;

    public SuggestJob(Study study, Journal journal) {
        DesignSpace space = VariableBlock.read(study);
        if (space.chosen().size() == 0) {
            throw new InputException("give the design variables and their bounds, under 'design' in the study");
        }
        RandomInputs random = RandomBlock.read(study, space, Map.of());
        List<String> inputs =
                Stream.concat(space.names().stream(), random.names().stream()).toList();
        Table stated = study.root().has("data") ? study.data() : new Table("", List.of(), List.of());
        Table table = CurveTable.of(study, stated, journal).table();
        StudySection model = study.unrecorded().child("model");
        Predicate<String> known = name -> inputs.contains(name)
                || table.hasColumn(name)
                || model.texts("outputs").contains(name);
        this.study = study;
        this.tradeoff = GoalBlock.tradeoff(study, known);
        List<String> outputs = Quantities.sources(tradeoff.names(), known).stream()
                .filter(name -> !inputs.contains(name))
                .toList();
        if (outputs.isEmpty()) {
            throw new InputException(
                    "the objective and constraints name only inputs, so there is nothing for a run to measure");
        }
        Model byHand = new ModelRunByHand(inputs, outputs);
        this.simulation = new Simulation(space, random, new ScreenedModel(byHand, study.failedValues()));
        simulation.deriving(tradeoff.statistics());
        NextSheet sheet = NextSheet.of(study, table, outputs, journal);
        GivenRuns given = new GivenRuns(sheet.finished(), simulation);
        if (given.table().size() > 0 && !given.lacking().isEmpty()) {
            throw new InputException(table.source() + " has no " + Text.list(given.lacking())
                    + "; record each random input, or take it out of the study so that it counts as noise");
        }
        this.tableFit = !Fidelity.of(space).several() && given.needsTableFit(study, outputs)
                ? Optional.of(new OptimizeJob(study, stated, journal))
                : Optional.empty();
        this.finished = given.table().size() == 0 || tableFit.isPresent()
                ? List.of()
                : given.finished(outputs, journal).stream()
                        .map(run -> RunBatch.judged(run, simulation, outputs))
                        .toList();
        this.fitting = FitSettings.of(Estimator.AUTO, study.seed()).with(SurrogateBlocks.assumptions(study.root()));
        Matrix pending = sheet.pending(simulation.space(), simulation.random().names());
        Matrix drawn = simulation.inputs(
                pending.columnRange(0, simulation.space().size()),
                simulation.random().common(pending.rows(), new Gaussians(study.seed(), "pending", 0)));
        this.searching = SurrogateBlocks.search(
                        study, tradeoff.first().narrow(simulation.space()).searched(), Estimator.EMULATOR)
                .besides(Matrix.of(
                        pending.rows(),
                        pending.columns(),
                        (i, k) -> (Double.isNaN(pending.get(i, k)) ? drawn : pending).get(i, k)));
    }

    @Override
    public List<String> files() {
        return List.of(SurrogateResult.NEXT);
    }

    @Override
    public List<String> plan() {
        return List.of("Suggest " + searching.suggestions() + " runs, beside "
                + tableFit.map(OptimizeJob::usedRuns).orElse((long) finished.size()) + " that are finished and "
                + searching.pending().rows() + " that are pending.");
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Journal journal = workspace.journal();
        if (tableFit.isPresent()) {
            SurrogateResult found = tableFit.get().learn(Fanout.LOCAL, journal);
            out.write(SurrogateResult.NEXT, found.sheet());
            return result(
                            found.fit().surrogate().estimator().text(),
                            tableFit.get().usedRuns(),
                            tableFit.get().failedRuns(),
                            found.nextRuns().size(),
                            0)
                    .finish(study, workspace);
        }
        long failed = finished.stream().filter(Run::failed).count();
        if (failed > 0) {
            journal.warn(failed + " of " + finished.size()
                    + " runs failed or have a missing value, so the suggestions keep away from them");
        }
        Suggestions next = journal.time(
                "steering",
                () -> Suggestions.of(
                        simulation,
                        tradeoff,
                        tradeoff.several()
                                ? Optional.of(LearntFront.rule(simulation, tradeoff, searching))
                                : Optional.empty(),
                        finished,
                        fitting,
                        searching,
                        Fanout.LOCAL));
        Matrix inputs = next.inputs();
        if (inputs.rows() < searching.suggestions()) {
            journal.note("only " + inputs.rows() + " runs are left that would teach anything");
        }
        out.write(
                SurrogateResult.NEXT,
                NextSheet.toFill(
                        new LazyRows(simulation.model().inputs(), inputs.rows(), i -> {
                            List<Object> cells = Csv.cells(simulation.space(), inputs.row(i));
                            Arrays.stream(inputs.row(i)).skip(cells.size()).forEach(cells::add);
                            return cells;
                        }),
                        study.curves().recorded(simulation.model().outputs())));
        return result("learn", finished.size(), failed, inputs.rows(), next.planned())
                .finish(study, workspace);
    }

    private Result result(String method, long runs, long failed, long suggested, int planned) {
        return new Result("suggest", method, study.seed(), runs)
                .put("failedRuns", failed)
                .put("pendingRuns", searching.pending().rows())
                .put("suggested", Json.object("runs", suggested, "inFirstPlan", planned));
    }
}
