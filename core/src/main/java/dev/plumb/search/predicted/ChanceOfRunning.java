package dev.plumb.search.predicted;

import dev.plumb.emulator.FailureRegion;
import dev.plumb.gp.probit.GpClassifier;
import dev.plumb.numeric.Matrix;
import dev.plumb.numeric.RandomStreams;
import dev.plumb.numeric.Vectors;
import dev.plumb.problem.DesignSpace;
import dev.plumb.problem.Fanout;
import dev.plumb.problem.Run;
import dev.plumb.problem.Simulation;
import dev.plumb.surrogate.FeatureEncoder;
import dev.plumb.surrogate.Runs;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The probability that a run at a design gives a result, learnt from the designs at which runs did and did not.
 *
 * @param failed the designs of the failed runs
 * @param background the chance where runs do well, which is what failures at random leave
 * @param countsAgainst whether a failed run counts against a design in each probability, as a model's does by default
 */
public record ChanceOfRunning(
        AtDesigns chance, GpClassifier classifier, Matrix failed, double background, boolean countsAgainst)
        implements Serializable {
    /** The background is this quantile of the chance at the runs that gave a result; heuristic. */
    private static final double BACKGROUND_LEVEL = 0.75;

    /** The most runs that it is taken over; heuristic. */
    private static final int BACKGROUND_RUNS = 300;

    /** A failed design is taken as at most this many ranges outside the other runs; heuristic. */
    private static final double FURTHEST = 10;

    /** Designs in each task; heuristic. */
    private static final int TASK_ROWS = 2048;

    /** The chance at each of some designs. */
    @FunctionalInterface
    public interface AtDesigns extends Serializable {
        double[] at(Matrix designs);
    }

    /** From where runs fail over all their inputs. */
    public static ChanceOfRunning of(FailureRegion region, Matrix failed) {
        return new ChanceOfRunning(region::atDesigns, region.classifier(), failed, region.background(), false);
    }

    /** Learns from the designs that ran and those that failed. Empty unless there are some of each. */
    public static Optional<ChanceOfRunning> learn(DesignSpace space, Matrix ran, Matrix failed, long seed) {
        if (failed.rows() == 0 || ran.rows() == 0) {
            return Optional.empty();
        }
        Matrix near = drawnIn(space, failed, ran);
        Matrix all = Matrix.stack(List.of(ran, near));
        FeatureEncoder encoder = FeatureEncoder.of(new Runs(space, all, List.of(), Matrix.zeros(all.rows(), 0)));
        Matrix successes = encoder.features(ran);
        GpClassifier classifier = GpClassifier.fit(successes, encoder.features(near), seed);
        double[] chance = classifier.probability(successes.pickRows(
                RandomStreams.subset(ran.rows(), BACKGROUND_RUNS, RandomStreams.of(seed, "background", 0))));
        return Optional.of(new ChanceOfRunning(
                designs -> classifier.probability(encoder.features(designs)),
                classifier,
                failed,
                Vectors.quantile(chance, BACKGROUND_LEVEL),
                false));
    }

    /** Learns from a model's runs. Empty unless some failed and some did not. */
    public static Optional<ChanceOfRunning> learn(Simulation simulation, List<Run> runs, long seed) {
        DesignSpace space = simulation.space();
        return learn(space, designs(space, runs, false), designs(space, runs, true), seed)
                .map(learnt -> new ChanceOfRunning(
                        learnt.chance,
                        learnt.classifier,
                        learnt.failed,
                        learnt.background,
                        simulation.isRandom() && !simulation.ignoresFailures()));
    }

    private static Matrix designs(DesignSpace space, List<Run> runs, boolean failed) {
        return Matrix.ofRows(
                runs.stream()
                        .filter(run -> run.failed() == failed)
                        .map(run -> Arrays.copyOf(run.row(), space.size()))
                        .toList(),
                space.size());
    }

    /** Screening does not see failed rows, and one wild value among them would squeeze the rest of its column. */
    private static Matrix drawnIn(DesignSpace space, Matrix failed, Matrix ran) {
        double[] least = Vectors.of(ran.columns(), k -> Vectors.min(ran.column(k)));
        double[] most = Vectors.of(ran.columns(), k -> Vectors.max(ran.column(k)));
        return Matrix.of(failed.rows(), failed.columns(), (i, k) -> {
            double reach = FURTHEST * (most[k] - least[k]);
            return reach > 0 && !space.get(k).categorical()
                    ? Vectors.clamp(failed.get(i, k), least[k] - reach, most[k] + reach)
                    : failed.get(i, k);
        });
    }

    /** Whether the chance depends on the design. If not, failures are scattered at random. */
    public boolean varies() {
        return !classifier.constant();
    }

    public double at(double[] design) {
        return at(Matrix.ofRow(design), Fanout.LOCAL)[0];
    }

    public double[] at(Matrix designs, Fanout fanout) {
        return fanout
                .forWork(classifier.seconds(designs.rows()))
                .map(
                        "chance of running",
                        new Query(chance, designs),
                        (designs.rows() + TASK_ROWS - 1) / TASK_ROWS,
                        Query::part)
                .stream()
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    private record Query(AtDesigns chance, Matrix designs) implements Serializable {
        double[] part(int task) {
            return chance.at(designs.rowRange(task * TASK_ROWS, Math.min(designs.rows(), (task + 1) * TASK_ROWS)));
        }
    }
}
