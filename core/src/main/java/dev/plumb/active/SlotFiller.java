package dev.plumb.active;

import dev.plumb.problem.Campaign;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Round;
import dev.plumb.problem.Run;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Asks a {@link Learner} for a run whenever a slot is free. Each {@link Round} is stored before it has any effect, and a
 * resumed study goes through the stored ones again, so it asks for the same runs.
 */
final class SlotFiller {
    private final Learner learner;
    private final Campaign campaign;
    private final Journal journal;
    private final List<Round> order = new ArrayList<>();
    private final Deque<Round> stored = new ArrayDeque<>();

    /** The learner's number of each pending run, by the campaign's. */
    private final Map<Long, Long> pending = new HashMap<>();

    SlotFiller(Learner learner, Campaign campaign, Journal journal) {
        this.learner = learner;
        this.campaign = campaign;
        this.journal = journal;
    }

    void start(List<Trial> plan) {
        stored.addAll(campaign.store().order());
        submit(plan);
    }

    /** The slots of the last round. */
    int latest() {
        return order.isEmpty() ? campaign.slots() : order.get(order.size() - 1).slots();
    }

    /** Until this many runs have been asked for, or none is pending and the learner wants no more. */
    void fillUntil(int total) {
        try {
            while (learner.state().asked() < total) {
                int slots =
                        stored.isEmpty() ? campaign.slots() : stored.element().slots();
                int free =
                        Math.min(slots - pending.size(), total - learner.state().asked());
                submit(journal.time("steering", () -> learner.askFor(free)));
                if (pending.isEmpty() || learner.state().asked() >= total) {
                    return;
                }
                tell(slots);
            }
        } catch (RuntimeException e) {
            campaign.queue().drain(e);
            throw e;
        }
    }

    private void submit(List<Trial> trials) {
        for (int i = 0; i < trials.size(); i++) {
            pending.put(campaign.count() + 1 + i, trials.get(i).number());
        }
        campaign.submit(Trial.inputs(trials, learner.state().space().size()));
    }

    private void tell(int slots) {
        // A run that failed before and has now succeeded can take the study another way.
        if (!stored.isEmpty() && !pending.keySet().containsAll(stored.element().ended())) {
            stored.clear();
        }
        List<Long> awaited = stored.isEmpty() ? List.of() : stored.remove().ended();
        List<Run> runs = journal.time("runs", () -> campaign.await(awaited));
        order.add(new Round(slots, runs.stream().map(Run::number).toList()));
        if (awaited.isEmpty()) {
            campaign.store().keepOrder(order);
        }
        runs.forEach(run -> learner.tell(run.numbered(Objects.requireNonNull(pending.remove(run.number())))));
    }
}
