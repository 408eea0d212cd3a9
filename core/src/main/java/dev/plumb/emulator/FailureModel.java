package dev.plumb.emulator;

import dev.plumb.gp.probit.GpClassifier;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.probability.ImportanceDensity;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Run;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where runs give no result, and what that costs a design. Failures either cluster in a region of the inputs, which a
 * classifier learns, or are scattered with no pattern.
 *
 * @param region null unless failures cluster; a task cannot carry an Optional
 * @param background the chance of running where runs do well, which is what scattered failures leave
 * @param failed the designs of the failed runs
 * @param countsAgainst whether a failed run is the unwanted outcome of each probability, as a model's is by default
 */
public record FailureModel(
        @Nullable Region region,
        double background,
        Matrix failed,
        boolean countsAgainst,
        ScatteredFailures scattered,
        FailurePolicy policy)
        implements Serializable {
    /** Where no run has failed. */
    public static final FailureModel NONE =
            new FailureModel(null, 1, Matrix.zeros(0, 0), false, ScatteredFailures.NONE, FailurePolicy.DEFAULT);

    /** The most runs that the background is taken over, and the draws over which a design's chance is; heuristic. */
    private static final int BACKGROUND_RUNS = 300;

    private static final int DRAWS = 16;

    /** A failed run is taken as at most this many ranges outside the others; heuristic. */
    private static final double FURTHEST = 10;

    /** Designs in each task; heuristic. */
    private static final int TASK_ROWS = 2048;

    /**
     * A classifier over the design variables and any random inputs that are known.
     *
     * @param common draws of those inputs
     */
    record Region(InputSpace space, FailureFeatures features, GpClassifier classifier, Matrix common)
            implements Serializable {
        double[] chance(Matrix inputs) {
            return classifier.probability(features.of(inputs));
        }

        double[] atDesigns(Matrix designs) {
            return space.random().size() == 0
                    ? chance(designs)
                    : Vectors.of(designs.rows(), i -> Vectors.mean(chance(space.at(designs.row(i), common))));
        }
    }

    /**
     * How likely to run a design must be. The limits are shares of the chance that can be had, so failures that strike
     * everywhere alike rule nothing out.
     *
     * @param best the highest chance of running within the bounds
     * @param answer the least chance at the recommended design
     * @param trial the least chance at a design to run next
     */
    public record Limits(double best, double answer, double trial) {
        /** Asks no more of the answer than of a trial. */
        public Limits relaxed() {
            return new Limits(best, Math.min(answer, trial), trial);
        }

        /** Zero if a design with this chance may be the answer; otherwise up to 1. */
        public double shortfall(double chance) {
            return chance >= answer ? 0 : 1 - chance / answer;
        }

        public boolean worthRunning(double chance) {
            return chance >= trial;
        }
    }

    /** From a table, of whose failed runs only the designs are known. They count against nothing. */
    public static FailureModel ofDesigns(DesignSpace space, Matrix ran, Matrix failed, long seed) {
        return learn(InputSpace.of(space), ran, failed, false, ScatteredFailures.NONE, FailurePolicy.DEFAULT, seed);
    }

    /**
     * From a model's runs, over the inputs of a space.
     *
     * @param drawn tells whether a run's random inputs were drawn at random, and not chosen
     */
    public static FailureModel ofRuns(
            InputSpace space,
            List<Run> runs,
            Predicate<Run> drawn,
            boolean countsAgainst,
            FailurePolicy policy,
            long seed) {
        return learn(
                space,
                space.inputs(runs.stream().filter(run -> !run.failed()).toList()),
                space.inputs(runs.stream().filter(Run::failed).toList()),
                countsAgainst,
                ScatteredFailures.of(space, runs, drawn, policy.several()),
                policy,
                seed);
    }

    private static FailureModel learn(
            InputSpace space,
            Matrix ran,
            Matrix failed,
            boolean countsAgainst,
            ScatteredFailures scattered,
            FailurePolicy policy,
            long seed) {
        if (failed.rows() == 0) {
            return NONE;
        }
        Matrix near = ran.rows() == 0 ? failed : drawnIn(space.design(), failed, ran);
        FailureFeatures features = FailureFeatures.over(space, Matrix.stack(List.of(ran, near)));
        GpClassifier classifier = GpClassifier.fit(features.of(ran), features.of(near), seed);
        Matrix designs = failed.columnRange(0, space.design().size());
        if (classifier.constant()) {
            return new FailureModel(
                    null,
                    classifier.rate(),
                    designs,
                    countsAgainst,
                    countsAgainst ? scattered : ScatteredFailures.NONE,
                    policy);
        }
        Region region = new Region(
                space,
                features,
                classifier,
                space.common(ImportanceDensity.standard(space.random().size())
                        .draw(DRAWS, 0)
                        .points()));
        double[] chance = region.chance(ran.pickRows(
                RandomStreams.subset(ran.rows(), BACKGROUND_RUNS, RandomStreams.of(seed, "background", 0))));
        return new FailureModel(
                region,
                Vectors.quantile(chance, policy.backgroundLevel()),
                designs,
                countsAgainst,
                ScatteredFailures.NONE,
                policy);
    }

    /** Screening does not see failed rows, and one wild value among them would squeeze the rest of its column. */
    private static Matrix drawnIn(DesignSpace space, Matrix failed, Matrix ran) {
        double[] least = Vectors.of(ran.columns(), k -> Vectors.min(ran.column(k)));
        double[] most = Vectors.of(ran.columns(), k -> Vectors.max(ran.column(k)));
        return Matrix.of(failed.rows(), failed.columns(), (i, k) -> {
            double reach = FURTHEST * (most[k] - least[k]);
            return reach > 0 && k < space.size() && !space.get(k).categorical()
                    ? Vectors.clamp(failed.get(i, k), least[k] - reach, most[k] + reach)
                    : failed.get(i, k);
        });
    }

    /** Whether any run failed. */
    public boolean any() {
        return failed.rows() > 0;
    }

    /** Whether failures cluster. */
    public boolean varies() {
        return region != null;
    }

    /** The chance of running outside any region that fails. */
    public double background() {
        return background;
    }

    /** The same chances, for figures that are to be those of the runs that do not fail. */
    public FailureModel uncounted() {
        return new FailureModel(region, background, failed, false, ScatteredFailures.NONE, policy);
    }

    /** The limits for a search, in which the best chance of running is this. */
    public Limits limits(double best) {
        double attainable = Math.min(background, best);
        return new Limits(
                best,
                policy.answerShare() * attainable,
                Math.max(policy.trialShare() * attainable, policy.hopelessShare() * background));
    }

    /** For each row of inputs, from 1 where it runs as well as any, through 0 at the edge of the region, to -1. */
    public double[] clearance(Matrix inputs) {
        return region == null
                ? Vectors.filled(inputs.rows(), 1)
                : Arrays.stream(region.chance(inputs))
                        .map(chance -> 2 * chance / background - 1)
                        .toArray();
    }

    /** That clearance, with bounds at this many standard errors of where the edge lies. */
    Band clearance(Matrix inputs, double standardErrors) {
        if (region == null || standardErrors == 0) {
            return Band.exact(clearance(inputs));
        }
        GpClassifier.Bounded chance =
                region.classifier().bounded(region.features().of(inputs), standardErrors);
        double[] centre = Vectors.of(inputs.rows(), j -> 2 * chance.probability()[j] / background - 1);
        return new Band(
                Vectors.of(centre.length, j -> Math.min(centre[j], 2 * chance.lower()[j] - 1)),
                centre,
                Vectors.of(centre.length, j -> Math.max(centre[j], 2 * chance.upper()[j] - 1)));
    }

    /** The chance that a run at each design gives a result. */
    public double[] atDesigns(Matrix designs) {
        return region == null ? Vectors.filled(designs.rows(), background) : region.atDesigns(designs);
    }

    /** The same, as tasks if the designs are many. */
    public double[] atDesigns(Matrix designs, Fanout fanout) {
        return region == null
                ? atDesigns(designs)
                : fanout
                        .forWork(region.classifier()
                                .seconds(designs.rows() * region.common().rows()))
                        .map(
                                "chance of running",
                                new Query(region, designs),
                                (designs.rows() + TASK_ROWS - 1) / TASK_ROWS,
                                Query::part)
                        .stream()
                        .flatMapToDouble(Arrays::stream)
                        .toArray();
    }

    private record Query(Region region, Matrix designs) implements Serializable {
        double[] part(int task) {
            return region.atDesigns(
                    designs.rowRange(task * TASK_ROWS, Math.min(designs.rows(), (task + 1) * TASK_ROWS)));
        }
    }
}
