package dev.plumb.active;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Has a {@link Learner}'s runs made by a campaign: a batch at a time or, if that is asynchronous, a slot at a time. */
public final class RunLoop {
    private final Learner learner;
    private final Campaign campaign;
    private final Journal journal;
    private final SlotFiller slots;
    private boolean advised;

    public RunLoop(Learner learner, Campaign campaign, Journal journal) {
        this.learner = learner;
        this.campaign = campaign;
        this.journal = journal;
        this.slots = new SlotFiller(learner, campaign, journal);
    }

    /** Makes or begins the first plan. Failures there may stop the study; later ones are a risk that the rule takes. */
    public RunLoop start() {
        campaign.expect((long) learner.limit() + learner.reserved());
        List<Trial> plan = learner.planned() > 0 ? learner.ask(learner.planned()) : List.of();
        if (campaign.isAsynchronous()) {
            slots.start(plan);
        } else {
            make(plan, campaign::runOrAdopt);
        }
        campaign.riskFailures();
        return this;
    }

    /** How many runs are best made together, for a study whose batches are of this size. */
    public int together(int batch) {
        return campaign.isAsynchronous() ? slots.latest() : batch;
    }

    /** Goes on until the learner asks for no more, and every run has ended. */
    public void run(int batch) {
        runUntil(Integer.MAX_VALUE, batch);
    }

    /** The same, but it stops once this many runs have been asked for, which may leave some pending. */
    public void runUntil(int total, int batch) {
        if (campaign.isAsynchronous()) {
            slots.fillUntil(total);
            return;
        }
        while (learner.state().asked() < total) {
            List<Trial> trials = journal.time(
                    "steering",
                    () -> learner.askBatch(
                            Math.min(batch, total - learner.state().asked())));
            if (trials.isEmpty()) {
                return;
            }
            make(trials, campaign::runOrAdopt);
            campaign.queue().idleness().filter(busy -> !advised).ifPresent(busy -> {
                advised = true;
                journal.note("only " + busy + ", since each batch of " + batch
                        + " waits for its slowest run; learn.asynchronous: true refills a slot as soon as it is free");
            });
        }
    }

    /** Makes just these runs, as in {@link Learner#add}. None may be pending. */
    public List<Run> check(Matrix inputs, boolean drawn) {
        return make(learner.add(inputs, drawn), campaign::run);
    }

    private List<Run> make(List<Trial> trials, Function<Matrix, List<Run>> runner) {
        List<Run> runs = journal.time(
                "runs",
                () -> runner.apply(Trial.inputs(trials, learner.state().space().size())));
        // A caller's campaign may have made other runs before this study.
        List<Run> told = IntStream.range(0, runs.size())
                .mapToObj(i -> runs.get(i).numbered(trials.get(i).number()))
                .toList();
        told.forEach(learner::tell);
        return told;
    }
}
