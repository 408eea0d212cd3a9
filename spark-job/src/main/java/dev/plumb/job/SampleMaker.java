package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.Json;
import dev.plumb.io.table.Table;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.report.Page;
import dev.plumb.report.SampleSections;
import dev.plumb.sampling.Conditioner;
import dev.plumb.sampling.Coverage;
import dev.plumb.sampling.MoveSettings;
import dev.plumb.sampling.Request;
import dev.plumb.sampling.Sampling;
import dev.plumb.sampling.TableSampler;
import dev.plumb.study.Study;
import dev.plumb.study.StudySection;
import dev.plumb.study.method.SurrogateBlocks;
import dev.plumb.study.table.SampleRequest;
import dev.plumb.study.table.ScreenedTable;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.RowGenerator;
import dev.plumb.surrogate.RowSource;
import dev.plumb.surrogate.Runs;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a study for new rows, and learns how to make them. */
public final class SampleMaker {
    /** New rows for each row of the table, unless the study says otherwise (heuristic). */
    private static final long DEFAULT_ROWS_PER_RUN = 10;
    /** A guard against a mistyped --rows (heuristic). */
    private static final double MAX_ROWS = 1e10;
    /** About how many new rows the report draws on (heuristic). */
    private static final int REPORTED = 4000;

    private enum Groups {
        NONE,
        AUTO
    }

    /** The source of the rows, their report, and what makes result.json. */
    public record Made(RowSource source, Page page, Supplier<JsonNode> result) {}

    private final Study study;
    private final Runs runs;
    private final Sampling.Settings settings;
    private final Optional<Request> request;

    public SampleMaker(Study study, Table data, Journal journal) {
        StudySection sample = study.root().child("sample");
        StudySection manifold = study.root().child("manifold");
        this.runs = ScreenedTable.of(
                        study,
                        data,
                        sample.has("columns") ? sample.texts("columns") : data.dataNames(),
                        List.of(),
                        journal)
                .runs();
        this.study = study;
        this.request = new SampleRequest(study, data, runs, journal).read();
        this.settings = new Sampling.Settings(
                SurrogateBlocks.fit(study),
                manifold.has("groups") && manifold.choice("groups", Groups.NONE) == Groups.AUTO,
                manifold.has("epsilon")
                        || manifold.has("basis-size")
                        || Stream.of("steps", "damping", "step-size")
                                .anyMatch(study.root().child("chains")::has),
                sample.whole("rows", DEFAULT_ROWS_PER_RUN * runs.size()));
        InputException.require(
                settings.rows() >= 1 && settings.rows() <= MAX_ROWS, "--rows", "from 1 to 10000000000", (double)
                        settings.rows());
        if (isPaper() && (request.isPresent() || settings.groups())) {
            throw new InputException("the estimator paper takes no given values, targets or groups; manifold does");
        }
        if (request.isPresent() && settings.fixedChains()) {
            journal.note(
                    "given values and targets use a local basis, so the settings of the chains and of the diffusion-maps basis play little part");
        }
    }

    private boolean isPaper() {
        return settings.fitting().estimator() == Estimator.PAPER;
    }

    String plan() {
        return "Make " + settings.rows() + " rows of " + Text.list(runs.space().names()) + " from " + runs.size() + ".";
    }

    long cells() {
        return settings.rows() * runs.space().size();
    }

    public Made learn(Workspace workspace) {
        Journal journal = workspace.journal();
        Result result = new Result("sample", isPaper() ? "paper" : "manifold", study.seed(), runs.size())
                .put("rows", settings.rows());
        if (isPaper()) {
            RowGenerator generator = journal.time(
                    "manifold",
                    () -> RowGenerator.learn(runs, settings.fitting(), settings.rows(), workspace.fanout()));
            journal.warn("the paper's sampler shrinks the data: these rows have less spread than the table");
            return made(
                    generator,
                    new RowGenerator(
                            generator.space(),
                            generator.encoding(),
                            generator.sampler(),
                            Math.min(REPORTED, settings.rows())),
                    List.of(
                            "These rows come from the sampler as the paper prints it.",
                            "They are not checked against held-out rows."),
                    result.manifold(
                            generator.sampler().blocks(), settings.fitting().chains()),
                    workspace);
        }
        Sampling sampling = Sampling.learn(runs, settings, request, workspace.fanout(), journal);
        List<String> moves = sampling.moves().stream().map(MoveSettings::text).toList();
        result.put("manifold", described(sampling, moves));
        sampling.outcome().ifPresent(outcome -> describe(outcome, result));
        TableSampler sampler = sampling.sampler();
        List<String> findings = findings(sampling, moves);
        journal.note(findings.get(1));
        return made(
                sampler,
                new TableSampler(
                        sampler.space(),
                        sampler.parts(),
                        sampler.targetLaw(),
                        Math.min(REPORTED, settings.rows()),
                        sampler.seed()),
                findings,
                result,
                workspace);
    }

