package dev.plumb.search;

import dev.plumb.numeric.Internal;
import dev.plumb.problem.Campaign;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Goal;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import dev.plumb.search.crossentropy.ModelSearch;
import dev.plumb.search.goal.ConstraintChecks;
import java.util.function.Consumer;

/**
 * Optimises a model with {@link CrossEntropy}, a global search that needs no gradients. If the model is random, every
 * design is judged on the same draws, and each inequality gets a margin for their sampling error. The best design is
 * then estimated again on fresh runs. Failed runs count against a design, unless the simulation ignores them.
 *
 * @param draws runs that judge each design of a random model
 * @param check fresh runs at the winner
 * @param confidence of the margin
 */
public record CrossEntropySolver(CrossEntropySettings settings, int draws, int check, double confidence, long seed)
        implements Solver {
    public CrossEntropySolver {
        InputException.require(draws >= 1, "cross-entropy.draws", "at least 1", draws);
        InputException.require(check >= 1, "check", "at least 1", check);
        ConstraintChecks.margin(confidence);
    }

    @Internal
    @Override
    public Solution solve(Campaign campaign, Goal goal, Fanout fanout, Journal journal) {
        return solve(campaign, goal, fanout, journal, journal::progress);
    }

    /** The watcher is told of each iteration. */
    public Solution solve(Campaign campaign, Goal goal, Fanout fanout, Journal journal, Consumer<String> watcher) {
        return new ModelSearch(this, draws, campaign, goal, fanout, journal).solve(watcher);
    }
}
