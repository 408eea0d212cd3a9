package dev.plumb.surrogate;

import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import java.util.List;

/**
 * A surrogate with the evidence for it.
 *
 * @param validations each candidate's error on held-out rows
 */
public record Fit(Surrogate surrogate, List<Validation> validations) {
    public static Fit learn(Runs runs, FitSettings settings, Fanout fanout, Journal journal) {
        if (runs.size() < Runs.FEWEST) {
            throw new InputException(
                    "the table has " + runs.size() + " usable rows; at least " + Runs.FEWEST + " are needed");
        }
        if (settings.estimator() == Estimator.PAPER) {
            return new Fit(KernelSurrogate.paper(runs, settings, fanout, journal), List.of());
        }
        List<Fold> folds = Fold.of(runs, settings.seed());
        BandwidthChoice choice = journal.time(
                "validation",
                () -> BandwidthChoice.of(
                        runs,
                        folds,
                        fanout.map(
                                "validation",
                                folds,
                                folds.size(),
                                (all, k) -> BandwidthChoice.predict(all.get(k), settings.forFold(k)))));
        return new Fit(
                KernelSurrogate.manifold(
                        runs, settings, choice.bandwidth(), choice.validation().error(), fanout, journal),
                List.of(choice.validation()));
    }
}