    private Made made(RowSource source, RowSource first, List<String> findings, Result result, Workspace workspace) {
        Page page = workspace
                .journal()
                .time(
                        "report",
                        () -> SampleSections.page(
                                runs.space(),
                                runs.designs(),
                                first.rows(0, first.chains()),
                                settings.rows(),
                                findings,
                                workspace.journal().warnings()));
        return new Made(source, page, () -> result.finish(study, workspace));
    }

    private Map<String, Object> described(Sampling sampling, List<String> moves) {
        Map<String, Object> fields = Result.manifold(
                sampling.manifold(), sampling.blocks(), settings.fitting().chains());
        fields.putAll(Json.object(
                "groups",
                sampling.groups(),
                "walks",
                moves,
                "concentration",
                sampling.concentration(),
                "coverage",
                sampling.coverage().gaps(),
                "stray",
                sampling.coverage().stray(),
                "novelty",
                sampling.coverage().novelty()));
        return fields;
    }

    private void describe(Conditioner.Outcome outcome, Result result) {
        if (request.orElseThrow() instanceof Request.Given given) {
            DesignSpace columns = new DesignSpace(
                    Arrays.stream(given.columns()).mapToObj(runs.space()::get).toList());
            Map<String, Object> reach = new LinkedHashMap<>();
            IntStream.range(0, columns.size())
                    .filter(k -> !columns.get(k).discrete())
                    .forEach(k -> reach.put(columns.get(k).name(), outcome.reach()[k]));
            result.put(
                    "given",
                    Json.object(
                            "values",
                            columns.shown(given.values()),
                            "effectiveRows",
                            outcome.effectiveRows(),
                            "distance",
                            reach));
            return;
        }
        Map<String, Object> targets = new LinkedHashMap<>();
        outcome.targets()
                .forEach(target -> targets.put(
                        target.column(),
                        Json.object(
                                "asked",
                                moments(target.askedMean(), target.askedSd()),
                                "reached",
                                moments(target.mean(), target.sd()),
                                "effectiveRows",
                                target.effectiveRows(),
                                "extrapolation",
                                outcome.extrapolation())));
        result.put("targets", targets).put("reruns", outcome.reruns());
    }

    private static Map<String, Object> moments(double mean, double sd) {
        Map<String, Object> fields = Json.object("mean", mean, "sd", sd);
        fields.values().removeIf(value -> Double.isNaN((Double) value));
        return fields;
    }

    private static List<String> findings(Sampling sampling, List<String> moves) {
        Coverage coverage = sampling.coverage();
        return List.of(
                sampling.outcome()
                        .map(outcome -> "About " + Text.number(outcome.effectiveRows(), 2)
                                + " of the table's rows stand behind these. They are meant to differ from the table.")
                        .orElse(
                                "The new rows should lie over the table's. They add no information to it, and do not anonymise it."),
                moves.size() == 1
                        ? "The chains take " + moves.get(0) + "."
                        : "The columns fall into " + moves.size() + " independent groups: "
                                + Text.list(sampling.groups().stream()
                                        .map(group -> "[" + Text.list(group) + "]")
                                        .toList())
                                + ".",
                "Held-out rows lay " + Text.number(coverage.gaps(), 2)
                        + " times as far from the new rows as from the table's own. New rows lay "
                        + Text.number(coverage.novelty(), 2)
                        + " times as far from the table as held-out rows did. Their concentration d² is "
                        + Text.number(sampling.concentration(), 2) + ", where 0 is a copy.");
    }
}
