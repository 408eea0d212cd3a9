package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.formula.Formulas;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.io.storage.Limits;
import dev.plumb.io.table.Csv;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.Measured;
import dev.plumb.probability.MonteCarlo;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Constraint;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Optimum;
import dev.plumb.problem.RunFailure;
import dev.plumb.problem.RunStore;
import dev.plumb.problem.Scenarios;
import dev.plumb.problem.ScreenedModel;
import dev.plumb.problem.Simulation;
import dev.plumb.problem.Statistic;
import dev.plumb.problem.Text;
import dev.plumb.problem.Tolerance;
import dev.plumb.problem.Tradeoff;
import dev.plumb.search.Rank;
import dev.plumb.search.SearchSettings;
import dev.plumb.search.crossentropy.WorstCaseSearch;
import dev.plumb.search.goal.ConstraintChecks;
import dev.plumb.search.goal.Measurement;
import dev.plumb.search.goal.RowError;
import dev.plumb.study.GoalBlock;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.table.GivenDesigns;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plain Monte Carlo on a grid or at given designs. */
public final class ReferenceJob implements Job {
    private static final String TABLE = "reference.csv";

    /**
     * Runs of a class or a command are stored for resuming only up to this number (heuristic). A class that is run more
     * often must be cheap; a command is refused.
     */
    private static final int MAX_STORED = 200_000;

    /** Default runs at each design, for a command and for any other model (heuristic). */
    private static final int COMMAND_SAMPLES = 100;

    private static final int DEFAULT_SAMPLES = 10_000;

    /** The scenarios that are tried in each load case; heuristic. */
    private static final int NODES = 9;

    /** For up to this many designs of formulas, the worst scenarios are sought and tried too; heuristic. */
    private static final int MAX_SEARCHED = 10;

    /** Heap for each design of the grid, and for each statistic at it (heuristic). */
    private static final double BYTES_PER_DESIGN = 100;

    private static final int BYTES_PER_STATISTIC = 80;

    private final Study study;
    private final ModelStudy model;
    private final Optional<Goal> goal;
    private final boolean several;
    private final DesignSpace allowed;
    private final Matrix designs;
    private final Scenarios scenarios;
    private final List<double[]> nodes;
    private final MonteCarlo monteCarlo;
    private final int samples;
    private final double confidence;
    private final long runs;
    private final List<String> warnings = new ArrayList<>();

    public ReferenceJob(Study study) {
        StudySection settings = study.root().child("reference");
        this.study = study;
        this.model = ModelStudy.of(study).atLastLevel();
        Simulation simulation = model.simulation();
        DesignSpace space = simulation.space();
        Optional<Tradeoff> tradeoff = GoalBlock.isIn(study) ? Optional.of(model.tradeoff(study)) : Optional.empty();
        this.goal = tradeoff.map(Tradeoff::first);
        this.several = tradeoff.filter(Tradeoff::several).isPresent();
        this.allowed = model.space(study);
        this.scenarios = new Scenarios(space);
        List<double[]> even = scenarios.nodes(NODES);
        Matrix chosen;
        List<Statistic> statistics = tradeoff.map(Tradeoff::statistics)
                .orElseGet(() -> simulation.model().outputs().stream()
                        .map(Statistic::mean)
                        .toList());
        if (settings.has("at")) {
            GivenDesigns given = DesignsAt.read(study, study.location(settings, "at"), space);
            chosen = given.designs();
            warnings.addAll(given.warnings());
            if (model.external()) {
                given.requireAdmitted(allowed);
            }
        } else {
            int points = study.root()
                    .child("grid")
                    .integer("points", space.searched().defaultGridPoints());
            Limits.requireHeap(
                    (double) space.searched().gridSize(points)
                            * even.size()
                            * (BYTES_PER_DESIGN
                                    + Double.BYTES * space.size()
                                    + BYTES_PER_STATISTIC * statistics.size()),
                    "the grid",
                    "lower grid.points");
            chosen = (model.external()
                            ? allowed
                            : space.subjectTo(allowed.constraints().list()))
                    .searched()
                    .grid(points);
        }
        boolean searches = ScreenedModel.unwrap(simulation.model()) instanceof Formulas
                && chosen.rows() <= MAX_SEARCHED
                && tradeoff.isPresent();
        this.nodes = Stream.concat(
                        even.stream(),
                        IntStream.range(0, searches && scenarios.intervals().length > 0 ? chosen.rows() : 0)
                                .mapToObj(chosen::row)
                                .flatMap(design ->
                                        WorstCaseSearch.governing(
                                                simulation, tradeoff.orElseThrow(), design, study.seed())
                                                .stream()))
                .toList();
        if (scenarios.intervals().length > 0 && !searches) {
            warnings.add("each design is run at " + nodes.size()
                    + " scenarios only, and may be worse between them; solve and analyze search there");
        }
        this.designs = scenarios.at(chosen, nodes);
        this.samples = settings.integer("samples", model.external() ? COMMAND_SAMPLES : DEFAULT_SAMPLES);
        // A given design may have been chosen on the study's own draws, which would then flatter it.
        long seed = settings.has("at") ? RandomStreams.derive(study.seed(), "given designs", 0) : study.seed();
        this.monteCarlo = tradeoff.map(
                        wanted -> new MonteCarlo(simulation, statistics, samples, seed, wanted.worseSides()))
                .orElseGet(() -> new MonteCarlo(simulation, statistics, samples, seed));
        this.confidence =
                study.root().has("confidence") ? study.root().number("confidence") : SearchSettings.DEFAULT_CONFIDENCE;
        ConstraintChecks.margin(confidence);
        this.runs = (long) designs.rows() * monteCarlo.samples();
        if (model.external() && runs > MAX_STORED) {
            throw new InputException(designs.rows() + " designs with " + monteCarlo.samples() + " samples each are "
                    + runs + " runs of the command, past the limit of " + MAX_STORED
                    + "; use --at, or lower grid.points or --samples");
        }
    }

