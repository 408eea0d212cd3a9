package dev.plumb.analysis;

import dev.plumb.emulator.EmulatedFigures;
import dev.plumb.emulator.EmulatedStatistic;
import dev.plumb.emulator.Emulator;
import dev.plumb.emulator.FailureModel;
import dev.plumb.numeric.Gaussians;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.Normal;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.probability.Margin;
import dev.plumb.probability.Requirement;
import dev.plumb.probability.rare.DesignPoint;
import dev.plumb.probability.rare.EventReliability;
import dev.plumb.probability.rare.FailureSearch;
import dev.plumb.problem.Estimate;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Journal;
import java.util.List;

/** Analyses an emulator, with no further runs of the model. */
public record EmulatedAnalysis(Emulator emulator, FailureModel failures, InputLaw law, long seed) {
    /** Draws in each block of a probability, and the blocks; heuristic. */
    private static final int DRAWS = 8192;

    private static final int BLOCKS = 32;
    /** Seconds on one core for the indices, and their fewest predictions; heuristic. */
    private static final double SECONDS = 2;

    private static final double MIN_PREDICTIONS = 20_000;
    /** The most predictions that seek a design point; heuristic. */
    private static final long SEARCH = 100_000;

    public Analysis run(List<Requirement> requirements, Fanout fanout, Journal journal) {
        if (!requirements.isEmpty()) {
            failures.scattered().report(law.design(), journal);
        }
        FailureRange range = FailureRange.of(law, emulator, failures, seed);
        List<EventReliability> events = journal.time(
                "reliability",
                () -> requirements.stream()
                        .map(requirement -> range.measure(requirement, design -> {
                            double[] point = designPoint(design, requirement);
                            return FailureRange.withRowError(
                                    emulator.space().random(),
                                    inputs -> new EventReliability(
                                            requirement.text(),
                                            failures.scattered()
                                                    .counted(
                                                            design,
                                                            failure(
                                                                    emulator.under(inputs),
                                                                    design,
                                                                    requirement,
                                                                    fanout)),
                                            point,
                                            "emulator"),
                                    journal);
                        }))
                        .toList());
        RandomOutputs response = new EmulatedOutputs(emulator, FailureRange.forOutputs(law, events, journal));
        return new Analysis(
                response.law(),
                events,
                journal.time(
                        "sensitivity",
                        () -> Sensitivity.within(
                                        response, Math.max(MIN_PREDICTIONS, SECONDS / response.seconds()), seed)
                                .estimate(fanout)));
    }

    private Estimate failure(Emulator under, double[] design, Requirement requirement, Fanout fanout) {
        return new EmulatedFigures(
                        under,
                        failures,
                        List.of(requirement.statistic()),
                        new int[] {requirement.side()},
                        DRAWS,
                        BLOCKS,
                        Normal.Z95,
                        seed)
                .at(design, fanout)
                .get(0);
    }

    private double[] designPoint(double[] design, Requirement requirement) {
        if (emulator.dimension() == 0) {
            return new double[0];
        }
        EmulatedStatistic statistic = EmulatedStatistic.of(
                emulator,
                failures,
                requirement.statistic(),
                requirement.side(),
                ImportanceDensity.standard(emulator.dimension()),
                2,
                seed);
        Margin margin = normals -> statistic.margins(design, normals);
        FailureSearch search = new FailureSearch(margin, emulator.dimension(), seed, Fanout.LOCAL);
        Matrix failing = search.sample(search.round(SEARCH));
        if (failing.rows() == 0) {
            return new double[0];
        }
        search.learn(failing, failing, SEARCH / 20);
        return new DesignPoint(new Margin.Counted(margin, SEARCH))
                .polished(search.nearest().orElseThrow(), new Gaussians(seed, "design point", 0));
    }
}
