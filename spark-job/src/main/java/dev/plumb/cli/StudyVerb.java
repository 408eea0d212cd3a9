package dev.plumb.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.storage.Location;
import dev.plumb.job.Execution;
import dev.plumb.job.Job;
import dev.plumb.job.Jobs;
import dev.plumb.job.Result;
import dev.plumb.job.Summary;
import dev.plumb.job.Workspace;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Text;
import dev.plumb.spark.Cluster;
import dev.plumb.study.Study;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A verb that reads a study, lets flags override it, and writes an output folder. */
abstract class StudyVerb extends Verb {
    @Parameters(arity = "0..1", paramLabel = "STUDY", description = "A study file (YAML). Flags override it.")
    @Nullable
    String studyFile;

    @Option(
            names = "--out",
            order = 80,
            paramLabel = "DIR",
            description = "The output folder: a path or a Hadoop URI. Required, except for a dry run.")
    @Nullable
    String out;

    @Option(
            names = "--seed",
            order = 81,
            paramLabel = "N",
            description = "The same seed gives the same answer. Default: 1.")
    @Nullable
    Long seed;

    @Option(
            names = "--set",
            order = 82,
            paramLabel = "KEY=VALUE",
            description = "Set any study key, such as chains.count=200. Repeatable.")
    List<String> assignments = new ArrayList<>();

    @Option(
            names = "--calibrated",
            order = 83,
            paramLabel = "DIR",
            description = "The output of calibrate: draw its parameters from its posterior.")
    @Nullable
    String calibrated;

    @Option(
            names = "--resume",
            order = 89,
            description =
                    "Use the runs stored in --out, whatever has changed but the model; do nothing if this same job has finished there.")
    boolean resume;

    @Option(names = "--discard-runs", order = 90, description = "Delete the runs stored in --out. Nothing else does.")
    boolean discardRuns;

    @Option(names = "--allow-infeasible", order = 90, description = "Exit with 0, and not 3, if no design is feasible.")
    boolean allowInfeasible;

    /** Overrides the study's settings with the verb's own flags. */
    abstract void override(Study study);

    private Job job(Study study, Workspace workspace) {
        return Jobs.of(spec.name(), study, dryRun, workspace);
    }

    @Override
    int run(Cluster cluster, Journal journal) {
        if (out == null && !dryRun) {
            throw new InputException("name the output folder with --out");
        }
        Study study = studyFile == null
                ? Study.empty(storage)
                : Study.read(storage.orShipped(storage.at(studyFile)), storage);
        List<String> stated = study.unrecorded().list("subject-to").stream()
                .map(Object::toString)
                .toList();
        override(study.set("seed", seed).set("calibrated", calibrated));
        assignments.forEach(study::assign);
        Workspace workspace = workspace(cluster, study.root().integer("partitions", 0), journal);
        if (dryRun) {
            Job job = job(study, workspace);
            unused(study, stated).forEach(journal::note);
            job.runs().ifPresent(model -> model.warnings().forEach(journal::warn));
            job.plan().forEach(spec.commandLine().getOut()::println);
            return 0;
        }
        Location folder = output(Objects.requireNonNull(out), journal);
        study.writingTo(folder);
        Job job = job(study, workspace);
        job.runs().ifPresent(model -> cluster.allowWaiting(model.waitingRuns()));
        Execution execution = new Execution(job, study, spec.name(), folder, workspace);
        Interruption interruption = new Interruption(
                execution, spec.root().commandLine().getParseResult().originalArgs(), console());
        JsonNode result;
        try (interruption) {
            result = execution.run(resume, overwrite, discardRuns, unused(study, stated));
        } catch (RuntimeException e) {
            if (!(e instanceof InputException) && !Interruption.underWay()) {
                execution.noteQueued();
            }
            throw e;
        }
        console().clear();
        Summary.print(result, spec.commandLine().getOut());
        spec.commandLine().getOut().println("Output: " + folder);
        return result.path("status").asText().equals(Result.INFEASIBLE) && !allowInfeasible ? Main.INFEASIBLE : 0;
    }

    /** Says what was given and plays no part. {@code stated} holds the study file's own constraints. */
    private List<String> unused(Study study, List<String> stated) {
        List<String> notes = new ArrayList<>();
        List<String> replaced = new ArrayList<>(stated);
        replaced.removeAll(study.unrecorded().list("subject-to"));
        if (!replaced.isEmpty()) {
            notes.add("--subject-to replaces the study's constraints, so "
                    + Text.list(replaced.stream().map(Text::quote).toList())
                    + " no longer applies; repeat it to keep it");
        }
        if (!study.ignored().isEmpty()) {
            notes.add("this " + spec.name() + " ignores " + Text.list(study.ignored()));
        }
        return notes;
    }

    /** What a key takes for the values of a repeatable flag; null if there are none. */
    static @Nullable Object oneOrList(List<String> values) {
        return values.isEmpty() ? null : values.size() == 1 ? values.get(0) : values;
    }
}