    @Override
    public List<String> plan() {
        return model.plan(
                monteCarlo.samples() + " runs at each of " + designs.rows() + " designs.",
                "A run at the first design:",
                model.typical(designs.row(0)));
    }

    @Override
    public Optional<ModelStudy> runs() {
        return Optional.of(model);
    }

    @Override
    public List<String> files() {
        return List.of(TABLE, RunTables.FAILURES);
    }

    @Override
    public JsonNode run(OutputFolder out, RunStore store, Workspace workspace) {
        Journal journal = workspace.journal();
        warnings.forEach(journal::warn);
        Simulation simulation = model.simulation();
        boolean stored = !(ScreenedModel.unwrap(simulation.model()) instanceof Formulas) && runs <= MAX_STORED;
        Campaign campaign = model.campaign(
                monteCarlo.statistics().stream()
                        .flatMap(s -> s.names().stream())
                        .distinct()
                        .toList(),
                store,
                workspace.fanout(),
                journal);
        List<MonteCarlo.Row> rows = journal.time(
                "reference",
                () -> stored && !simulation.isRandom()
                        ? RepeatedRuns.at(
                                designs, monteCarlo, Math.min(samples, MAX_STORED / designs.rows()), campaign, journal)
                        : stored ? monteCarlo.at(designs, campaign) : monteCarlo.at(designs, workspace.fanout()));
        long failed = rows.stream().mapToLong(MonteCarlo.Row::failed).sum();
        RunTables.reportFailures(out, campaign, journal);
        if (!stored && failed > 0) {
            reportUnstored(rows, failed, journal);
        }
        List<Optimum> judged = goal.map(wanted -> judge(wanted, rows)).orElse(List.of());
        out.write(TABLE, stream -> write(stream, rows, judged));
        Result result = new Result("reference", "monte-carlo", study.seed(), stored ? campaign.count() : runs)
                .put("failedRuns", failed);
        // Several objectives have no one best row.
        goal.filter(wanted -> !several).ifPresent(wanted -> {
            List<Optimum> worst = IntStream.range(0, judged.size() / nodes.size())
                    .mapToObj(i -> worstOf(wanted, judged.subList(i * nodes.size(), (i + 1) * nodes.size())))
                    .toList();
            int best = Rank.order(worst.stream()
                    .map(one -> ConstraintChecks.rank(wanted, one))
                    .toList())[0];
            rows.subList(best * nodes.size(), (best + 1) * nodes.size()).stream()
                    .max(Comparator.comparingLong(MonteCarlo.Row::failed))
                    .ifPresent(row -> ConstraintChecks.warnOfFailures(simulation, row, journal));
            ConstraintChecks.warnOfCloseCalls(worst.get(best), "more --samples would settle it", journal);
            RowError error = new RowError(simulation.random());
            error.warnOfLevels(wanted, journal);
            if (error.exists()) {
                journal.warn(
                        "these intervals are those of the draws, and leave out the error of the rows behind a table or a posterior; solve and analyze include it");
            }
            result.optimum(simulation.space(), wanted, worst.get(best), Result.CHECKED);
        });

        return result.finish(study, workspace);
    }

