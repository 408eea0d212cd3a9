package dev.plumb.study;

import dev.plumb.manifold.ChainSettings;
import dev.plumb.manifold.ManifoldSettings;
import dev.plumb.problem.DesignSpace;
import dev.plumb.search.SearchSettings;
import dev.plumb.surrogate.Estimator;
import dev.plumb.surrogate.FitSettings;

/** Reads the settings of the main job. */
public final class Settings {
    private static final int PAPER_SAMPLES = ChainSettings.PAPER.samples();

    private Settings() {}

    public static FitSettings fit(Study study) {
        Estimator estimator = study.root().choice("estimator", Estimator.AUTO);
        FitSettings defaults = FitSettings.of(estimator, study.seed());
        Node manifold = study.root().child("manifold");
        Node chains = study.root().child("chains");
        ChainSettings usual = defaults.chains();
        int count = chains.integer("count", usual.count());
        int samples = estimator == Estimator.PAPER ? (PAPER_SAMPLES + count - 1) / Math.max(1, count) : usual.samples();
        return new FitSettings(
                estimator,
                new ManifoldSettings(
                        manifold.number("epsilon", 0),
                        manifold.integer("basis-size", 0),
                        manifold.integer("block-rows", defaults.manifold().blockRows())),
                new ChainSettings(
                        count,
                        chains.integer("steps", usual.steps()),
                        chains.integer("samples", samples),
                        chains.number("damping", usual.damping()),
                        chains.number("step-size", 0),
                        usual.held()),
                defaults.seed());
    }

    /** The paper's estimator keeps the paper's constraints, which have no margin. */
    public static SearchSettings search(Study study, DesignSpace space, Estimator estimator) {
        int points = study.root().child("grid").integer("points", space.defaultGridPoints());
        space.gridSize(points);
        return new SearchSettings(
                points,
                study.root()
                        .number("confidence", estimator == Estimator.PAPER ? 0.5 : SearchSettings.DEFAULT_CONFIDENCE),
                study.seed());
    }
}
