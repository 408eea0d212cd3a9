package dev.plumb.active;

import dev.plumb.numeric.Matrix;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Journal;
import dev.plumb.problem.Run;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Has a {@link Learner}'s runs made by a campaign, a batch at a time.  */
public record BatchLoop(Learner learner, Campaign campaign, Journal journal) {
    /** Makes the first plan. Failures there may stop the study; later ones are a risk that the rule takes. */
    public BatchLoop start() {
        campaign.expect(learner.limit() + learner.reserved());
        make(learner.planned() > 0 ? learner.ask(learner.planned()) : List.of(), campaign::runOrAdopt);
        campaign.riskFailures();
        return this;
    }

    /** Makes batches of this size until the learner asks for no more. */
    public void run(int batch) {
        runUntil(Integer.MAX_VALUE, batch);
    }

    /** The same, but stops at this many runs in all. */
    public void runUntil(int total, int batch) {
        while (learner.state().asked() < total) {
            List<Trial> trials = journal.time(
                    "steering",
                    () -> learner.ask(Math.min(batch, total - learner.state().asked())));
            if (trials.isEmpty()) {
                return;
            }
            make(trials, campaign::runOrAdopt);
        }
    }

    /** Makes just these runs, as in {@link Learner#add}. */
    public List<Run> check(Matrix inputs, boolean drawn) {
        return make(learner.add(inputs, drawn), campaign::run);
    }

    private List<Run> make(List<Trial> trials, Function<Matrix, List<Run>> runner) {
        List<Run> runs = journal.time(
                "runs",
                () -> runner.apply(Matrix.ofRows(
                        trials.stream().map(Trial::inputs).toList(),
                        learner.state().space().size())));
        // A caller's campaign may have made other runs before this study.
        List<Run> told = IntStream.range(0, runs.size())
                .mapToObj(i -> runs.get(i).numbered(trials.get(i).number()))
                .toList();
        told.forEach(learner::tell);
        return told;
    }
}
