package dev.plumb.surrogate;

import dev.plumb.gp.regression.GpRegression;
import dev.plumb.manifold.ChainSampler;
import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.Ensemble;
import dev.plumb.manifold.ManifoldSettings;
import dev.plumb.numeric.Internal;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.InputException;
import dev.plumb.problem.Journal;
import java.io.Serializable;

/** How to learn a surrogate: which estimator, the settings of its PLoM stage, and the seed. */
public record FitSettings(
        Estimator estimator,
        ManifoldSettings manifold,
        ChainSettings chains,
        long seed,
        @Internal Assumptions assumptions)
        implements Serializable {
    /** Chains for each fold of a cross-validation, where more change the error too little to matter; heuristic. */
    private static final int FOLD_CHAINS = 8;

    /** The most rows that a surrogate holds, and the same for the estimators that cannot use any others; heuristic. */
    private static final int HELD_ROWS = 20_000;

    private static final int HELD_KERNEL_ROWS = 100_000;

    @Internal
    public FitSettings {
        if (assumptions.exact() && (estimator == Estimator.MANIFOLD || estimator == Estimator.PAPER)) {
            throw new InputException("the estimator " + estimator.text()
                    + " smooths the runs, so it cannot take noise: none; residual and auto can");
        }
    }

    public FitSettings(Estimator estimator, ManifoldSettings manifold, ChainSettings chains, long seed) {
        this(estimator, manifold, chains, seed, Assumptions.NONE);
    }

    /** These settings for runs with no noise: the same design always gives the same responses. */
    public FitSettings withoutNoise() {
        return with(new Assumptions(true, assumptions.ranges()));
    }

    @Internal
    public FitSettings with(Assumptions others) {
        return new FitSettings(estimator, manifold, chains, seed, others);
    }

    int heldRows() {
        return estimator == Estimator.MANIFOLD || estimator == Estimator.PAPER ? HELD_KERNEL_ROWS : HELD_ROWS;
    }

    FitSettings withChains(int count) {
        return new FitSettings(estimator, manifold, chains.withCount(count), seed, assumptions);
    }

    /** The estimator's own defaults. */
    public static FitSettings of(Estimator estimator, long seed) {
        boolean paper = estimator == Estimator.PAPER;
        return new FitSettings(
                estimator,
                paper ? ManifoldSettings.PAPER : ManifoldSettings.DEFAULT,
                paper ? ChainSettings.PAPER : ChainSettings.DEFAULT,
                seed);
    }

    /**
     * About how many bytes one JVM needs to learn a table of this size, with this many tasks running in it at once. The
     * coefficients are heuristic.
     */
    public double heap(int tableRows, int features, int responses, int tasks) {
        int rows = Math.min(tableRows, heldRows());
        double columns = features + responses;
        double states = 8.0
                * chains.count()
                * chains.samples()
                * Math.ceil((double) rows / manifold.blockRows())
                * (10 + columns * Math.max(columns + 1, Math.min(rows, manifold.basisSize())));
        double basis = 8.0 * rows * (30 * columns + 6 * Math.min(rows, manifold.basisSize()) + 60);
        // A Gaussian process keeps one square matrix, and takes about eight to make; each is also held serialised.
        double square = 8 * Math.pow(rows <= GpRegression.MAX_EXACT_ROWS ? Math.max(rows, 1000) : 1200, 2);
        boolean processes = estimator == Estimator.AUTO || estimator == Estimator.RESIDUAL;
        // The sums over a larger table's parts come back to the driver.
        double sums = rows > GpRegression.MAX_EXACT_ROWS ? 8 * Math.min(responses, 8) : 0;
        return 4 * states
                + (1 + tasks) * basis
                + 40 * columns * (tableRows - rows)
                + (processes ? square * (4 * responses + 8 * Math.min(tasks, 3 * responses) + sums) : 0);
    }

    @Internal
    public FitSettings forFold(int fold) {
        return new FitSettings(
                estimator,
                manifold,
                chains.withCount(Math.min(chains.count(), FOLD_CHAINS)),
                RandomStreams.derive(seed, "fold", fold),
                assumptions);
    }

    @Internal
    public Ensemble generate(Matrix data, Fanout fanout, Journal journal) {
        ChainSampler sampler = journal.time("manifold", () -> ChainSampler.learn(data, manifold, chains, seed, fanout));
        return journal.time("chains", () -> sampler.run(fanout));
    }
}