    private Optimum worstOf(Goal wanted, List<Optimum> judged) {
        return !scenarios.any()
                ? judged.get(0)
                : Measurement.worstOf(
                                Tradeoff.of(wanted),
                                scenarios,
                                judged.get(0).design(),
                                judged.stream()
                                        .map(one -> new Measurement(one, List.of(one.objective())))
                                        .toList())
                        .optimum();
    }

    /** An equality's scale comes from the designs themselves if they are many, or if other runs would be costly. */
    private List<Optimum> judge(Goal wanted, List<MonteCarlo.Row> rows) {
        ToDoubleFunction<Constraint> rule = rows.size() < Tolerance.PROBES && !model.external()
                ? Tolerance.probed(model.simulation(), wanted)
                : constraint -> Tolerance.of(
                        constraint,
                        rows.stream()
                                .mapToDouble(row -> row.measured()
                                        .get(1 + wanted.constraints().indexOf(constraint))
                                        .estimate())
                                .toArray());
        double[] tolerances = wanted.constraints().stream()
                .mapToDouble(constraint -> Math.max(allowed.tolerance(constraint), rule.applyAsDouble(constraint)))
                .toArray();
        return IntStream.range(0, rows.size())
                .mapToObj(i -> ConstraintChecks.byEstimate(
                        designs.row(i),
                        wanted,
                        rows.get(i).estimates(),
                        constraint -> tolerances[wanted.constraints().indexOf(constraint)],
                        confidence))
                .toList();
    }

    private void reportUnstored(List<MonteCarlo.Row> rows, long failed, Journal journal) {
        int worst = Vectors.argMin(
                Vectors.of(rows.size(), i -> (double) -rows.get(i).failed()));
        String message = failed + " of " + runs + " runs failed or gave a value that is not finite, most at "
                + model.simulation().space().describe(designs.row(worst))
                + (rows.get(worst).failure().isEmpty()
                        ? ""
                        : " (" + rows.get(worst).failure() + ")");
        boolean leftOut = goal.isEmpty() || model.simulation().ignoresFailures();
        if (failed == runs || (leftOut && failed > model.failureShare() * (double) runs)) {
            throw new RunFailure(message + "; model.max-failures allows " + Text.percent(model.failureShare()), "");
        }
        journal.warn(message
                + (leftOut
                        ? "; they are left out, and counted in "
                        : "; they count against each design, and are listed in ")
                + TABLE);
    }

    private void write(OutputStream stream, List<MonteCarlo.Row> rows, List<Optimum> judged) throws IOException {
        DesignSpace space = model.simulation().space();
        List<Statistic> statistics = monteCarlo.statistics();
        int[] shown =
                statistics.stream().distinct().mapToInt(statistics::indexOf).toArray();
        List<String> header = new ArrayList<>(space.names());
        for (int s : shown) {
            Stream.of("", ".se", ".lower", ".upper")
                    .forEach(suffix -> header.add(Csv.heading(statistics.get(s)) + suffix));
        }
        header.addAll(List.of("feasible", "failed"));
        Csv.write(stream, header, rows.size(), i -> {
            List<Object> cells = Csv.cells(space, designs.row(i));
            for (int s : shown) {
                Measured measured = rows.get(i).measured().get(s);
                Estimate value = statistics.get(s).shown(measured.value());
                double slope = statistics.get(s).isIndex() ? Normal.density(value.estimate()) : 1;
                cells.addAll(List.of(value.estimate(), measured.standardError() / slope, value.lower(), value.upper()));
            }
            cells.addAll(List.of(
                    judged.isEmpty() || judged.get(i).feasible(), rows.get(i).failed()));
            return cells;
        });
    }
}
