package dev.plumb.job;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plumb.io.output.OutputFolder;
import dev.plumb.io.runs.LiveTables;
import dev.plumb.io.runs.RunFolder;
import dev.plumb.io.runs.RunTables;
import dev.plumb.io.storage.FileContent;
import dev.plumb.io.storage.Json;
import dev.plumb.io.storage.Location;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.RunStore;
import dev.plumb.study.Study;
import dev.plumb.study.model.ModelStudy;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One run of a job into a folder, which ends up with either the complete new output or whatever it held before, and
 * with every costly run that was finished.
 */
public final class Execution {
    private final Job job;
    private final Study study;
    private final String verb;
    private final Location folder;
    private final Workspace workspace;
    private volatile Optional<RunFolder> store = Optional.empty();
    private volatile Optional<LiveTables> tables = Optional.empty();

    public Execution(Job job, Study study, String verb, Location folder, Workspace workspace) {
        this.job = job;
        this.study = study;
        this.verb = verb;
        this.folder = folder;
        this.workspace = workspace;
    }

    /**
     * Runs the job.
     *
     * @param resume whether to reuse stored runs, and to do nothing if this same job has finished there
     * @param discard whether to delete the stored runs first
     * @param notes given once the folder has been accepted
     */
    public JsonNode run(boolean resume, boolean overwrite, boolean discard, List<String> notes) {
        String fingerprint = study.fingerprint(verb);
        Optional<JsonNode> finished = OutputFolder.marker(folder);
        if (resume
                && !discard
                && finished.map(marker -> marker.path("fingerprint").asText())
                        .filter(List.of(fingerprint, study.formatOneFingerprint(verb))::contains)
                        .isPresent()) {
            workspace.journal().note(folder + " is already finished; nothing to do");
            return Json.read(folder.child(OutputFolder.RESULT));
        }
        if (finished.isPresent() && !overwrite && job.runs().isPresent() != resume) {
            throw new InputException(
                    resume
                            ? folder
                                    + " holds the output of a different study, which cannot be resumed; choose another --out, or add --overwrite to replace it"
                            : folder
                                    + " already holds an output; add --resume to build on its runs, or --overwrite to start afresh");
        }
        List<String> names = Stream.concat(job.files().stream(), Stream.of(OutputFolder.RESULT))
                .toList();
        try (OutputFolder out = OutputFolder.open(folder, names, overwrite || resume)) {
            RunFolder.Mode mode = discard
                    ? RunFolder.Mode.DISCARD
                    : resume
                            ? overwrite ? RunFolder.Mode.REUSE_ANY : RunFolder.Mode.REUSE
                            : overwrite ? RunFolder.Mode.SET_ASIDE : RunFolder.Mode.REFUSE;
            job.runs().ifPresent(model -> openStore(out, model, fingerprint, finished, mode));
            notes.forEach(workspace.journal()::note);
            job.runs().ifPresent(model -> model.warnings().forEach(workspace.journal()::warn));
            JsonNode result = work(out);
            out.write(OutputFolder.RESULT, FileContent.of(Json.bytes(result)));
            out.commit(fingerprint);
            leftJobs().ifPresent(LeftJobs::clear);
            return result;
        }
    }

    private void openStore(
            OutputFolder out, ModelStudy model, String fingerprint, Optional<JsonNode> finished, RunFolder.Mode mode) {
        LiveTables live = new LiveTables(out, model.simulation());
        Predicate<String> madeFormatOne = stored -> stored.equals(study.formatOneFingerprint(verb))
                || (finished.isPresent()
                        && model.madeResult(study, Json.read(folder.child(OutputFolder.RESULT)), stored));
        RunFolder.Owner owner =
                new RunFolder.Owner(model.identity(), model.simulation(), fingerprint, madeFormatOne, out::requireHeld);
        leftJobs()
                .ifPresent(jobs -> jobs.settle(
                        mode,
                        () -> RunFolder.open(folder, owner, RunFolder.Mode.REUSE_ANY, runs -> {}, Journal.silent())));
        store = Optional.of(RunFolder.open(folder, owner, mode, live::update, workspace.journal()));
        tables = Optional.of(live);
    }

    private Optional<LeftJobs> leftJobs() {
        return job.runs().flatMap(model -> model.queue().map(queue -> new LeftJobs(model, queue, workspace.journal())));
    }

    /** How many of this folder's jobs are in a queue. */
    public long queued() {
        return job.runs().flatMap(ModelStudy::queue).stream()
                .flatMap(queue -> queue.submitted().stream())
                .filter(one -> !one.hasEnded())
                .count();
    }

    /** Says so, for a job that has ended early, if any are. */
    public void noteQueued() {
        long jobs = queued();
        if (jobs > 0) {
            workspace.journal().note(stillQueued(jobs));
        }
    }

    public static String stillQueued(long jobs) {
        return jobs + " jobs stay in the queue: --resume attaches to them, and --overwrite cancels them";
    }

    private JsonNode work(OutputFolder out) {
        JsonNode result;
        try {
            result = job.run(out, store.isPresent() ? store.get() : RunStore.NONE, workspace);
        } catch (RuntimeException e) {
            secure();
            throw e;
        }
        List<Run> stored = store.map(RunFolder::runs).orElse(List.of());
        if (!stored.isEmpty() && !out.has(RunTables.RUNS)) {
            out.write(RunTables.RUNS, RunTables.runs(job.runs().orElseThrow().simulation(), stored));
        }
        if (store.filter(RunFolder::overflowed).isPresent()) {
            workspace.journal().note("the runs' folders came to over 1 GB, so the later ones were not kept");
        }
        return result;
    }

    /**
     * Brings the tables up to date for a job that is ending early, from any thread. Returns how many results are stored.
     */
    public int secure() {
        List<Run> runs = store.map(RunFolder::runs).orElse(List.of());
        try {
            tables.ifPresent(live -> live.flush(runs));
        } catch (UncheckedIOException e) {
            workspace.journal().note(String.valueOf(e.getMessage()));
        }
        return (int) runs.stream().filter(run -> !run.failed()).count();
    }
}
