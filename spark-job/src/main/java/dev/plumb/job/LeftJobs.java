package dev.plumb.job;

import dev.plumb.io.runs.RunFolder;
import dev.plumb.numeric.Matrix;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import dev.plumb.problem.execution.RunBatch;
import dev.plumb.study.model.ModelStudy;
import dev.plumb.study.model.QueueLauncher;
import dev.plumb.study.model.QueueLauncher.Submitted;
import java.util.List;
import java.util.function.Supplier;

/** Settles what becomes of the jobs that an interrupted study left in a queue, so that none is orphaned or paid for twice. */
record LeftJobs(ModelStudy model, QueueLauncher queue, Journal journal) {

    /**
     * The same study attaches to them as it goes. A changed one might never ask for those runs, so it collects them
     * first. One that starts afresh keeps what has ended, and cancels the rest.
     *
     * @param store opens the store without changing it
     */
    void settle(RunFolder.Mode mode, Supplier<RunFolder> store) {
        List<Submitted> left = queue.submitted();
        if (left.isEmpty()) {
            return;
        }
        long flying = left.stream().filter(job -> !job.hasEnded()).count();
        if (mode == RunFolder.Mode.REFUSE
                || (mode == RunFolder.Mode.REUSE && !left.stream().allMatch(model::owns))) {
            throw new InputException(queue.folder() + " holds " + left.size() + " jobs of an interrupted study"
                    + (mode == RunFolder.Mode.REFUSE
                            ? "; add --resume to attach to them"
                            : " of a different model; restore it")
                    + ", or --overwrite to cancel them");
        }
        if (mode != RunFolder.Mode.DISCARD) {
            RunFolder earlier = store.get();
            boolean resumes = mode != RunFolder.Mode.SET_ASIDE;
            if (resumes && flying > 0) {
                journal.note(
                        (earlier.continues() ? "attaching to " : "first waiting for ") + flying + " jobs in the queue");
            }
            if (resumes && earlier.continues()) {
                return;
            }
            left.stream()
                    .filter(job -> model.owns(job) && (resumes || job.hasEnded()))
                    .filter(job ->
                            !earlier.holds(job.ticket().run(), job.ticket().values()))
                    .forEach(job -> earlier.keepEarlier(collected(job.ticket())));
        }
        clear();
    }

    /** A job that has failed is not tried again, since the changed study may not allow its design. */
    private List<Run> collected(QueueLauncher.Ticket ticket) {
        return new RunBatch(model.withoutRetries().simulation(), List.of())
                .run(new RunBatch.Part(new long[] {ticket.run()}, Matrix.ofRow(ticket.values())))
                .runs();
    }

    void clear() {
        int cancelled = queue.clear();
        if (cancelled > 0) {
            journal.note(cancelled + " jobs that are not needed were cancelled");
        }
    }
}
