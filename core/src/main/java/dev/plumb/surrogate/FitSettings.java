package dev.plumb.surrogate;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Ensemble;
import dev.plumb.manifold.ManifoldSettings;
import dev.plumb.manifold.Sampler;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Streams;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import java.io.Serializable;

/** How to learn a surrogate. */
public record FitSettings(Estimator estimator, ManifoldSettings manifold, ChainSettings chains, long seed)
        implements Serializable {
    /** Chains for each fold of a cross-validation, where more change the error too little to matter. */
    private static final int FOLD_CHAINS = 8;

    /** The estimator's own defaults. */
    public static FitSettings of(Estimator estimator, long seed) {
        boolean paper = estimator == Estimator.PAPER;
        return new FitSettings(
                estimator,
                paper ? ManifoldSettings.PAPER : ManifoldSettings.DEFAULT,
                paper ? ChainSettings.PAPER : ChainSettings.DEFAULT,
                seed);
    }

    FitSettings forFold(int fold) {
        return new FitSettings(
                estimator,
                manifold,
                chains.withCount(Math.min(chains.count(), FOLD_CHAINS)),
                Streams.derive(seed, "fold", fold));
    }

    Ensemble generate(Matrix data, Fanout fanout, Journal journal) {
        Sampler sampler = journal.time("manifold", () -> Sampler.learn(data, manifold, chains, seed, fanout));
        return journal.time("chains", () -> sampler.run(fanout));
    }
}
